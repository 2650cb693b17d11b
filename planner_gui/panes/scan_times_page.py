"""One station's time for each product, beside the fab's own, and how well it fits the log."""

import math
from collections.abc import Callable
from statistics import fmean

import numpy as np
from PySide6.QtWidgets import QStackedWidget, QTableView

from engine.plurals import with_and
from engine.shopfloor.scans.names import matches
from engine.shopfloor.scans.times import METHOD_NAMES, OperationTimes, ProductTime, StationTimes
from engine.study import Study
from engine.study.operations import operations
from planner_gui import theme
from planner_gui.document import Document
from planner_gui.plots.busy_time import BusyTimeChart
from planner_gui.plots.chart import Key
from planner_gui.plots.densities import density
from planner_gui.plots.intervals import IntervalChart, Span
from planner_gui.plots.shapes import Shape, ShapeChart
from planner_gui.widgets.basics import Text, column, row
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.pages import Page
from planner_gui.widgets.sheet import Sheet
from planner_gui.wording import counted, localised, number, shortened, significant

_COLUMNS = (
    "Product",
    "Visits",
    "Time\n(min)",
    "95% interval\n(min)",
    "In the fab now\n(min)",
    "Distribution",
)
_TIPS = (
    "",
    "How often the log saw a lot of this product here.",
    "The mean time of one visit, or of one batch.",
    "The true mean lies in this range for 19 logs out of 20.",
    "The mean over its steps here, as a log would see it: with loading and a share of repairs.",
    "What fits single times best, with their standard deviation in minutes.",
)


class TimesPage(Page):
    def __init__(self, document: Document, station: Callable[[], str]) -> None:
        self._document, self._station = document, station
        self.summary, self.caution = Text(wrap=True), Text(role="caution", wrap=True)
        self.sheet = Sheet("Times of the products", most_rows=6)
        self.sheet.verticalHeader().hide()
        self.sheet.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.sheet.column_widths, self.sheet.column_tips = (140, 0, 80, 115, 0, 140), _TIPS
        self.intervals = IntervalChart("Times with their intervals", "Time of a visit (minutes)")
        self.buckets, self.shape = (
            BusyTimeChart(),
            ShapeChart("Fitted distribution", "Time of a visit (minutes)"),
        )
        self._fits, self.fit_title = QStackedWidget(), Text(role="muted")
        self._fits.addWidget(self.buckets)
        self._fits.addWidget(self.shape)
        keys = (
            Key("From the log", theme.ACCENT, "dot"),
            Key("In the fab now", theme.SIMULATION, "diamond"),
        )
        charts = row(
            (column(row(None, *keys), (self.intervals, 1)), 1),
            (column(row(None, self.fit_title), (self._fits, 1)), 1),
        )
        super().__init__(column(self.summary, self.caution, self.sheet, (charts, 1)), ())
        self._spans: list[Span] = []
        self._products: list[ProductTime] = []
        self._seen: StationTimes | None = None
        self.sheet.selectionModel().selectionChanged.connect(self._draw)
        self.intervals.row_clicked.connect(self.sheet.choose_row)

    def refresh(self) -> None:
        times, name = self._document.finding(OperationTimes), self._station()
        if times is None:
            return
        seen = self._seen = times.stations[name]
        present = _present_minutes(self._document.study_but_for_plans, times, name)
        ranked = sorted(seen.products.items(), key=lambda pair: -pair[1].lots)
        self._products = [time for _, time in ranked]
        self._spans = [
            Span(
                product, *np.array([time.minutes, time.low, time.high, present.get(product)], float)
            )
            for product, time in ranked
        ]
        visits = counted(sum(time.lots for time in self._products), "visit")
        batches = f" It runs batches of up to {seen.batch[1]} lots." if seen.batch[1] > 1 else ""
        self.summary.setText(
            f"{name}: {visits}, timed from the {METHOD_NAMES[seen.method]}.{batches}"
        )
        groups = "; ".join(map(with_and, seen.inseparable))
        self.caution.say(
            groups and f"The log cannot tell these apart, so it gives them no time each: {groups}."
        )
        rows = [f"{name} {span.name}" for span in self._spans]
        self.sheet.show_cells(rows, list(map(localised, _COLUMNS)), self._cell)
        if self.sheet.chosen_row < 0:
            self.sheet.choose_row(0)
        self._draw()

    def _cell(self, row: int, column: int) -> Cell:
        span, time = self._spans[row], self._products[row]
        fitted = None if time.minutes is None else time.distribution
        spread = f", sd {minutes(fitted.sd)}" if fitted and fitted.sd else ""
        bounded = math.isfinite(span.low + span.high)
        return (
            Cell(span.name, is_number=False),
            Cell(number(time.lots)),
            Cell(minutes(span.value), hint="cannot tell"),
            Cell(f"{minutes(span.low)} to {minutes(span.high)}" if bounded else "", hint="–"),
            Cell(minutes(span.present), hint="not in the fab"),
            Cell(f"{fitted.dist}{spread}" if fitted else "", hint="–", is_number=False),
        )[column]

    def _draw(self) -> None:
        if self._seen is None or not 0 <= (at := self.sheet.chosen_row) < len(self._spans):
            return
        self.intervals.show_spans(self._spans, at)
        span, fitted = self._spans[at], self._products[at].distribution
        if self._seen.method != "buckets" and fitted and fitted.variation:
            places, heights = density(fitted)
            present = span.present if math.isfinite(span.present) else None
            ends = [places[0], places[-1], *((0.98 * present, 1.02 * present) if present else ())]
            shape = Shape(places, heights, theme.ACCENT, filled=True)
            self.shape.show_shapes([shape], (min(ends), max(ends)), mark=present)
            self.fit_title.setText(f"How single times of {shortened(span.name)} vary")
            self._fits.setCurrentWidget(self.shape)
        else:
            self.buckets.show_buckets(*np.reshape(self._seen.sample, (-1, 2)).T)
            hours = self._seen.bucket_minutes / 60
            self.fit_title.setText(f"Busy time in each bucket of {significant(hours, 3)} hours")
            self._fits.setCurrentWidget(self.buckets)


def minutes(value: float) -> str:
    """To about three figures. Nothing for what is not known."""
    if not math.isfinite(value):
        return ""
    return number(value, 2 if value < 10 else 1 if value < 1000 else 0)


def _present_minutes(study: Study, times: OperationTimes, name: str) -> dict[str, float]:
    """By the log's name for each product that the fab sends to this station."""
    stations = matches([each.name for each in study.stations], times.stations)
    here = {at for at, each in enumerate(study.stations) if stations.get(each.name) == name}
    logged = dict.fromkeys(product for each in times.stations.values() for product in each.products)
    products = matches([each.name for each in study.products], logged)
    if len(study.products) == len(logged) == 1:
        products = {study.products[0].name: next(iter(logged))}
    found = {}
    for product, route in zip(study.products, operations(study), strict=True):
        steps = [step for step in route if step.station in here]
        if steps and product.name in products:
            held = fmean(step.held_minutes for step in steps)
            found[products[product.name]] = held / study.stations[steps[0].station].uptime
    return found
