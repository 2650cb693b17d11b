"""Merges routes into a study."""

from difflib import SequenceMatcher
from functools import partial

from engine.files.workbook.draft import Draft, Record
from engine.files.workbook.page import Page
from engine.files.workbook.records import update
from engine.files.workbook.route_layouts import TypedStep, typed_routes
from engine.files.workbook.times import completed

_REFERENCES = ("rework_to", "same_machine_as")


def merge_routes(page: Page, draft: Draft, *, adds_stations: bool = False) -> None:
    """A product that the table names gets its steps, and the others keep theirs."""
    for at, steps in typed_routes(page, draft).items():
        if adds_stations:
            _add_stations(steps, draft)
        _replace_route(at, _in_order(steps, draft.records("product")[at]["name"], draft), draft)


def steps_of(product: Record) -> list[Record]:
    """As tables, even those that a study file gives as a station's name."""
    return [{"station": s} if isinstance(s, str) else s for s in product.get("route", ())]


def _add_stations(steps: list[TypedStep], draft: Draft) -> None:
    for step in steps:
        if name := step.keys.get("station"):
            at = draft.find_or_add("station", name)
            step.keys["station"] = name = draft.records("station")[at]["name"]
            draft.note("With no sheet of stations, each has one machine", name)


def _in_order(steps: list[TypedStep], product: str, draft: Draft) -> list[TypedStep]:
    """Sorted by number, with references to those numbers turned into positions."""
    if all(step.number is None for step in steps):
        return steps
    as_listed, steps = steps, sorted(steps, key=lambda step: step.number or 0)
    if steps != as_listed:
        draft.note("Steps are sorted by their numbers, which is not the order of the rows", product)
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


def _replace_route(at: int, steps: list[TypedStep], draft: Draft) -> None:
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
