"""Fits the parameters that set how much WIP varies from one replication to the next."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.metamodel.design import WINDOWS_PER_PHASE
from engine.metamodel.flow.evidence import Evidence, Outcome
from engine.metamodel.flow.parameters import ROUNDING_VARIANCE, FlowParameters

# The first phase only fills the fab. The others are cut into spells of three.
_SETTLED = slice(WINDOWS_PER_PHASE, None)
_SPELLS = 3
# How far a log variance may miss the simulation's through the model's form alone.
_MODEL_ERROR = 0.05
_MOST_NUDGES = 3
# The shares of a cycle time over which output may be smoothed, and the ratio of variances for it.
SMOOTHINGS, _TOO_BURSTY = (0.0, 0.02, 0.04, 0.07, 0.1, 0.13), 1.2
# Roughly the share of WIP that waits.
_WAITING = 0.3


class Gain(NamedTuple):
    """A parameter that sets slow variance. It is fitted in multiples of `unit`, or else in logs."""

    key: str
    nudge: float  # enough to show its effect
    prior: float  # its standard deviation about 0
    unit: float = 0.0

    def read(self, parameters: FlowParameters) -> float:
        value = getattr(parameters, self.key)
        return value / self.unit if self.unit else math.log(value)

    def written(self, parameters: FlowParameters, level: float) -> FlowParameters:
        value = max(level, 0.0) * self.unit if self.unit else math.exp(level)
        return parameters.model_copy(update={self.key: float(value)})

    def nudged(self, parameters: FlowParameters) -> FlowParameters:
        return self.written(parameters, self.read(parameters) + self.nudge)


GAINS = (Gain("outage_gain", 0.05, 0.02), Gain("noise_gain", 0.25, 0.5))


def drift_gain(steady: Evidence) -> Gain:
    """At 1, the drift alone would be about all the slow variance of the steady run."""
    wip = steady.simulated.wip[_SETTLED].sum(axis=1).mean()
    return Gain(
        "drift_variance",
        0.4,
        1.0,
        _spell_squares(steady.simulated).mean() / (wip * _WAITING + 1) ** 2 + 1e-12,
    )


def refit_gains(
    parameters: FlowParameters,
    gains: Sequence[Gain],
    evidence: Sequence[Evidence],
    replays: Sequence[Outcome],
    nudged_replays: Sequence[Sequence[Outcome]],
) -> FlowParameters:
    """One Gauss-Newton step on the variance of WIP over long spells, which is what cost feels."""
    levels, nudges, priors = np.transpose([(g.read(parameters), g.nudge, g.prior) for g in gains])
    information, pull = np.diag(priors**-2.0), -levels / priors**2
    for each, replayed, *others in zip(evidence, replays, *nudged_replays, strict=True):
        true, model, *nudged = map(_spell_squares, (each.simulated, replayed, *others))
        # Weighing by the simulation's variance alone would favour samples that came out low.
        variance = (true + model).mean(axis=1) / 2 + 0.01
        gaps = (true - model) / variance[:, None]
        slopes = (np.array(nudged) - model).mean(axis=2) / variance / nudges[:, None]
        weights = 1 / (gaps.var(axis=1) / gaps.shape[1] + (_MODEL_ERROR / each.run.focus) ** 2)
        information += slopes * weights @ slopes.T
        pull += slopes * weights @ gaps.mean(axis=1)
    steps = np.clip(np.linalg.solve(information, pull) / nudges, -_MOST_NUDGES, _MOST_NUDGES)
    for gain, level in zip(gains, (levels + steps * nudges).tolist(), strict=True):
        parameters = gain.written(parameters, level)
    return parameters


def smoothed(parameters: FlowParameters, cycles: float) -> FlowParameters:
    products = tuple(
        fit.model_copy(update={"smoothing_minutes": cycles * fit.cycle_minutes})
        for fit in parameters.products
    )
    return parameters.model_copy(update={"products": products})


def is_too_bursty(steady: Evidence, replayed: Outcome) -> bool:
    """Whether the model's WIP strays further within a window than the simulation's."""
    true, model = (
        _squares((each.last_wip - each.wip)[_SETTLED]).mean()
        for each in (steady.simulated, replayed)
    )
    return bool(model > _TOO_BURSTY * true)


def refit_jitter(
    parameters: FlowParameters, evidence: Sequence[Evidence], replays: Sequence[Outcome]
) -> FlowParameters:
    """Give the output what WIP lacks in variance from one moment to the next.

    It is fitted in the steady runs, because WIP at the end of the warm-up shifts all later stock.
    What the products lack in covariance with each other is put down to the sway, and the rest of
    each one's variance to its own jitter.
    """
    steady = [pair for pair in zip(evidence, replays, strict=True) if pair[0].run.steady]
    true = np.concatenate([each.simulated.last_wip[_SETTLED] for each, _ in steady], axis=2)
    model = np.concatenate([replayed.last_wip[_SETTLED] for _, replayed in steady], axis=2)
    lacking = (_squares(true) - _squares(model)).mean(axis=0)
    in_total = (_squares(true.sum(axis=1)) - _squares(model.sum(axis=1))).mean(axis=0)

    rates, sway = steady[0][0].run.rates_by_window()[0], parameters.sway_variance
    if np.count_nonzero(rates) > 1:
        pairs = rates.sum() ** 2 - rates @ rates
        sway = max(sway + float(_shrunk_mean(in_total - lacking.sum(axis=0)) / pairs), 0.0)
    changes = _shrunk_mean(lacking - (sway - parameters.sway_variance) * rates[:, None] ** 2)
    variances = np.array([fit.jitter_variance for fit in parameters.products]) + changes
    # The bound takes the rounding's randomness away at once from a fab that has none.
    seen = np.max([_squares(e.simulated.last_wip).mean(axis=2).max(axis=0) for e in evidence], 0)
    variances = np.clip(variances, -ROUNDING_VARIANCE, seen - ROUNDING_VARIANCE)
    products = tuple(
        fit.model_copy(update={"jitter_variance": variance})
        for fit, variance in zip(parameters.products, variances.tolist(), strict=True)
    )
    return parameters.model_copy(update={"products": products, "sway_variance": sway})


def _shrunk_mean(samples: np.ndarray) -> np.ndarray:
    """The mean over replications, drawn towards 0 as far as it is noise."""
    mean, noise = samples.mean(axis=-1), samples.var(axis=-1) / samples.shape[-1]
    return mean**3 / (mean**2 + noise + 1e-30)


def _spell_squares(outcome: Outcome) -> np.ndarray:
    total = outcome.wip[_SETTLED].sum(axis=1)
    return _squares(total.reshape(_SPELLS, -1, total.shape[1]).mean(axis=1))


def _squares(samples: np.ndarray) -> np.ndarray:
    """Squared deviations from the mean over replications, which are the last axis."""
    return (samples - samples.mean(axis=-1, keepdims=True, dtype=float)) ** 2
