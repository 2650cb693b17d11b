"""Works the window as a planner would, with mouse and keyboard. The window's tests use it too."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QFileDialog, QLineEdit, QWidget

from planner_gui.steps import Step
from planner_gui.widgets.sheet import Sheet
from planner_gui.window import Window

LEFT = Qt.MouseButton.LeftButton
_PATIENCE_SECONDS = 120


def wait_until(condition: Callable[[], object]) -> None:
    """Run the event loop. `QTest.qWait` would hold the interpreter's lock, and starve the jobs."""
    deadline, loop, timer = time.monotonic() + _PATIENCE_SECONDS, QEventLoop(), QTimer()
    timer.setTimerType(Qt.TimerType.PreciseTimer)
    timer.timeout.connect(loop.quit)
    timer.start(1)
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("the window did not get there")
        loop.exec()


def let_paint() -> None:
    # A chart's scene tells its view, which asks for a repaint, which then happens.
    for _ in range(3):
        QApplication.processEvents()


@contextmanager
def saving_as(path: Path) -> Iterator[None]:
    """Answers the file dialog that the block opens."""

    def answer() -> None:
        if isinstance(dialog := QApplication.activeModalWidget(), QFileDialog):
            dialog.focusWidget().setText(str(path))
            dialog.accept()

    timer = QTimer(interval=50)
    timer.timeout.connect(answer)
    timer.start()
    yield
    timer.stop()
    assert path.exists(), f"{path.name} was not written"


def _use_button(event: Callable, widget: QWidget, at: QPoint) -> None:
    """Sent to the window, an event is routed as a real one is: to whatever lies on top."""
    window = widget.window()
    event(window.windowHandle(), LEFT, pos=widget.mapTo(window, at))


def _pane(step: Step) -> Any:
    """A pane is made when it is first asked for."""
    return property(lambda planner: planner.window.panes[step])


class Planner:
    fab, demand, training = _pane(Step.FAB), _pane(Step.DEMAND), _pane(Step.TRAIN)
    plan, trade_offs = _pane(Step.PLAN), _pane(Step.TRADE_OFFS)

    def __init__(self, window: Window) -> None:
        self.window, self.workspace = window, window.workspace
        self.document = window.workspace.document
        self._pointer = QPoint()

    def click(self, widget: QWidget, at: QPoint | None = None) -> None:
        assert widget.isVisible() and widget.isEnabled(), f"{widget} cannot be clicked"
        _use_button(QTest.mouseClick, widget, at or widget.rect().center())
        let_paint()

    def go(self, step: Step) -> None:
        self.click(self.window.sidebar.buttons[step])

    def choose(self, box: QComboBox, text: str) -> None:
        wanted = box.findText(text)
        assert box.isVisible() and wanted >= 0, f"{text} cannot be chosen"
        QTest.keyClick(box, Qt.Key.Key_Space)
        for key in (Qt.Key.Key_Home, *[Qt.Key.Key_Down] * wanted, Qt.Key.Key_Return):
            QTest.keyClick(box.view(), key)
        let_paint()

    def settle(self) -> None:
        """Wait until no job runs, and the plan on screen has its refined figures."""
        figures, jobs = self.workspace.figures, self.workspace.jobs
        on_plan = self.window.step is Step.PLAN
        expected = on_plan and self.plan.chart.isVisible() and self.document.model
        wait_until(lambda: jobs.idle and (not expected or (figures.current and figures.refined)))
        let_paint()

    def train(self) -> None:
        self.go(Step.TRAIN)
        self.click(self.training.notice.button)
        self.settle()

    def grab_bar(self, period: int) -> None:
        chart = self.plan.chart
        at = chart.pixel_of(period + 1, chart.lots[period])
        _use_button(QTest.mousePress, chart.viewport(), at)

    def move_bar(self, period: int, lots: float) -> None:
        self.point_at(self.plan.chart.viewport(), self.plan.chart.pixel_of(period + 1, lots))

    def drop_bar(self) -> None:
        QTest.mouseRelease(self.window.windowHandle(), LEFT, pos=self._pointer)

    def drag(self, period: int, lots: float) -> None:
        self.grab_bar(period)
        self.move_bar(period, lots)
        self.drop_bar()

    def point_at(self, widget: QWidget, at: QPoint) -> None:
        self._pointer = widget.mapTo(self.window, at)
        QTest.mouseMove(self.window.windowHandle(), self._pointer)

    def open_editor(self, sheet: Sheet, row: int, column: int) -> QWidget:
        index = sheet.model().index(row, column)
        sheet.scrollTo(index)
        at = sheet.visualRect(index).center()
        _use_button(QTest.mouseDClick, sheet.viewport(), at)
        editor = sheet.indexWidget(index)
        assert editor, "the cell cannot be edited"
        return editor

    def type_in_cell(self, sheet: Sheet, row: int, column: int, text: str) -> None:
        self.type_in(self.open_editor(sheet, row, column), text)

    def type_in(self, field: QLineEdit, text: str) -> None:
        field.selectAll()
        QTest.keyClick(field, Qt.Key.Key_Delete)
        QTest.keyClicks(field, text)
        QTest.keyClick(field, Qt.Key.Key_Return)
        let_paint()
