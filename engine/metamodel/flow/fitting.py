"""Fits the flow metamodel to runs of the simulation."""

from collections.abc import Callable, Sequence

import numpy as np

from engine.compiled.threads import map_in_order
from engine.des.layout import Layout
from engine.metamodel.flow.evidence import Evidence, Outcome, replay
from engine.metamodel.flow.fit_means import refit_delays, refit_stations
from engine.metamodel.flow.fit_spreads import refit_jitter, refit_variability
from engine.metamodel.flow.network import build_network
from engine.metamodel.flow.parameters import FlowParameters
from engine.progress import Progress

_REPLAYS = 11


def fit_flow(
    fitted: FlowParameters,
    layout: Layout,
    evidence: Sequence[Evidence],
    threads: int | None,
    progress: Progress,
    show: Callable[[list[Outcome]], None],
) -> FlowParameters:
    """Refit each group of parameters in turn, from those given. `show` sees each new replay."""
    parts = (progress.part(done / _REPLAYS, (done + 1) / _REPLAYS) for done in range(_REPLAYS))

    def replays(parameters: FlowParameters) -> list[Outcome]:
        network, part = build_network(layout, parameters), next(parts)
        outcomes = map_in_order(lambda e: replay(e, layout, network, part), evidence, threads, part)
        return list(outcomes)

    def current() -> list[Outcome]:
        show(outcomes := replays(fitted))
        return outcomes

    fitted = refit_stations(fitted, evidence, current())
    for _ in range(2):
        noisier = _noisier(fitted, layout)
        fitted = refit_stations(fitted, evidence, current(), (noisier, replays(noisier)))
    wilder = fitted.model_copy(update={"variability": fitted.variability + 0.05})
    fitted = refit_variability(fitted, evidence, current(), (wilder, replays(wilder)))
    fitted = refit_stations(fitted, evidence, current())
    for _ in range(2):
        outcomes = current()
        fitted = refit_jitter(refit_delays(fitted, evidence, outcomes), evidence, outcomes)
    current()
    return fitted


def _noisier(parameters: FlowParameters, layout: Layout) -> FlowParameters:
    """More work noise everywhere: a fifth of its own, and of what exponential times would give."""
    cells, count = build_network(layout, parameters).cells, len(parameters.stations)
    visits = np.maximum(np.bincount(cells["node"], minlength=count), 1)
    work = np.bincount(cells["node"], cells["work"], count) / visits
    stations = tuple(
        fit.model_copy(update={"work_noise": 1.2 * fit.work_noise + 0.2 * minutes})
        for fit, minutes in zip(parameters.stations, work.tolist(), strict=True)
    )
    return parameters.model_copy(update={"stations": stations})
