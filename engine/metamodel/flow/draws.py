"""One slice of replications of the flow network."""

from typing import NamedTuple

import numpy as np

from engine.compiled.lanes import LANES
from engine.des.layout import Layout
from engine.des.releases import release_schedule
from engine.fab_model import Paths
from engine.metamodel.flow.clock import make_clock
from engine.metamodel.flow.kernel import READINGS, run_flow
from engine.metamodel.flow.network import Network
from engine.metamodel.flow.outages import draw_outages
from engine.metamodel.flow.state import new_state
from engine.study import Study


class Flow(NamedTuple):
    paths: Paths
    probe: np.ndarray  # sums by (group of lanes, window, node, reading, lane)
    opening: np.ndarray  # by (OPENING_* row, product, replication)


class Draws:
    """One slice's random numbers, ready to be run under any plan and any parameters."""

    def __init__(
        self, study: Study, layout: Layout, tick_minutes: float, seed: int, replications: range
    ) -> None:
        self._study, self._seed, self._replications = study, seed, replications
        self._clock = make_clock(study, tick_minutes)
        self._outages = draw_outages(layout, self._clock, seed, replications)

    def run(self, network: Network, releases: np.ndarray, windows: int = 0) -> Flow:
        schedule = release_schedule(self._study, releases)
        paths = Paths.zeros(self._study, len(self._replications))
        state = new_state(network, self._clock, schedule, paths.wip.shape[2])
        groups = len(self._outages) if windows else 0
        shape = (groups, windows, len(network.nodes), READINGS, LANES)
        probe = np.zeros(shape, np.float32)
        first = self._replications.start
        run_flow(
            network, self._clock, schedule, self._outages, self._seed, first, state, paths, probe
        )
        return Flow(paths, probe, state.opening)
