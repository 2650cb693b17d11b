"""Decides whether a column's dates, such as 03/04/26, have the day, month or year first."""

import datetime as dt
from collections.abc import Sequence

import numpy as np

from engine.tables.date_parts import DAY, Dates, Moments
from engine.tables.faults import quoted
from engine.tables.form import DATE_ORDERS, Question
from engine.tables.parsed import Context

ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}

_LEAST_IN_A_SERIES = 4


def possible_orders(groups: Sequence[Dates]) -> dict[str, Moments]:
    """The orders under which the most cells are dates, each with those dates."""
    short_years = all(each.width("last") == 2 and each.width("first") == 2 for each in groups)
    readings = {
        order: np.concatenate([each.days(order) for each in groups])
        for order in DATE_ORDERS
        if short_years or order != "ymd"
    }
    failures = {order: np.isnat(days).sum() for order, days in readings.items()}
    best = {
        order: readings[order] for order in readings if failures[order] == min(failures.values())
    }
    marks = {each.layout.words["mark"] for each in groups}
    if marks == {"."} and "dmy" in best:
        best.pop("mdy", None)
    if "ymd" in best and len(best) > 1:
        # The year seldom comes first, unless with dashes. A wrong order scatters the dates widely.
        own = _span(best["ymd"])
        other = min(_span(days) for order, days in best.items() if order != "ymd")
        if not (own <= 3 * other if marks == {"-"} else 3 * own < other):
            del best["ymd"]
    return best


def date_order(
    groups: Sequence[Dates], texts: Sequence[str], context: Context
) -> tuple[str, list[str]]:
    """With a note, if it took more than the column's own cells to tell."""
    chosen = context.choices.date_order
    if chosen and (chosen != "ymd" or all(each.width("last") == 2 for each in groups)):
        return chosen, []
    readings = possible_orders(groups)
    first, *rest = readings.values()
    differs = np.zeros(len(first), bool)
    for days in rest:
        differs |= days.view(np.int64) != first.view(np.int64)
    if not differs.any():
        return next(iter(readings)), []
    regular = [order for order, days in readings.items() if _is_regular(days)]
    if (order := context.order_elsewhere()) in readings:
        reason = "as in the other columns"
    elif len(regular) == 1:
        order, reason = regular[0], "since only then are they evenly spaced"
    else:
        at = int(np.argmax(differs & ~np.isnat(first)))
        example = texts[np.concatenate([each.places for each in groups])[at]]
        options = [(order, _spelt(days[at])) for order, days in readings.items()]
        doubt = "its day or its month" if "ymd" not in readings else "its day, month or year"
        cause = f"the dates leave open whether {quoted(example)} has {doubt} first"
        raise Question(cause, "date_order", options, context.header)
    assert order is not None
    read = f'The dates in column "{context.header}" were read with the {ORDER_NAMES[order]}'
    return order, [f"{read}, {reason}."]


def _span(days: Moments) -> int:
    known = days[~np.isnat(days)].view(np.int64)
    return int(np.ptp(known)) // DAY if len(known) else 0


def _is_regular(days: Moments) -> bool:
    """A step of so many days, or the same day of every so many months."""
    distinct = np.unique(days[~np.isnat(days)])
    if len(distinct) < _LEAST_IN_A_SERIES:
        return False
    months = distinct.astype("datetime64[M]")
    monthly = len(set(np.diff(months))) == 1 and len(set(distinct - months)) == 1
    return monthly or len(np.unique(np.diff(distinct))) == 1


def _spelt(moment: np.datetime64) -> str:
    if np.isnat(moment):
        return "no date"
    day = dt.date.fromisoformat(str(moment)[:10])
    return f"{day.day} {day:%B %Y}"
