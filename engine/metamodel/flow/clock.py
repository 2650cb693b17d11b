"""The flow metamodel's own time grid, which is independent of the horizon's time step."""

import math
from typing import NamedTuple

from engine.errors import InputError
from engine.limits import MOST_TICK_CELLS, MOST_TICKS
from engine.study import Study


class Clock(NamedTuple):
    """Times are in ticks from the first tick's start. A tick ends where the horizon starts."""

    tick_minutes: float
    ticks: int
    opening: float  # the start of the warm-up
    zero: int  # the start of the horizon
    ticks_per_step: float
    steps: int


def make_clock(study: Study, tick_minutes: float) -> Clock:
    horizon = study.horizon
    warm_up = study.warm_up_minutes / tick_minutes
    zero = math.ceil(warm_up - 1e-9)
    ticks = zero + math.ceil(horizon.periods * horizon.period_minutes / tick_minutes - 1e-9)
    most = min(MOST_TICKS, MOST_TICK_CELLS // (len(study.stations) + len(study.products)))
    if ticks > most:
        raise InputError(
            f"the horizon and its warm-up take {ticks:,} of the metamodel's time steps of"
            f" {tick_minutes:g} minutes, and the limit for this fab is {most:,}; shorten"
            " horizon.periods or horizon.warm_up_days, or train again with longer periods"
        )
    per_step = horizon.step_minutes / tick_minutes
    return Clock(tick_minutes, ticks, max(zero - warm_up, 0.0), zero, per_step, horizon.steps)


def work_per_tick(study: Study) -> int:
    """What a tick costs, in visits. A station costs about two."""
    return sum(len(product.route) for product in study.products) + 2 * len(study.stations)
