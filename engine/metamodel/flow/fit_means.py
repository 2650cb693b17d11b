"""Fits the parameters that set where lots are, and how many.

By Little's law, the lots that the fluid queues leave out are a flow times a wait. So each station
and each product is one small linear regression, however large the fab.
"""

from collections.abc import Sequence

import numpy as np

from engine.metamodel.design import WINDOWS
from engine.metamodel.flow.evidence import Evidence, Outcome
from engine.metamodel.flow.kernel import FLOW, HELD, QUEUED, UNSETTLED
from engine.metamodel.flow.parameters import KNOTS, FlowParameters, StationFit

# From the first wait and its rise between knots, to the first wait and each change of slope.
_BENDS = np.eye(len(KNOTS))
_BENDS[1:] = np.diff(_BENDS[1:] / np.diff(KNOTS)[:, None], axis=0, prepend=0)
# How firmly each kind of term is held to its prior, against the data.
_RISE_PRIOR, _HELD_PRIOR = 0.01, 0.05


def refit_stations(
    parameters: FlowParameters,
    process_minutes: np.ndarray,
    evidence: Sequence[Evidence],
    replays: Sequence[Outcome],
) -> FlowParameters:
    waiting = np.concatenate([each.simulated.stations for each in evidence])
    probe = np.concatenate([each.stations for each in replays])
    focus = np.repeat([each.run.focus for each in evidence], WINDOWS)
    stations = tuple(
        _refit(
            fit, waiting[:, at], probe[:, at], focus, parameters.tick_minutes, process_minutes[at]
        )
        for at, fit in enumerate(parameters.stations)
    )
    return parameters.model_copy(update={"stations": stations})


def _refit(
    fit: StationFit,
    waiting: np.ndarray,
    probe: np.ndarray,
    focus: np.ndarray,
    tick: float,
    process_minutes: float,
) -> StationFit:
    from scipy.optimize import lsq_linear

    if probe[:, FLOW].max() < 1e-6:
        return fit
    # Errors count relative to the queue, since long queues are noisy and owe little to the wait.
    weights = focus / (waiting + np.median(waiting) + 0.05)
    columns = [probe[:, FLOW:] @ _BENDS, probe[:, UNSETTLED], probe[:, HELD] * (fit.held_lots > 0)]
    terms = np.column_stack(columns) * weights[:, None]
    unexplained = (waiting - probe[:, QUEUED] - probe[:, HELD]) * weights

    # For each unknown: how firmly it is held to 0, and its least and most value.
    flow, held = np.linalg.norm(terms[:, [0, -1]], axis=0)
    unknowns = [
        (0, -process_minutes / tick, np.inf),  # the first wait, which the process time must cover
        *[(_RISE_PRIOR * flow, 0, np.inf)] * (len(KNOTS) - 1),  # its rise to each further knot
        (_RISE_PRIOR * flow, 0, np.inf),  # its lagging part
        (_HELD_PRIOR * held + 1e-9, -0.7, 3),  # the held lots' growth, as a share
    ]
    priors, least, most = np.transpose(unknowns)
    matrix, target = np.vstack([terms, np.diag(priors)]), np.pad(unexplained, (0, len(priors)))
    *wait, lagging, more_held = lsq_linear(matrix, target, (least, most), method="bvls").x.tolist()
    return fit.model_copy(
        update={
            "wait_minutes": tuple((np.cumsum(wait) * tick).tolist()),
            "lagging_minutes": lagging * tick,
            "held_lots": max(fit.held_lots * (1 + more_held), 0.0),
        }
    )


def refit_delays(
    parameters: FlowParameters, evidence: Sequence[Evidence], replays: Sequence[Outcome]
) -> FlowParameters:
    """Put what the stations leave of each product's WIP down to a delay of its own."""
    true = np.concatenate([each.simulated.wip.mean(axis=2) for each in evidence])
    gap = true - np.concatenate([each.wip.mean(axis=2) for each in replays])
    flow = np.concatenate([each.run.rates_by_window() for each in evidence])
    total = true.sum(axis=1, keepdims=True)
    focus = np.repeat([each.run.focus for each in evidence], WINDOWS)[:, None]
    weighted = flow * (focus / (total + np.median(total) + 0.05)) ** 2
    changes = (weighted * gap).sum(axis=0) / ((weighted * flow).sum(axis=0) + 1e-30)
    products = tuple(
        fit.model_copy(update={"delay_minutes": fit.delay_minutes + change})
        for fit, change in zip(parameters.products, changes.tolist(), strict=True)
    )
    return parameters.model_copy(update={"products": products})
