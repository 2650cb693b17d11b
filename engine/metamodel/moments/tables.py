"""A trained model's record as tables of text, for the command line and the window alike."""

from itertools import groupby
from typing import NamedTuple

from engine.metamodel.moments.identification import LEAST_PARTIAL
from engine.metamodel.moments.model import MomentMetamodel

_PROJECTED = {
    "wip_coefficients": "WIP's coefficients",
    "wip_variance": "WIP's variance",
    "output_coefficients": "Output's coefficients",
    "output_variance": "Output's variance",
    "copula": "Their covariance",
    "steps": "Out of all steps",
}


class Table(NamedTuple):
    note: str
    headings: list[str]
    rows: list[list[str]]


def design(model: MomentMetamodel, *, by_kind: bool = True) -> Table:
    """One row for each kind of run, or else for each run."""
    plan = model.analysis.design
    first, rows = plan.runs[0], []
    kinds = sorted(plan.runs[1:], key=lambda run: run.kind)
    groups = [(kind, list(runs)) for kind, runs in groupby([first, *kinds], lambda run: run.kind)]
    for kind, runs in groups if by_kind else [(run.name, [run]) for run in plan.runs]:
        loads = [load for run in runs for load in run.loads]
        span, count = f"{min(loads):.0%} to {max(loads):.0%}", sum(r.replications for r in runs)
        name = f"{kind}, {len(runs)} runs" if len(runs) > 1 else kind
        rows.append([name, f"{runs[0].days:,.4g}", span, f"{count:,}"])
    short = first.replications < plan.replications_needed
    note = (
        f"The empty fab settles in {plan.settling_days:.3g} days. The published design holds loads"
        f" of {', '.join(f'{load:.0%}' for load in first.loads)} for {first.spell_days:.3g} days"
        f" each. Its pilot asked for {plan.replications_needed:,} replications to reach a precision"
        f" of {plan.precision:.1%}{f', and time allowed {first.replications:,}' if short else ''}."
        " The other runs widen it."
    )
    return Table(note, ["Design", "Days", "Range of load", "Replications"], rows)


def stages(model: MomentMetamodel) -> Table:
    note = (
        "Each fit is judged by predicting whole runs from the empty fab. Errors are in units of the"
        " fab's own standard deviation."
    )
    rows = [
        [s.name, f"{s.error:,.3f}", "" if s.held_out_error is None else f"{s.held_out_error:,.3f}"]
        for s in model.analysis.stages
    ]
    return Table(note, ["Fit", "Error", "Held out"], rows)


def terms_kept(model: MomentMetamodel) -> Table:
    analysis = model.analysis
    note = (
        f"Backward elimination started from {analysis.candidate_terms} terms of degree up to"
        f" {analysis.degree} in each equation. Mean WIP needs none: lots are conserved."
    )
    rows = [[name, str(len(each.terms))] for name, each in model.equations.by_name().items()]
    return Table(note, ["Equation", "Terms kept"], rows)


def series(model: MomentMetamodel) -> Table:
    both = {"WIP": model.wip_series, "Output": model.output_series}
    reasons = [
        f"{name} is {each.family}({each.order}). {each.reason}" for name, each in both.items()
    ]
    rule = f"An order ends where the partial autocorrelation falls below {LEAST_PARTIAL}."
    lags = len(model.wip_series.partial_autocorrelations)
    rows = [
        [name, each.family, str(each.order), *(f"{v:+z.3f}" for v in each.partial_autocorrelations)]
        for name, each in both.items()
    ]
    headings = ["Series", "Type", "Order", *(f"Lag {lag + 1}" for lag in range(lags))]
    return Table(" ".join([*reasons, rule]), headings, rows)


def moment_errors(model: MomentMetamodel) -> Table:
    runs = model.analysis.validation_runs
    note = "Predicted less simulated moments on the two validation runs, as root mean squares."
    rows = [
        [curves[0].name, *(f"{curve.error:,.3f}" for curve in curves)]
        for curves in zip(*(run.curves for run in runs), strict=True)
    ]
    return Table(note, ["Moment", *(run.run.name for run in runs)], rows)


def projections(model: MomentMetamodel) -> Table:
    runs = model.analysis.validation_runs
    note = "Steps in which a series could not have a predicted moment, and took the nearest."
    rows = [
        [name, *(str(getattr(r.projections, key)) if r.projections else "refused" for r in runs)]
        for key, name in _PROJECTED.items()
    ]
    return Table(note, ["Projected", *(run.run.name for run in runs)], rows)
