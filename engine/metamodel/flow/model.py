"""The trained flow metamodel."""

from functools import lru_cache

import numpy as np

from engine.compiled.lanes import LANES
from engine.des.layout import Layout, lay_out
from engine.fab_model import Paths, Sampler
from engine.metamodel.flow.clock import make_clock, work_per_tick
from engine.metamodel.flow.draws import Draws
from engine.metamodel.flow.network import Network, build_network
from engine.metamodel.flow.parameters import FlowParameters
from engine.metamodel.flow.warm_up import opening_map, reopen
from engine.metamodel.metamodel import Metamodel
from engine.progress import Progress
from engine.study import Study

_WORK_PER_SLICE = 4_000_000
_MOST_GROUPS = 4


class FlowMetamodel(Metamodel):
    name: str = "flow"
    parameters: FlowParameters

    def fits(self, study: Study) -> bool:
        sizes = len(self.parameters.stations), len(self.parameters.products)
        return sizes == (len(study.stations), len(study.products))

    def slice_size(self, study: Study) -> int:
        ticks = make_clock(study, self.parameters.tick_minutes).ticks
        work = ticks * work_per_tick(study) + 4 * study.horizon.steps * len(study.products)
        return LANES * int(np.clip(round(_WORK_PER_SLICE / (work * LANES)), 1, _MOST_GROUPS))

    def sampler(self, study: Study, seed: int, replications: range) -> Sampler:
        self._require_current(study)
        layout, network = _prepared(study, self.parameters)
        draws = Draws(study, layout, network.tick_minutes, seed, replications)

        def sample(releases: np.ndarray, progress: Progress) -> Paths:
            progress.check()
            flow = draws.run(network, releases)
            if opening := opening_map(study, layout, network, self.seed, progress):
                reopen(flow, opening)
            return flow.paths

        return sample


@lru_cache(maxsize=4)
def _prepared(study: Study, parameters: FlowParameters) -> tuple[Layout, Network]:
    """Every slice of a score needs the same two, and making them would take a tenth of its time."""
    layout = lay_out(study)
    return layout, build_network(layout, parameters)
