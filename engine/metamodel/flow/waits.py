"""Fits each station's wait, so that the model holds as many lots there as the simulation does."""

from collections.abc import Sequence

import numpy as np

from engine.metamodel.flow.evidence import Evidence, Outcome
from engine.metamodel.flow.kernel import AT_KNOT, HELD, QUEUED
from engine.metamodel.flow.parameters import KNOTS, FlowParameters, StationFit

# From waits at the knots to the first wait and the change of slope at each knot.
_BENDS = np.vstack(
    [
        np.eye(len(KNOTS))[0],
        np.diff(np.diff(np.eye(len(KNOTS)), axis=0) / np.diff(KNOTS)[:, None], axis=0, prepend=0),
    ]
)
_SMOOTHING = 0.002


def refit_waits(
    parameters: FlowParameters, evidence: Sequence[Evidence], replays: Sequence[Outcome]
) -> FlowParameters:
    waiting = np.concatenate([each.simulated.stations for each in evidence])
    probe = np.concatenate([each.stations for each in replays])
    stations = [
        _refit(fit, waiting[:, index], probe[:, index], parameters.tick_minutes)
        for index, fit in enumerate(parameters.stations)
    ]
    return parameters.model_copy(update={"stations": tuple(stations)})


def _refit(fit: StationFit, waiting: np.ndarray, probe: np.ndarray, tick: float) -> StationFit:
    """By Little's law, the lots that the fluid queue leaves out are the flow times the wait."""
    flows = probe[:, AT_KNOT:] @ _BENDS
    if flows.max() < 1e-6:
        return fit
    # Long queues are noisy, and owe little to the wait.
    weights = 1 / (
        waiting + 2 * waiting[waiting > 0].mean() + 1e-3 if waiting.any() else np.ones(len(waiting))
    )
    weights = 1 / (waiting + np.median(waiting) + 0.05)
    columns = np.column_stack(
        [flows, probe[:, HELD] / max(fit.held_lots, 1e-9) * (fit.held_lots > 0)]
    )
    columns = columns * weights[:, None]
    size = np.linalg.norm(columns[:, :-1].sum(axis=1))
    smooth = np.column_stack([_BENDS[2:], np.zeros(len(KNOTS) - 2)]) * _SMOOTHING * size
    anchor = np.eye(len(KNOTS) + 1)[-1:] * (0.05 * np.linalg.norm(columns[:, -1]) + 1e-9)
    target = [
        *((waiting - probe[:, QUEUED]) * weights),
        *np.zeros(len(smooth)),
        anchor[0, -1] * fit.held_lots,
    ]
    solution = np.linalg.lstsq(np.vstack([columns, smooth, anchor]), target)[0]
    held = max(float(solution[-1]), 0.1 * fit.held_lots) if fit.held_lots else 0.0
    waits = tuple((solution[:-1] * tick).tolist())
    return fit.model_copy(update={"wait_minutes": waits, "held_lots": held})
