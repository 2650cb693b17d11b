"""One slice of replications of the flow network."""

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


class Draws:
    """One slice's random numbers, ready to be run under any plan and any parameters."""

    def __init__(
        self, study: Study, layout: Layout, tick_minutes: float, seed: int, replications: range
    ) -> None:
        self._study, self._seed, self._replications = study, seed, replications
        self._clock = make_clock(study.horizon, tick_minutes)
        self._outages = draw_outages(layout, self._clock, seed, replications)

    def run(
        self, network: Network, releases: np.ndarray, windows: int = 0
    ) -> tuple[Paths, np.ndarray]:
        """The paths, and the probe's sums by (group of lanes, window, node, reading, lane)."""
        schedule = release_schedule(self._study, releases)
        state = new_state(network, self._clock, schedule)
        paths = Paths.zeros(self._study, len(self._replications))
        groups = len(self._outages) if windows else 0
        shape = (groups, windows, len(network.nodes), READINGS, LANES)
        probe = np.zeros(shape, np.float32)
        first = self._replications.start
        run_flow(
            network, self._clock, schedule, self._outages, self._seed, first, state, paths, probe
        )
        return paths, probe
