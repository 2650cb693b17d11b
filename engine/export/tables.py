"""The tables of an export. Cells are text, numbers and dates, never numbers as text."""

import datetime as dt
from collections.abc import Sequence

import numpy as np

from engine.export.release_list import Release, period_dates
from engine.export.report import Cell, Column, Report, Table, Unit, interval
from engine.files.workbook.names import quoted
from engine.mcs.score import Outlook, Score
from engine.planning.front import Front
from engine.study import Study
from engine.study.capacity import demand_mix, period_loads, starts_for_demand
from engine.study.fields import WEEKDAYS
from engine.supply.purchases import PurchaseSchedule

COST, CVAR, FILL_RATE = "Expected cost ($)", "CVaR of cost ($)", "Fill rate"
_MOST_READINGS = 1_000


def summary_table(report: Report) -> Table:
    """For a format with no place for prose but its cells."""
    rows: list[Sequence[Cell]] = [
        ("Study", None, None, None, report.study),
        ("Plan", None, None, None, report.plan),
    ]
    units = {Unit.MONEY: "$", Unit.SHARE: "share of 1", Unit.LOTS: "lots"}
    for figure in (*report.figures, *report.risk):
        rows.append((figure.name, *interval(figure.value), units[figure.unit]))
    rows += [("Caution", None, None, None, text) for text in report.cautions]
    rows += [("Note", None, None, None, text) for text in report.remarks]
    figures = _columns(Unit.LOTS, "Value", "95% interval from", "95% interval to")
    return Table("Summary", [Column("Item"), *figures, Column("Unit or text")], rows)


def plan_table(study: Study, name: str, lots: np.ndarray) -> Table:
    """Named and laid out as the import of plans looks for it."""
    dates = period_dates(study.horizon)
    headings = [
        f"Period {at + 1} ({f'lots, from {dates[at]}' if dates else 'lots'})"
        for at in range(study.horizon.periods)
    ]
    rows = [
        [quoted(name), quoted(product.name), *row]
        for product, row in zip(study.products, lots.tolist(), strict=True)
    ]
    columns = [Column("Plan"), Column("Product"), *_columns(Unit.LOTS, *headings)]
    return Table("Release plan", columns, rows, keys=2)


def release_table(study: Study, releases: Sequence[Release]) -> Table:
    start, rows = study.horizon.start_date, []
    for day, period, at, lots in releases:
        product, weekday = study.products[at], WEEKDAYS[(study.horizon.first_weekday + day) % 7]
        when = start + dt.timedelta(day) if start else day + 1
        wafers = lots * product.wafers_per_lot
        rows.append([when, weekday.title(), period + 1, product.name, lots, wafers])
    columns = [
        Column("Date", Unit.DATE) if start else Column("Day", Unit.COUNT),
        *(Column("Weekday"), Column("Period", Unit.COUNT), Column("Product")),
        *_columns(Unit.COUNT, "Lots", "Wafers"),
    ]
    return Table("Release list", columns, rows)


def period_table(study: Study, lots: np.ndarray) -> Table:
    """All products together, in lots started. Capacity is at each period's mix."""
    mix = np.where(lots.any(axis=0), lots, demand_mix(study)[:, None])
    per_lot = period_loads(study, mix / mix.sum(axis=0)).max(axis=0)
    capacity = [1 / load if load else None for load in per_lot.tolist()]
    figures = lots.sum(axis=0).tolist(), starts_for_demand(study).sum(axis=0).tolist(), capacity
    columns, periods = _periods(study)
    columns += _columns(Unit.LOTS, "Releases (lots)", "Demand with scrap (lots)", "Capacity (lots)")
    rows = [[*period, *row] for period, *row in zip(periods, *figures, strict=True)]
    return Table("Periods", columns, rows)


def product_table(study: Study, lots: np.ndarray, score: Score) -> Table:
    rows = [
        [product.name, float(row.sum()), float(sum(product.demand.mean)), *interval(rate)]
        for product, row, rate in zip(study.products, lots, score.product_fill_rates, strict=True)
    ]
    columns = [Column("Product"), *_columns(Unit.LOTS, "Releases (lots)", "Demand (lots)")]
    return Table("Products", columns + _with_interval(FILL_RATE, Unit.SHARE), rows)


def outlook_table(outlook: Outlook) -> Table:
    """All products together."""
    columns, curves = [Column("Day", Unit.LOTS)], [outlook.days]
    for name, band in (("Net stock", outlook.net_stock), ("WIP", outlook.wip)):
        columns += _columns(Unit.LOTS, *(f"{name}, {x} (lots)" for x in ("mean", "5%", "95%")))
        curves += [band.mean[-1], band.low[-1], band.high[-1]]
    kept = np.linspace(0, len(outlook.days) - 1, min(len(outlook.days), _MOST_READINGS))
    return Table("Outlook", columns, np.array(curves).T[kept.round().astype(int)].round(4).tolist())


def load_table(study: Study, lots: np.ndarray) -> Table:
    """The busiest station first."""
    loads = period_loads(study, lots).round(9)  # or rounding would choose among equal peaks
    rows: list[Sequence[Cell]] = []
    for at in np.argsort(-loads.max(axis=1), kind="stable"):
        if not (station := study.stations[at]).delay:
            row = loads[at].tolist()
            peak = [max(row), row.index(max(row)) + 1, sum(row) / len(row)]
            rows.append([station.name, station.area, *peak, *row])
    columns = [Column("Station"), Column("Area"), Column("Peak load", Unit.SHARE)]
    columns += [Column("Peak in period", Unit.COUNT), Column("Mean load", Unit.SHARE)]
    columns += [Column(f"Load in period {at + 1}", Unit.SHARE) for at in range(loads.shape[1])]
    return Table("Loads", columns, rows)


def purchase_table(study: Study, schedule: PurchaseSchedule) -> Table:
    figures = (
        *(schedule.orders, schedule.receipts, schedule.used, schedule.stock),
        *(schedule.purchase_costs, schedule.holding_costs),
    )
    when, periods = _periods(study)
    rows = [
        [component.name, *period, *row]
        for component, block in zip(study.components, np.stack(figures, 2).tolist(), strict=True)
        for period, row in zip(periods, block, strict=True)
    ]
    units = (f"{name} (units)" for name in ("Order", "Received", "Used", "Closing stock"))
    costs = _columns(Unit.MONEY, "Purchase cost ($)", "Holding cost ($)")
    return Table(
        "Purchases", [Column("Component"), *when, *_columns(Unit.LOTS, *units), *costs], rows
    )


def front_table(front: Front, name: str, lots: np.ndarray, score: Score) -> Table:
    """The front's plans, then the exported one: with the front's own score, if it is on it."""
    score = next((p.score for p in front.points if np.array_equal(p.releases, lots)), score)
    plans = [
        (f"front {n}", np.array(p.releases), p.score) for n, p in enumerate(front.points, start=1)
    ]
    rows = []
    for label, releases, each in (*plans, (f"This plan: {name}", lots, score)):
        cvar = each.cost_cvar.value if each.cost_cvar else None
        tail = [cvar] if front.cvar_level is not None else []
        figures = [*interval(each.fill_rate), *interval(each.cost_mean), *tail]
        doubts = " ".join(each.cautions) or None
        rows.append([label, *figures, float(releases.sum()), model_name(each.model), doubts])
    columns = [Column("Plan"), *_with_interval(FILL_RATE, Unit.SHARE)]
    columns += _with_interval(COST, Unit.MONEY)
    columns += [Column(CVAR, Unit.MONEY)] if front.cvar_level is not None else []
    columns += [Column("Releases (lots)", Unit.LOTS), Column("Scored by"), Column("Cautions")]
    return Table("Front", columns, rows)


def model_name(model: str) -> str:
    return "the full simulation" if model == "des" else f"the {model} metamodel"


def _periods(study: Study) -> tuple[list[Column], list[list[Cell]]]:
    number = Column("Period", Unit.COUNT)
    if dates := period_dates(study.horizon):
        return [number, Column("Starts on", Unit.DATE)], [[n, d] for n, d in enumerate(dates, 1)]
    return [number], [[n + 1] for n in range(study.horizon.periods)]


def _with_interval(heading: str, unit: Unit) -> list[Column]:
    return _columns(unit, heading, f"{heading}, 95% from", f"{heading}, 95% to")


def _columns(unit: Unit, *headings: str) -> list[Column]:
    return [Column(heading, unit) for heading in headings]
