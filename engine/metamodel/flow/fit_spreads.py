"""Fits the parameters that set how much WIP varies from one replication to the next."""

from collections.abc import Iterable, Sequence

import numpy as np

from engine.metamodel.design import WINDOWS_PER_PHASE
from engine.metamodel.flow.evidence import Evidence, Outcome
from engine.metamodel.flow.parameters import ROUNDING_VARIANCE, FlowParameters

# The first phase only fills the fab. The others are cut into spells of three.
_SETTLED = slice(WINDOWS_PER_PHASE, None)
_SPELLS = 3
# Standard deviations: of the variability about 1, and of a log variance about the simulation's.
_VARIABILITY_PRIOR, _MODEL_ERROR = 0.05, 0.05
_MOST_CHANGE = 0.2


def refit_variability(
    parameters: FlowParameters,
    evidence: Sequence[Evidence],
    replays: Sequence[Outcome],
    nudged: tuple[FlowParameters, Sequence[Outcome]],
) -> FlowParameters:
    """One Gauss-Newton step on the variance of WIP over long spells, which is what cost feels."""
    step = nudged[0].variability - parameters.variability
    pull = (1 - parameters.variability) / _VARIABILITY_PRIOR**2
    information = 1 / _VARIABILITY_PRIOR**2
    for each, replayed, other in zip(evidence, replays, nudged[1], strict=True):
        true, model, noisier = (_spell_squares(o) for o in (each.simulated, replayed, other))
        variance = true.mean(axis=1) + ROUNDING_VARIANCE
        gap = (true - model).mean(axis=1) / variance
        slope = (noisier - model).mean(axis=1) / variance / step
        noise = (true - model).var(axis=1) / true.shape[1] / variance**2
        weight = 1 / (noise + (_MODEL_ERROR / each.run.focus**2) ** 2)
        pull += (weight * slope * gap).sum()
        information += (weight * slope * slope).sum()
    change = np.clip(pull / information, -_MOST_CHANGE, _MOST_CHANGE)
    variability = float(np.clip(parameters.variability + change, 0.7, 1.4))
    return parameters.model_copy(update={"variability": variability})


def refit_jitter(
    parameters: FlowParameters, evidence: Sequence[Evidence], replays: Sequence[Outcome]
) -> FlowParameters:
    """Give the output what WIP lacks in variance from one moment to the next.

    What the products lack in covariance with each other is put down to the sway, and the rest of
    each one's variance to its own jitter.
    """
    own, shared = [], []
    for each, replayed in zip(evidence, replays, strict=True):
        true, model = (o.last_wip[_SETTLED] for o in (each.simulated, replayed))
        squares, totals = _squares(true), _squares(true.sum(axis=1, keepdims=True))
        lacking = squares - _squares(model)
        across = totals - _squares(model.sum(axis=1, keepdims=True)) - lacking.sum(1, keepdims=True)
        rates = each.run.rates_by_window()[_SETTLED]
        pairs = rates.sum(axis=1, keepdims=True) ** 2 - (rates**2).sum(axis=1, keepdims=True)
        own.append((_weights(each, squares), lacking, rates**2))
        shared.append((_weights(each, totals), across, pairs))

    sway = max(parameters.sway_variance + _shrunk_slope(shared).item(), 0.0)
    more_sway = sway - parameters.sway_variance
    changes = _shrunk_slope(
        (weights, lacking - more_sway * squared[..., None], np.ones_like(squared))
        for weights, lacking, squared in own
    )
    products = tuple(
        fit.model_copy(
            update={"jitter_variance": max(fit.jitter_variance + change, -ROUNDING_VARIANCE)}
        )
        for fit, change in zip(parameters.products, changes.tolist(), strict=True)
    )
    return parameters.model_copy(update={"products": products, "sway_variance": sway})


def _weights(evidence: Evidence, squares: np.ndarray) -> np.ndarray:
    """Where long queues rule, a slight error in them would swamp the jitter."""
    variance = squares.mean(axis=2)
    return evidence.run.focus**4 / (variance + np.median(variance, axis=0) + 0.05) ** 2


def _shrunk_slope(runs: Iterable[tuple[np.ndarray, np.ndarray, np.ndarray]]) -> np.ndarray:
    """Weighted least squares through the origin, drawn towards 0 as far as it is noise.

    Each run gives weights and x by (window, column), and y by (window, column, replication).
    """
    sums = []
    for weights, y, x in runs:
        products = ((weights * x)[..., None] * y).sum(axis=0)
        noise = products.var(axis=1) / products.shape[1]
        sums.append([(weights * x * x).sum(axis=0), products.mean(axis=1), noise])
    information, total, noise = np.sum(sums, axis=0) + 1e-300
    return np.where(information > 1e-200, total / information * total**2 / (total**2 + noise), 0)


def _spell_squares(outcome: Outcome) -> np.ndarray:
    total = outcome.wip[_SETTLED].sum(axis=1)
    return _squares(total.reshape(_SPELLS, -1, total.shape[1]).mean(axis=1))


def _squares(samples: np.ndarray) -> np.ndarray:
    """Squared deviations from the mean over replications, which are the last axis."""
    return (samples - samples.mean(axis=-1, keepdims=True, dtype=float)) ** 2
