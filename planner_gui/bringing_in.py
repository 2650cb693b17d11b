"""Bringing a table into the open project, from the menu or by a drop, and showing where it went."""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QMimeData
from PySide6.QtWidgets import QInputDialog

from engine.errors import InputError, KeyPath
from engine.tables.reader import Book
from planner_gui.importing import import_rows, load_snapshot
from planner_gui.steps import Step
from planner_gui.widgets.table_source import WORKBOOKS, source_in

if TYPE_CHECKING:
    from planner_gui.window import Window


class TableKind(NamedTuple):
    label: str
    step: Step
    rows: str = ""
    """Empty if the step's own pane reads it."""
    path: KeyPath = ()


STUDY_TABLES = (
    TableKind("&Stations", Step.FAB, "stations", ("station",)),
    TableKind("&Routes", Step.FAB, "routes"),
    TableKind("&Products", Step.DEMAND, "products", ("product",)),
    TableKind("&Demand", Step.DEMAND, "demand", ("product",)),
    TableKind("P&lans", Step.PLAN, "plans", ("plan",)),
    TableKind("Today's &WIP", Step.DEMAND, "wip", ("snapshot", "lots")),
)
SCAN_LOG = TableKind("Scan l&og", Step.SCANS)
DATA_TABLES = (
    SCAN_LOG,
    TableKind("&Cycle times", Step.CALIBRATION),
    TableKind("Demand &history", Step.HISTORY),
)
_TEXT_TABLES = (".csv", ".tsv", ".txt")


def bring_in(window: "Window", kind: TableKind) -> None:
    workspace = window.workspace
    if not kind.rows:
        window.go(kind.step)
        window.panes[kind.step].start()
        return
    is_wip = kind.rows == "wip"
    if load_snapshot(window, workspace) if is_wip else import_rows(window, workspace, kind.rows):
        window.go(kind.step)
        route = ("product", workspace.document.product_index, "route")
        window.panes[kind.step].reveal(kind.path or route)


def dropped_path(data: QMimeData) -> Path | None:
    source = source_in(data)
    return Path(source) if isinstance(source, str) else None


def take_drop(window: "Window", path: Path) -> None:
    if path.is_dir() or not _is_one_table(window, path):
        window.files.open(str(path))
        return
    kinds = {kind.label.replace("&", ""): kind for kind in (*STUDY_TABLES, *DATA_TABLES)}
    label, chosen = QInputDialog.getItem(
        window, "Import a table", "What does this table hold?", list(kinds), editable=False
    )
    if not chosen or not (window.has_project or window.files.new()):
        return
    window.workspace.dropped = str(path)
    try:
        bring_in(window, kinds[label])
    finally:
        window.workspace.dropped = ""


def _is_one_table(window: "Window", path: Path) -> bool:
    """A whole fab takes several sheets."""
    if path.suffix.lower() not in WORKBOOKS:
        return path.suffix.lower() in _TEXT_TABLES
    try:
        return len(window.workspace.jobs.wait_for(lambda: Book(str(path)).sheets)) == 1
    except InputError:  # opening it will say what is wrong
        return False
