"""The menu bar. Every entry has a letter of its own, so all of it can be reached by keyboard."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from engine.files.examples import example_names
from planner_gui import habits, helping
from planner_gui.appearance import add_appearance_menu
from planner_gui.bringing_in import DATA_TABLES, STUDY_TABLES, bring_in
from planner_gui.exporting import add_export_menu
from planner_gui.history_keys import HistoryKeys, close_open_cell
from planner_gui.steps import MAIN_STEPS, Step

if TYPE_CHECKING:
    from planner_gui.window import Window

_Key = QKeySequence.StandardKey


class Menus(QObject):
    def __init__(self, window: "Window") -> None:
        super().__init__(window)
        self._window = window
        self._for_a_project: list[QAction] = []
        self._menus = [
            window.menuBar().addMenu(title)
            for title in ("&File", "&Edit", "&Go", "&Settings", "&Help")
        ]
        file, edit, go, settings, help_menu = self._menus
        self._fill_file(file)
        self._fill_edit(edit)
        self._fill_go(go)
        self._add(settings, "&Cluster…", self._set_cluster)
        add_appearance_menu(settings, window)
        self._fill_help(help_menu)
        for menu in self._menus:
            _give_mnemonics(menu)

    def enable(self, has_project: bool) -> None:
        for action in self._for_a_project:
            action.setEnabled(has_project)

    def _fill_file(self, menu: QMenu) -> None:
        window, files = self._window, self._window.files
        self._add(menu, "Start &page", window.show_start, "Ctrl+0")
        self._add(menu, "&New", files.new, _Key.New)
        self._add(menu, "&Open…", files.choose_and_open, _Key.Open)
        self._recent = menu.addMenu("Open &recent")
        self._recent.aboutToShow.connect(self._list_recent)
        examples = menu.addMenu("Open &example")
        for name in example_names():
            self._add(examples, name, partial(files.open, name))
        self._fill_import(menu.addMenu("&Import"))
        menu.addSeparator()
        export = QMenu("E&xport", menu)
        add_export_menu(export, window)
        self._for_a_project += [
            self._add(menu, "&Save", files.save, _Key.Save),
            self._add(menu, "Save &As…", files.save_as, "Ctrl+Shift+S"),
            menu.addMenu(export),
            *export.actions(),
            self._add(menu, "Export s&tudy as TOML…", files.export_study),
            self._add(menu, "Export fab as a &workbook…", files.export_workbook),
        ]
        menu.addSeparator()
        self._add(menu, "&Quit", window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    def _fill_import(self, menu: QMenu) -> None:
        self._add(menu, "&Fab from a workbook…", self._window.files.import_workbook)
        self._add(menu, "S&MT2020…", self._window.files.import_smt2020)
        for kinds in (STUDY_TABLES, DATA_TABLES):
            menu.addSeparator()
            self._for_a_project += [
                self._add(menu, f"{kind.label}…", partial(bring_in, self._window, kind))
                for kind in kinds
            ]

    def _fill_edit(self, menu: QMenu) -> None:
        stack = self._window.workspace.document.undo_stack
        undo, redo = stack.createUndoAction(self, "&Undo"), stack.createRedoAction(self, "&Redo")
        undo.setShortcuts(_Key.Undo)
        redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        menu.addActions([undo, redo])
        menu.aboutToShow.connect(close_open_cell)
        for action, step in ((undo, stack.undo), (redo, stack.redo)):
            action.triggered.disconnect()  # so that the cell comes first
            action.triggered.connect(close_open_cell)
            action.triggered.connect(step)
        HistoryKeys(self._window)

    def _fill_go(self, menu: QMenu) -> None:
        window = self._window
        keys = {step: f"Ctrl+{number}" for number, step in enumerate(MAIN_STEPS, start=1)}
        self._for_a_project += [
            self._add(menu, step.value, partial(window.go, step), keys.get(step, ""))
            for step in Step
        ]
        menu.addSeparator()
        self._for_a_project += [
            self._add(menu, "&Next step", partial(self._go_by, 1), "Ctrl+PgDown"),
            self._add(menu, "Pre&vious step", partial(self._go_by, -1), "Ctrl+PgUp"),
            self._add(menu, "Do what is ne&xt", window.sidebar.take_advice, "F5"),
        ]

    def _fill_help(self, menu: QMenu) -> None:
        window = self._window

        def explain() -> None:
            helping.explain_step(window, None if window.at_start else window.step)

        def list_shortcuts() -> None:
            helping.list_shortcuts(window, [a for menu in self._menus for a in _entries(menu)])

        self._add(menu, "&Help with this step", explain, "F1")
        self._add(menu, "&Keyboard shortcuts", list_shortcuts)
        self._add(menu, "Open the &log's folder", helping.open_log_folder)
        about = self._add(menu, "&About Fabplan", partial(helping.show_about, window))
        about.setMenuRole(QAction.MenuRole.AboutRole)

    def _list_recent(self) -> None:
        self._recent.clear()
        for number, path in enumerate(habits.recent_files(), start=1):
            text = f"&{number} {str(path).replace('&', '&&')}"
            self._add(self._recent, text, partial(self._window.files.open, str(path)))
        if self._recent.isEmpty():
            self._recent.addAction("&None yet").setEnabled(False)

    def _go_by(self, places: int) -> None:
        steps = list(Step)
        self._window.go(steps[(steps.index(self._window.step) + places) % len(steps)])

    def _set_cluster(self) -> None:
        from planner_gui.panes.cluster_dialog import ClusterDialog

        ClusterDialog(self._window, self._window.workspace.jobs).run()
        self._window.sidebar.show_cluster()

    def _add(
        self, menu: QMenu, text: str, act: Callable[[], object], keys: _Key | str = ""
    ) -> QAction:
        def triggered() -> None:
            self._window.commit_typing()
            act()

        action = menu.addAction(text)
        action.setShortcut(QKeySequence(keys))
        action.triggered.connect(triggered)
        return action


def _submenus(menu: QMenu) -> dict[QAction, QMenu]:
    return {each.menuAction(): each for each in menu.findChildren(QMenu)}


def _entries(menu: QMenu) -> list[QAction]:
    inner = _submenus(menu)
    return [
        entry
        for action in menu.actions()
        for entry in (_entries(inner[action]) if action in inner else [action])
    ]


def _give_mnemonics(outer: QMenu) -> None:
    """An entry without one takes its first character that is still free."""
    for menu in (outer, *_submenus(outer).values()):
        texts = {action: action.text() for action in menu.actions()}
        taken = {text.partition("&")[2][:1].lower() for text in texts.values()}
        for action, text in texts.items():
            free = [at for at, c in enumerate(text) if c.isalnum() and c.lower() not in taken]
            if free and "&" not in text:
                at = free[-1] if text[free[-1]].isdigit() else free[0]
                taken.add(text[at].lower())
                action.setText(f"{text[:at]}&{text[at:]}")
