"""Reads the table of public members in docs/python.md, and finds each one in the code."""

import inspect
import re
import typing
from functools import reduce
from pathlib import Path

import engine

PAGE = Path(__file__).parents[2] / "docs" / "python.md"


def listed_members():
    """Pairs such as ("PlanRisk.service", "miss_chance"). "Plan()" is a public constructor."""
    table = PAGE.read_text(encoding="utf-8").partition("\n## Members\n")[2]
    for left, right in re.findall(r"^\| (`.+?) \| (.*) \|$", table, re.MULTILINE):
        for path in re.findall("`(.+?)`", left):
            yield from ((path, name) for name in re.findall("`(.+?)`", right))


def owner_at(path):
    """The class that a path such as "loading().stations" leads to."""
    first, *rest = path.replace("()", "").split(".")
    return reduce(
        lambda owner, name: _class_in(member(owner, name)), rest, _class_in(getattr(engine, first))
    )


def member(owner, name):
    """A method, or the type of a field or property. Raises `AttributeError` if there is none."""
    found = getattr(owner, name, None)
    if inspect.isroutine(found):
        return found
    if isinstance(found, property):
        return typing.get_type_hints(found.fget)["return"]
    if name in getattr(owner, "model_fields", ()):
        return owner.model_fields[name].annotation
    if name in (fields := inspect.get_annotations(owner)):
        return fields[name]
    if inspect.isfunction(owner.__init__) and name in owner.__init__.__code__.co_names:
        return object
    raise AttributeError(f"{owner.__name__} has no {name}")


def _class_in(kind):
    """Looks through a function, an optional value and a container, to the engine's own class."""
    if inspect.isroutine(kind):
        kind = typing.get_type_hints(kind)["return"]
    if not typing.get_args(kind):
        return kind if getattr(kind, "__module__", "").startswith("engine.") else None
    return next(filter(None, map(_class_in, typing.get_args(kind))), None)
