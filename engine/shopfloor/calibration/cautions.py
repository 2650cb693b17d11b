"""What a planner must know before trusting a calibration."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.plurals import listed
from engine.shopfloor.calibration.experiment import Design
from engine.shopfloor.calibration.narrowing import Outcome
from engine.shopfloor.calibration.result import Belief, Comparison
from engine.study import Study
from engine.study.capacity import load_per_lot

_CONFOUNDED = 0.8
_FEW_LOTS = 30
_POOR_COVERAGE = 0.88


def on_fit(outcome: Outcome, comparison: Comparison) -> Iterator[str]:
    after = comparison.after
    if not outcome.posterior.explained:
        yield (
            "No setting in these ranges explains the data: the observed cycle times average"
            f" {_minutes(comparison.observed_mean)}, and the closest fab gives"
            f" {_minutes(after.mean)}. Do not rely on the figures. Check the data's unit, the"
            " release rates and the ranges, or tune other times."
        )
    elif outcome.level_only:
        yield (
            "No setting in these ranges explains how the cycle times vary from lot to lot (their"
            f" deviation is {_minutes(comparison.observed_sd)}, and the tuned fab's"
            f" {_minutes(after.sd)}), so only their mean was matched. The figures may make up for"
            " some other difference between the study and the factory. Check that the lots are in"
            " order of completion, or tune other times too."
        )


def on_parameters(beliefs: Sequence[Belief], draws: np.ndarray) -> Iterator[str]:
    for each in beliefs:
        if each.edge:
            end = each.prior_low if each.edge == "low" else each.prior_high
            advice = " The true value may lie beyond it: widen the range." if end else ""
            yield f"{each.name} piles up at the {each.edge} edge of its range, {end:g}.{advice}"
        if each.uninformed:
            yield (
                f"The data do not inform {each.name}: its interval is nearly its whole range, and"
                " its mean is little more than the middle of that range."
            )
    if tied := [beliefs[index].name for index in _confounded(draws)]:
        yield (
            f"The data can hardly tell {listed(tied)} apart: a change in one makes up for a change"
            " in another. Tune one of them, and measure the rest."
        )


def _confounded(draws: np.ndarray) -> np.ndarray:
    """By correlation with the others held fixed, since in a sum of three no pair shows much."""
    precision = np.linalg.inv(np.atleast_2d(np.cov(draws.T)) + 1e-12 * np.eye(draws.shape[1]))
    scale = np.sqrt(precision.diagonal())
    partial = np.abs(precision / scale / scale[:, None]) - np.eye(len(scale))
    return np.flatnonzero(partial.max(axis=1) > _CONFOUNDED)


def on_evidence(design: Design, outcome: Outcome, observed: np.ndarray) -> Iterator[str]:
    if len(observed) < _FEW_LOTS:
        yield f"There are only {len(observed)} cycle times; a hundred or more say far more."
    if np.ptp(observed) == 0:
        yield "All the observed cycle times are the same. Check that they are measured ones."
    if len(observed) > 1.25 * design.runs.planned_lots + _FEW_LOTS:
        yield (
            f"The plan releases {design.runs.planned_lots:,.0f} lots, but {len(observed):,} were"
            " observed. After its last period, the fab was run at the plan's mean rates."
        )
    coverage = outcome.inference.likelihood.coverage
    if design.thin:
        yield (
            f"The simulation is thin: the budget paid for only {design.replications} runs at each"
            f" of {design.points} settings, so the intervals are rough. Raise the budget of events."
        )
    elif coverage < _POOR_COVERAGE:
        yield (
            f"On simulated series the 95% intervals held only {coverage:.0%} of"
            " the true values, so they may be too narrow. Try narrower ranges."
        )


def on_load(design: Design, tuned: Study) -> Iterator[str]:
    loads = load_per_lot(tuned) @ design.runs.rates * tuned.horizon.period_minutes
    if loads.max() >= 1:
        yield (
            f'The tuned fab loads station "{tuned.stations[loads.argmax()].name}" to'
            f" {loads.max():.0%}, so its cycle times grow without end, and the result depends on"
            " how long it has run."
        )


def _minutes(value: float) -> str:
    return f"{value:,.0f} minutes" if value >= 100 else f"{value:.3g} minutes"
