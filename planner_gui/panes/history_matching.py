"""Which history each product takes, and how many of its units make a lot."""

import math
from statistics import fmean

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QWidget

from engine.demand.adopting import matching_products, tidy
from engine.demand.history import History
from engine.errors import InputError
from engine.study import Study
from planner_gui.widgets.basics import Text, button
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.dialogs import Dialog
from planner_gui.widgets.sheet import Sheet
from planner_gui.wording import entry, number, parse, period_name, significant

NO_HISTORY = "(keep its demand)"
_RECENT = 13
_ALIKE = 1.6

Answers = dict[str, tuple[str, float]]
"""By product: its name in the history, and its units per lot."""


def is_plain(study: Study, history: History) -> bool:
    """Whether every name matches and the quantities look like lots, so there is nothing to ask."""
    matches = matching_products(study, history)
    return all(
        product.name in matches
        and 1 / _ALIKE
        <= _lately(history, matches[product.name]) / max(fmean(product.demand.mean), 1e-9)
        <= _ALIKE
        for product in study.products
    )


def _lately(history: History, product: str) -> float:
    return fmean(history.of(product).values[-_RECENT:])


class MatchingDialog(Dialog):
    def __init__(self, parent: QWidget, study: Study, history: History, last: Answers) -> None:
        """`history` is in the study's periods. The `last` answers stand where they still fit."""
        super().__init__(parent, "Match the history with the products")
        self._study, self._history = study, history
        self.matches = matching_products(study, history)
        self.units = {product.name: 1.0 for product in study.products}
        for name, (theirs, units) in last.items():
            if name in self.units and theirs in history.products:
                self.matches[name], self.units[name] = theirs, units
        lead = (
            "Click to choose each product's history, and to say how many of its units make one"
            f" lot. The last two columns, in lots a {period_name(study)}, show whether that is"
            " about right."
        )
        self.sheet = Sheet("Products and their histories", most_rows=12)
        self.sheet.column_widths = (220, 90, 90, 90)
        self.sheet.clicked.connect(self._open)
        self.refusal = Text(role="fault")
        self.sheet.refused.connect(self.refusal.setText)
        self.same_button = button("Use the first row's units for all", self._spread_units)
        self.same_button.setEnabled(len(self.units) > 1)
        self.go_button = button("Continue", self.accept, primary=True)
        self._refresh()
        parts = [Text(lead, wrap=True), self.sheet, self.refusal]
        self.lay_out(parts, [self.same_button, self.cancel_button, self.go_button], 760)

    @property
    def answers(self) -> Answers:
        return {name: (theirs, self.units[name]) for name, theirs in self.matches.items()}

    def _refresh(self) -> None:
        columns = ("Takes the history of", "Units per lot", "History, lately", "Demand now")
        self.sheet.show_cells(list(self.units), columns, self._cell)
        self.go_button.setEnabled(bool(self.matches))

    def _open(self, index: QModelIndex) -> None:
        if self._cell(index.row(), index.column()).commit and not self.sheet.indexWidget(index):
            self.sheet.edit(index)

    def _spread_units(self) -> None:
        self.units = dict.fromkeys(self.units, next(iter(self.units.values())))
        self._refresh()

    def _cell(self, row: int, column: int) -> Cell:
        product = self._study.products[row]
        name, theirs = product.name, self.matches.get(product.name)

        def match(text: str) -> None:
            self.matches.pop(name, None)
            if text != NO_HISTORY:
                self.matches[name] = text
            self._refresh()

        def count(text: str) -> None:
            units = parse(text)
            if not isinstance(units, int | float) or not 0 < units < math.inf:
                raise InputError("Units per lot must be a number above 0.")
            self.units[name] = units
            self._refresh()

        if column == 0:
            choices = (NO_HISTORY, *self._history.products)
            return Cell(theirs or NO_HISTORY, match, choices, is_number=False)
        if column == 1:
            return Cell(entry(self.units[name]), count)
        if column == 3:
            return Cell(significant(tidy(fmean(product.demand.mean)), 10))
        if theirs is None:
            return Cell(hint="–")
        lots = _lately(self._history, theirs) / self.units[name]
        return Cell(number(lots) if lots >= 1000 else significant(tidy(lots)))
