"""What a planner should know about the series that were read."""

import numpy as np

from engine.demand.history import History
from engine.plurals import counted, in_quotes
from engine.study.fields import WEEKDAYS

_UNLIKELY = 1e-4


def summary(history: History) -> str:
    starts = history.starts()
    dates = f", the first starting on {starts[0]} and the last on {starts[-1]}" if starts else ""
    closed = [WEEKDAYS[day] for day in history.period.closed] if history.period else []
    return (
        f"The history has {counted(len(history.series), 'product')} over"
        f" {counted(history.periods, history.period_name)}{dates}."
        + (f" No date falls on {' or '.join(closed)}, so those are no gaps." if closed else "")
    )


def remarks(history: History) -> list[str]:
    groups: dict[str, list[str]] = {}
    for each in history.series:
        for remark in _about(np.array(each.observed)):
            groups.setdefault(remark, []).append(each.product)
        if each.own_forecast:
            ahead = ", reaching past the history," if each.forecast_ahead else ""
            groups.setdefault(f"Your own forecast{ahead} was read for", []).append(each.product)
    return [f"{remark} {in_quotes(names)}." for remark, names in groups.items()]


def _about(values: np.ndarray) -> list[str]:
    sold = np.flatnonzero(values)
    if not len(sold):
        return ["There is no demand at all for"]
    said = ["Most periods have no demand for"] if 2 * len(sold) < len(values) else []
    # The chance of a period without demand, while the product was on sale.
    idle = 1 - len(sold) / (sold[-1] - sold[0] + 3)
    if idle ** sold[0] < _UNLIKELY:
        said.append("Zeros, which were kept, suggest a late launch of")
    if idle ** (len(values) - 1 - sold[-1]) < _UNLIKELY:
        said.append("Zeros, which were kept, suggest the end of")
    return said
