"""A saving in a planner's words."""

from collections.abc import Callable

from engine.planning.baselines.savings import Saving

Writer = Callable[[float], str]


def verdict(saving: Saving, aim: float, money: Writer, percent: Writer) -> str:
    """`aim` is the fill rate that the plan was meant to reach."""
    fill, amount = saving.score.fill_rate, saving.amount
    # Fresh random numbers move a fill rate a little, which is no failure to reach the aim.
    short = fill.high + max(fill.reach, 0.005) < aim
    where = f"{'It gets only to' if short else 'At'} {percent(fill.value)}"
    where += ", where" if short else ","
    if amount is None:
        return f"{where} the front has no plan: its best reaches {percent(saving.front_fill_rate)}."
    size = f"{money(abs(amount.value))} ± {money(amount.reach)}"
    share = percent(abs(saving.share or 0))
    if amount.low > 0:
        said = f"saves {size}, or {share}"
    elif amount.high < 0:
        said = f"saves nothing: it costs {size} more" + f", or {share}" * bool(saving.share)
    elif amount.reach:
        said = f"saves nothing clear: {size} {'less' if amount.value > 0 else 'more'}"
    else:
        said = "saves nothing: it costs the same"
    if saving.front_fill_rate > fill.value:
        said += f", and delivers {percent(saving.front_fill_rate)}"
    return f"{where} the front {said}."
