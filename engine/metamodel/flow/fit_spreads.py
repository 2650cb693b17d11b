"""Fits the parameters that set how much WIP varies from one replication to the next."""

from collections.abc import Sequence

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
    """Give each product's output what its WIP lacks in variance from one moment to the next."""
    sums = np.zeros((3, len(parameters.products)))
    for each, replayed in zip(evidence, replays, strict=True):
        true, model = (_squares(o.last_wip[_SETTLED]) for o in (each.simulated, replayed))
        # Where long queues rule, a slight error in them would swamp the jitter.
        variance = true.mean(axis=2)
        weight = each.run.focus**4 / (variance + np.median(variance, axis=0) + 0.05) ** 2
        gaps = (weight[:, :, None] * (true - model)).sum(axis=0)
        sums += [weight.sum(axis=0), gaps.mean(axis=1), gaps.var(axis=1) / gaps.shape[1]]
    lacking, noise = sums[1] / sums[0], sums[2] / sums[0] ** 2
    changes = lacking * lacking**2 / (lacking**2 + noise + 1e-12)
    products = tuple(
        fit.model_copy(
            update={"jitter_variance": max(fit.jitter_variance + change, -ROUNDING_VARIANCE)}
        )
        for fit, change in zip(parameters.products, changes.tolist(), strict=True)
    )
    return parameters.model_copy(update={"products": products})


def _spell_squares(outcome: Outcome) -> np.ndarray:
    total = outcome.wip[_SETTLED].sum(axis=1)
    return _squares(total.reshape(_SPELLS, -1, total.shape[1]).mean(axis=1))


def _squares(samples: np.ndarray) -> np.ndarray:
    """Squared deviations from the mean over replications, which are the last axis."""
    return (samples - samples.mean(axis=-1, keepdims=True, dtype=float)) ** 2
