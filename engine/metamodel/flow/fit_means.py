"""Fits the parameters that set where lots are, and how many.

By Little's law, the lots that the fluid queues leave out are a flow times a wait. So each station
and each product is one small linear regression, however large the fab.
"""

from collections.abc import Sequence

import numpy as np

from engine.metamodel.design import WINDOWS
from engine.metamodel.flow.evidence import Evidence, Outcome
from engine.metamodel.flow.kernel import FLOW, HELD, QUEUED
from engine.metamodel.flow.parameters import KNOTS, FlowParameters, StationFit

# From the first wait and its rise between knots, to the first wait and each change of slope.
_BENDS = np.eye(len(KNOTS))
_BENDS[1:] = np.diff(_BENDS[1:] / np.diff(KNOTS)[:, None], axis=0, prepend=0)
# How firmly each kind of term is held to its prior, against the data.
_RISE_PRIOR, _HELD_PRIOR, _NOISE_PRIOR = 0.01, 0.05, 0.02
_MOST_NUDGES = 3


def refit_stations(
    parameters: FlowParameters,
    evidence: Sequence[Evidence],
    replays: Sequence[Outcome],
    nudged: tuple[FlowParameters, Sequence[Outcome]] | None = None,
) -> FlowParameters:
    """Refit the waits; and the work noise too, given replays in which that was nudged up."""
    noisier, noisier_replays = nudged or (parameters, replays)
    waiting = np.concatenate([each.simulated.stations for each in evidence])
    probe = np.concatenate([each.stations for each in replays])
    gained = np.concatenate([each.stations for each in noisier_replays]) - probe
    focus = np.repeat([each.run.focus for each in evidence], WINDOWS)
    stations = []
    for index, (fit, other) in enumerate(zip(parameters.stations, noisier.stations, strict=True)):
        nudge = (other.work_noise - fit.work_noise, gained[:, index, QUEUED])
        tick = parameters.tick_minutes
        stations.append(_refit(fit, waiting[:, index], probe[:, index], nudge, focus, tick))
    return parameters.model_copy(update={"stations": tuple(stations)})


def _refit(
    fit: StationFit,
    waiting: np.ndarray,
    probe: np.ndarray,
    nudge: tuple[float, np.ndarray],
    focus: np.ndarray,
    tick: float,
) -> StationFit:
    from scipy.optimize import lsq_linear

    if probe[:, FLOW].max() < 1e-6:
        return fit
    knots, (noise_step, noise_effect) = len(KNOTS), nudge
    # Errors count relative to the queue, since long queues are noisy and owe little to the wait.
    weights = focus / (waiting + np.median(waiting) + 0.05)
    held = probe[:, HELD] * (fit.held_lots > 0)
    terms = np.column_stack([probe[:, FLOW:] @ _BENDS, held, noise_effect]) * weights[:, None]
    unexplained = (waiting - probe[:, QUEUED] - probe[:, HELD]) * weights

    # The unknowns: the first wait and its rises, which cannot be negative; the held lots' growth
    # as a share; and the noise's growth in nudges.
    sizes = np.linalg.norm(terms, axis=0)
    rises = [_RISE_PRIOR * sizes[0]] * (knots - 1)
    priors = [0, *rises, _HELD_PRIOR * sizes[knots] + 1e-9, _NOISE_PRIOR * np.linalg.norm(focus)]
    least_noise = -min(_MOST_NUDGES, 0.7 * fit.work_noise / noise_step) if noise_step else -1
    least = [-np.inf, *[0] * (knots - 1), -0.7, least_noise]
    most = [*[np.inf] * knots, 3, _MOST_NUDGES]
    matrix, target = np.vstack([terms, np.diag(priors)]), np.pad(unexplained, (0, len(priors)))
    *wait, more_held, nudges = lsq_linear(matrix, target, (least, most), method="bvls").x.tolist()
    return fit.model_copy(
        update={
            "wait_minutes": tuple((np.cumsum(wait) * tick).tolist()),
            "held_lots": fit.held_lots * (1 + more_held),
            "work_noise": max(fit.work_noise + nudges * noise_step, 0.0),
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
