"""Inserting, moving and removing steps. Whatever refers to a step by its number follows it."""

from bisect import bisect_left
from collections.abc import Collection, Iterator

from planner_gui.edits import Tables, snapshot_lots, station_of

_REFERENCES = ("rework_to", "same_machine_as")


def insert_step(tables: Tables, product: int, at: int) -> None:
    """At the station of the step before it, and with that step's process time."""
    route = tables["product"][product]["route"]
    _renumber(tables, product, {old: old + 1 for old in range(at + 1, len(route) + 1)})
    like = route[at - 1]
    step: str | Tables = station_of(like)
    if isinstance(like, dict) and "process_minutes" in like:
        step = {key: like[key] for key in ("station", "per") if key in like}
        step["process_minutes"] = dict(like["process_minutes"])
    route.insert(at, step)


def swap_steps(tables: Tables, product: int, one: int, other: int) -> None:
    route = tables["product"][product]["route"]
    route[one], route[other] = route[other], route[one]
    _renumber(tables, product, {one + 1: other + 1, other + 1: one + 1})


def remove_steps(tables: Tables, product: int, positions: Collection[int]) -> None:
    """Rework and waiting lots go on to the next step that is left, or else to the last."""
    route = tables["product"][product]["route"]
    for position in sorted(positions):
        _hand_on_dedication(route, position)
    kept = [at for at in range(len(route)) if at not in positions]
    numbers = {at + 1: min(bisect_left(kept, at) + 1, len(kept)) for at in range(len(route))}
    route[:] = [route[at] for at in kept]
    _renumber(tables, product, numbers)


def _hand_on_dedication(route: list, leaving: int) -> None:
    """The steps that were tied to one machine through this step stay tied to one another."""
    step = route[leaving]
    heir = step.get("same_machine_as") if isinstance(step, dict) else None
    for number, later in enumerate(route, start=1):
        if isinstance(later, dict) and later.get("same_machine_as") == leaving + 1:
            if heir is None:
                del later["same_machine_as"]
                heir = number
            else:
                later["same_machine_as"] = heir


def _renumber(tables: Tables, product: int, numbers: dict[int, int]) -> None:
    for table, key in _step_numbers(tables, tables["product"][product]):
        table[key] = numbers.get(table[key], table[key])


def _step_numbers(tables: Tables, product: Tables) -> Iterator[tuple[Tables, str]]:
    for step in product["route"]:
        if isinstance(step, dict):
            yield from ((step, key) for key in _REFERENCES if key in step)
    for lot in snapshot_lots(tables):
        if lot.get("product") == product["name"] and "step" in lot:
            yield lot, "step"
