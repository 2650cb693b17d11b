"""A plan, as the flow kernel reads it."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine.des.releases import Schedule, release_schedule
from engine.metamodel.flow.clock import Clock
from engine.metamodel.flow.correction import extra_wip
from engine.metamodel.flow.network import Network
from engine.metamodel.flow.parameters import Correction
from engine.metamodel.flow.releasing import list_spells
from engine.study import Study
from engine.study.remembered import per_study

# Enough for all the plans of a search's generation, unless they are large.
_KEPT_PLANS, _KEPT_BYTES = 1024, 32_000_000


class Starts(NamedTuple):
    schedule: Schedule
    spells: np.ndarray  # see releasing.py
    freeing: int  # the first tick in which batches no longer wait, since releases have stopped
    extra_wip: np.ndarray


@dataclass(frozen=True, eq=False)
class Prepared:
    """Goes by identity."""

    starts: Starts
    clock: Clock
    correction: Correction | None


def prepare(
    study: Study, network: Network, correction: Correction | None, clock: Clock, lots: np.ndarray
) -> Prepared:
    """Every slice of a plan's replications asks for the same, so the latest are kept."""
    known, key = _latest(study), (clock, lots.shape, lots.tobytes())
    plan = known.get(key)
    if plan is None or plan.correction is not correction:
        if lots.shape != (len(study.products), study.horizon.periods):
            raise ValueError(f"releases of shape {lots.shape} are not of this study")
        schedule = release_schedule(study, lots)
        minutes = schedule.stops_at.max() + network.raw_minutes / 2
        freeing = math.ceil(min(max(clock.zero + minutes / clock.tick_minutes, 0), clock.ticks))
        spells, extra = list_spells(schedule, clock), extra_wip(correction, study, lots)
        size = extra.nbytes + spells.nbytes + schedule.closures.nbytes
        if len(known) >= min(_KEPT_PLANS, _KEPT_BYTES // size):
            known.clear()
        plan = known[key] = Prepared(Starts(schedule, spells, freeing, extra), clock, correction)
    return plan


@per_study
def _latest(study: Study) -> dict[tuple, Prepared]:
    return {}


@lru_cache(maxsize=64)
def ticks_alike(one: Prepared, other: Prepared) -> int:
    """For how many ticks two plans of one study are sure to run the same."""
    clock, schedule = one.clock, one.starts.schedule
    differing = (schedule.lots != other.starts.schedule.lots).any(axis=0)
    if not differing.any():
        return clock.ticks
    # A release on the edge of its period counts in the tick that ends there.
    ticks = int(clock.zero + schedule.edges[differing.argmax()] / clock.tick_minutes) - 1
    if one.starts.freeing != other.starts.freeing:
        ticks = min(ticks, one.starts.freeing, other.starts.freeing)
    return max(ticks, 0)
