"""The trained flow metamodel."""

from functools import partial

import numpy as np

from engine.compiled.lanes import LANES
from engine.fab_model import Paths, Sampler
from engine.mcs.ledger import Account, FusedSampler, settle
from engine.metamodel.flow.clock import make_clock, work_per_tick
from engine.metamodel.flow.correction import TERMS
from engine.metamodel.flow.draws import Draws
from engine.metamodel.flow.network import Network, build_network
from engine.metamodel.flow.parameters import FlowParameters
from engine.metamodel.flow.scrap import route_losses
from engine.metamodel.flow.warm_up import opening_map, reopen
from engine.metamodel.metamodel import Metamodel
from engine.progress import Progress
from engine.study import Study
from engine.study.remembered import per_study

_WORK_PER_SLICE = 4_000_000
_MOST_GROUPS = 8


class FlowMetamodel(Metamodel):
    name: str = "flow"
    parameters: FlowParameters

    def fits(self, study: Study) -> bool:
        sizes = len(self.parameters.stations), len(self.parameters.products)
        products = len(study.products)
        if fitted := self.parameters.correction:
            lengths = {len(fitted.weights), len(fitted.cycle_minutes), len(fitted.most_lots)}
            if lengths != {products} or {len(row) for row in fitted.weights} != {TERMS}:
                return False
        return sizes == (len(study.stations), products)

    def slice_size(self, study: Study) -> int:
        ticks = make_clock(study, self.parameters.tick_minutes).ticks
        work = ticks * work_per_tick(study) + 4 * study.horizon.steps * len(study.products)
        return LANES * int(np.clip(round(_WORK_PER_SLICE / (work * LANES)), 1, _MOST_GROUPS))

    def sampler(self, study: Study, seed: int, replications: range) -> Sampler:
        self._require_current(study)
        return _FlowSampler(self, study, seed, replications)


class _FlowSampler(FusedSampler):
    def __init__(self, model: FlowMetamodel, study: Study, seed: int, replications: range) -> None:
        network, correction = _network(study, model.parameters), model.parameters.correction
        self._draws = Draws(study, network, correction, seed, replications)
        self._opening = partial(opening_map, study, network, correction, model.seed)
        self._scraps = bool(route_losses(study))

    def __call__(self, releases: np.ndarray, progress: Progress) -> Paths:
        progress.check()
        flow = self._draws.run(releases)
        if opening := self._opening(progress):
            reopen(flow, opening)
        return flow.paths

    def settle(self, releases: np.ndarray, account: Account, progress: Progress) -> None:
        progress.check()
        # These two rework a slice's paths after the kernel.
        if self._scraps or self._opening(progress):
            settle(self(releases, progress), account)
        else:
            self._draws.settle(releases, account)


@per_study
def _networks(study: Study) -> dict[int, tuple[FlowParameters, Network]]:
    return {}


def _network(study: Study, parameters: FlowParameters) -> Network:
    """Every slice of a score needs the same one, which takes longer to make than a slice to run."""
    known = _networks(study)
    if id(parameters) not in known:
        known[id(parameters)] = parameters, build_network(study, parameters)
    return known[id(parameters)][1]
