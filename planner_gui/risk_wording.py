"""Bad cases and total costs in a planner's words."""

from collections.abc import Callable

from engine.estimate import Estimate
from engine.risk.result import Revision
from planner_gui.wording import (
    DOUBT,
    localised,
    margin,
    money,
    number,
    percent,
    significant,
    with_percent_sign,
)


def tail_share(level: float) -> str:
    return with_percent_sign(significant(100 * (1 - level), 4))


def tail_mean(level: float) -> str:
    """The CVaR."""
    return f"Mean of the worst {tail_share(level)}"


def doubted(figure: str, cautions: tuple[str, ...]) -> str:
    return f"{DOUBT} {figure}" if cautions else figure


def money_within(cost: Estimate) -> str:
    return f"{money(cost.value)} {margin(cost, money)}"


def chance(share: float) -> str:
    """A sample cannot show that something is impossible, or certain."""
    if share < 0.01:
        return f"under {percent(0.01, 0)}"
    return f"over {percent(0.99, 0)}" if share > 0.99 else percent(share, 0)


def worth_of(revision: Revision, when: str) -> str:
    """`when` names the period after which the plan is revised."""
    if revision.frozen == revision.revised:
        return localised(revision.verdict)  # it says why no release changes
    tail = _change(revision.cvar_saved, "the bad cases' cost", ("lowers", "raises"), money)
    mean = _change(revision.cost_saved, "the expected cost", ("lowers", "raises"), money)
    fill = _change(revision.fill_gained, "the fill rate", ("raises", "lowers"), _points, " points")
    return f"Against the frozen plan, revising after {when} {tail}. It {mean}, and {fill}."


def _change(
    gain: Estimate,
    what: str,
    verbs: tuple[str, str],
    written: Callable[[float], str],
    unit: str = "",
) -> str:
    """The first verb is for a gain, and the second for a loss."""
    if gain.low <= 0 <= gain.high:
        ends = f"from {written(abs(gain.low))}{unit} worse to {written(gain.high)} better"
        return f"makes no clear difference to {what} ({ends})"
    least, most = (written(end) for end in sorted((abs(gain.low), abs(gain.high))))
    return f"{verbs[gain.value < 0]} {what} by {written(abs(gain.value))}{unit} ({least} to {most})"


def _points(difference: float) -> str:
    return number(100 * difference, 2)
