"""Turns what validation found into faults that a planner can act on."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from engine.errors import Fault, InputError, KeyPath
from engine.study.fields import KeyFault, shown, suggestion

_MOST_FAULTS = 1_000
_NAMED_TABLES = (
    *("station", "product", "plan", "calendar"),
    *("transport", "downtime", "component", "scenario"),
)
# What an item of each list is called. The others go by period.
_ITEMS = {
    "route": "step",
    "setups": "change",
    "changes": "change",
    "maintenance": "entry",
    "hot_lots": "entry",
    "shifts": "shift",
    "holidays": "holiday",
    "lots": "row",
}
_EXPECTED = {"tuple_type": "a list", "model_type": "a table", "dict_type": "a table"}


def faults_from(error: ValidationError, model: type[BaseModel]) -> Iterator[tuple[KeyPath, str]]:
    for item in error.errors(include_url=False):
        path, kind, context = item["loc"], item["type"], item.get("ctx", {})
        if isinstance(context.get("error"), InputError):
            yield from (((*path, *each.path), each.cause) for each in context["error"].faults)
        elif kind == "value_error":
            raised = context["error"]
            yield ((*path, raised.key) if isinstance(raised, KeyFault) else path), str(raised)
        elif kind == "extra_forbidden":
            yield path, f"is not a known key{suggestion(str(path[-1]), _keys(model, path[:-1]))}"
        elif kind == "missing":
            yield path, "is missing"
        elif kind == "too_long":
            yield path, f"may have at most {context['max_length']:,} entries"
        elif kind == "tuple_type" and len(path) == 1:
            yield path, f"must be a list of tables, each headed [[{path[0]}]]"
        elif kind in _EXPECTED:
            yield path, f"must be {_EXPECTED[kind]}, not {shown(item['input'])}"
        else:
            yield path, item["msg"]


def first_faults(*found: Iterable[tuple[KeyPath, str]]) -> list[tuple[KeyPath, str]]:
    """Checks are lazy, so that a vast study that is wrong throughout is still refused quickly."""
    first = list(islice(chain(*found), _MOST_FAULTS + 1))
    if len(first) > _MOST_FAULTS:
        first[-1] = (), f"there are more faults than these {_MOST_FAULTS:,}"
    return first


def place_faults(found: Iterable[tuple[KeyPath, str]], data: Mapping[str, Any]) -> list[Fault]:
    return [Fault(_place(path, data), cause, path) for path, cause in found]


def _keys(model: Any, path: KeyPath) -> list[str]:
    """The keys that the table at `path` may have."""
    fields = {field.alias or name: field for name, field in model.model_fields.items()}
    for position, key in enumerate(path):
        if isinstance(key, str):
            annotation = fields[key].annotation
            inner = get_args(annotation) or (annotation,)
            return _keys(inner[0], path[position + 1 :])
    return list(fields)


def _place(path: KeyPath, data: Mapping[str, Any]) -> str:
    """("product", 0, "route", 2, "station") reads 'product "Wafer", route, step 3, station'."""
    parts: list[str] = []
    for position, key in enumerate(path):
        before = path[position - 1] if position else None
        if isinstance(key, str):
            if isinstance(before, str):
                parts[-1] += f".{key}"
            else:
                parts.append(key)
        elif not position:
            parts.append(f"entry {key + 1}")
        elif position == 1 and before in _NAMED_TABLES:
            tables = data[str(before)]
            table = tables[key] if isinstance(tables, list | tuple) else None
            name = table.get("name") if isinstance(table, dict) else None
            parts[-1] += f" {shown(name) if name and isinstance(name, str) else key + 1}"
        else:
            parts.append(f"{_ITEMS.get(str(before), 'period')} {key + 1}")
    return ", ".join(parts)
