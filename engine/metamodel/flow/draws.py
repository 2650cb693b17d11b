"""One slice of replications of the flow network."""

from typing import NamedTuple

import numpy as np

from engine.compiled.lanes import LANES
from engine.des.layout import lay_out
from engine.des.releases import release_schedule
from engine.fab_model import Paths
from engine.metamodel.flow.clock import Clock, make_clock
from engine.metamodel.flow.correction import extra_wip
from engine.metamodel.flow.kernel import READINGS, Given, run_flow
from engine.metamodel.flow.network import Network
from engine.metamodel.flow.outages import draw_outages
from engine.metamodel.flow.parameters import Correction
from engine.metamodel.flow.planned import Planned, planned_time
from engine.metamodel.flow.scrap import scrap_lots
from engine.metamodel.flow.state import OPENING_WIP, new_state
from engine.study import Study
from engine.study.remembered import per_study


class Flow(NamedTuple):
    paths: Paths
    probe: np.ndarray  # sums by (group of lanes, window, node, reading, lane)
    opening: np.ndarray  # by (OPENING_* row, product, replication)


class Draws:
    """One slice's random numbers, ready to be run under any plan and any parameters."""

    def __init__(self, study: Study, tick_minutes: float, seed: int, replications: range) -> None:
        self._study, self._seed, self._replications = study, seed, replications
        self._clock, self._planned = _timetable(study, tick_minutes)
        self._outages = draw_outages(lay_out(study), self._clock, seed, replications)

    def run(
        self,
        network: Network,
        releases: np.ndarray,
        correction: Correction | None = None,
        windows: int = 0,
    ) -> Flow:
        study, seed, first = self._study, self._seed, self._replications.start
        schedule = release_schedule(study, releases)
        paths = Paths.zeros(study, len(self._replications))
        state = new_state(network, self._clock, schedule, paths.wip.shape[2])
        groups = len(self._outages) if windows else 0
        probe = np.zeros((groups, windows, len(network.nodes), READINGS, LANES), np.float32)
        given = Given(self._outages, self._planned, extra_wip(correction, study, releases))
        run_flow(network, self._clock, schedule, given, seed, first, state, paths, probe)
        cycles = network.routes["cycle"] / self._clock.ticks_per_step
        scrap_lots(study, cycles, paths, state.opening[OPENING_WIP], seed, self._replications)
        return Flow(paths, probe, state.opening)


def _timetable(study: Study, tick_minutes: float) -> tuple[Clock, Planned]:
    known = _timetables(study)
    if tick_minutes not in known:
        clock = make_clock(study, tick_minutes)
        known[tick_minutes] = clock, planned_time(study, lay_out(study), clock)
    return known[tick_minutes]


@per_study
def _timetables(study: Study) -> dict[float, tuple[Clock, Planned]]:
    return {}
