"""Turns the quantities in periods into series: gaps are filled, and returns netted."""

import numpy as np

from engine.demand.history import Series, forecast_values
from engine.files.history.placing import Placed
from engine.files.history.settings import Account
from engine.plurals import counted, in_quotes, listed

_LEAST_ENDED = 3  # empty periods at the end, for a product to count as discontinued
_BLANKS_FOR_ZERO = 0.2
_NEIGHBOURS = 2  # on each side of a gap


def mend(names: list[str], placed: Placed, gaps: str | None, account: Account) -> list[Series]:
    grid, demand = placed.grid, placed.demand
    periods = demand.shape[1]
    zero = _empty_is_zero(placed, gaps, account)
    # A day is more like the same day of other weeks than like the day before.
    daily = grid.period and grid.start and (grid.period.unit, grid.period.count) == ("day", 1)
    cycle = 7 - len(grid.period.closed) if grid.period and daily else 1

    series, filled, late, ended, beyond = [], [], [], [], []
    for name, row, own in zip(names, demand, placed.forecast, strict=True):
        known = np.flatnonzero(~np.isnan(row))
        first, end = (0, periods) if zero else (int(known[0]), int(known[-1]) + 1)
        end = end if periods - end >= _LEAST_ENDED else periods
        values, unmatched = net_of_returns(np.nan_to_num(row))
        holes = [] if zero else (first + np.flatnonzero(np.isnan(row[first:end]))).tolist()
        for at in holes:
            values[at] = _estimate(values, known, at, cycle)
        series.append(
            Series(
                product=name,
                values=values.tolist(),
                life=(first, end),
                filled=tuple((at, values[at]) for at in holes),
                own_forecast=forecast_values(own),
            )
        )
        if holes:
            more = f" and {len(holes) - 1:,} more" if len(holes) > 1 else ""
            filled.append(f'"{name}" ({grid.name(holes[0])}{more})')
        if first:
            late.append(f'"{name}" ({grid.name(first)})')
        if end < periods:
            ended.append(f'"{name}" ({grid.name(end - 1)})')
        if unmatched:
            beyond.append(name)

    if filled:
        like = "same weekdays" if cycle > 1 else "periods"
        count = counted(sum(len(each.filled) for each in series), "gap")
        account.notes.append(
            f"Filled {count} with the mean of the nearest {like}: {listed(filled)}."
        )
    if late:
        account.notes.append(f"Taken as launched late, at the first quantity: {listed(late)}.")
    if ended:
        account.notes.append(f"Taken as discontinued after the last quantity: {listed(ended)}.")
    if below := int((demand < 0).sum()):
        account.notes.append(
            f"Returns exceeded demand in {counted(below, 'period')}. Demand there is 0, and the"
            " rest was taken off the periods before, or else after."
        )
    if beyond:
        account.cautions.append(
            f"Returns exceed all demand for {in_quotes(beyond)}, which is now 0."
        )
    return series


def net_of_returns(values: np.ndarray) -> tuple[np.ndarray, float]:
    """No value is left below 0, and the total stays, but for the returns that nothing matches."""
    if values.min() >= 0:
        return values, 0.0
    netted, owed = values.tolist(), 0.0
    for at in (*reversed(range(len(netted))), *range(len(netted))):
        netted[at], owed = max(netted[at] - owed, 0.0), max(owed - netted[at], 0.0)
    return np.array(netted), round(owed, 9)


def _empty_is_zero(placed: Placed, gaps: str | None, account: Account) -> bool:
    empty = np.isnan(placed.demand)
    between = np.logical_or.accumulate(~empty, axis=1)
    between &= np.logical_or.accumulate(~empty[:, ::-1], axis=1)[:, ::-1]
    # A pivot table never writes 0: it leaves cells empty, in rows that are otherwise there.
    blanks = (empty & between & ~empty.all(axis=0) if len(empty) > 1 else empty).sum(axis=1)
    sparse = (blanks >= np.maximum(_BLANKS_FOR_ZERO * between.sum(axis=1), 4)).any()
    pivot = sparse and not (placed.demand == 0).any()
    if gaps == "fill" or not (gaps or placed.orders or pivot):
        return False
    if empty.any():
        why = "" if gaps or placed.orders else ", since many cells are empty and none holds a 0"
        account.notes.append(
            f"Where a product has nothing in a period, its demand is 0{why}:"
            f" {empty.sum():,} of {empty.size:,} values."
        )
    return True


def _estimate(values: np.ndarray, known: np.ndarray, at: int, cycle: int) -> float:
    alike = known[(known - at) % cycle == 0]
    alike = alike if len(alike) else known
    place = int(np.searchsorted(alike, at))
    return float(values[alike[max(place - _NEIGHBOURS, 0) : place + _NEIGHBOURS]].mean())
