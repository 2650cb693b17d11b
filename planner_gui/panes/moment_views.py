"""What an analyst wants to see of a moment metamodel: one page for each stage of the method."""

from collections.abc import Callable

import numpy as np
from PySide6.QtWidgets import QTableView, QWidget

from engine.metamodel.moments import tables
from engine.metamodel.moments.model import MomentMetamodel
from engine.metamodel.moments.variables import VARIABLES
from planner_gui import theme
from planner_gui.plots.chart import Chart, Key
from planner_gui.plots.over_time import Series, TimeChart
from planner_gui.widgets.basics import Card, Text, column, row
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.sheet import Sheet
from planner_gui.wording import localised, signed

_LIST_WIDTH = 520


class TableCard(Card):
    def __init__(self, title: str, first_width: int, most_rows: int = 0) -> None:
        super().__init__(title)
        self.note = Text(role="muted", wrap=True)
        self.sheet = Sheet(title, first_width=first_width, most_rows=most_rows)
        self.sheet.verticalHeader().hide()
        self.sheet.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.add(self.note).add(self.sheet, 1)

    def show_table(self, table: tables.Table, written: Callable[[str], str] = localised) -> None:
        self.note.say(localised(table.note))
        self.sheet.show_cells(
            [""] * len(table.rows),
            table.headings,
            lambda row, column: Cell(written(table.rows[row][column]), is_number=column > 0),
        )


class _Page(QWidget):
    """A list, and beside it the details of the chosen row."""

    def __init__(self, title: str, first_width: int) -> None:
        super().__init__()
        self._model: MomentMetamodel | None = None
        self.list = TableCard(title, first_width)
        self.list.setFixedWidth(_LIST_WIDTH)
        self.list.sheet.selectionModel().selectionChanged.connect(self._follow_choice)

    def show_model(self, model: MomentMetamodel) -> None:
        self._model = model
        self.list.show_table(self._table(model))
        if self.list.sheet.chosen_row < 0:
            self.list.sheet.choose_row(0)
        self._follow_choice()

    def _follow_choice(self) -> None:
        if self._model and (at := self.list.sheet.chosen_row) >= 0:
            self._show_row(self._model, at)

    def _table(self, model: MomentMetamodel) -> tables.Table:
        raise NotImplementedError

    def _show_row(self, model: MomentMetamodel, at: int) -> None:
        raise NotImplementedError


class DesignPage(_Page):
    def __init__(self) -> None:
        super().__init__("Design of experiments", 130)
        self.chart = Chart("Load", "Day", "Load (% of capacity)")
        self.curve = self.chart.add_curve(theme.METAMODEL)
        self._capacity = self.chart.add_curve(theme.CAPACITY, 1, dashed=True)
        keys = Key("Releases", theme.METAMODEL), Key("Capacity", theme.CAPACITY, "dashes")
        self.setLayout(row(self.list, (Card("The chosen run", *keys).add(self.chart, 1), 1)))

    def _table(self, model: MomentMetamodel) -> tables.Table:
        return tables.design(model, by_kind=False)

    def _show_row(self, model: MomentMetamodel, at: int) -> None:
        run = model.analysis.design.runs[at]
        edges, loads = np.arange(len(run.loads) + 1) * run.spell_days, 100 * np.array(run.loads)
        self.curve.setData(edges.repeat(2)[1:-1], loads.repeat(2))
        self._capacity.setData([0, run.days], [100, 100])
        self.chart.set_limits((0, run.days), (0, 1.1 * max(loads.max(), 100)))


class MomentsPage(_Page):
    def __init__(self) -> None:
        super().__init__("Validation of the moments", 225)
        self.charts = [TimeChart(f"Validation run {run}", "") for run in (1, 2)]
        keys = Key("Simulation", theme.SIMULATION), Key("Metamodel", theme.METAMODEL)
        self._cards = [Card(" ", *keys).add(self.charts[0], 1), Card(" ").add(self.charts[1], 1)]
        self.setLayout(row(self.list, (column(*((card, 1) for card in self._cards)), 1)))

    def _table(self, model: MomentMetamodel) -> tables.Table:
        return tables.moment_errors(model)

    def _show_row(self, model: MomentMetamodel, at: int) -> None:
        runs = model.analysis.validation_runs
        for card, chart, run in zip(self._cards, self.charts, runs, strict=False):
            curve, days = run.curves[at], np.array(run.days)
            card.title.setText(localised(run.run.name))
            chart.name_axes("Day", "Lots" if curve.name.startswith("Mean") else "Lots²")
            both = (curve.predicted, curve.simulated)
            chart.show_series(*(Series(days, np.array(values)) for values in both))


class EquationsPage(_Page):
    def __init__(self) -> None:
        super().__init__("Equations", 300)
        self.terms = TableCard("Terms of the chosen equation", 150)
        self.setLayout(row(self.list, (self.terms, 1)))

    def _table(self, model: MomentMetamodel) -> tables.Table:
        return tables.terms_kept(model)

    def _show_row(self, model: MomentMetamodel, at: int) -> None:
        polynomial = list(model.equations.by_name().values())[at]
        pairs = zip(polynomial.spelt(), polynomial.coefficients, strict=True)
        # The lowest degrees first.
        rows = [[term, signed(value, 4)] for term, value in pairs]
        rows = [each for _, each in sorted(zip(map(len, polynomial.terms), rows, strict=True))]
        note = "\n".join(f"{name}: {meaning}" for name, meaning in VARIABLES.items())
        self.terms.show_table(tables.Table(note, ["Term", "Coefficient"], rows), written=str)


class FitPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.stages = TableCard("Multi-step error, stage by stage", 300)
        self.setLayout(column(self.stages))

    def show_model(self, model: MomentMetamodel) -> None:
        self.stages.show_table(tables.stages(model))


class SeriesPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.series = TableCard("Series types, and partial autocorrelations", 90, most_rows=2)
        self.projections = TableCard("Projections on the validation runs", 200)
        self.setLayout(column(self.series, (self.projections, 1)))

    def show_model(self, model: MomentMetamodel) -> None:
        self.series.show_table(tables.series(model))
        self.projections.show_table(tables.projections(model))


def moment_pages() -> dict[str, _Page | FitPage | SeriesPage]:
    return {
        "Design": DesignPage(),
        "Fit": FitPage(),
        "Equations": EquationsPage(),
        "Moments": MomentsPage(),
        "Series": SeriesPage(),
    }
