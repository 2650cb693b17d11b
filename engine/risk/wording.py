"""A plan's risk in the planner's words."""

import math
from collections.abc import Callable

from engine.estimate import Estimate
from engine.plurals import with_and
from engine.risk.policy_means import PolicyMeans
from engine.risk.result import PlanRisk, Policy, Revision
from engine.study import Study

_FEW_IN_TAIL = 20
# A restart may move mean cost by this share, and the fill rate by this much, without remark.
_RESTART_COST, _RESTART_FILL = 0.03, 0.02


def notes_on(study: Study, discount: float) -> tuple[str, ...]:
    unpriced = [product.name for product in study.products if not product.late_cost]
    counted = ["WIP", "stock"]
    counted += ["late lots"] * (len(unpriced) < len(study.products))
    counted += ["starts"] * any(product.start_cost for product in study.products)
    notes = [f"The cost counts {with_and(counted)}."]
    if len(unpriced) == len(study.products):
        notes.append(
            "Lateness is unpriced: the costly cases are those with too much stock, and a shortage"
            " shows only in the fill rate. Give a cost per late lot to count both."
        )
    elif unpriced:
        names = ", ".join(f'"{name}"' for name in unpriced)
        notes.append(f"Lateness is unpriced for {names}, and shows only in the fill rate.")
    if discount != 1:
        notes.append(f"Each period's cost counts {discount:g} times as much as the one before.")
    return tuple(notes)


def tail_cautions(replications: int, level: float) -> tuple[str, ...]:
    if replications * (1 - level) >= _FEW_IN_TAIL - 1e-6:
        return ()
    return (
        f"Fewer than {_FEW_IN_TAIL} of the {replications:,} replications are bad cases, so VaR and"
        " CVaR may be too low and their intervals too narrow.",
    )


def restart_cautions(risk: PlanRisk, frozen: Policy) -> list[str]:
    """A frozen plan's two stages should add up to its runs in one piece."""

    def differ(whole: Estimate, split: Estimate, allowed: float) -> bool:
        noise = 2 * math.hypot(whole.standard_error, split.standard_error)
        return abs(whole.value - split.value) > allowed + noise

    cost, fill = risk.cost_mean, risk.service.fill_rate
    if not (
        differ(cost, frozen.cost_mean, _RESTART_COST * cost.value)
        or differ(fill, frozen.fill_rate, _RESTART_FILL)
    ):
        return []
    return [
        f"Restarted from its lots at the revision, the frozen plan costs"
        f" {_amount(frozen.cost_mean.value)} and fills {frozen.fill_rate.value:.1%}, against"
        f" {_amount(cost.value)} and {fill.value:.1%} in one piece. Trust the difference between"
        " frozen and revised more than either figure."
    ]


def verdict(periods: int, cvar_saved: Estimate, means: PolicyMeans, *, changing: bool) -> str:
    if changing:
        return effects(periods, cvar_saved, means, _amount)
    return (
        f"Revising after period {periods} changes no release: either nothing departs from what was"
        " expected, or the later releases are frozen or at their limits."
    )


def effects(
    periods: int, cvar_saved: Estimate, means: PolicyMeans | Revision, money: Callable[[float], str]
) -> str:
    def saving(saved: Estimate, what: str) -> str:
        return _effect(saved, ("raises", "lowers"), what, money(abs(saved.value)))

    points = f"{100 * abs(means.fill_gained.value):.2f} points"
    return (
        f"Revising after period {periods} {saving(cvar_saved, 'the cost of the bad cases')}."
        f" It {saving(means.cost_saved, 'the mean cost')},"
        f" and {_effect(means.fill_gained, ('lowers', 'raises'), 'the fill rate', points)}."
    )


def _effect(change: Estimate, verbs: tuple[str, str], what: str, size: str) -> str:
    if change.low <= 0 <= change.high:
        return f"makes no clear difference to {what}"
    return f"{verbs[change.value > 0]} {what} by {size}"


def _amount(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
