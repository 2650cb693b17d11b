"""Finds routes in a table: a row for each step, or a row or a column for each product."""

import re
from dataclasses import dataclass

from engine.errors import InputError
from engine.files.workbook.draft import Draft, Origin, Record, fixed
from engine.files.workbook.page import Page
from engine.files.workbook.records import origin, rows_of
from engine.files.workbook.sheets import ROUTES

_ACROSS = re.compile(r"(step|station|op|operation|tool|s)?\W*(\d+)(\.0|st|nd|rd|th)?", re.I)
_WHOLE_ROUTE = re.compile(r"(process )?(route|routing|flow|stations|steps)", re.I)
_BETWEEN = re.compile(r"\s*(?:-+>|=>|[,;>→|]|\s[-–]\s)\s*")
_STEP_NUMBER = re.compile(r"(?:step|op|operation|seq|s)?[ .#_-]*(\d+(?:[.,]\d+)?)\.?", re.I)


@dataclass
class TypedStep:
    keys: Record
    origin: Origin
    number: float | None = None


def typed_routes(page: Page, draft: Draft) -> dict[int, list[TypedStep]]:
    """By the product's position in the draft, which gains those that are new."""
    table = page.table
    numbered = {
        key: ""
        for key in ("number", "station", "name")
        if key in table and key not in page.choices.columns and _ACROSS.fullmatch(table.header(key))
    }
    if numbered:
        page.remap(**numbered)
    if "number" not in page.table and "number" not in page.choices.columns:
        names = page.names("name")
        if all(map(_STEP_NUMBER.fullmatch, names)):  # "Operation" may hold names or numbers
            page.remap(number=page.table.header("name"), name="")
    if "product" not in page.table and "station" not in page.table:
        return _by_column(page, draft)
    return _by_row(page, draft)


def _by_column(page: Page, draft: Draft) -> dict[int, list[TypedStep]]:
    """A column for each product, with its stations down."""
    headers = [header for header in page.table.others if _holds_stations(page, header, draft)]
    if not headers or any(_ACROSS.fullmatch(h) or _WHOLE_ROUTE.fullmatch(h) for h in headers):
        return _by_row(page, draft)
    routes = {}
    numbers = [_number(label) for label in page.names("number")]
    for header in headers:
        at = draft.find_or_add("product", header)
        routes[at] = [
            TypedStep(_at_station(name, draft), fixed(page.place(index, header)), numbers[index])
            for index, name in enumerate(page.names(header))
            if name
        ]
    return routes


def _by_row(page: Page, draft: Draft) -> dict[int, list[TypedStep]]:
    rows = _down(page, draft) if "station" in page.table else _across(page, draft)
    routes: dict[int, list[TypedStep]] = {}
    for index, (name, steps) in enumerate(zip(_products(page, draft), rows, strict=True)):
        if not name:
            draft.fault(page.place(index, "product"), "needs a product's name")
            continue
        at = draft.find_or_add("product", name)
        if at in routes and "station" not in page.table:
            draft.fault(page.place(index, "product"), f'"{name}" has a route in an earlier row')
        routes.setdefault(at, []).extend(steps)
        draft.origins.setdefault(("product", at, "route"), fixed(page.place(index)))
    return routes


def _products(page: Page, draft: Draft) -> list[str]:
    if "product" in page.table:
        return page.names_filled_down("product", draft)
    known = list(draft.names("product").positions) or ["Product 1"]
    if len(known) > 1:
        raise InputError('has no column that names the product; head one "Product"')
    draft.note(f'No column names a product, so the route is that of "{known[0]}"')
    return known * len(page.table)


def _down(page: Page, draft: Draft) -> list[list[TypedStep]]:
    steps = []
    for index, row in enumerate(rows_of(page, ROUTES, draft)):
        label = row.pop("number", "")
        number = _number(label)
        if label and number is None:
            row.setdefault("name", label)
        if (kept := row.pop("yield", None)) is not None:
            row.setdefault("scrap_share", round(1 - kept, 12))
        steps.append([TypedStep(row, _blaming_station(origin(page, ROUTES, index)), number)])
    return steps


def _blaming_station(place: Origin) -> Origin:
    return lambda path: place(path or ("station",))


def _across(page: Page, draft: Draft) -> list[list[TypedStep]]:
    others = page.table.others
    numbered = [(int(found[2]), h) for h in others if (found := _ACROSS.fullmatch(h))]
    whole = [header for header in others if _WHOLE_ROUTE.fullmatch(header)]
    headers = [header for _, header in sorted(numbered)] or whole[:1]
    rest = [header for header in (*others, *page.read_unnamed()) if header not in headers]
    headers += [header for header in dict.fromkeys(rest) if _holds_stations(page, header, draft)]
    if not headers:
        raise InputError(
            'has no column of stations; head one "Station", or several "Step 1" and on'
        )
    rows: list[list[TypedStep]] = [[] for _ in range(len(page.table))]
    for header in headers:
        for index, cell in enumerate(page.names(header)):
            one = draft.names("station").find(cell)
            for name in filter(None, [cell] if one else _BETWEEN.split(cell)):
                rows[index].append(
                    TypedStep(_at_station(name, draft), fixed(page.place(index, header)))
                )
    return rows


def _number(label: str) -> float | None:
    found = _STEP_NUMBER.fullmatch(label)
    return float(found[1].replace(",", ".")) if found else None


def _at_station(name: str, draft: Draft) -> Record:
    at = draft.find("station", name)
    return {"station": name if at is None else draft.records("station")[at]["name"]}


def _holds_stations(page: Page, header: str, draft: Draft) -> bool:
    return any(draft.names("station").find(text) for text in page.table.texts(header))
