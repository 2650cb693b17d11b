"""A plan as the charts show it: one product, or all of them together."""

from typing import NamedTuple

import numpy as np

from engine.limits import MOST_LOTS
from engine.mcs.score import Outlook
from engine.study import Study
from engine.study.capacity import demand_mix, load_per_lot, time_left
from engine.study.look_ahead import LookAhead
from engine.study.operations import yields
from engine.study.remembered import per_study

TOTAL = -1
"""The view of all products together. Any other view is a product's place in the study."""


class Bars(NamedTuple):
    """Lots by period. The first `planned` periods are the horizon; any others lie past it."""

    lots: np.ndarray
    capacity: np.ndarray
    demand: np.ndarray | None
    planned: int
    frozen: int = 0


def plan_bars(study: Study, lots: np.ndarray, view: int) -> Bars:
    """In lots started, so its demand is the starts of which demand is left after scrap."""
    later, demand = _past_horizon(study)
    lots, needed = np.hstack([lots, later]), _starts(study, demand)
    frozen = [len(product.frozen_releases) for product in study.products]
    return Bars(
        _seen(lots, view),
        _room(study, lots, view),
        _seen(needed, view),
        study.horizon.periods,
        max(frozen) if view == TOTAL else frozen[view],
    )


def demand_bars(study: Study, product: int) -> Bars:
    """In good lots, so its capacity is what is left after scrap."""
    demand = _past_horizon(study)[1]
    room = _room(study, _starts(study, demand), product) * yields(study)[product]
    return Bars(demand[product], room, None, study.horizon.periods)


def has_scrap(study: Study, view: int) -> bool:
    scrapping = yields(study) < 1 - 1e-9
    return bool(scrapping.any() if view == TOTAL else scrapping[view])


def shared_out(study: Study, lots: np.ndarray, total: float) -> np.ndarray:
    """A period's `total` in whole lots, at the mix of its `lots` by product."""
    if total == lots.sum():
        return lots
    return np.diff(np.round(total * _mix(study, lots[:, None])[:, 0].cumsum()), prepend=0)


def cycle_days(study: Study, outlook: Outlook, lots: np.ndarray) -> np.ndarray:
    """By product, then in total: the mean time in the fab over the horizon, by Little's law.

    NaN where less than one lot passes through.
    """
    horizon = study.horizon
    wip = outlook.wip.mean[:, : horizon.steps]
    started = np.append(lots.sum(axis=1), lots.sum())
    # Lots that are in the fab at either end spend only a part of their time inside the horizon.
    passed = started + (wip[:, 0] - wip[:, -1]) / 2
    lot_days = wip.mean(axis=1) * horizon.periods * horizon.period_days
    return lot_days / np.where(passed >= 1, passed, np.nan)


@per_study
def _past_horizon(study: Study) -> tuple[np.ndarray, np.ndarray]:
    """The releases past the horizon, and demand from the first period to the last of those."""
    ahead = LookAhead(study)
    return ahead.releases(np.empty((len(study.products), 0))), ahead.study.mean_demand()


def _starts(study: Study, demand: np.ndarray) -> np.ndarray:
    return np.minimum(demand / yields(study)[:, None], MOST_LOTS)


def _seen(lots: np.ndarray, view: int) -> np.ndarray:
    return lots.sum(axis=0) if view == TOTAL else lots[view]


def _mix(study: Study, lots: np.ndarray) -> np.ndarray:
    """By (product, period). A period without lots takes the demand's mix."""
    lots = np.where(lots.any(axis=0), lots, demand_mix(study)[:, None])
    return lots / lots.sum(axis=0)


def _room(study: Study, lots: np.ndarray, view: int) -> np.ndarray:
    """By period: what fits beside the other products' lots, or in total at the period's mix."""
    per_lot, left = load_per_lot(study), np.ones((len(study.stations), lots.shape[1]))
    left[:, : study.horizon.periods] = time_left(study)
    if view == TOTAL:
        with np.errstate(divide="ignore"):
            return 1 / (per_lot @ _mix(study, lots) / left).max(axis=0)
    own = per_lot[:, [view]]
    free = np.maximum(left - (per_lot @ lots - own * lots[view]), 0)
    used = own[:, 0] > 0
    return (free[used] / own[used]).min(axis=0, initial=np.inf)
