"""What every pane has: a title, a body, and a notice that stands in while it cannot be used."""

from collections.abc import Callable

from PySide6.QtCore import QCoreApplication, QEvent, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QLayout, QSizePolicy, QStackedWidget, QWidget

from engine.errors import KeyPath
from planner_gui.fault_wording import plain_fault
from planner_gui.plots.chart import Chart
from planner_gui.steps import Step, step_of
from planner_gui.widgets.basics import Card, Text, button, column, holder, row, tip
from planner_gui.wording import DOUBT, localised
from planner_gui.workspace import Workspace

_LAYOUT_DEPTH = 6


class Notice(Card):
    """Says why there is nothing to show, and offers the remedy."""

    def __init__(self) -> None:
        super().__init__()
        self.headline, self._text = Text(role="title"), Text(role="muted", wrap=True)
        self._text.setFixedWidth(520)
        for text in (self.headline, self._text):
            text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._act: Callable[[], object] = lambda: None
        self.button = button("", lambda: self._act(), primary=True)
        self._other_act: Callable[[], object] = self._act
        self.other_button = button("", lambda: self._other_act())
        centred = (row(None, part, None) for part in (self.headline, self._text))
        self.add(column(None, *centred, row(None, self.button, self.other_button, None), None))

    def say(self, headline: str, text: str, action: str, act: Callable[[], object]) -> None:
        self.headline.setText(headline)
        self._text.setText(text)
        self.button.setText(action)
        self._act = act
        self.other_button.hide()

    def offer_too(self, action: str, act: Callable[[], object]) -> None:
        self.other_button.setText(action)
        self._other_act = act
        self.other_button.show()


class Pane(QFrame):
    step_wanted = Signal(Step)
    uses_metamodel = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setObjectName("pane")
        self.workspace, self.document = workspace, workspace.document
        self.notice = Notice()
        self._pages = QStackedWidget()
        self.doubt = Text(role="badge")
        self.document.changed.connect(self.refresh_if_shown)
        self.document.changed.connect(self._show_doubt)

    def start(self) -> None:
        """Start this step's job, if it has one."""

    def reveal(self, path: KeyPath) -> None:
        """Bring the cell or field of a key to the front, if this step has it."""

    def refresh(self) -> None:
        raise NotImplementedError

    def refresh_if_shown(self) -> None:
        if self.isVisible():
            self.refresh()
            self.take_shape()

    def take_shape(self) -> None:
        """Qt settles one level of layouts in each turn of its loop, and repaints after each."""
        for _ in range(_LAYOUT_DEPTH):
            QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        for chart in self.findChildren(Chart):
            chart.take_shape()

    def show_in(self, stack: QStackedWidget) -> None:
        """Come to the front, with one paint of the final shape."""
        stack.setUpdatesEnabled(False)
        try:
            stack.setCurrentWidget(self)
            self.take_shape()
            for chart in self.findChildren(Chart):  # or each would ask for a paint of its own
                QCoreApplication.sendPostedEvents(chart.scene(), QEvent.Type.MetaCall)
        finally:
            stack.setUpdatesEnabled(True)

    def focusNextPrevChild(self, forwards: bool) -> bool:
        """A control that is hidden or disabled leaves the keyboard here, not in the sidebar."""
        control = self.focusWidget()
        if control and self.isVisible() and not (control.isVisible() and control.isEnabled()):
            self.setFocus()
            return True
        return super().focusNextPrevChild(forwards)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def _lay_out(self, title: str, purpose: str, tools: list[QWidget], body: QLayout) -> None:
        self._pages.addWidget(holder(body))
        self._pages.addWidget(self.notice)
        hint = Text(purpose, "muted")
        hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        heading = column(row(Text(title, "title"), self.doubt, None), hint)
        heading.setSpacing(0)
        self.setLayout(layout := column(row((heading, 1), *tools), (self._pages, 1)))
        layout.setContentsMargins(16, 10, 16, 14)
        self._show_doubt()

    def _show_doubt(self) -> None:
        model = self.document.model
        cautions = model.validation.cautions() if model and self.uses_metamodel else ()
        self.doubt.say(f"{DOUBT} The metamodel missed its checks" if cautions else "")
        self.doubt.setToolTip(tip(localised(" ".join(cautions))))

    def _show_body(self) -> None:
        self._pages.setCurrentIndex(0)

    def _show_notice(
        self, headline: str, text: str, action: str, act: Callable[[], object]
    ) -> None:
        self.notice.say(headline, text, action, act)
        self._pages.setCurrentWidget(self.notice)

    def _blocked_by_faults(self) -> bool:
        if faults := self.document.faults:
            step = step_of(faults[0])
            self._show_notice(
                "The study has an error",
                plain_fault(faults[0]),
                f"Go to {step.value}",
                lambda: self.step_wanted.emit(step),
            )
        return bool(faults)

    def _train(self) -> None:
        self.step_wanted.emit(Step.TRAIN)
        if not self.workspace.training.running:
            self.workspace.training.update_or_start()
