"""A line across the top of the window, for news that should not interrupt."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtWidgets import QPushButton, QWidget

from planner_gui.widgets.basics import Text, button, row


class Banner(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.text = Text(role="caution", wrap=True)
        self.buttons: dict[str, QPushButton] = {}
        self._row = row((self.text, 1))
        self._row.setContentsMargins(16, 6, 16, 0)
        self.setLayout(self._row)
        self.hide()

    def say(self, text: str, offers: Mapping[str, Callable[[], object]]) -> None:
        """An offer takes the banner away, unless it returns False."""
        for old in self.buttons.values():
            old.hide()
            old.deleteLater()
        self.text.setText(text)
        self.buttons = {name: button(name, partial(self._take, do)) for name, do in offers.items()}
        for new in self.buttons.values():
            self._row.addWidget(new)
        self.show()

    def _take(self, act: Callable[[], object]) -> None:
        if act() is not False:
            self.hide()
