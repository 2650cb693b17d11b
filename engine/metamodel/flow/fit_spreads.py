"""Fits the parameters that set how much WIP varies from one replication to the next."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from engine.metamodel.design import WINDOWS_PER_PHASE
from engine.metamodel.flow.evidence import Evidence, Outcome
from engine.metamodel.flow.parameters import ROUNDING_VARIANCE, FlowParameters

# The first phase only fills the fab. The others are cut into spells of three.
_SETTLED = slice(WINDOWS_PER_PHASE, None)
_SPELLS = 3
# For the logarithm of each gain: a nudge that shows its effect, and its prior standard deviation.
GAINS = {"outage_gain": (0.05, 0.03), "noise_gain": (0.25, 0.5)}
# How far a log variance may miss the simulation's through the model's form alone.
_MODEL_ERROR = 0.05
_MOST_NUDGES = 3


def nudged_gains(parameters: FlowParameters) -> list[FlowParameters]:
    return [
        parameters.model_copy(update={key: getattr(parameters, key) * math.exp(nudge)})
        for key, (nudge, _) in GAINS.items()
    ]


def refit_gains(
    parameters: FlowParameters,
    evidence: Sequence[Evidence],
    replays: Sequence[Outcome],
    nudged_replays: Sequence[Sequence[Outcome]],
) -> FlowParameters:
    """One Gauss-Newton step on the variance of WIP over long spells, which is what cost feels."""
    nudges, priors = np.transpose(list(GAINS.values()))
    logs = np.log([getattr(parameters, key) for key in GAINS])
    information, pull = np.diag(priors**-2.0), -logs / priors**2
    for each, replayed, *others in zip(evidence, replays, *nudged_replays, strict=True):
        true, model, *nudged = map(_spell_squares, (each.simulated, replayed, *others))
        variance = _size(true, model) + 0.01
        gaps = (true - model) / variance[:, None]
        slopes = (np.array(nudged) - model).mean(axis=2) / variance / nudges[:, None]
        weights = 1 / (gaps.var(axis=1) / gaps.shape[1] + (_MODEL_ERROR / each.run.focus**2) ** 2)
        information += slopes * weights @ slopes.T
        pull += slopes * weights @ gaps.mean(axis=1)
    logs += (
        np.clip(np.linalg.solve(information, pull) / nudges, -_MOST_NUDGES, _MOST_NUDGES) * nudges
    )
    return parameters.model_copy(update=dict(zip(GAINS, np.exp(logs).tolist(), strict=True)))


def refit_jitter(
    parameters: FlowParameters, evidence: Sequence[Evidence], replays: Sequence[Outcome]
) -> FlowParameters:
    """Give the output what WIP lacks in variance from one moment to the next.

    What the products lack in covariance with each other is put down to the sway, and the rest of
    each one's variance to its own jitter.
    """
    own, shared = [], []
    for each, replayed in zip(evidence, replays, strict=True):
        wips = [o.last_wip[_SETTLED] for o in (each.simulated, replayed)]
        true, model = (_squares(wip) for wip in wips)
        true_total, model_total = (_squares(wip.sum(axis=1, keepdims=True)) for wip in wips)
        across = true_total - model_total - (true - model).sum(axis=1, keepdims=True)
        rates = each.run.rates_by_window()[_SETTLED]
        pairs = rates.sum(axis=1, keepdims=True) ** 2 - (rates**2).sum(axis=1, keepdims=True)
        own.append((_weights(each, true, model), true - model, rates**2))
        shared.append((_weights(each, true_total, model_total), across, pairs))

    sway = max(parameters.sway_variance + _shrunk_slope(shared).item(), 0.0)
    more_sway = sway - parameters.sway_variance
    changes = _shrunk_slope(
        (weights, lacking - more_sway * squared[..., None], np.ones_like(squared))
        for weights, lacking, squared in own
    )
    variances = np.array([fit.jitter_variance for fit in parameters.products]) + changes
    # The bound takes the rounding's randomness away at once from a fab that has none.
    seen = np.max([_squares(e.simulated.last_wip).mean(axis=2).max(axis=0) for e in evidence], 0)
    variances = np.clip(variances, -ROUNDING_VARIANCE, seen - ROUNDING_VARIANCE)
    products = tuple(
        fit.model_copy(update={"jitter_variance": variance})
        for fit, variance in zip(parameters.products, variances.tolist(), strict=True)
    )
    return parameters.model_copy(update={"products": products, "sway_variance": sway})


def _weights(evidence: Evidence, true: np.ndarray, model: np.ndarray) -> np.ndarray:
    """Where long queues rule, a slight error in them would swamp the jitter."""
    variance = _size(true, model)
    weights = evidence.run.focus**4 / (variance + np.median(variance, axis=0) / 4 + 0.05) ** 2
    return weights * evidence.run.rates_by_window()[_SETTLED].any(axis=1, keepdims=True)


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


def _size(true: np.ndarray, model: np.ndarray) -> np.ndarray:
    """A variance to weigh by. The simulation's alone would favour samples that came out low."""
    return (true + model).mean(axis=-1) / 2


def _spell_squares(outcome: Outcome) -> np.ndarray:
    total = outcome.wip[_SETTLED].sum(axis=1)
    return _squares(total.reshape(_SPELLS, -1, total.shape[1]).mean(axis=1))


def _squares(samples: np.ndarray) -> np.ndarray:
    """Squared deviations from the mean over replications, which are the last axis."""
    return (samples - samples.mean(axis=-1, keepdims=True, dtype=float)) ** 2
