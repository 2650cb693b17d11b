"""Labels, buttons and cards. Text is plain everywhere, since much of it is the user's."""

import html
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollBar,
    QVBoxLayout,
    QWidget,
)

Part = QWidget | QLayout | None
"""None is a gap that stretches."""


class Text(QLabel):
    """`role` picks a look from the style sheet."""

    def __init__(self, text: str = "", role: str = "", *, wrap: bool = False) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setWordWrap(wrap)
        self.setText(text)
        if wrap:
            self.setMinimumWidth(40)  # or one long name would widen the window

    def say(self, text: str) -> None:
        """Show the text, or take no room if there is none."""
        self.setText(text)
        self.setVisible(bool(text))


class Card(QFrame):
    def __init__(self, title: str = "", *beside_title: Part) -> None:
        super().__init__()
        self.setObjectName("card")
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(12, 9, 12, 9)
        self.body.setSpacing(6)
        self.title = Text(title, "heading")
        if title:
            self.body.addLayout(row(self.title, None, *beside_title))

    def add(self, part: Part, stretch: int = 0) -> "Card":
        _add(self.body, part, stretch)
        return self


def tip(text: str) -> str:
    """A tooltip that shows the text as it is. Qt would otherwise guess whether it is markup."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def button(text: str, act: Callable[[], object], *, primary: bool = False) -> QPushButton:
    made = QPushButton(text)
    made.setProperty("primary", primary)
    made.clicked.connect(lambda: act())
    return made


def keyed_scroll_bar(name: str) -> QScrollBar:
    """For a picture that takes no keys itself."""
    bar = QScrollBar()
    bar.setAccessibleName(name)
    bar.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return bar


def row(*parts: Part | tuple[Part, int]) -> QHBoxLayout:
    """Parts side by side, each perhaps with its share of the spare room."""
    _fill(layout := QHBoxLayout(), parts)
    return layout


def column(*parts: Part | tuple[Part, int]) -> QVBoxLayout:
    _fill(layout := QVBoxLayout(), parts)
    return layout


def holder(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def _fill(layout: QBoxLayout, parts: tuple) -> None:
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(10)
    for part in parts:
        _add(layout, *(part if isinstance(part, tuple) else (part, 0)))


def _add(layout: QBoxLayout, part: Part, stretch: int) -> None:
    if part is None:
        layout.addStretch(1)
    elif isinstance(part, QLayout):
        layout.addLayout(part, stretch)
    else:
        layout.addWidget(part, stretch)
