"""The charts of an export, as views of its tables."""

from functools import partial

from engine.export.report import (
    BLUE,
    GREEN,
    INK,
    ORANGE,
    RED,
    SKY,
    Chart,
    Column,
    Mark,
    Series,
    Shape,
    Table,
    Unit,
)
from engine.export.tables import COST, CVAR, FILL_RATE

_BUSIEST = 10
_LEAST_FILL, _FEWEST_POINTS = 0.8, 8
_LOTS = Column("Lots", Unit.LOTS)


def charts_of(tables: dict[str, Table], horizon_days: float) -> dict[str, Chart]:
    outlook = partial(_outlook, tables["Outlook"], horizon_days)
    charts = [
        _plan(tables["Periods"]),
        outlook("stock", "Net stock", "Finished stock, less backlog", GREEN),
        outlook("wip", "WIP", "Work in process", BLUE),
    ]
    if tables["Loads"].rows:
        charts.append(_loads(tables["Loads"]))
    if "Front" in tables:
        charts.append(_front(tables["Front"]))
    return {chart.name: chart for chart in charts}


def _plan(table: Table) -> Chart:
    series = [
        Series("Releases", "Releases (lots)", Mark.BARS, SKY),
        Series("Demand, with scrap", "Demand with scrap (lots)", Mark.STEPS, INK),
        Series("Capacity at this mix", "Capacity (lots)", Mark.STEPS, RED),
    ]
    along = "Starts on" if table.columns[1].unit is Unit.DATE else "Period"
    title, axis = "The plan against demand and capacity", Column("Lots per period", Unit.LOTS)
    return Chart("plan", title, Shape.PERIODS, table, along, axis, series)


def _outlook(table: Table, end: float, name: str, measure: str, title: str, colour: str) -> Chart:
    band = f"{measure}, 5% (lots)", f"{measure}, 95% (lots)"
    series = Series("Mean", f"{measure}, mean (lots)", Mark.LINE, colour, band=band)
    return Chart(name, title, Shape.CURVES, table, "Day", _LOTS, [series], end)


def _loads(table: Table) -> Chart:
    rows = range(min(len(table.rows), _BUSIEST))
    series = [
        Series("Busiest period", "Peak load", Mark.BARS, BLUE, rows),
        Series("Mean", "Mean load", Mark.BARS, ORANGE, rows),
    ]
    axis = Column("Share of available time", Unit.SHARE)
    return Chart("loads", "The busiest stations", Shape.RANKING, table, "Station", axis, series)


def _front(table: Table) -> Chart:
    # A plan that is not on a front by CVaR has no CVaR, so then all are shown by their means.
    has_cvar = Column(CVAR, Unit.MONEY) in table.columns and table.cells(CVAR)[-1] is not None
    cost, last = CVAR if has_cvar else COST, len(table.rows) - 1
    # Nobody would choose a plan that fills little, and many of them would squeeze the rest.
    rates = table.numbers(FILL_RATE)
    poor = int((rates[:last] < min(_LEAST_FILL, rates[last] - 0.05)).sum())
    first = max(min(poor, last - _FEWEST_POINTS), 0)
    series = [
        Series("Best plans found", cost, Mark.DOTS, BLUE, range(first, last)),
        Series("This plan", cost, Mark.DIAMOND, RED, range(last, last + 1)),
    ]
    title, axis = "The trade-off between cost and service", Column(cost, Unit.MONEY)
    return Chart("front", title, Shape.CURVES, table, FILL_RATE, axis, series)
