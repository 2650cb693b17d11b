"""Bad cases and total costs in a planner's words."""

from engine.estimate import Estimate
from planner_gui.wording import DOUBT, margin, money


def tail_share(level: float) -> str:
    return f"{100 * (1 - level):.4g}%"


def tail_mean(level: float) -> str:
    """The CVaR."""
    return f"Mean of the worst {tail_share(level)}"


def doubted(figure: str, cautions: tuple[str, ...]) -> str:
    return f"{DOUBT} {figure}" if cautions else figure


def money_within(cost: Estimate) -> str:
    return f"{money(cost.value)} {margin(cost, money)}"


def chance(share: float) -> str:
    """A sample cannot show that something is impossible, or certain."""
    return "under 1%" if share < 0.01 else "over 99%" if share > 0.99 else f"{share:.0%}"
