"""Lays tables out as a person would write them, so that a small edit makes a small diff.

tomli-w spells the keys and values. Its own layout gives every number in a list a line, and every
distribution a heading.
"""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

import tomli_w

_WIDTH = 100
_INDENT = "    "


def lay_out(data: Mapping[str, Any]) -> str:
    return "\n".join(_body("", data)).lstrip("\n") + "\n"


def _body(prefix: str, table: Mapping[str, Any]) -> Iterator[str]:
    headed = [key for key, value in table.items() if _has_heading(prefix, key, value)]
    for key, value in table.items():
        if key not in headed:
            yield from _entry(key, value)
    for key in headed:
        name, value = prefix + _key(key), table[key]
        for item in value if isinstance(value, list) else [value]:
            yield ""
            yield f"[[{name}]]" if isinstance(value, list) else f"[{name}]"
            yield from _body(f"{name}.", item)


def _has_heading(prefix: str, key: str, value: Any) -> bool:
    if not prefix:
        return isinstance(value, dict) or (isinstance(value, list) and _all_tables(value))
    if not isinstance(value, dict):
        return False
    # An inline table cannot be broken over lines.
    return key == "demand" or len(f"{_key(key)} = {_inline(value)}") > _WIDTH


def _all_tables(items: list[Any]) -> bool:
    return all(isinstance(item, dict) for item in items)


def _entry(key: str, value: Any) -> Iterator[str]:
    if not isinstance(value, list):
        yield f"{_key(key)} = {_inline(value)}"
        return
    items = list(map(_inline, value))
    if len(line := f"{_key(key)} = [{', '.join(items)}]") <= _WIDTH:
        yield line
        return
    yield f"{_key(key)} = ["
    one_a_line = any(isinstance(item, dict) for item in value)
    row = ""
    for item in items:
        if row and (one_a_line or len(f"{_INDENT}{row} {item},") > _WIDTH):
            yield _INDENT + row
            row = ""
        row = f"{row} {item},".lstrip()
    yield _INDENT + row
    yield "]"


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(k)} = {_inline(v)}" for k, v in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    return _scalar(value)


# A full-size fab repeats the same few keys and values tens of thousands of times.
@lru_cache(maxsize=4096, typed=True)
def _scalar(value: Any) -> str:
    return tomli_w.dumps({"_": value}).removeprefix("_ = ").removesuffix("\n")


@lru_cache(maxsize=256)
def _key(key: str) -> str:
    return tomli_w.dumps({key: 0}).removesuffix(" = 0\n")
