"""What a table leaves open, such as which way round 03/04/2026 is, put to the planner."""

import math
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QGridLayout, QRadioButton, QWidget

from engine.errors import Fault
from engine.tables.form import Choices, Question
from planner_gui.widgets.basics import Text, button, column
from planner_gui.widgets.dialogs import Dialog
from planner_gui.widgets.file_options import option_name
from planner_gui.wording import sentence

_MOST_IN_A_COLUMN = 4


def in_words(fault: Fault) -> str:
    """The reader's faults follow a file's name, so one without a place may lack a subject."""
    lacks_subject = not fault.place and fault.cause.startswith(("has ", "is ", "spans ", "cannot "))
    return sentence(f"It {fault}" if lacks_subject else str(fault))


def _answer(choice: str, value: str, meaning: str) -> str:
    name = option_name(choice, value)
    if choice == "decimal":
        return f"It means {meaning}: the table has a {name.lower()}"
    return meaning if name.lower() in meaning.split() else f"{name}: {meaning}"


class QuestionBox(QWidget):
    """No answer is ticked at first, unless the planner has given one before."""

    answered = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.question: Question | None = None
        self.text, self._group = Text(role="caution", wrap=True), QButtonGroup(self)
        self.answers: list[QRadioButton] = []
        self._grid = QGridLayout()
        self._grid.setContentsMargins(9, 0, 0, 0)
        self._grid.setVerticalSpacing(3)
        self.setLayout(column(self.text, self._grid))
        self._group.idClicked.connect(lambda: self.answered.emit())
        self.hide()

    @property
    def answer(self) -> dict[str, Any]:
        """As a change to `Choices`. Empty until one is ticked."""
        at = self._group.checkedId()
        if self.question is None or at < 0:
            return {}
        return {self.question.choice: self.question.options[at][0]}

    def ask(self, question: Question | None, last_time: object = None) -> None:
        is_same = question and self.question and question.args == self.question.args
        ticked = next(iter(self.answer.values()), last_time) if is_same else last_time
        for old in self.answers:
            self._group.removeButton(old)
            old.hide()
            old.deleteLater()
        self.question, self.answers = question, []
        self.setVisible(question is not None)
        if question is None:
            return
        self.text.setText(f"{in_words(question.faults[0])} Which is right?")
        rows = max(_MOST_IN_A_COLUMN, math.ceil(len(question.options) / _MOST_IN_A_COLUMN))
        for at, (value, meaning) in enumerate(question.options):
            again = " (your answer last time)" if value == last_time else ""
            label = _answer(question.choice, value, meaning) + again
            self.answers.append(answer := QRadioButton(label.replace("&", "&&")))
            answer.setChecked(value == ticked)
            self._group.addButton(answer, at)
            self._grid.addWidget(answer, at % rows, at // rows)


class QuestionDialog(Dialog):
    def __init__(self, parent: QWidget, title: str, question: Question) -> None:
        super().__init__(parent, title)
        self.box = QuestionBox()
        self.box.ask(question)
        self.go_button = button("Continue", self.accept, primary=True)
        self.go_button.setEnabled(False)
        self.box.answered.connect(lambda: self.go_button.setEnabled(True))
        self.lay_out([self.box], [self.cancel_button, self.go_button], 620)


def answered(parent: QWidget, title: str, question: Question, choices: Choices) -> Choices | None:
    """The choices with the planner's answer among them. None if the planner cancels."""
    dialog = QuestionDialog(parent, title, question)
    return replace(choices, **dialog.box.answer) if dialog.run() else None
