"""The differences between two studies, for a planner to review before taking the second."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from engine.study.study import Study

NOTHING = "–"

_BY_NAME = ("station", "product", "plan", "calendar", "component", "scenario")
_MOST_LISTED = 8
_LABELS = {
    "process_minutes": "process time",
    "minutes_to_failure": "time to failure",
    "minutes_to_repair": "time to repair",
    "ar_garch": "variability",
    "beyond": "past the horizon",
}


class Change(NamedTuple):
    place: str
    before: str
    after: str


def changes(before: Study, after: Study) -> list[Change]:
    """Empty only if the two are equal."""
    old, new = before.to_dict(), after.to_dict()
    found: list[Change] = []
    for key in {**old, **new}:
        if key in _BY_NAME:
            found += _by_name(key, old.get(key, []), new.get(key, []))
        else:
            found += _compare((_label(key),), old.get(key), new.get(key))
    return found


def _by_name(noun: str, old_items: list[dict], new_items: list[dict]) -> Iterator[Change]:
    old, new = ({item["name"]: item for item in items} for items in (old_items, new_items))
    for name in {**old, **new}:
        place = f'{noun.capitalize()} "{name}"'
        if name not in old:
            yield Change(place, NOTHING, "added")
        elif name not in new:
            yield Change(place, "present", "removed")
        else:
            yield from _compare((place,), old[name], new[name])
    kept = [name for name in old if name in new], [name for name in new if name in old]
    if kept[0] != kept[1]:
        yield Change(f"Order of the {noun}s", *map(_worded, kept))


def _compare(place: tuple[str, ...], old: Any, new: Any) -> Iterator[Change]:
    if old == new:
        return
    if isinstance(old, dict) and isinstance(new, dict) and "dist" not in old:
        for key in {**old, **new}:
            if key == "route":
                yield from _routes(place, old[key], new[key])
            else:
                label = key if place[-1] in ("releases", "bill of materials") else _label(key)
                yield from _compare((*place, label), old.get(key), new.get(key))
        return
    text = ", ".join(place)
    words = _worded(old), _worded(new)
    if words[0] == words[1]:
        words = _apart(old, new)
    yield Change(text[:1].upper() + text[1:], *words)


def _routes(place: tuple[str, ...], old: list, new: list) -> Iterator[Change]:
    steps = [[s if isinstance(s, dict) else {"station": s} for s in route] for route in (old, new)]
    if len(old) != len(new):
        yield Change(", ".join((*place, "route")), f"{len(old)} steps", f"{len(new)} steps")
        return
    for number, (was, now) in enumerate(zip(*steps, strict=True), start=1):
        yield from _compare((*place, f"step {number} at {was['station']}"), was, now)


def _apart(old: Any, new: Any) -> tuple[str, str]:
    """For values whose short forms hide the difference."""
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        differing = sum(a != b for a, b in zip(old, new, strict=True))
        return _worded(old), f"{_worded(new)} ({differing:,} changed)"
    return _worded(old, digits=17), _worded(new, digits=17)


def _worded(value: Any, digits: int = 5) -> str:
    if value is None:
        return NOTHING
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.{digits}g}" if abs(value) < 1e5 else f"{value:.{max(digits - 5, 0)}f}"
    if isinstance(value, dict) and "dist" in value:
        spread = f" ± {_worded(value['sd'], digits)}" if "sd" in value else ""
        return f"{_worded(value['mean'], digits)}{spread} min, {value['dist']}"
    if isinstance(value, dict):
        return "; ".join(f"{_label(key)} {_worded(item, digits)}" for key, item in value.items())
    if isinstance(value, list):
        if any(isinstance(item, dict | list) for item in value):
            return f"{len(value):,} {'entry' if len(value) == 1 else 'entries'}"
        listed = ", ".join(_worded(item, digits) for item in value[:_MOST_LISTED]) or NOTHING
        return listed + (f", … ({len(value):,} in all)" if len(value) > _MOST_LISTED else "")
    return str(value)


def _label(key: str) -> str:
    return _LABELS.get(key, key.replace("_", " "))
