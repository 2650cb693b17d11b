"""Keys that have no column, as rows of a dotted key and its value in JSON.

In `product."Logic".demand.weights.2`, a quoted name picks from a list by name, and a number by
position, from 1.
"""

import json
import re
from collections.abc import Iterator
from typing import Any

from engine.errors import KeyPath
from engine.files.workbook.draft import Draft, fixed
from engine.files.workbook.page import Page

_LONGEST_VALUE = 8_000  # a cell holds 32,767 characters
_PLAIN = r"[A-Za-z_]\w*"
_PART = re.compile(rf'"(?:[^"\\]|\\.)*"|\d+|{_PLAIN}')
_KEY = re.compile(rf"({_PART.pattern})(\.({_PART.pattern}))*")


def rows_for(parts: KeyPath, value: Any) -> Iterator[tuple[str, str]]:
    """Positions in `parts` count from 0."""
    text = _as_json(value)
    if isinstance(value, dict) and value:
        for key, item in value.items():
            yield from rows_for((*parts, key), item)
    elif isinstance(value, list) and len(text) > _LONGEST_VALUE:
        for position, item in enumerate(value):
            yield from rows_for((*parts, position), item)
    else:
        yield ".".join(map(_spelt, parts)), text


def _as_json(value: Any) -> str:
    return json.dumps(value, default=str).replace("  ", " \\u0020")


def _spelt(part: str | int) -> str:
    if isinstance(part, int):
        return str(part + 1)
    return part if re.fullmatch(_PLAIN, part, re.ASCII) else _as_json(part)


def merge_other_keys(page: Page, draft: Draft) -> None:
    rows = zip(page.table.texts("key"), page.table.texts("value"), strict=True)
    for index, (key, text) in enumerate(rows):
        try:
            value = json.loads(text)
        except (ValueError, RecursionError):
            value = text
        try:
            path = _put(draft.tables, _parts(key), value)
        except (LookupError, TypeError, ValueError, AttributeError):
            draft.fault(page.place(index, "key"), f"{key} names no place in this study")
        else:
            for length in range(2, len(path)):
                if isinstance(path[length - 1], str):
                    draft.origins.setdefault(path[:length], fixed(page.place(index)))
            draft.origins[path] = fixed(page.place(index))


def _parts(key: str) -> list[str | int]:
    if not _KEY.fullmatch(key):
        raise ValueError(key)
    return [
        int(part) - 1 if part.isdigit() else json.loads(part) if part[0] == '"' else part
        for part in _PART.findall(key)
    ]


def _put(holder: Any, parts: list[str | int], value: Any) -> KeyPath:
    path: list[str | int] = []
    for part, following in zip(parts, [*parts[1:], None], strict=True):
        fresh = value if following is None else [] if isinstance(following, int) else {}
        if isinstance(holder, dict):
            holder.setdefault(part, fresh)
        elif isinstance(part, str):
            part = [item["name"] for item in holder].index(part)
        elif part < 0:
            raise IndexError(part)
        elif part == len(holder):
            holder.append(fresh)
        # An empty table only says that there is one.
        if following is None and (value != {} or not isinstance(holder[part], dict)):
            holder[part] = value
        path.append(part)
        holder = holder[part]
    return tuple(path)
