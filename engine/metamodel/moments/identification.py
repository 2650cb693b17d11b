"""Chooses each series' order and family from steady simulation (Li 2015, 4.3, 5.1, Appendix E)."""

import warnings
from typing import Annotated

import numpy as np
from pydantic import Field

from engine.metamodel.moments.characteristics import MOST_ORDER, SeriesMoments
from engine.metamodel.moments.yule_walker import (
    AR,
    FAMILIES,
    INAR,
    SINAR,
    Family,
    fit_autoregression,
)
from engine.study.fields import Record

# Thousands of replications make every flaw significant, so a flaw must also be large enough.
LEAST_PARTIAL = 0.05
LEAST_NORMALITY = 0.95
_MOST_EXCESS = 0.25
_SIGNIFICANT = 2.326  # one-sided, at 1%
_SETTLING_STEPS = 60


class Identification(Record):
    family: Family
    order: int
    partial_autocorrelations: Annotated[
        tuple[float, ...], Field(min_length=MOST_ORDER, max_length=MOST_ORDER)
    ]
    """By lag, from 1."""
    normality: float
    """Shapiro and Wilk's W: 1 for normal values."""
    coefficients: tuple[float, ...]
    """Yule and Walker's, by lag from 1."""
    z_scores: tuple[float, ...]
    reason: str

    @property
    def family_number(self) -> int:
        return FAMILIES.index(self.family)


def identify(levels: SeriesMoments, observations: int, values: np.ndarray) -> Identification:
    """From a series' steady moments at each level of release, and the observations behind them.

    `values` are independent steady values, by (level, replication).
    """
    from scipy.linalg import toeplitz
    from statsmodels.tsa.stattools import levinson_durbin

    varied = levels.covariance[:, 0] > 1e-9
    if not varied.any():
        return Identification(
            family="N-AR",
            order=1,
            partial_autocorrelations=(0,) * MOST_ORDER,
            normality=1,
            coefficients=(),
            z_scores=(),
            reason="It does not vary from run to run.",
        )
    correlations = (levels.covariance[varied] / levels.covariance[varied, :1]).mean(axis=0)
    # A series that repeats itself exactly would otherwise divide by 0.
    correlations[0] += 1e-9
    partial = levinson_durbin(correlations, MOST_ORDER, isacov=True)[2][1:]
    large = abs(partial) > max(LEAST_PARTIAL, _SIGNIFICANT / np.sqrt(observations))
    # The order is where the partial autocorrelation first cuts off.
    order = int(np.argmin([True, *large[1:], False]))

    left, alpha = levinson_durbin(correlations, order, isacov=True)[:2]
    variances = left * np.diag(np.linalg.pinv(toeplitz(correlations[:order]))) / observations
    z_scores = alpha / np.sqrt(np.maximum(variances, 1e-18))
    normality = _normality(values)
    steady = SeriesMoments(levels.mean[varied], levels.covariance[varied, : order + 1])
    family, reason = _family(normality, z_scores, steady)
    return Identification(
        family=FAMILIES[family],
        order=order,
        partial_autocorrelations=partial.tolist(),
        normality=normality,
        coefficients=alpha.tolist(),
        z_scores=z_scores.tolist(),
        reason=reason,
    )


def _family(normality: float, z_scores: np.ndarray, steady: SeriesMoments) -> tuple[int, str]:
    if normality >= LEAST_NORMALITY:
        return AR, f"Its steady values are close to normal (W = {normality:.3f})."
    reason = f"Its steady values are not normal (W = {normality:.3f}), and "
    if z_scores.min() < -_SIGNIFICANT:
        family = SINAR
        reason += f"the coefficient of lag {z_scores.argmin() + 1} is significantly negative."
    else:
        family, reason = INAR, reason + "no coefficient is significantly negative."
    if (excess := _excess_variance(family, steady)) > _MOST_EXCESS:
        return AR, (
            f"{reason} That calls for {FAMILIES[family]}, whose thinning would overstate the"
            f" variance by {excess:.0%}. N-AR can meet any moments."
        )
    return family, reason


def _normality(values: np.ndarray) -> float:
    from scipy.stats import shapiro

    with warnings.catch_warnings(action="ignore", category=UserWarning):
        statistics = [shapiro(level).statistic for level in values if np.ptp(level) > 0]
    return float(np.median(statistics)) if statistics else 1.0


def _excess_variance(family: int, steady: SeriesMoments) -> float:
    """By what share the family overshoots the variance of a step, or of its change."""
    excesses = []
    for mean, wanted in zip(*steady, strict=True):
        held = SeriesMoments(np.full(_SETTLING_STEPS, mean), np.tile(wanted, (_SETTLING_STEPS, 1)))
        reached = fit_autoregression(family, held).reached[-1]
        change = (reached[0] - reached[1]) / max(wanted[0] - wanted[1], 1e-9)
        excesses.append(max(reached[0] / wanted[0], change) - 1)
    return float(np.mean(excesses))
