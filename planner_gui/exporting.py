"""File > Export, and the Plan pane's button."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QCoreApplication, QEventLoop
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QMenu, QPushButton, QTabBar, QWidget

from engine.errors import InputError
from engine.export.writing import FILE_KINDS, checked_kind, leftovers, rendered
from engine.progress import Progress
from planner_gui.cluster_setting import ClusterSetting
from planner_gui.plots.picture import frame_of, name_of, picture_of, plots_in, png_of
from planner_gui.regional import region
from planner_gui.widgets.basics import tip
from planner_gui.widgets.dialogs import complain
from planner_gui.widgets.export_files import (
    FAILED,
    ask_file,
    ask_folder,
    file_stem,
    may_replace,
    save,
)
from planner_gui.widgets.waiting import await_stoppable
from planner_gui.wording import localised
from planner_gui.workspace import Workspace

if TYPE_CHECKING:
    from planner_gui.panes.pane import Pane

_TITLES = {
    "xlsx": "Export the plan to Excel",
    "pdf": "Export the report",
    "csv": "A folder for the plan's CSV files",
}


def add_export_menu(menu: QMenu, window: QWidget) -> None:
    """Fill `menu`, which is File > Export."""
    for text, keys, act in (
        ("Plan to &Excel…", "Ctrl+E", partial(export_plan, window)),
        ("&Report as PDF…", "Ctrl+P", partial(export_plan, window, "pdf")),
        ("Plan as &CSV files…", "", partial(export_plan, window, "csv")),
        ("&Plots of this step…", "", partial(export_plots, window)),
    ):
        action = menu.addAction(text)
        action.setShortcut(keys)
        action.triggered.connect(lambda _=False, act=act: act())


class ExportButton(QPushButton):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Export…")
        self.setAccessibleName("Export the plan to Excel")
        self.setToolTip(tip("Saves this plan for Excel. File > Export has a PDF report and CSV."))
        self.clicked.connect(lambda: _export(self.window(), workspace, "xlsx"))


def export_plan(window: Any, kind: str = "xlsx") -> bool:
    """The chosen plan, through one dialog. Says whether it was written."""
    return _export(window, window.workspace, kind)


def export_plots(window: QWidget) -> bool:
    """Those behind the step's tabs too."""
    from planner_gui.panes.pane import Pane  # the start page shows before any chart is loaded

    pane = next((pane for pane in window.findChildren(Pane) if pane.isVisible()), None)
    pictures = _pictures(pane) if pane else {}
    if not pane or not pictures:
        complain(window, "There is no plot to export.", "Go to a step that shows one.")
        return False
    if not (folder := ask_folder(window, "A folder for the plots", pane.document.source)):
        return False
    files = {folder / f"{name}.png": png_of(image) for name, image in pictures.items()}
    return may_replace(window, list(files)) and save(window, files)


def _export(window: QWidget, workspace: Workspace, kind: str) -> bool:
    _hand_over_typing()
    document = workspace.document
    if document.faults:
        faults = localised(str(InputError(document.faults)))
        complain(window, "Mend or undo these errors before exporting.", faults)
        return False
    if not document.study.plans:
        complain(window, "There is no plan to export.", "Make one in the Plan step.")
        return False
    project, plan = document.project, document.study.plans[document.plan_index]
    if kind in FILE_KINDS:
        name = f"{project.study.name} - {plan.name}"
        path = ask_file(window, _TITLES[kind], name, kind, document.source)
    else:
        path = ask_folder(window, _TITLES[kind], document.source)
    if path is None:
        return False
    verdict, decimal = workspace.confirmation.verdict, "," if region().decimal == "," else "."

    def work(progress: Progress) -> tuple[dict[Path, bytes], list[str]]:
        from engine.export.gathering import gather_report  # the window starts without it

        checked_kind(path, kind)
        confirmed = verdict.simulated.score if verdict else None
        report = gather_report(project, plan, confirmed=confirmed, progress=progress)
        files = rendered(report, path, kind, decimal=decimal, localised=localised)
        return files, [*report.left_out, *leftovers(list(files))]

    job = work if document.model else ClusterSetting.stored().applied_to(work)
    doing = "Exporting" if document.model else "Simulating the plan for its figures"
    if not (result := await_stoppable(window, workspace.jobs, doing, FAILED, job)):
        return False
    files, remarks = result
    agreed = kind in FILE_KINDS or may_replace(window, list(files))
    if written := agreed and save(window, files, " ".join(remarks)):
        workspace.trail.note_export()
    return written


def _hand_over_typing() -> None:
    """A field hands over its text when it loses the focus, which a shortcut does not take."""
    if focused := QApplication.focusWidget():
        focused.clearFocus()
        focused.setFocus()


def _pictures(pane: "Pane") -> dict[str, QImage]:
    """By file name. Plots that share a card share a picture."""
    pictures: dict[str, QImage] = {}
    seen: set[tuple[QWidget, str]] = set()
    for _ in _each_tab(pane, set()):
        fresh = {(plot, name_of(plot)) for plot in plots_in(pane)} - seen
        cards = {frame_of(p): p for p in reversed(plots_in(pane)) if (p, name_of(p)) in fresh}
        seen |= fresh
        for plot in reversed(cards.values()):
            pictures[f"{len(pictures) + 1} {file_stem(name_of(plot))}"] = picture_of(plot)
    return pictures


def _each_tab(pane: "Pane", outer: set[QTabBar]) -> Iterator[None]:
    """Show every tab in turn, and leave the pane as it was."""
    pane.take_shape()
    QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    yield
    bars = [bar for bar in pane.findChildren(QTabBar) if bar.isVisible() and bar not in outer]
    for bar in bars:
        chosen = bar.currentIndex()
        for at in range(bar.count()):
            if at != chosen and bar.isTabVisible(at) and bar.isTabEnabled(at):
                bar.setCurrentIndex(at)
                yield from _each_tab(pane, outer | set(bars))
        bar.setCurrentIndex(chosen)
