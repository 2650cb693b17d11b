"""The main window: the start page, or the steps down the side and one pane at a time."""

from functools import partial

from PySide6.QtCore import QEvent, QSize, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow

from engine.files.project import Project
from planner_gui import habits
from planner_gui.bringing_in import SCAN_LOG, bring_in, dropped_path, take_drop
from planner_gui.exporting import export_plan
from planner_gui.file_actions import FileActions, blank_project
from planner_gui.file_requests import open_requested_files
from planner_gui.keyboard import order_for_tab
from planner_gui.menus import Menus
from planner_gui.mishaps import Mishaps
from planner_gui.pane_stack import Panes
from planner_gui.recovery import abandoned
from planner_gui.sidebar import Sidebar
from planner_gui.start_page import StartPage
from planner_gui.steps import Advice, Deed, Step
from planner_gui.widgets.banner import Banner
from planner_gui.widgets.basics import column, holder, row
from planner_gui.workspace import Workspace

# What a 1366 x 768 screen leaves beside a title bar and a task bar.
SMALL_SCREEN = QSize(1366, 700)


class Window(QMainWindow):
    closed = Signal()

    def __init__(self, project: Project | None = None) -> None:
        """Without a project it shows the start page."""
        super().__init__()
        self.workspace = Workspace(project or blank_project(), self)
        self.step, self.has_project, self.at_start = Step.FAB, project is not None, False
        self.files, self.mishaps = FileActions(self.workspace, self), Mishaps(self)
        self.sidebar, self.start_page = Sidebar(self.workspace), StartPage(self.files)
        self.panes = Panes(self.workspace, self.go)
        self.disk_banner, self.banner = Banner(), Banner()
        self._menus = Menus(self)
        main = column(self.disk_banner, self.banner, (self.panes.stack, 1), (self.start_page, 1))
        layout = row(self.sidebar, (main, 1))
        for each in (main, layout):
            each.setSpacing(0)
        self.setCentralWidget(holder(layout))
        self.setAcceptDrops(True)
        self._connect()
        self.resize(SMALL_SCREEN.boundedTo(self.screen().availableSize()))
        if project:
            self._show_steps(True)
            self.go(Step.FAB)
        else:
            self.show_start()

    def protect_work(self) -> None:
        """Begin to autosave and to catch errors. Until then the window touches neither."""
        self.mishaps.start()
        self.files.autosave.start()

    def offer_recovery(self) -> None:
        """For a launch that skips the start page."""
        if not self.at_start and abandoned():
            text = "Fabplan did not close properly. Unsaved work from that time was kept."
            self.banner.say(text, {"Show it": self.show_start, "Later": self.banner.hide})

    def go(self, step: Step) -> None:
        self.commit_typing()
        pane, self.step = self.panes[step], step
        if self.at_start:
            self.panes.stack.setCurrentWidget(pane)
            self._show_steps(True)
        pane.show_in(self.panes.stack)
        self.sidebar.show_step(step)

    def show_start(self) -> None:
        self._keep_place()
        self._show_steps(False)
        self.start_page.refresh(can_go_back=self.has_project)

    def rehearse(self) -> None:
        """Make every pane now, rather than in idle moments."""
        for step in Step:
            self.panes.rehearse(step)

    def commit_typing(self) -> None:
        """A field hands over its text when it loses the focus, which a shortcut does not take."""
        if QApplication.focusWidget() and not self.at_start:
            self.sidebar.setFocus()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.commit_typing()
        if not self.files.may_discard():
            event.ignore()
            return
        self._keep_place()
        habits.keep_geometry(self)
        # A kernel that is compiling cannot be interrupted, so the wait is kept out of sight.
        self.hide()
        self.panes.stop()
        self.files.autosave.stop()
        self.workspace.jobs.close()
        self.mishaps.stop()
        event.accept()
        self.closed.emit()

    def focusNextPrevChild(self, onwards: bool) -> bool:
        order_for_tab(self)
        return super().focusNextPrevChild(onwards)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self.files.watch.check()
        super().changeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(dropped_path(event.mimeData()) is not None)

    def dropEvent(self, event: QDropEvent) -> None:
        if path := dropped_path(event.mimeData()):
            event.accept()
            self.commit_typing()
            # Afterwards, or the program that it came from would hang while a dialog is open.
            QTimer.singleShot(0, self, partial(take_drop, self, path))

    def _open_requested(self, name: str) -> None:
        self.commit_typing()
        self.files.open(name)

    def _connect(self) -> None:
        document, files = self.workspace.document, self.files
        open_requested_files(self._open_requested)
        self.sidebar.step_wanted.connect(self.go)
        self.sidebar.advice_taken.connect(self._follow)
        self.start_page.back_wanted.connect(lambda: self.go(self.step))
        self.start_page.scan_log_wanted.connect(self._begin_from_scans)
        for signal in (document.changed, document.front_changed, document.findings_changed):
            signal.connect(self._show_title)
        document.saved.connect(self._show_title)
        document.saved.connect(self._keep_place)
        document.replaced.connect(self._keep_place)
        files.opened.connect(self._show_opened)
        files.watch.noticed.connect(self._warn_of_change)
        files.autosave.failed.connect(self._warn)
        self.mishaps.happened.connect(self._warn)
        self.mishaps.happened.connect(files.autosave.soon)

    def _show_steps(self, shown: bool) -> None:
        self.at_start = not shown
        # Hiding comes first, or for a moment the window would have to hold both.
        steps, start = (self.sidebar, self.panes.stack), (self.start_page,)
        for widget in start if shown else steps:
            widget.hide()
        for widget in steps if shown else start:
            widget.show()
        self._menus.enable(self.has_project)
        self._show_title()

    def _show_opened(self) -> None:
        self.has_project, source = True, self.workspace.document.source
        left_at = habits.recent_files().get(source, "") if source else ""
        self.go(Step.__members__.get(left_at, Step.FAB if self.at_start else self.step))
        self._keep_place()

    def _begin_from_scans(self) -> None:
        if self.files.new():
            bring_in(self, SCAN_LOG)

    def _keep_place(self) -> None:
        if source := self.workspace.document.source:
            habits.keep_recent(source, self.step.name)
            habits.keep_project_folder(source.parent)

    def _follow(self, advice: Advice) -> None:
        if advice.deed is Deed.SAVE:
            self.files.save()
        elif advice.deed is Deed.EXPORT:
            export_plan(self)
        elif advice.deed is Deed.TAKE:
            self.workspace.trail.take_recommended()
        if advice.step is None:
            return
        self.go(advice.step)
        if faults := self.workspace.document.faults:
            self.panes[advice.step].reveal(faults[0].path)
        if advice.starts:
            self.panes[advice.step].start()

    def _warn(self, text: str) -> None:
        if not self.banner.isVisible() or self.banner.text.text() != text:
            self.banner.say(text, {"Close": self.banner.hide})

    def _warn_of_change(self, differs: bool) -> None:
        source, files = self.workspace.document.source, self.files
        if not differs or source is None:
            self.disk_banner.hide()
            return
        offers = {"Keep mine": files.keep_mine, "Save as…": files.save_as}
        if source.exists():
            text = f"{source.name} has been changed outside this window."
            self.disk_banner.say(text, {"Reload": files.reload} | offers)
        else:
            self.disk_banner.say(f"{source.name} has been moved or deleted.", offers)

    def _show_title(self) -> None:
        document = self.workspace.document
        name = document.source.name if document.source else document.study.name
        title = f"{name.replace('[*]', '[*][*]')}[*] – Fabplan"
        self.setWindowTitle(title if self.has_project else "Fabplan[*]")
        self.setWindowModified(document.modified)
