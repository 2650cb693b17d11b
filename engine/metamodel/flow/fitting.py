"""Fits the flow metamodel to runs of the simulation."""

from collections.abc import Callable, Sequence

from engine.compiled.threads import map_in_order
from engine.des.layout import Layout
from engine.metamodel.flow.evidence import Evidence, Outcome, replay
from engine.metamodel.flow.network import build_network
from engine.metamodel.flow.parameters import FlowParameters
from engine.metamodel.flow.waits import refit_waits
from engine.progress import Progress

_ROUNDS = 4


def fit_flow(
    parameters: FlowParameters,
    layout: Layout,
    evidence: Sequence[Evidence],
    threads: int | None,
    progress: Progress,
    show: Callable[[list[Outcome]], None],
) -> FlowParameters:
    for done in range(_ROUNDS):
        part = progress.part(done / _ROUNDS, (done + 1) / _ROUNDS)
        network = build_network(layout, parameters)
        replays = list(
            map_in_order(lambda e: replay(e, layout, network, True, part), evidence, threads, part)
        )
        show(replays)
        parameters = refit_waits(parameters, evidence, replays)
    return parameters
