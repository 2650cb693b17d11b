"""A list in the study as a sheet that can be searched, sorted, grouped and pasted into.

An *item* is a place in the list, and a *row* a place on screen. Cells are made from items, so an
edit or a fault cannot land on another row's item.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import QModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter, QPaintEvent

from engine.errors import InputError, KeyPath
from engine.tables.form import Choices, Question
from planner_gui import edits, theme
from planner_gui.document import Document
from planner_gui.edits import Tables
from planner_gui.regional import region
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.clipboard import copy_block, holds_own_block, paste_into, pasted_block
from planner_gui.widgets.fields import Field, best_field
from planner_gui.widgets.pasted_numbers import with_plain_numbers
from planner_gui.widgets.question import answered
from planner_gui.widgets.row_order import Group, Row, RowOrder
from planner_gui.widgets.sheet import Sheet
from planner_gui.wording import localised

_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap


class ListSheet(Sheet):
    """Override `insert` and `delete` where other tables refer to the items."""

    changed = Signal()
    """The rows, or which of them is chosen."""
    least_items, can_grow = 0, True
    without_list = ""
    """Said while `path` leads nowhere."""

    def __init__(
        self,
        document: Document,
        noun: str,
        fields: Sequence[Field],
        path: Callable[[], KeyPath | None],
        new: Callable[[list], object] = lambda items: {},
        empty: str = "",
    ) -> None:
        """`path` leads to the list, if there is one. `new` makes an item, given the others."""
        super().__init__(noun.capitalize())
        self.document, self.noun, self.fields, self.path = document, noun, fields, path
        self._new, self.empty = new, empty
        self.order = RowOrder()
        self.chosen: int | None = None
        """An item, not a row."""
        self.rows: list[Row] = []
        self._arranged_for: tuple[KeyPath | None, int] = (None, -1)
        self._arranging = False
        self.column_tips = [field.tip for field in fields]
        self.column_widths = [field.width for field in fields]
        self.verticalHeader().hide()
        self.setSelectionMode(Sheet.SelectionMode.ContiguousSelection)
        self.horizontalHeader().sectionPressed.disconnect()  # which would select the column
        self.horizontalHeader().sectionClicked.connect(self._sort_by)
        self.selectionModel().selectionChanged.connect(self._note_choice)
        self.selectionModel().currentChanged.connect(self._note_choice)
        self.clicked.connect(self._fold)
        # Rows must not move under an edit that is still being handed over.
        self._settling = QTimer(self, singleShot=True, interval=0)
        self._settling.timeout.connect(self._settle)
        self.itemDelegate().closeEditor.connect(lambda: self._settling.start())
        document.replaced.connect(self._start_afresh)

    @property
    def count(self) -> int:
        path = self.path()
        return len(edits.value_at(self.document.tables, path) or ()) if path else 0

    @property
    def chosen_path(self) -> KeyPath | None:
        path = self.path()
        if path is None or self.chosen is None or self.chosen >= self.count:
            return None
        return (*path, self.chosen)

    @property
    def is_in_list_order(self) -> bool:
        return self.rows == list(range(self.count))

    def show_fields(self, fields: Sequence[Field]) -> None:
        """Have other columns from the next refresh on."""
        if list(fields) != list(self.fields):
            self.fields, self.order.column, self._arranged_for = fields, None, (None, -1)
            self.column_tips = [field.tip for field in fields]
            self.column_widths = [field.width for field in fields]

    def insert(self, tables: Tables, at: int) -> None:
        path = self.path()
        assert path
        items = edits.value_at(tables, path[:-1]).setdefault(path[-1], [])
        items.insert(at, self._new(items))

    def delete(self, tables: Tables, item: int) -> None:
        edits.value_at(tables, self.path() or ()).pop(item)

    def group_cell(self, group: Group, column: int) -> Cell:
        """What a group's heading shows beside its name."""
        return Cell()

    def add(self, at: int | None = None) -> None:
        place = self.count if at is None else at
        self.document.edit(f"add {self.noun}", lambda tables: self.insert(tables, place))
        self.choose(place)
        self.setFocus()

    def remove(self) -> None:
        """Every selected row that is on screen."""
        items = sorted(self._selected_items(), reverse=True)

        def change(tables: Tables) -> None:
            if self.count - len(items) < self.least_items:
                raise InputError(f"At least one {self.noun} must stay.")
            for item in items:
                self.delete(tables, item)

        self._attempt(lambda: self.document.edit(f"remove {self.noun}", change))

    def choose(self, item: int, key: KeyPath = ()) -> None:
        """Bring an item into view, at the column of one of its keys if that has one."""
        self.chosen = item
        if self.order.group_of:
            self.order.folded.discard(self.order.group_of(item))
        self.arrange()
        column = best_field(self.fields, key) or 0
        if item in self.rows:
            self.setCurrentIndex(index := self.model().index(self.rows.index(item), column))
            self.scrollTo(index)

    def search(self, text: str) -> None:
        self.order.search, self.chosen = text, None
        self.arrange()
        self.scrollToTop()

    def refresh(self) -> None:
        path, count = self._arranged_for
        if (path, count) == (self.path(), self.count):
            self._show()
            self._settling.start()
            return
        # Another item may have taken the chosen one's place, and the search may not fit that one.
        if path != self.path() or not self.is_whole:
            self.chosen = None
        self.arrange()

    @property
    def is_whole(self) -> bool:
        """Whether the rows are neither searched, sorted nor grouped."""
        return not (self.order.search or self.order.group_of) and self.order.column is None

    def arrange(self) -> None:
        count, column = self.count, max(self.currentIndex().column(), 0)
        self._arranged_for = (self.path(), count)
        if self.chosen is not None:
            self.chosen = min(self.chosen, count - 1) if count else None
        self.rows, self._arranging = self._ordered_rows(), True
        self._show()
        self.clearSelection()
        if self.chosen is not None and self.chosen in self.rows:
            self.setCurrentIndex(self.model().index(self.rows.index(self.chosen), column))
        self._arranging = False
        self._note_choice()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            rows, columns = self._selected_block()
            copy_block([self.cell(row, column).text for column in columns] for row in rows)
        elif event.matches(QKeySequence.StandardKey.Paste):
            self._attempt(self._paste)
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.rows:
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(theme.MUTED))
                text = "Nothing matches the search." if self.count else self.empty
                text = text if self.path() else self.without_list
                painter.drawText(self.viewport().rect().adjusted(16, 0, -16, 0), _CENTRED, text)

    def _ordered_rows(self) -> list[Row]:
        searched = [at for at, field in enumerate(self.fields) if field.width or at == 0]
        path = self.path() or ()

        def cell(item: int, column: int) -> Cell:
            return self.fields[column].cell(self.document, (*path, item))

        return self.order.rows(self.count, cell, searched, self.chosen)

    def _settle(self) -> None:
        """A row with a fault stays put: it may have no figure to be sorted by."""
        waits = self.state() == Sheet.State.EditingState or self.document.faults
        if not (waits or self.is_whole) and self.rows != self._ordered_rows():
            self.arrange()

    def _show(self) -> None:
        headings = [field.heading for field in self.fields]
        if self.order.column is not None:
            title, cut, unit = headings[self.order.column].partition("\n")
            headings[self.order.column] = f"{title} {'▴▾'[self.order.descending]}{cut}{unit}"
        self.show_cells([""] * len(self.rows), headings, self._row_cell)

    def _item_cell(self, item: int, column: int) -> Cell:
        path = self.path()
        if path is None or item >= self.count:  # a hidden sheet lags behind the document
            return Cell()
        return self.fields[column].cell(self.document, (*path, item))

    def _row_cell(self, row: int, column: int) -> Cell:
        if isinstance(shown := self.rows[row], int):
            return self._item_cell(shown, column)
        if column == 0:
            return Cell(f"{'▾▸'[shown.folded]} {shown.name}", is_number=False, is_heading=True)
        return replace(self.group_cell(shown, column), is_heading=True)

    def _note_choice(self) -> None:
        if self._arranging:
            return
        index = self.currentIndex()
        row = self.rows[index.row()] if self.selectionModel().isSelected(index) else None
        self.chosen = row if isinstance(row, int) else None
        self.marked_row = -1 if self.chosen is None else index.row()
        self.viewport().update()
        self.changed.emit()

    def _sort_by(self, column: int) -> None:
        """Clicks go round: one way, the other way, and as listed. Figures start at the largest."""
        self.setFocus()  # an open editor hands over its text
        order, first = self.order, self.fields[column].unit != ""
        if order.column != column:
            order.column, order.descending = column, first
        elif order.descending == first:
            order.descending = not first
        else:
            order.column = None
        self.arrange()
        self.scrollToTop()

    def _fold(self, index: QModelIndex) -> None:
        if isinstance(group := self.rows[index.row()], Group):
            self.order.folded ^= {group.name}
            self.arrange()

    def _start_afresh(self) -> None:
        self.order = RowOrder(group_of=self.order.group_of)
        self.chosen, self._arranged_for = None, (None, -1)

    def _selected_block(self) -> tuple[list[int], range]:
        """The selected rows that are items, and the selected columns."""
        if not (ranges := self.selectionModel().selection()).count():
            return [], range(0)
        block = ranges.at(0)
        rows = range(block.top(), block.bottom() + 1)
        columns = range(block.left(), block.right() + 1)
        return [row for row in rows if isinstance(self.rows[row], int)], columns

    def _selected_items(self) -> list[int]:
        rows = (self.rows[row] for row in self._selected_block()[0])
        return [item for item in rows if isinstance(item, int)]

    def _paste(self) -> None:
        """Down the rows as they stand on screen. One value fills the whole selection."""
        block, (rows, columns) = pasted_block(), self._selected_block()
        if not block or self.path() is None or (self.rows and not rows):
            return
        if rows and len(block) == len(block[0]) == 1:
            block = [block[0] * len(columns)] * len(rows)
        items = [item for item in self.rows[rows[0] if rows else 0 :] if isinstance(item, int)]
        if columns.start + max(map(len, block)) > len(self.fields):
            raise InputError("Nothing was pasted: there are too few columns from here on.")
        if len(block) > len(items) and not (self.can_grow and self.is_in_list_order):
            rows_left = "1 row" if len(items) == 1 else f"{len(items)} rows"
            raise InputError(f"Nothing was pasted: there is room for {rows_left} only.")
        if plain := self._read_numbers(block, columns.start):
            self.document.edit_together("paste", lambda: self._fill(items, columns.start, plain))

    def _read_numbers(self, block: list[list[str]], first: int) -> list[list[str]]:
        """Empty if the planner will not say which the decimal mark is."""
        choices: Choices | None = Choices(decimal=region().decimal if holds_own_block() else None)
        while choices:
            try:
                return with_plain_numbers(block, self.fields[first:], choices)
            except Question as question:
                choices = answered(self, "Paste", question, choices)
        return []

    def _fill(self, items: list[int], first: int, block: list[list[str]]) -> None:
        while len(items) < len(block):
            items.append(self.count)
            self.document.edit("paste", lambda tables: self.insert(tables, items[-1]))
        for item, line in zip(items, block, strict=False):
            for column, text in enumerate(line, first):
                paste_into(self._item_cell(item, column), text, self.fields[column].title)

    def _attempt(self, act: Callable[[], object]) -> None:
        try:
            act()
        except InputError as error:
            self.refused.emit(localised(str(error)))
        else:
            self.refused.emit("")
