"""Spin boxes that read numbers as the window's fields do.

Qt's own drop a key that they do not expect, which makes 15 of a German's 1.5. These take any text,
and go back to their last value if it is no number in their range.
"""

from PySide6.QtGui import QValidator
from PySide6.QtWidgets import QDoubleSpinBox, QSpinBox

from planner_gui.wording import number, parse, parse_percent, with_percent_sign

_State = QValidator.State
_Verdict = tuple[QValidator.State, str, int]


def _state(value: object, box: QSpinBox | QDoubleSpinBox) -> QValidator.State:
    fits = isinstance(value, int | float) and box.minimum() <= value <= box.maximum()
    return _State.Acceptable if fits else _State.Intermediate


class CountBox(QSpinBox):
    def validate(self, text: str, position: int) -> _Verdict:
        return _state(self._count(text), self), text, position

    def fixup(self, text: str) -> str:
        return text

    def valueFromText(self, text: str) -> int:
        return self.value() if (count := self._count(text)) is None else count

    def _count(self, text: str) -> int | None:
        if text and text == self.specialValueText():
            return self.minimum()
        value = parse(text.removeprefix(self.prefix()).removesuffix(self.suffix()))
        return value if isinstance(value, int) else None


class PercentageBox(QDoubleSpinBox):
    """Its value is in percent, and it writes the sign itself."""

    def validate(self, text: str, position: int) -> _Verdict:
        return _state(parse_percent(text), self), text, position

    def fixup(self, text: str) -> str:
        return text

    def valueFromText(self, text: str) -> float:
        value = parse_percent(text)
        return round(value, self.decimals()) if isinstance(value, int | float) else self.value()

    def textFromValue(self, value: float) -> str:
        return with_percent_sign(number(value, self.decimals()))
