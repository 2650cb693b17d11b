"""Pages of fields and lists behind tabs. Only the page in front is kept up to date."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QLayout, QScrollArea, QStackedWidget, QTabBar, QWidget

from engine.errors import KeyPath
from planner_gui.document import Document
from planner_gui.widgets.basics import Card, Text, column, holder, row
from planner_gui.widgets.fields import Field, best_field
from planner_gui.widgets.form import Form
from planner_gui.widgets.list_sheet import ListSheet


class FieldForm(Form):
    """Some fields of the table at `owner`."""

    def __init__(
        self, document: Document, fields: Sequence[Field], owner: Callable[[], KeyPath]
    ) -> None:
        super().__init__()
        self.described, self._owner = fields, owner
        for field in fields:
            cell = partial(lambda field: field.cell(document, owner()), field)
            self.add(field.title, field.unit, cell, field.tip)

    def field_at(self, path: KeyPath) -> QWidget | None:
        depth = len(owner := self._owner())
        key = path[depth:] if path[:depth] == owner else ()
        at = best_field(self.described, key)
        return None if at is None else self.fields[self.described[at].title]


def form_columns(*forms: tuple[str, Form]) -> QScrollArea:
    """Forms side by side under their headings. They scroll once errors make them too high."""
    columns = row(*((column(Text(title, "heading"), form, None), 1) for title, form in forms))
    columns.setSpacing(28)
    area = QScrollArea(widgetResizable=True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # it follows the focus of its fields
    area.setFrameShape(QFrame.Shape.NoFrame)
    (inside := holder(columns)).setObjectName("plain")
    area.setWidget(inside)
    return area


class Page(QWidget):
    def __init__(
        self, body: QLayout, parts: Sequence[FieldForm | ListSheet], tools: QWidget | None = None
    ) -> None:
        """`parts` are refreshed in order, so a list goes before any that depends on its choice."""
        super().__init__()
        self.setLayout(body)
        self.parts, self.tools = parts, tools or QWidget()

    def refresh(self) -> None:
        for part in self.parts:
            part.refresh()

    def reveal(self, path: KeyPath) -> QWidget | None:
        """Choose the rows that lead to a key. Returns the widget that shows it, if one does."""
        found: QWidget | None = None
        for part in self.parts:
            if isinstance(part, FieldForm):
                found = part.field_at(path) or found
            elif (listed := part.path()) and path[: len(listed)] == listed:
                found = part
                if inside := path[len(listed) :]:
                    part.choose(int(inside[0]), inside[1:])
        return found


class PageStack(QStackedWidget):
    """A page joins the window when first wanted: Qt restyles it for every new ancestor it gets."""

    def __init__(self, pages: Iterable[QWidget]) -> None:
        super().__init__()
        for page in pages:  # until then it has no parent to delete it
            self.destroyed.connect(page.deleteLater)

    def turn_to(self, page: QWidget) -> None:
        if self.indexOf(page) < 0:
            self.addWidget(page)
        self.setCurrentWidget(page)


class TabbedCard(Card):
    """The tools of the page in front stand beside the tabs."""

    refused = Signal(str)
    """As its sheets say it."""

    def __init__(
        self,
        pages: Mapping[str, Page],
        *,
        before: QWidget | None = None,
        after: QWidget | None = None,
    ) -> None:
        super().__init__()
        self.pages = list(pages.values())
        self.tabs = QTabBar(drawBase=False, usesScrollButtons=False)
        self.tabs.setAccessibleName("Pages")
        # A click on a tab then ends any typing, and puts no cursor in the next page.
        self.tabs.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._stack, self._tools = PageStack(self.pages), PageStack(p.tools for p in self.pages)
        for title, page in pages.items():
            self.tabs.addTab(title)
            for sheet in page.parts:
                if isinstance(sheet, ListSheet):
                    sheet.refused.connect(self.refused)
        self.tabs.currentChanged.connect(self.refresh)
        top = row(self.tabs, (self._tools, 1), *([after] if after else []))
        if before:
            top.insertWidget(0, before)
        self.add(top).add(self._stack, 1)
        self.tabs.setVisible(len(pages) > 1)

    @property
    def page(self) -> Page:
        return self.pages[self.tabs.currentIndex()]

    def refresh(self) -> None:
        self._stack.turn_to(self.page)
        self._tools.turn_to(self.page.tools)
        self.page.refresh()

    def reveal(self, path: KeyPath) -> QWidget | None:
        for at, page in enumerate(self.pages):
            if found := page.reveal(path):
                self.tabs.setCurrentIndex(at)
                return found
        return None
