"""Finds lots by product and period in a table, whichever way it is laid out."""

import re
from typing import NamedTuple

from engine.errors import InputError
from engine.files.workbook.draft import Draft
from engine.files.workbook.names import is_total, unquoted
from engine.files.workbook.page import Page
from engine.files.workbook.periods import in_year, is_period, positions

_FILLER = re.compile(r"\(lots\)|\b(demand|forecast|releases?|starts|lots|product)\b", re.I)


class Entry(NamedTuple):
    product: str
    period: int | None
    """From 0. None stands for every period."""
    lots: float | None
    row: int
    key: str


def entries(page: Page, draft: Draft) -> list[Entry]:
    _settle_columns(page, draft)
    table = page.table
    if "product" in table and "lots" not in table:
        products = page.names_filled_down("product", draft)
        return [
            Entry(products[row], period, lots, row, key)
            for key, period in periods_across(page, draft).items()
            for row, lots in enumerate(page.numbers(key))
        ]
    if "product" in table:
        owners = {"lots": page.names_filled_down("product", draft)}
    else:
        owners = {key: [name] * len(table) for key, name in _products_across(page, draft).items()}
    labels = page.names_filled_down("period", draft)
    if "year" in page.table and "period" in page.table:
        years, heading = page.names_filled_down("year", draft), page.table.header("period")
        labels = [in_year(label, year, heading) for label, year in zip(labels, years, strict=True)]
    elif "year" in page.table:
        draft.note(page.about("Columns not used"), f'"{page.table.header("year")}"')
    periods = _periods_down(labels, page, draft)
    return [
        Entry(names[row], periods[row], lots, row, key)
        for key, names in owners.items()
        for row, lots in enumerate(page.numbers(key))
        if row in periods
    ]


def periods_across(page: Page, draft: Draft) -> dict[str, int]:
    """By header, for the columns that stand for one: the period."""
    headers = [header for header in page.table.others if is_period(header)]
    if not headers:
        raise InputError(
            'has no column of lots, and none headed by a period such as 1, "Week 1" or a date'
        )
    return positions(headers, "", page, draft)


def _settle_columns(page: Page, draft: Draft) -> None:
    """Mend what headers alone do not tell: "Week 1" is one period, and a product may be "Day"."""
    table, products = page.table, draft.names("product")
    free = [key for key in ("product", "period", "lots") if key not in page.choices.columns]
    mistaken = [
        key
        for key in free
        if key in table and (is_period(table.header(key)) or products.find(table.header(key)))
    ]
    if mistaken:
        page.remap(**dict.fromkeys(mistaken, ""))
    table = page.table
    spare = [h for h in table.others if not _product_of(h, draft) and not is_total(h)]
    if "product" in free and "product" not in table:
        unheaded = [header for header in spare if not is_period(header)]
        if named := [h for h in unheaded if any(map(products.find, table.texts(h)))]:
            page.remap(product=named[0])
    table = page.table
    across = [header for header in table.others if is_period(header)]
    if "product" in table and across and "period" not in table:
        if "lots" in free and "lots" in table:
            page.remap(lots="")
    elif "period" in free and "period" not in table:
        first = [h for h in spare[:1] if h in table.others]
        if first and all(map(is_period, table.texts(first[0]))) and "product" not in table:
            page.remap(period=first[0])
    elif "product" in table and "lots" in free and "lots" not in table and len(spare) == 1:
        page.remap(lots=spare[0])


def _product_of(header: str, draft: Draft) -> str:
    """As the header spells it, perhaps with a word such as "(lots)". Empty if it names none."""
    spellings = unquoted(header), _FILLER.sub("", header).strip()
    return next(filter(draft.names("product").find, spellings), "")


def _products_across(page: Page, draft: Draft) -> dict[str, str]:
    known = draft.names("product")
    headers = [header for header in page.table.others if _product_of(header, draft)]
    if headers:
        if "lots" in page.table:
            page.remap(lots="")
        return {header: _product_of(header, draft) for header in headers}
    if "lots" in page.table and len(known.positions) == 1:
        return {"lots": next(iter(known.positions))}
    some = ", ".join(list(known.positions)[:5])
    raise InputError(f'has no column "Product", and none headed by a product\'s name ({some})')


def _periods_down(labels: list[str], page: Page, draft: Draft) -> dict[int, int | None]:
    """By row. Rows of totals have none."""
    if "period" not in page.table:
        if "product" in page.table:
            draft.note(page.about("No column names a period, so each figure holds for every one"))
            return dict.fromkeys(range(len(labels)))
        draft.note(page.about("No column names a period, so the rows are periods 1, 2 and on"))
        return {row: row for row in range(len(labels))}
    for row, label in enumerate(labels):
        if is_total(label):
            draft.note(page.about("Totals not used"), f"row {page.table.rows[row]}")
        elif not is_period(label):
            cause = f'"{label}" is not a period such as 1, "Week 1" or a date'
            draft.fault(page.place(row, "period"), cause if label else "needs a period")
    draft.check()
    usable = [label for label in labels if is_period(label)]
    found = positions(usable, page.table.header("period"), page, draft) if usable else {}
    return {row: found[label] for row, label in enumerate(labels) if label in found}
