"""Limits on the sums and products of a study's sizes, which set the memory that it needs."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from engine.errors import KeyPath
from engine.limits import (
    MOST_FAB_MACHINES,
    MOST_FAB_STEPS,
    MOST_PATH_POINTS,
    MOST_PERIOD_CELLS,
    MOST_SETUP_NAMES,
    MOST_SETUP_PAIRS,
    MOST_SHAPES,
)
from engine.study.distribution import Distribution

if TYPE_CHECKING:
    from engine.study.study import Study

Found = Iterator[tuple[KeyPath, str]]


def check_sizes(study: "Study") -> Found:
    machines = [station.machines for station in study.stations]
    yield from _total(machines, MOST_FAB_MACHINES, "station", "machines", "machines")
    steps = [len(product.route) for product in study.products]
    yield from _total(steps, MOST_FAB_STEPS, "product", "route", "steps")
    yield from _over_time(study)
    yield from _setups(study)
    yield from _shapes(study)


def _total(counts: list[int], limit: int, table: str, key: str, what: str) -> Found:
    if (total := sum(counts)) > limit:
        cause = f"the fab has {total:,} {what} in all; the limit is {limit:,}"
        yield (table, counts.index(max(counts)), key), cause


def _over_time(study: "Study") -> Found:
    horizon, products = study.horizon, len(study.products)
    periods = horizon.periods + horizon.most_look_ahead
    often = [product.demand.deliveries_per_period for product in study.products]
    counted: dict[KeyPath, tuple[int, str]] = {
        ("horizon", "step_hours"): (horizon.steps_per_period * products, "time steps"),
        ("product", often.index(max(often)), "demand", "deliveries_per_period"): (
            sum(often),
            "deliveries",
        ),
    }
    for key, (per_period, what) in counted.items():
        if (points := periods * per_period) > MOST_PATH_POINTS:
            cause = f"gives {points:,} {what} over all products and periods, look-ahead included"
            yield key, f"{cause}; the limit is {MOST_PATH_POINTS:,}"
    warm_up, rows = round(study.warm_up_days / horizon.period_days), len(study.stations) + products
    if (periods + warm_up) * rows > MOST_PERIOD_CELLS:
        yield (
            ("horizon", "warm_up_days" if warm_up > periods else "periods"),
            f"{periods + warm_up:,} periods, warm-up and look-ahead included, times {rows:,}"
            f" stations and products is over the limit of {MOST_PERIOD_CELLS:,}",
        )


def _setups(study: "Study") -> Found:
    needed: dict[str, set[str]] = {station.name: set() for station in study.stations}
    for product in study.products:
        for step in product.route:
            if step.setup:
                needed[step.station].add(step.setup)
    counts = [len(names) for names in needed.values()]
    for index, count in enumerate(counts):
        if count > MOST_SETUP_NAMES:
            yield ("station", index), f"its steps may need at most {MOST_SETUP_NAMES:,} setups"
    if max(counts) <= MOST_SETUP_NAMES:
        pairs = [count**2 for count in counts]
        yield from _total(pairs, MOST_SETUP_PAIRS, "station", "setups", "pairs of setups")


def _shapes(study: "Study") -> Found:
    """The simulation keeps a table of quantiles for each shape. Uniform times all share one."""
    shapes = set()
    for key, minutes in _times(study):
        if minutes and minutes.sd and minutes.dist != "uniform":
            shapes.add((minutes.dist, round(minutes.variation, 9)))
            if len(shapes) > MOST_SHAPES:
                cause = f"the fab's times may have at most {MOST_SHAPES:,} different ratios of sd"
                yield (*key, "sd"), f"{cause} to mean; let similar steps share a ratio"
                return


def _times(study: "Study") -> Iterator[tuple[KeyPath, Distribution | None]]:
    for index, station in enumerate(study.stations):
        for key in ("process_minutes", "minutes_to_failure", "minutes_to_repair"):
            yield ("station", index, key), getattr(station, key)
        for entry, each in enumerate(station.maintenance):
            yield ("station", index, "maintenance", entry, "minutes"), each.minutes
    for index, transport in enumerate(study.transports):
        yield ("transport", index, "minutes"), transport.minutes
    for index, product in enumerate(study.products):
        for position, step in enumerate(product.route):
            if step.process_minutes:
                yield ("product", index, "route", position, "process_minutes"), step.process_minutes
