"""How many runs a plan's risk gets. It follows from the fab's size, and never from the clock."""

import math
from typing import NamedTuple

import numpy as np

from engine.compiled.lanes import LANES
from engine.des.layout import lay_out
from engine.des.model import Simulation, expected_events
from engine.des.releases import release_schedule
from engine.risk.plan_runs import Case

# In events of the simulation. A run of at most this much work gets the full effort.
_LIGHT_RUN = 4_000
_METAMODEL_SPEED_UP = 30
_FLOOR_EVENTS = 3e6
_MOST_VALUES = 8_000_000


class Effort(NamedTuple):
    replications: int  # of the whole plan, and so of the first stage
    points: int  # states that kriging rests on
    runs: int  # from each
    direct_states: int
    mean_states: int  # that the mean cost and fill rate of each policy rest on
    mean_runs: int
    floors: int  # simulated to see where lots stand at the revision


def effort_for(case: Case, level: float, replan_after: int) -> Effort:
    study = case.scored
    events = expected_events(lay_out(study), release_schedule(study, case.lots)) + 1
    simulated = isinstance(case.model, Simulation)
    share = min(_LIGHT_RUN / events * (1 if simulated else _METAMODEL_SPEED_UP), 1)

    def scaled(most: float, fewest: float, power: float, step: int = 1) -> int:
        return step * math.ceil(max(most * share**power, fewest) / step)

    # A metamodel runs a whole group of lanes in the time of one.
    group = 1 if simulated else LANES
    one_in_tail = math.ceil(1 / (1 - level) - 1e-6)
    # The revised releases of every path are held at once.
    room = _MOST_VALUES // (case.lots.size + len(study.stations))
    paths = min(max(24_576, 100 * one_in_tail), room)
    return Effort(
        replications=scaled(paths, max(100, 5 * one_in_tail), 0.75, group),
        points=scaled(36, 12, 0.25),
        runs=scaled(max(512, 10 * one_in_tail), max(40, 2 * one_in_tail), 0.4, group),
        direct_states=scaled(max(400, 5 * one_in_tail), 2 * one_in_tail, 0.4),
        mean_states=scaled(160, 32, 0.4),
        mean_runs=scaled(LANES, 4, 0.5, group),
        floors=int(np.clip(_FLOOR_EVENTS / events * study.horizon.periods / replan_after, 2, 128)),
    )
