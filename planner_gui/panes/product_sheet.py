"""Each product's figures under one plan."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QModelIndex, Signal

from engine.mcs.score import Score
from engine.study import Study
from planner_gui.views import TOTAL
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.sheet import Sheet
from planner_gui.wording import (
    DOUBT,
    entry,
    marked,
    number,
    percent,
    shortened,
    signed,
    with_percent_sign,
)

Column = Callable[[int], Cell]


class ProductSheet(Sheet):
    chosen = Signal(int)
    """A click on a product's row."""

    def __init__(self, most_rows: int = 0) -> None:
        super().__init__("Products", most_rows=most_rows, first_width=84, row_height=21)
        self.verticalHeader().hide()
        self.fit_text(f"▼{DOUBT} 99.9%")
        self.setSelectionBehavior(Sheet.SelectionBehavior.SelectRows)
        self.clicked.connect(self._choose)

    def show_products(self, study: Study, columns: dict[str, Column]) -> None:
        def name(row: int) -> Cell:
            return Cell(study.products[row].name, is_number=False)

        cells: Sequence[Column] = [name, *columns.values()]
        rows = [""] * len(study.products)
        self.show_cells(rows, ["Product", *columns], lambda row, column: cells[column](row))

    def show_view(self, view: int) -> None:
        if view == TOTAL:
            self.clearSelection()
        elif view != self.chosen_row:
            self.choose_row(view)

    def _choose(self, index: QModelIndex) -> None:
        self.chosen.emit(index.row())


def missed(study: Study, score: Score) -> list[int]:
    """The products that fall short of their least fill rates."""
    pairs = enumerate(zip(study.products, score.product_fill_rates, strict=True))
    return [at for at, (product, rate) in pairs if rate.value < (product.least_fill_rate or 0)]


def misses(study: Study, score: Score) -> str:
    """The same in a sentence, or nothing."""
    short = [study.products[at] for at in missed(study, score)]
    if not short:
        return ""
    if len(short) > 1:
        return f"▼ {len(short)} products miss their least fill rates."
    least = _share(short[0].least_fill_rate)
    return f"▼ {shortened(short[0].name)} misses its least fill rate of {least}."


def fill_rates(study: Study, score: Score | None) -> Column:
    def cell(row: int) -> Cell:
        if score is None:
            return Cell(hint="–")
        text = marked(percent(score.product_fill_rates[row].value), score)
        if row not in missed(study, score):
            return Cell(text)
        least = _share(study.products[row].least_fill_rate)
        return Cell(f"▼{text}", fault=f"Below its least fill rate of {least}")

    return cell


def least_fill_rates(study: Study) -> Column:
    def cell(row: int) -> Cell:
        least = study.products[row].least_fill_rate
        return Cell(hint=_share(least) if least else "any")

    return cell


def days(values: np.ndarray | None, score: Score | None, sign: str = "") -> Column:
    def cell(row: int) -> Cell:
        if values is None or score is None or math.isnan(values[row]):
            return Cell(hint="–")
        return Cell(marked(f"{(signed if sign else number)(values[row], 2)} d", score))

    return cell


def _share(share: float | None) -> str:
    return with_percent_sign(entry(100 * (share or 0)))
