"""Tells a history's shape, and which of its columns hold the products and their quantities."""

import re
from dataclasses import dataclass, field

import numpy as np

from engine.errors import InputError
from engine.files.history.cells import Cells
from engine.files.history.form import is_descriptive, is_total, split_forecast, words
from engine.files.history.stamps import stamps_of_headers
from engine.files.history.time_columns import TimeColumns, find_time, is_about_time
from engine.plurals import in_quotes

_OWN = ("quantity", "forecast")
_STAND_INS = re.compile(r"id|code|name|description|family|category|group|model|type")
_OUTRIGHT = re.compile("quantit|qty|demand|actual|menge")
_VAGUE = re.compile("value|amount|revenue")  # a quantity only where no other column is one
_KINDS = re.compile(r"actuals?|demand|sales?|orders?|history|shipped|returns?|returned|credit")
_WEEKDAY = re.compile(r"(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    """Columns by their keys in the table."""

    shape: str
    values: list[str] = field(default_factory=list)
    """One for each product or period; for orders, the quantity and perhaps the forecast."""
    time: TimeColumns | None = None
    product: str | None = None
    kind: str | None = None
    """Says whether a row is demand, a return or a forecast."""

    @property
    def keys(self) -> list[str]:
        named = [key for key in (self.product, self.kind) if key]
        return [*(self.time.keys if self.time else ()), *named, *self.values]


def find_layout(cells: Cells, shape: str | None) -> Layout:
    time = find_time(cells)
    free = [key for key in cells.keys if not (time and key in time.keys)]
    product = "product" if cells.is_sure("product") and shape != "columns" else None
    if product and cells.is_sure("quantity"):  # a long list's order numbers need no look
        free = [key for key in free if key in _OWN or not _is_beside_the_point(cells.header(key))]
    free = [
        key for key in free if key != product and (key in _OWN or not is_about_time(cells, key))
    ]
    texts = [key for key in free if not _is_quantity(cells, key) and cells.holds_names(key)]
    kind = next((key for key in texts if _holds_kinds(cells, key)), None)
    if kind and not product and len(texts) == 1:
        product, kind = kind, None  # "Actual" and "Forecast" of the only product
    numbers = [key for key in free if key not in texts and _may_hold_quantities(cells, key)]
    texts = [key for key in texts if key != kind and not cells.mostly(key, _WEEKDAY.fullmatch)]
    values = [key for key in numbers if not is_descriptive(cells.header(key))]
    values = values or [key for key in numbers if _VAGUE.search(words(cells.header(key)))]
    if not any(_is_quantity(cells, key) or cells.sample(key) for key in values):
        raise InputError("no column holds quantities")

    if shape in (None, "rows") and (across := _across(cells, values, texts, time, product, shape)):
        if not product and time and not time.dates and time.key != "year":
            product = time.key  # names such as M1, which only looked like periods
        others = [key for key in numbers if key not in across and key == cells.keys[0]]
        product = product or _product(cells, texts, ask=False) or next(iter(others), None)
        years = TimeColumns("year") if cells.is_sure("year") else None
        return Layout("rows", across, years, product, kind)

    sure = cells.is_sure("quantity") and "quantity" in numbers
    demands = ["quantity"] if sure else [key for key in values if not _is_forecast(cells, key)]
    if len(demands) > 1:
        demands = [key for key in demands if not is_total(cells.header(key))] or demands
    if not product and shape != "columns" and (len(demands) == 1 or shape == "orders"):
        product = _product(cells, texts, ask=True)
    if product or shape == "orders":
        forecasts = [key for key in numbers if _is_forecast(cells, key)]
        forecasts.sort(key=lambda key: key != "forecast")
        return Layout("orders", [_quantity(cells, demands), *forecasts[:1]], time, product, kind)

    if shape is None and not time and cells.keys[0] in texts and len(demands) > 1:
        raise InputError(
            f'column "{cells.header(cells.keys[0])}" could name products or periods, and the other'
            " headers are no dates; answer with --shape rows (a row per product) or --shape columns"
            " (a column per product), or choose it as the product's or the period's column"
        )
    if shape is None and time and not (texts or sure) and _is_code(cells, time, demands):
        raise InputError(
            f'dates repeat, and column "{cells.header(demands[0])}" could name products; answer'
            f' with --column "product={cells.header(demands[0])}", or --shape columns if it is one'
        )
    # "Wafers" beside "Chips" is one more product, but "Quantity" beside "Weight" is the only one.
    outright = shape is None and _OUTRIGHT.search(words(cells.header("quantity")))
    if sure and (outright or cells.is_chosen("quantity")):
        values = ["quantity", *(key for key in values if _is_forecast(cells, key))]
    return Layout("columns", values, time, kind=kind)


def _across(
    cells: Cells,
    values: list[str],
    texts: list[str],
    time: TimeColumns | None,
    product: str | None,
    shape: str | None,
) -> list[str]:
    """The columns that are periods, if periods run across."""
    named = bool(product or texts)
    if shape is None and time and not product and (time.dates or cells.is_sure("period")):
        return []
    values = [key for key in values if not is_total(cells.header(key))]
    headers = [split_forecast(cells.bare_header(key))[0] for key in values]
    stamps = stamps_of_headers(headers, cells.choices) if len(values) > 1 else None
    if stamps is None:
        unlabelled = not time and not cells.is_sure("quantity") and len(values) > 2
        in_order = bool(product) or (cells.headless and (named or len(cells.table) == 1))
        return values if shape or (unlabelled and in_order) else []
    by_year = time and time.key == "year" and stamps.period
    spelt_out = stamps.dated and not all(map(str.isdecimal, headers))
    plain = spelt_out or by_year or (stamps.period and (time or len(values) > len(cells.table)))
    if shape or plain or (named and not time) or product:
        return [key for key, value in zip(values, stamps.values, strict=True) if ~np.isnan(value)]
    return []


def _product(cells: Cells, texts: list[str], ask: bool) -> str | None:
    """Where no header says "product"."""
    if not cells.may_be("product"):
        return None
    likely = [key for key in texts if not is_descriptive(cells.header(key))]
    if "product" in likely:
        return "product"
    likely = likely or [key for key in texts if _STAND_INS.fullmatch(words(cells.header(key)))]
    if not ask:
        return next(iter(likely or texts), None)
    likely = [key for key in likely if np.mean(cells.texts(key) != "") > 0.5]
    if len(likely) > 1:
        raise _which(cells, likely, "product")
    return next(iter(likely), None)


def _quantity(cells: Cells, demands: list[str]) -> str:
    if not demands:
        raise InputError("there is a forecast, but no column of actual demand")
    if len(demands) > 1 and "quantity" not in demands:
        raise _which(cells, demands, "quantity")
    return "quantity" if "quantity" in demands else demands[0]


def _which(cells: Cells, keys: list[str], wanted: str) -> InputError:
    headers = [cells.header(key) for key in keys]
    return InputError(
        f"any of the columns {in_quotes(headers)} could hold the {wanted};"
        f' choose one, as with --column "{wanted}={headers[0]}"'
    )


def _is_code(cells: Cells, time: TimeColumns, demands: list[str]) -> bool:
    """Whether the first column of numbers tells apart the rows that share a time."""
    if len(demands) < 2:
        return False
    times = set(zip(*map(cells.texts, time.keys), strict=True))
    return max(len(times), len(set(cells.texts(demands[0])))) <= 0.6 * len(cells.table)


def _is_beside_the_point(header: str) -> bool:
    """A status or a category may tell demand from forecasts."""
    return is_descriptive(header) and words(header) not in ("status", "category")


def _is_quantity(cells: Cells, key: str) -> bool:
    return key in _OWN and cells.is_sure(key)


def _may_hold_quantities(cells: Cells, key: str) -> bool:
    return _is_quantity(cells, key) or cells.holds_numbers(key) or not cells.sample(key)


def _is_forecast(cells: Cells, key: str) -> bool:
    if key == "forecast" and cells.is_chosen(key):
        return True
    return split_forecast(cells.header(key))[1]


def _holds_kinds(cells: Cells, key: str) -> bool:
    def is_kind(text: str) -> bool:
        bare, forecast = split_forecast(text)
        return (forecast and not bare) or bool(_KINDS.fullmatch(words(bare)))

    return cells.mostly(key, is_kind, 0.99)
