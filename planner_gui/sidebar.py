"""The steps with their states, and what to do next."""

from functools import partial

from PySide6.QtCore import QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QFrame, QVBoxLayout

from planner_gui import theme
from planner_gui.cluster_setting import ClusterSetting
from planner_gui.steps import MAIN_STEPS, State, Step, advice, states
from planner_gui.widgets.basics import Text, button, tip
from planner_gui.workspace import WARM_UP, Workspace

_NAME_LINES = 2
_REFERENCE_NAME = "Reference fab"
_REFERENCE_NOTE = "A reconstruction of the fab in Li (2015)."


def _badge(state: State) -> tuple[str, str]:
    """A state has a sign and words as well as a colour."""
    return {
        State.WAITING: (theme.SIDEBAR_MUTED, ""),
        State.RUNNING: (theme.SIDEBAR_FOCUS, "…"),
        State.DONE: (theme.DONE, "✓"),
        State.STALE: (theme.STALE, "!"),
        State.DOUBTED: (theme.STALE, "?"),
        State.FAULTY: (theme.CAPACITY, "×"),
    }[state]


class StepButton(QAbstractButton):
    def __init__(self, step: Step) -> None:
        super().__init__()
        self.setText(step.value)
        self.setCheckable(True)
        self.setAutoExclusive(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._number = MAIN_STEPS.index(step) + 1 if step in MAIN_STEPS else None
        self.setFixedHeight(40 if self._number else 20)
        self.state, self.note = State.WAITING, ""

    def show_state(self, state: State, note: str) -> None:
        if (state, note) != (self.state, self.note):
            self.state, self.note = state, note
            self.setAccessibleDescription(note)
            self.setToolTip("" if self._number else tip(note))
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colour, sign = _badge(self.state)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self.isChecked() or self.underMouse() or self.hasFocus():
                painter.setPen(QColor(theme.SIDEBAR_FOCUS if self.hasFocus() else theme.SIDEBAR))
                painter.setBrush(theme.tint(theme.SIDEBAR_RAISED, 1 if self.isChecked() else 0.5))
                painter.drawRoundedRect(self.rect(), 8, 8)
            badge = QRectF(10, 8, 24, 24) if self._number else QRectF(46, 3, 14, 14)
            painter.setPen(QPen(QColor(colour), 1.5))
            painter.setBrush(theme.tint(colour, 1 if sign else 0))
            painter.drawEllipse(badge)
            painter.setPen(QColor(theme.SIDEBAR_MUTED))
            font = self.font()
            if self._number:
                painter.drawText(QRect(46, 21, self.width() - 48, 20), self.note)
                font.setBold(True)
                painter.setFont(font)
                painter.setPen(QColor(theme.SIDEBAR_TEXT))
                painter.drawText(QRect(46, 4, self.width() - 48, 20), self.text())
            else:
                painter.setPen(QColor(theme.SIDEBAR_TEXT))
                name = QRect(68, 0, self.width() - 70, self.height())
                painter.drawText(name, Qt.AlignmentFlag.AlignVCenter, self.text())
                font.setPixelSize(10)
                painter.setFont(font)
            painter.setPen(QColor(theme.SIDEBAR if sign else theme.SIDEBAR_TEXT))
            painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, sign or str(self._number or ""))


class Sidebar(QFrame):
    step_wanted = Signal(Step)
    advice_taken = Signal(object)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setObjectName("steps")
        self.setFixedWidth(196)
        self._workspace, self._step = workspace, Step.FAB
        self.buttons = {step: StepButton(step) for step in Step}
        self._name, self.origin = Text(wrap=True), Text(role="muted", wrap=True)
        self._name.setMaximumHeight(_NAME_LINES * self._name.fontMetrics().lineSpacing())
        self._name.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._activity, self._advice = Text(role="muted", wrap=True), Text(wrap=True)
        self.cluster_note = Text(role="muted", wrap=True)
        self.show_cluster()
        self.next_button = button("", self.take_advice, primary=True)

        guide = QFrame()
        guide.setObjectName("guide")
        inside = QVBoxLayout(guide)
        for widget in (Text("What next", "heading"), self._advice, self.next_button):
            inside.addWidget(widget)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(10, 10, 10, 10)
        layout.setSpacing(2)
        for text in (Text("Fabplan", "title"), self._name, self.origin):
            text.setContentsMargins(8, 0, 0, 0)
            layout.addWidget(text)
        layout.addSpacing(6)
        for step, step_button in self.buttons.items():
            step_button.clicked.connect(partial(self._want, step))
            layout.addWidget(step_button)
        layout.addStretch()
        layout.addWidget(self._activity)
        layout.addWidget(self.cluster_note)
        layout.addWidget(guide)

        document = workspace.document
        for signal in (document.changed, document.front_changed, document.saved):
            signal.connect(self._refresh)
        document.findings_changed.connect(self._refresh)
        workspace.trail.changed.connect(self._refresh)
        workspace.jobs.changed.connect(self._follow_job)

    def show_step(self, step: Step) -> None:
        self._step = step
        self.buttons[step].setChecked(True)
        self._refresh()

    def show_cluster(self) -> None:
        setting = ClusterSetting.stored()
        self.cluster_note.say("Simulations run on the cluster." if setting.in_use else "")
        self.cluster_note.setToolTip(tip(setting.address))

    def take_advice(self) -> None:
        self.advice_taken.emit(advice(self._workspace, self._step))

    def _want(self, step: Step, _checked: bool = False) -> None:
        self.step_wanted.emit(step)

    def _follow_job(self, lane: str) -> None:
        if lane != self._workspace.figures.lane:
            self._refresh()

    def _refresh(self) -> None:
        workspace = self._workspace
        for step, (state, note) in states(workspace).items():
            self.buttons[step].show_state(state, note)
        name = workspace.document.study.name
        self._name.setText(name)
        self._name.setToolTip(tip(name))
        self.origin.say(_REFERENCE_NOTE if name.startswith(_REFERENCE_NAME) else "")
        preparing = workspace.jobs.status(WARM_UP)
        self._activity.say("Preparing the engine…" if preparing else "")
        next_up = advice(workspace, self._step)
        self._advice.setText(next_up.text)
        self.next_button.setText(next_up.action)
        self.next_button.setVisible(bool(next_up.action))
