"""A sheet of numbers by period, whose blocks go to and from a spreadsheet."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from engine.errors import InputError
from engine.study.fields import shown
from engine.tables.form import Choices, Question
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.clipboard import copy_block, holds_own_block, pasted_block
from planner_gui.widgets.fields import Field
from planner_gui.widgets.pasted_grid import Grid, Place, placed
from planner_gui.widgets.pasted_numbers import with_plain_numbers
from planner_gui.widgets.question import answered
from planner_gui.widgets.sheet import Sheet
from planner_gui.wording import entry, parse

_NUMBERS = Field("the pasted cells", "", "", lambda document, path: Cell())


def offer(menu: QMenu, text: str, keys: str, act: Callable[[], object]) -> QAction:
    """An entry whose keys work in each widget that takes the menu's actions."""
    action = menu.addAction(text)
    action.setShortcuts(QKeySequence.listFromString(keys))
    action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
    action.setShortcutVisibleInContextMenu(True)
    action.triggered.connect(lambda: act())
    return action


class GridSheet(Sheet):
    pasted = Signal(int)
    """How many cells."""
    first_period = 0
    """Its column."""

    def __init__(self, name: str, *, most_rows: int, row_height: int = 24) -> None:
        super().__init__(name, most_rows=most_rows, row_height=row_height)
        self.setSelectionMode(Sheet.SelectionMode.ExtendedSelection)
        self.menu = QMenu(self)
        offer(self.menu, "Copy", "Ctrl+C", self.copy)
        offer(self.menu, "Copy with headings", "Ctrl+Shift+C", lambda: self.copy(headed=True))
        offer(self.menu, "Paste", "Ctrl+V", self.paste)
        self.addActions(self.menu.actions())
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._open_menu)

    def grid(self) -> Grid:
        raise NotImplementedError

    def fill(self, numbers: dict[Place, float], *, is_one_value: bool) -> int:
        """As one undo step, or else raises `InputError`. Returns how many cells took a number."""
        raise NotImplementedError

    def places(self) -> list[Place]:
        """The selected cells. One before the first period stands for its whole row."""
        grid = self.grid()
        cells = [(at.row(), at.column() - self.first_period) for at in self.selectedIndexes()]
        if cells and all(period < 0 for _, period in cells):
            return [(row, period) for row, _ in cells for period in range(grid.timeline.periods)]
        return [(row, period) for row, period in cells if period >= 0]

    def copy(self, *, headed: bool = False) -> None:
        """With nothing selected, the whole table. Rows that only inform go only by themselves."""
        grid, model, places = self.grid(), self.model(), self.places()
        places = [place for place in places if place[0] < grid.rows] or places
        rows = sorted({row for row, _ in places}) or range(grid.rows)
        periods = sorted({period for _, period in places}) or range(grid.periods)
        cells = [[self.cell(row, at + self.first_period) for at in periods] for row in rows]
        block = [[cell.text or cell.hint for cell in line] for line in cells]
        if headed:
            names = [model.headerData(row, Qt.Orientation.Vertical) for row in rows]
            block = [[_as_text(name), *line] for name, line in zip(names, block, strict=True)]
            block.insert(0, ["", *(f"{grid.timeline.noun.capitalize()} {p + 1}" for p in periods)])
        copy_block(block)

    def paste(self) -> None:
        grid = self.grid()
        self.paste_into(grid, [at for at in self.places() if at[0] < grid.rows], self.fill)

    def paste_into(self, grid: Grid, selection: Sequence[Place], fill: Callable[..., int]) -> None:
        try:
            block = pasted_block()
            if not (texts := placed(block, grid, selection, holds_own_block())):
                raise InputError("select the cells to fill first")
            numbers = _numbers(self, texts)
            count = fill(numbers, is_one_value=sum(map(len, block)) == 1) if numbers else 0
        except InputError as error:
            cause = str(error).removeprefix("Nothing was pasted: ").removesuffix(".")
            self.refused.emit(f"Nothing was pasted: {cause}.")
        else:
            self.refused.emit("")
            self.pasted.emit(count)

    def _open_menu(self, at: QPoint) -> None:
        self.menu.popup(self.viewport().mapToGlobal(at))


def _as_text(name: str) -> str:
    """A spreadsheet takes a name such as =1+1 for a formula, unless a space leads it."""
    return f" {name}" if name.startswith(("=", "+", "-", "@")) else name


def _numbers(parent: QWidget, texts: dict[Place, str]) -> dict[Place, float]:
    """Empty if the planner will not say which the decimal mark is."""
    choices: Choices | None = Choices(decimal=entry(0.5)[1] if holds_own_block() else None)
    while choices:
        try:
            column = with_plain_numbers([[text] for text in texts.values()], [_NUMBERS], choices)
        except Question as question:
            choices = answered(parent, "Paste", question, choices)
            continue
        numbers = {}
        for (place, text), (plain,) in zip(texts.items(), column, strict=True):
            value = parse(plain)
            if not isinstance(value, int | float) or not 0 <= value < float("inf"):
                raise InputError(f"{shown(text)} is not a number of 0 or more")
            numbers[place] = value
        return numbers
    return {}
