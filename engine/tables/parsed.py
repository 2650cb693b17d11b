"""What the parsers of cells are given, and what they give back."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from engine.tables.form import NO_CHOICES, Choices

NO_VALUE = frozenset(
    {
        "",
        "-",
        "--",
        "---",
        "\u2013",
        "\u2014",
        "n/a",
        "n.a.",
        "#n/a",
        "#nv",
        "null",
        "(blank)",
        "\\n",
    }
)
NO_FIGURE = NO_VALUE | {"na", "nan", "nat", "none", "<na>", ".", "k.a."}

_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'([-+=@\d][^']*)""", re.DOTALL)


@dataclass
class Context:
    """What is known of a column apart from its own cells."""

    header: str = ""
    choices: Choices = NO_CHOICES
    delimiter: str | None = None
    unit: str | None = None
    """The field's own, for durations."""
    decimal_elsewhere: Callable[[], str | None] = lambda: None
    order_elsewhere: Callable[[], str | None] = lambda: None
    clock: int | None = None
    """The offset from UTC, in minutes, that the table's times are put on."""


@dataclass
class Parsed:
    values: NDArray[Any]
    """NaN or NaT where a cell is empty or cannot be read."""
    format: str
    expected: str
    """What a cell that cannot be read should have been."""
    notes: list[str] = field(default_factory=list)


def unwrapped(text: str) -> str:
    """Without the ="007" or '007 that stops a spreadsheet from making a number of it."""
    if text.startswith(("=", "'")) and (found := _KEPT_AS_TEXT.fullmatch(text)):
        return (found[1] or found[2] or "").strip()
    return text
