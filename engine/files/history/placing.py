"""Decides whether entries are orders or a periodic table, and puts them into periods."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.demand.period import DAY, WEEK
from engine.errors import InputError
from engine.files.history.entries import Entries
from engine.files.history.grid import Grid, order_grid, own_grid
from engine.files.history.settings import Account, Settings
from engine.plurals import counted

_MOST_CELLS = 20_000_000
_SPARSEST = 20  # periods to each one that is numbered
_FULL, _DENSE = 0.9, 0.3  # shares of all products and periods that have a row


class Placed(NamedTuple):
    grid: Grid
    demand: np.ndarray
    """By (product, period), NaN where there is no entry. It ends with the last actual period."""
    forecast: np.ndarray
    """Likewise, but it may go on."""
    orders: bool
    """Nothing in a period means no demand, and not a gap."""


def usable(entries: Entries, account: Account) -> Entries:
    """Those that have a time, and a believable one."""
    timeless = np.isnan(entries.stamps.values)
    if lost := np.count_nonzero(timeless & entries.actual):
        account.cautions.append(f"Quantities that have no date or period were left out: {lost:,}.")
    entries = entries.without(timeless, "no date or period", account)
    if not entries.actual.any():
        raise InputError("there is no row with a product, a time and a quantity")
    stamps = entries.stamps.values
    distinct = np.unique(stamps[entries.actual])
    if not entries.stamps.dated or len(distinct) < 10:
        return entries
    # Such as 1900-01-01 for "unknown", or 2062 for 2026.
    few = max(len(distinct) // 50, 1)
    reach = max(distinct[-few - 1] - distinct[few], 2 * 366)
    strays = (stamps < distinct[few] - reach) | (stamps > distinct[-few - 1] + reach)
    strays &= ~entries.forecast | (stamps > distinct[-few - 1] + 10 * reach)
    if strays.any():
        day = np.datetime64(int(stamps[strays][0]), "D")
        account.cautions.append(f"Dates years away from all others, such as {day}, were left out.")
    return entries.without(strays, "its date is years away from all others", account)


def place(entries: Entries, shape: str, settings: Settings, account: Account) -> Placed:
    actual = entries.where(entries.actual)
    pairs = pd.unique(actual.stamps.values * len(entries.names) + actual.products)
    repeats = len(actual.rows) - len(pairs)
    grid, orders = _grid(entries, shape, repeats / len(actual.rows), settings)

    stamps, known = entries.stamps.values, ~np.isnan(entries.quantities)
    if ((stamps < stamps[known].min()) | (stamps > stamps[known].max())).any():
        account.notes.append("Periods with no quantity at all were left off the history's ends.")
    entries = entries.where(known)
    at = grid.indices(entries.stamps.values)
    first, last = at[~entries.forecast].min(), at[~entries.forecast].max()
    grid, at, width = grid.moved(int(first)), at - first, at.max() - first + 1
    if width * len(entries.names) > _MOST_CELLS:
        raise InputError(
            f"{counted(len(entries.names), 'product')} over {width:,} periods are too many;"
            " check the dates and the product's column, or choose longer periods"
        )

    def summed(chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        cell, size = (entries.products * width + at)[chosen], len(entries.names) * width
        counts = np.bincount(cell, minlength=size).reshape(-1, width)
        sums = np.bincount(cell, entries.quantities[chosen], size).reshape(-1, width)
        return np.where(counts > 0, sums, np.nan), counts

    demand, counts = summed(~entries.forecast)
    if orders:
        noun = grid.period.name if grid.period else "period"
        account.notes.append(f"Quantities were summed by {noun}.")
    elif len(shared := np.flatnonzero((counts > 1).any(axis=0))):
        account.cautions.append(
            f"A product has more than one quantity in {counted(len(shared), 'period')}, first in"
            f" {grid.name(shared[0])}. They were added up."
        )
    forecast, _ = summed(entries.forecast & (at >= 0))
    return Placed(grid, demand[:, : last - first + 1], forecast, orders)


def _grid(entries: Entries, shape: str, repeated: float, settings: Settings) -> tuple[Grid, bool]:
    stamps = entries.stamps
    distinct = np.unique(stamps.values[entries.actual]).astype(int)
    days = distinct.astype("datetime64[D]")
    if not stamps.dated:
        if (steps := np.diff(distinct)).sum() > _SPARSEST * len(distinct):
            before, after = distinct[steps.argmax() :][:2]
            raise InputError(f"the periods' numbers jump from {before} to {after}; check them")
        own: Grid | None = Grid(stamps.period or settings.period, None, int(distinct[0]))
    elif stamps.period:
        own = Grid(stamps.period, days[0].item())
    else:
        own = own_grid(days, stamps.ending)

    if shape == "orders":
        orders = repeated > 0 or settings.shape == "orders" or not _is_periodic(entries, own)
    else:  # a single column beside dates that come again and again is a list of orders
        orders = shape == "columns" and repeated > 0.25 and len(entries.names) == 1
    if own and not (orders and stamps.dated and not stamps.period):
        return own, orders
    if settings.period and not (own and own.period == settings.period):
        return order_grid(days, settings.period, settings.week_start), True
    if own and own.period and own.period.count == 1 and own.period.unit == "day":
        # So many single orders would often share a product and a day: these are daily sums.
        cells = len(entries.names) * (own.indices(distinct)[-1] + 1)
        daily = repeated < 0.01 and entries.actual.sum() >= _DENSE * cells
        own = own if daily or settings.period else None
    if own:
        return own, True
    period = WEEK if distinct[-1] - distinct[0] >= 21 else DAY
    return order_grid(days, period, settings.week_start), True


def _is_periodic(entries: Entries, grid: Grid | None) -> bool:
    """Whether a row for each product and period is meant, so that a missing one is a gap.

    It takes nearly all of those rows, and a sign that they are no orders: a zero, a forecast, or
    labels in place of dates.
    """
    actual = entries.where(entries.actual)
    labelled = entries.stamps.period or not entries.stamps.dated
    if not grid or not (labelled or entries.forecast.any() or (actual.quantities == 0).any()):
        return False
    at = pd.Series(grid.indices(actual.stamps.values)).groupby(actual.products)
    return len(actual.rows) >= _FULL * (at.max() - at.min() + 1).sum()
