"""Fits the flow metamodel to runs of the simulation."""

from collections.abc import Callable, Sequence

import numpy as np

from engine.compiled.threads import map_in_order
from engine.des.layout import Layout
from engine.metamodel.flow.evidence import Evidence, Outcome, replay
from engine.metamodel.flow.fit_means import refit_delays, refit_stations
from engine.metamodel.flow.fit_spreads import nudged_gains, refit_gains, refit_jitter
from engine.metamodel.flow.network import build_network
from engine.metamodel.flow.parameters import FlowParameters
from engine.progress import Progress

_REPLAYS = 14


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

    process = _process_minutes(layout)
    for _ in range(3):
        fitted = refit_stations(fitted, process, evidence, current())
    for _ in range(2):
        nudged = [replays(parameters) for parameters in nudged_gains(fitted)]
        fitted = refit_gains(fitted, evidence, current(), nudged)
        fitted = refit_stations(fitted, process, evidence, current())
    for _ in range(2):
        outcomes = current()
        fitted = refit_jitter(refit_delays(fitted, evidence, outcomes), evidence, outcomes)
    current()
    return fitted


def _process_minutes(layout: Layout) -> np.ndarray:
    """By station: the mean over its steps."""
    at, count = layout.steps["station"], len(layout.stations)
    minutes = np.bincount(at, layout.durations["mean"][layout.steps["duration"]], count)
    return minutes / np.maximum(np.bincount(at, minlength=count), 1)
