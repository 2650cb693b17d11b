"""Merges routes: a row for each step, or a row for each product with its stations across."""

import re
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import partial

from engine.errors import InputError
from engine.files.workbook.draft import Draft, Origin, Record, fixed
from engine.files.workbook.page import Page
from engine.files.workbook.records import origin, rows_of, update
from engine.files.workbook.sheets import ROUTES
from engine.files.workbook.times import completed

_REFERENCES = ("rework_to", "same_machine_as")
_ACROSS = re.compile(r"(step|station|op|operation|tool|s)?\W*(\d+)(\.0|st|nd|rd|th)?", re.I)
_WHOLE_ROUTE = re.compile(r"(process )?(route|routing|flow|stations|steps)", re.I)
_BETWEEN = re.compile(r"\s*(?:-+>|=>|[,;>→|]|\s[-–]\s)\s*")
_STEP_NUMBER = re.compile(r"\D*?(\d+(?:[.,]\d+)?)")


@dataclass
class _Step:
    keys: Record
    origin: Origin
    number: float | None = None


def merge_routes(page: Page, draft: Draft, *, adds_stations: bool = False) -> None:
    """A product that the table names gets its steps, and the others keep theirs."""
    table = page.table
    numbered = {
        key: ""
        for key in ("number", "station", "name")
        if key in table and key not in page.choices.columns and _ACROSS.fullmatch(table.header(key))
    }
    if numbered:
        page.remap(**numbered)
    rows = _down(page, draft) if "station" in page.table else _across(page, draft)
    routes: dict[int, list[_Step]] = {}
    for index, (name, steps) in enumerate(zip(_products(page, draft), rows, strict=True)):
        if not name:
            draft.fault(page.place(index, "owner"), "needs a product's name")
            continue
        at = draft.find_or_add("product", name)
        if at in routes and "station" not in page.table:
            draft.fault(page.place(index, "owner"), f'"{name}" has a route in an earlier row')
        routes.setdefault(at, []).extend(steps)
        draft.origins.setdefault(("product", at, "route"), fixed(page.place(index)))
    for at, steps in routes.items():
        if adds_stations:
            _add_stations(steps, draft)
        _replace_route(at, _in_order(steps, draft.records("product")[at]["name"], draft), draft)


def steps_of(product: Record) -> list[Record]:
    """As tables, even those that a study file gives as a station's name."""
    return [{"station": s} if isinstance(s, str) else s for s in product.get("route", ())]


def _products(page: Page, draft: Draft) -> list[str]:
    if "owner" in page.table:
        return page.names_filled_down("owner", draft)
    known = list(draft.names("product").positions) or ["Product 1"]
    if len(known) > 1:
        raise InputError('has no column that names the product; head one "Product"')
    draft.note(f'No column names a product, so the route is that of "{known[0]}"')
    return known * len(page.table)


def _down(page: Page, draft: Draft) -> list[list[_Step]]:
    steps = []
    for index, row in enumerate(rows_of(page, ROUTES, draft)):
        label = row.pop("number", "")
        found = _STEP_NUMBER.fullmatch(label)
        if label and not found:
            row.setdefault("name", label)
        if (kept := row.pop("yield", None)) is not None:
            row.setdefault("scrap_share", round(1 - kept, 12))
        number = float(found[1].replace(",", ".")) if found else None
        steps.append([_Step(row, _blaming_station(origin(page, ROUTES, index)), number)])
    return steps


def _blaming_station(place: Origin) -> Origin:
    return lambda path: place(path or ("station",))


def _across(page: Page, draft: Draft) -> list[list[_Step]]:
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
    rows: list[list[_Step]] = [[] for _ in range(len(page.table))]
    for header in headers:
        for index, cell in enumerate(page.names(header)):
            one = draft.names("station").find(cell)
            for name in filter(None, [cell] if one else _BETWEEN.split(cell)):
                at = draft.find("station", name)
                known = name if at is None else draft.records("station")[at]["name"]
                rows[index].append(_Step({"station": known}, fixed(page.place(index, header))))
    return rows


def _holds_stations(page: Page, header: str, draft: Draft) -> bool:
    return any(draft.names("station").find(text) for text in page.table.texts(header))


def _add_stations(steps: list[_Step], draft: Draft) -> None:
    for step in steps:
        if name := step.keys.get("station"):
            at = draft.find_or_add("station", name)
            step.keys["station"] = name = draft.records("station")[at]["name"]
            draft.note("With no sheet of stations, each has one machine", name)


def _in_order(steps: list[_Step], product: str, draft: Draft) -> list[_Step]:
    """Sorted by number, with references to those numbers turned into positions."""
    if all(step.number is None for step in steps):
        return steps
    steps = sorted(steps, key=lambda step: step.number or 0)
    positions = draft.step_numbers[product] = {}
    for position, step in enumerate(steps, start=1):
        if step.number is None:
            draft.fault(step.origin(("number",)), "needs a number, as the other steps have one")
        elif positions.setdefault(step.number, position) != position:
            draft.fault(step.origin(("number",)), f'"{product}" has two steps {step.number:g}')
    for step in steps:
        for key in _REFERENCES:
            if (number := step.keys.get(key)) in positions:
                step.keys[key] = positions[number]
            elif number is not None:
                draft.fault(step.origin((key,)), f'"{product}" has no step {number:g}')
    return steps


def _replace_route(at: int, steps: list[_Step], draft: Draft) -> None:
    """Steps that line up with the old route's keep what the table does not speak of."""
    product = draft.records("product")[at]
    name = product["name"]
    old = steps_of(product)
    moved = _lined_up([s["station"] for s in old], [s.keys.get("station", "") for s in steps])
    kept = {new: old[before - 1] for before, new in moved.items()}
    product["route"] = []
    for position, step in enumerate(steps, start=1):
        record = kept.get(position, {})
        for key in _REFERENCES:
            if (before := record.pop(key, None)) in moved:
                record[key] = moved[before]
            elif before and key not in step.keys:
                draft.note("Rework or dedication to a step that is gone is dropped", name)
                update(record, {"rework_share": None} if key == "rework_to" else {})
        found = draft.find("station", step.keys.get("station", ""))
        station = {} if found is None else draft.records("station")[found]
        note = partial(draft.note, subject=f"the route of {name}")
        update(record, completed(step.keys, station | record, note))
        draft.origins["product", at, "route", position - 1] = step.origin
        product["route"].append(record)
    for lot in draft.tables.get("snapshot", {}).get("lots", ()):
        if lot["product"] == name and moved.get(lot["step"]) != lot["step"]:
            earlier = max((new for was, new in moved.items() if was < lot["step"]), default=0)
            lot["step"] = moved.get(lot["step"], min(earlier + 1, len(steps)))
            draft.note("Lots in the fab stay at their step, or the next if it is gone", name)


def _lined_up(old: list[str], new: list[str]) -> dict[int, int]:
    """The new position of each old step that is still there, both from 1."""
    if old == new:
        return {position: position for position in range(1, len(old) + 1)}
    blocks = SequenceMatcher(None, old, new, autojunk=False).get_matching_blocks()
    return {a + n: b + n for a, b, size in blocks for n in range(1, size + 1)}
