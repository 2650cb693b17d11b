"""A scenario's changes and its outcome, in a planner's words."""

import datetime as dt
from collections.abc import Callable

from engine.planning.what_if.result import Figure, Outcome
from engine.study import ScenarioChange

Written = Callable[[float], str]


def change_in_words(change: ScenarioChange) -> str:
    count, station = abs(change.machines or 0), change.station
    machines = "machine" if count == 1 else "machines"
    if change.kind == "machines":
        more = "fewer" if (change.machines or 0) < 0 else "more"
        return f"{count:,} {more} {machines} at {station}"
    if change.kind == "down":
        which = f"{count:,} {machines}" if count else "All machines"
        return f"{which} at {station} down from {_when(change.start)} to {_when(change.end)}"
    assert change.factor is not None
    by = f"{'down' if change.factor < 1 else 'up'} {abs(change.factor - 1) * 100:,.6g}%"
    if change.kind != "demand":
        return f"{change.kind.replace('_', ' ').capitalize()} at {station} {by}"
    whose = f" for {change.product}" if change.product else ""
    return f"Demand{whose} {by}{_periods(change.first_period or 1, change.last_period)}"


def _when(moment: float | dt.date) -> str:
    if isinstance(moment, dt.datetime):
        return moment.isoformat(" ", "minutes")
    return str(moment) if isinstance(moment, dt.date) else f"day {moment:,.6g}"


def _periods(first: int, last: int | None) -> str:
    if last is None:
        return f" from period {first} on" if first > 1 else ""
    if last == 0:
        return " in periods now past"
    return f" in period {first}" if first == last else f" in periods {first} to {last}"


def verdict(outcome: Outcome, base: Outcome, money: Written) -> list[str]:
    """What a scenario's figures come to, or the base's."""
    if outcome.refusal:
        return [f"It does not apply: {outcome.refusal.rstrip('.?')}."]
    said, cost, fill = [], outcome.plan_cost, outcome.plan_fill_rate
    if cost and fill and cost.difference:
        costs = _gap(cost, money, "more", "less")
        fills = _gap(fill, lambda share: f"{100 * share:.2f}", "points higher", "points lower")
        said.append(f"The same plan costs {costs}, and its fill rate is {fills}.")
        if _falls(cost) and _falls(fill):
            said.append("That cost leaves out lateness, so it is no real saving.")
    target, cheapest = f"{100 * outcome.terms.fill_rate:.6g}%", outcome.cheapest_cost
    if cheapest is None:
        # Rounded down, so that it never reads as the fill rate that it falls short of.
        best = int(1000 * (outcome.best_fill_rate or 0)) / 10
        said.append(f"No plan found reaches a fill rate of {target}; the best gives {best:.1f}%.")
    elif cheapest.difference:
        gap = _gap(cheapest, money, "more", "less")
        said.append(f"Planned afresh, a fill rate of {target} costs {gap}.")
    else:
        new = "" if outcome is base else ", and is out of reach as things stand"
        said.append(f"A fill rate of {target} costs {money(cheapest.level.value)}{new}.")
    if cheapest and outcome.front:
        top = outcome.front.points[-1].score.fill_rate
        if top.low < outcome.terms.fill_rate:
            said.append("That fill rate is at the very limit of what any plan found can give.")
    return said


def _falls(figure: Figure) -> bool:
    return bool(figure.difference and figure.difference.value < 0 and not figure.within_noise)


def _gap(figure: Figure, written: Written, above: str, below: str) -> str:
    gap = figure.difference
    assert gap
    if gap.value == gap.reach == 0:
        return "exactly the same"
    if figure.within_noise:
        return "the same, within noise"
    return f"{written(abs(gap.value))} ± {written(gap.reach)} {above if gap.value > 0 else below}"
