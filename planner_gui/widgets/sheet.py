"""A table of cells that works like a small spreadsheet."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import accumulate
from typing import Any

from PySide6.QtCore import (
    QAbstractItemModel,
    QAbstractTableModel,
    QModelIndex,
    QPersistentModelIndex,
    QSize,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QResizeEvent
from PySide6.QtWidgets import (
    QComboBox,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from planner_gui import theme
from planner_gui.regional import region
from planner_gui.widgets.basics import tip
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.second_click import SecondClick
from planner_gui.wording import localised, number, parse

Index = QModelIndex | QPersistentModelIndex
Role, Align = Qt.ItemDataRole, Qt.AlignmentFlag

_PADDING, _NARROW, _LONGEST_PLAIN_NUMBER = 5, 40, 6
_ROOT = QModelIndex()
# Combining flags is slow in Python, and these are needed for every cell that is painted.
_READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _READ_ONLY | Qt.ItemFlag.ItemIsEditable
_LEFT, _RIGHT = Align.AlignLeft | Align.AlignVCenter, Align.AlignRight | Align.AlignVCenter


class Sheet(QTableView):
    refused = Signal(str)
    """Why the last entry was refused; empty if it was taken."""
    marked_row = -1
    """Tinted from end to end."""
    has_even_columns = False

    def __init__(
        self, name: str, *, most_rows: int = 0, first_width: int = 0, row_height: int = 24
    ) -> None:
        """With `most_rows`, it is just high enough for its rows, up to that many."""
        super().__init__()
        self.setAccessibleName(name)
        self._most_rows, self._first_width = most_rows, first_width
        self._least_width, self._row_height = 60, row_height
        self.column_tips: Sequence[str] = ()
        self.column_widths: Sequence[int] = ()
        """The least of each. Where they are given, spare width goes mostly to the wide ones."""
        self._cells = _Cells(self)
        self.setModel(self._cells)
        self.setItemDelegate(_Editor(self))
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        SecondClick(self)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)  # Tab leaves the sheet, unless a cell is being typed in
        self.setCornerButtonEnabled(False)
        self.verticalHeader().setMinimumSectionSize(row_height)
        self.verticalHeader().setDefaultSectionSize(row_height)
        self.verticalHeader().setMaximumWidth(230)
        self.verticalHeader().setTextElideMode(Qt.TextElideMode.ElideMiddle)
        for header in (self.verticalHeader(), self.horizontalHeader()):
            header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
            header.setHighlightSections(False)

    @property
    def chosen_row(self) -> int:
        """-1 if none. Qt's current row will not do: the focus alone sets it, unseen."""
        return next((index.row() for index in self.selectedIndexes()), -1)

    def choose_row(self, row: int) -> None:
        self.setCurrentIndex(self._cells.index(row, 0))

    def reveal_row(self, row: int) -> None:
        self.scrollTo(self._cells.index(row, max(self.columnAt(0), 0)))

    def reveal_column(self, column: int) -> None:
        left, width = self.columnViewportPosition(column), self.columnWidth(column)
        if not 0 <= left <= (room := self.viewport().width() - width):
            bar = self.horizontalScrollBar()
            bar.setValue(bar.value() + left - room // 2)

    def fit_text(self, longest: str) -> None:
        """Columns need be no wider than this text."""
        width = self.fontMetrics().horizontalAdvance(longest) + 2 * _PADDING + 3
        if width != self._least_width:
            self._least_width = width
            self._fit()

    def cell(self, row: int, column: int) -> Cell:
        return self._cells.cell(row, column)

    def show_cells(
        self, rows: Sequence[str], columns: Sequence[str], cell: Callable[[int, int], Cell]
    ) -> None:
        """Cells are asked for only as they come into view."""
        if self._cells.replace(list(rows), list(columns), cell):
            if rows:  # a reset leaves the header the width of its old texts
                self.verticalHeader().headerDataChanged(Qt.Orientation.Vertical, 0, len(rows) - 1)
                self.updateGeometries()
            self._fit()

    def refresh_cell(self, row: int, column: int) -> None:
        """Ask for one cell again, and leave the rest unpainted."""
        self._cells.forget()
        self.update(self._cells.index(row, column))

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        """Share out spare width, and scroll sideways where there is too little."""
        header, count = self.horizontalHeader(), len(self._cells.columns)
        widths = [max(header.sectionSizeHint(at), self._least_width) for at in range(count)]
        if self.has_even_columns:
            widths = [max(widths, default=0)] * count
        if widths:
            widths[0] = max(widths[0], self._first_width)
        asked = self.column_widths or [0] * count
        widths = list(map(max, widths, asked))
        spare = self.viewport().width() - sum(widths)
        weights = [max(least, _NARROW) for least in asked]
        edges = [max(spare, 0) * upto // sum(weights) for upto in accumulate(weights)]
        widths = [
            w + end - start for w, start, end in zip(widths, [0, *edges], edges, strict=False)
        ]
        for at, width in enumerate(widths):
            header.resizeSection(at, width)
        if self._most_rows:
            rows = min(len(self._cells.rows), self._most_rows) * self._row_height
            bar = self.horizontalScrollBar().sizeHint().height() if spare < 0 else 0
            self.setFixedHeight(header.sizeHint().height() + rows + bar + 2 * self.frameWidth())


class _Cells(QAbstractTableModel):
    def __init__(self, sheet: Sheet) -> None:
        super().__init__(sheet)
        self._sheet = sheet
        self.rows: list[str] = []
        self.columns: list[str] = []
        self.cell = cache(lambda row, column: Cell())

    def forget(self) -> None:
        self.cell.cache_clear()

    def replace(
        self, rows: list[str], columns: list[str], cell: Callable[[int, int], Cell]
    ) -> bool:
        """Returns whether the headings changed. If not, the selection stays where it is."""
        if reshaped := (rows, columns) != (self.rows, self.columns):
            self.beginResetModel()
        self.rows, self.columns, self.cell = rows, columns, cache(cell)
        if reshaped:
            self.endResetModel()
        self._sheet.viewport().update()
        return reshaped

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role == Role.ToolTipRole and orientation == Qt.Orientation.Horizontal:
            return tip(localised("".join(self._sheet.column_tips[section : section + 1])))
        if role == Role.ToolTipRole:
            return tip(self.rows[section])
        if role != Role.DisplayRole:
            return None
        return (self.columns if orientation == Qt.Orientation.Horizontal else self.rows)[section]

    def flags(self, index: Index) -> Qt.ItemFlag:
        editable = index.isValid() and self.cell(index.row(), index.column()).commit
        return _EDITABLE if editable else _READ_ONLY

    def data(self, index: Index, role: int = 0) -> Any:
        cell = self.cell(index.row(), index.column())
        if role == Role.ToolTipRole:
            is_plain = cell.is_number and len(cell.text) <= _LONGEST_PLAIN_NUMBER
            if cell.is_frozen and not cell.fault:
                return tip(f"Frozen at {cell.text}. To change it, unfreeze it first.")
            return tip(cell.fault or ("" if is_plain else cell.text))
        if role == Role.AccessibleDescriptionRole:
            return cell.fault or ("Frozen" if cell.is_frozen else "")
        return cell.text or cell.hint if role == Role.DisplayRole else None

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        refusal = self.cell(index.row(), index.column()).enter(value)
        self._sheet.refused.emit(refusal)
        return not refusal


def _fitted(text: str, metrics: QFontMetrics, width: int, is_number: bool) -> str:
    """A number loses decimals, as in a spreadsheet, before anything is cut off."""
    too_wide = is_number and metrics.horizontalAdvance(text) > width
    if too_wide and isinstance(value := parse(text), float):
        for decimals in range(min(len(text.partition(region().decimal)[2]), 6), -1, -1):
            rounded = number(value, decimals).replace(region().group, "")
            if round(value, decimals) and metrics.horizontalAdvance(rounded) <= width:
                return rounded
    return metrics.elidedText(text, Qt.TextElideMode.ElideRight, width)


class _Editor(QStyledItemDelegate):
    def __init__(self, sheet: Sheet) -> None:
        super().__init__(sheet)
        self._sheet = sheet

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        # Qt's own painting calls into Python eight times a cell, which a drag cannot afford.
        cell, box = self._sheet.cell(index.row(), index.column()), option.rect
        if cell.fault:
            painter.fillRect(box, QColor(theme.FAULT_TINT))
            painter.setPen(QColor(theme.FAULT))
            painter.drawRect(box.adjusted(0, 0, -1, -1))
        else:
            if self._sheet.selectionModel().isSelected(index):
                painter.fillRect(box, QColor(theme.ACCENT_TINT))
            elif cell.is_frozen:
                painter.fillRect(box, QColor(theme.FROZEN_TINT))
            elif cell.is_heading:
                painter.fillRect(box, QColor(theme.PAGE))
            elif index.row() == self._sheet.marked_row:
                painter.fillRect(box, theme.tint(theme.ACCENT_TINT, 0.45))
            if cell.bar:
                bar = box.adjusted(0, 4, -round(box.width() * max(1 - cell.bar, 0)), -4)
                colour = theme.OVERLOAD if cell.bar > 1 else theme.tint(theme.RELEASES, 0.45)
                painter.fillRect(bar, QColor(colour))
            painter.setPen(QColor(theme.TEXT if cell.text else theme.MUTED))
        if not self._sheet.viewport().isEnabled():
            painter.setPen(QColor(theme.FADED))
        box = box.adjusted(_PADDING, 0, -_PADDING, 0)
        text = cell.text or cell.hint
        font = option.font
        font.setBold(cell.is_heading)
        painter.setFont(font)
        text = _fitted(text, painter.fontMetrics(), box.width(), cell.is_number)
        painter.drawText(box, _RIGHT if cell.is_number else _LEFT, text)

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        cell = self._sheet.cell(index.row(), index.column())
        if not cell.choices:
            return QLineEdit(cell.text, parent)
        choice = QComboBox(parent)
        choice.addItems(list(cell.choices))
        choice.setCurrentText(cell.text or cell.hint)
        choice.view().setMinimumWidth(choice.sizeHint().width())
        choice.activated.connect(self._chosen)
        QTimer.singleShot(0, choice, choice.showPopup)
        return choice

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """The editor got its text when it was made; a refresh must not overwrite the typing."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, QComboBox | QLineEdit)
        model.setData(
            index, editor.text() if isinstance(editor, QLineEdit) else editor.currentText()
        )

    def _chosen(self) -> None:
        self.commitData.emit(editor := self.sender())
        self.closeEditor.emit(editor)
