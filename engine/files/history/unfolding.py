"""Unfolds a table of each shape into entries."""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.files.history.cells import HEADER_ADVICE, Cells
from engine.files.history.entries import UNNAMED, Entries
from engine.files.history.form import is_return, is_usual, split_forecast
from engine.files.history.settings import Account
from engine.files.history.shapes import Layout
from engine.files.history.stamps import Stamps, stamps_of_headers, stamps_of_labels
from engine.files.history.time_columns import read_stamps, read_years

_MOST = 1e15
_OWN = ("own", "your own", "our", "my", "planner")
_IN_ORDER = "There are no dates, so periods were taken in the table's order, oldest first."


def unfold(cells: Cells, layout: Layout, account: Account) -> Entries:
    """Entries come column by column."""
    table = cells.table
    quantities = np.stack([_quantities(cells, key) for key in layout.values])
    column, row = np.indices(quantities.shape).reshape(2, -1)
    forecast = np.zeros(quantities.shape, bool)
    if layout.kind:
        kinds, texts = pd.factorize(cells.texts(layout.kind))
        forecast |= np.array([split_forecast(text)[1] for text in texts])[kinds]
        returned = np.array([is_return(text) for text in texts])[kinds]
        quantities = np.where(returned, -np.abs(quantities), quantities)

    if layout.shape == "columns":
        names, products = [_column_name(cells, layout, key) for key in layout.values], column
        stamps = _row_stamps(cells, layout, np.zeros(len(table), int), account)
        repeats = _repeated_rows(stamps, quantities) if layout.time else np.zeros(len(table), bool)
        entries = Entries(
            names, products, stamps.at(row), quantities.ravel(), forecast.ravel(), table.rows[row]
        )
        return entries.without(repeats[row], "repeats an earlier row", account)

    names, codes = _row_names(cells, layout)
    if layout.shape == "orders":
        forecast[1:] = True
        stamps = _row_stamps(cells, layout, codes, account).at(row)
    else:
        headers, marks = zip(
            *map(split_forecast, map(cells.bare_header, layout.values)), strict=True
        )
        forecast |= np.array(marks)[:, None]
        stamps = _column_stamps(cells, list(headers), column, row, account)
    return Entries(names, codes[row], stamps, quantities.ravel(), forecast.ravel(), table.rows[row])


def _quantities(cells: Cells, key: str) -> np.ndarray:
    numbers = cells.table.numbers(key)
    if len(vast := np.flatnonzero(np.abs(numbers) > _MOST)):
        place = cells.table.place(int(vast[0]), key)
        raise InputError(f"{place}: {numbers[vast[0]]:g} is too large for a quantity")
    return numbers


def _column_name(cells: Cells, layout: Layout, key: str) -> str:
    header = cells.header(key)
    if key == "forecast" and cells.is_chosen(key) and not split_forecast(header)[1]:
        return "forecast"
    bare, marked = split_forecast(header)
    if (
        marked
        and len(layout.values) == 2
        and (bare.casefold() in _OWN or is_usual(bare, "quantity"))
    ):
        return "forecast"
    return UNNAMED if cells.headless and len(layout.values) == 1 else header


def _row_names(cells: Cells, layout: Layout) -> tuple[list[str], np.ndarray]:
    table = cells.table
    if not layout.product:
        if layout.shape == "orders" or layout.time or len(table) == 1:
            return [UNNAMED], np.zeros(len(table), int)
        return [f"Row {row}" for row in table.rows], np.arange(len(table))
    texts = cells.texts(layout.product)
    if layout.shape == "rows" and (layout.kind or layout.time):
        # A name stands beside the first of its rows only, as merged cells leave it.
        texts = texts[np.maximum.accumulate(np.where(texts != "", np.arange(len(texts)), 0))]
    codes, names = pd.factorize(texts)
    listed = names.tolist()
    if all(not name or split_forecast(name) == ("", True) for name in listed):
        raise InputError(f'column "{cells.header(layout.product)}" names no product')
    return listed, codes


def _row_stamps(cells: Cells, layout: Layout, products: np.ndarray, account: Account) -> Stamps:
    if layout.time:
        return read_stamps(cells, layout.time, products)
    if layout.shape == "orders" and (not layout.product or np.bincount(products).max() < 2):
        raise InputError("no column holds dates or periods; choose one with --column date=HEADER")
    account.notes.append(_IN_ORDER)
    return Stamps(pd.Series(products).groupby(products).cumcount().to_numpy(float) + 1)


def _column_stamps(
    cells: Cells, headers: list[str], column: np.ndarray, row: np.ndarray, account: Account
) -> Stamps:
    stamps = stamps_of_headers(headers, cells.choices)
    if stamps is None:
        account.notes.append(_IN_ORDER)
        return Stamps(column + 1.0)
    if not stamps.dated and cells.is_sure("year"):  # a row per year, with its months across
        order = np.lexsort((column, row))
        texts, years = np.array(headers, object)[column], read_years(cells, "year")[row]
        if by_year := stamps_of_labels(texts[order], years=years[order]):
            return replace(by_year, values=by_year.values[np.argsort(order)])
    steps = np.diff(stamps.values)
    numbered = all(map(str.isdecimal, headers)) and not stamps.dated
    if numbered and (steps < 0).any() and (steps > 0).any():
        raise InputError(f"the header's numbers are no periods in order; {HEADER_ADVICE}")
    return stamps.at(column)


def _repeated_rows(stamps: Stamps, quantities: np.ndarray) -> np.ndarray:
    """In a table of one row for each period, the same row again was pasted twice.

    Where rows often share a date they are orders, and two may well be alike.
    """
    frame = pd.DataFrame(np.vstack([stamps.values, quantities]).T)
    same_time = frame[0].duplicated().to_numpy() & ~np.isnan(stamps.values)
    if not same_time.any():
        return same_time
    alike = frame.duplicated().to_numpy() & same_time
    return alike & ((same_time & ~alike).mean() <= 0.05)
