"""Says why no change of plan reaches the target, and what would."""

import math
from collections.abc import Collection

import numpy as np

from engine.planning.lateness.case import CALM_LOAD, Case
from engine.planning.lateness.curing import Tried
from engine.planning.lateness.result import Obstacle
from engine.planning.lateness.room import Room, lots_fed
from engine.planning.lateness.words import count, when
from engine.study.capacity import load_per_lot, period_loads, time_left

# With less of a period than this to start in, too few lots arrive at any rate of release.
_LEAST_WINDOW = 0.5


def obstacle(case: Case, room: Room, best: Tried) -> Obstacle:
    study, product = case.study, case.product
    short = max(math.ceil(best.short / case.good_share), 1)
    window = best.run.due(product, case.period) - case.lead
    periods = range(min(max(math.floor(window + _LEAST_WINDOW), 1), room.reach))
    by, free = when(study, periods[-1]), room.free[product, periods]
    sooner = Obstacle(
        kind="out_of_reach",
        remedy=f"It would take {count(max(best.short, 1), 'more lot')} in stock or well on the way,"
        " or a later delivery.",
    )
    if window <= 0:
        return sooner
    if not free.any():
        remedy = f"It would take {count(short, 'more lot')} by {by}, which is frozen or locked."
        return Obstacle(kind="fixed_periods", remedy=remedy)
    if room.within_supply(best.lots)[periods][free].max() < 1:
        used = study.products[product].bill_of_materials
        name = scarcest(case, best.lots, used)
        units = count(short * used[name], "more unit")
        remedy = f'It would take about {units} of "{name}" by {by}.'
        return Obstacle(kind="component", name=name, remedy=remedy)
    allowed = room.below_bounds(best.lots)[product, periods]
    fitting = room.below_load(best.lots, CALM_LOAD, product)[periods]
    if not allowed.any() and fitting[free].any():
        remedy = f"It would take {count(short, 'lot')} more by {by} than the most releases allow."
        return Obstacle(kind="most_release", remedy=remedy)
    if window < _LEAST_WINDOW:
        return sooner
    if fitting[~free].sum() >= short:
        fixed = when(study, *np.flatnonzero(~free).tolist())
        remedy = f"It would take {count(short, 'more lot')} in {fixed}, now frozen or locked."
        return Obstacle(kind="fixed_periods", remedy=remedy)
    return _capacity(case, best, short, periods)


def scarcest(case: Case, lots: np.ndarray, among: Collection[str]) -> str:
    """The component that feeds the fewest of the lots that would arrive in time."""
    fed = lots_fed(case, lots)[:, max(case.in_time - 1, 0) :]
    ranks = zip(fed[:, 0], fed.min(axis=1), (c.name for c in case.study.components), strict=True)
    return min(each for each in ranks if each[2] in among)[2]


def _capacity(case: Case, best: Tried, short: int, periods: range) -> Obstacle:
    study, upto = case.study, slice(min(case.period + 1, best.lots.shape[1]))
    own = load_per_lot(study)[:, case.product]
    more = own * short / len(periods)
    loads = np.minimum(period_loads(study, best.lots)[:, upto], 2).mean(axis=1) + more
    at = int(np.where(own > 0, loads, -1).argmax())
    station = study.stations[at]
    machines = count(max(math.ceil(more[at] * station.machines), 1), "more machine")
    down = ", or less downtime there" if (time_left(study)[at, upto] < 1 - 1e-6).any() else ""
    remedy = f'It would take about {machines} at "{station.name}"{down}.'
    return Obstacle(kind="station", name=station.name, remedy=remedy)
