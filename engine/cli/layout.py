"""Tables and figures as text."""

import textwrap
import unicodedata
from collections.abc import Collection, Iterable, Sequence

from engine.estimate import Estimate

_WIDTH = 100
_VAST_SHARE = 100


def table(
    headings: Sequence[str],
    rows: Iterable[Sequence[str]],
    names: int = 1,
    without: Collection[str] = (),
) -> str:
    """The first `names` columns are set to the left, and the figures after them to the right.

    Columns whose headings are in `without` are left out.
    """
    kept = [column for column, heading in enumerate(headings) if heading not in without]
    cells = [[printable(row[column]) for column in kept] for row in (headings, *rows)]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])

    def padded(cell: str, column: int) -> str:
        padding = " " * (widths[column] - _width(cell))
        return cell + padding if kept[column] < names else padding + cell

    lines = ("  ".join(padded(cell, column) for column, cell in enumerate(row)) for row in cells)
    return "\n".join(line.rstrip() for line in lines)


def unless(needed: object, *headings: str) -> list[str]:
    """For a table's `without`."""
    return [] if needed else list(headings)


def prose(*sentences: str, width: int = _WIDTH) -> str:
    text = printable(" ".join(filter(None, sentences)))
    return textwrap.fill(text, width, break_long_words=False, break_on_hyphens=False)


def bullets(items: Iterable[str]) -> str:
    return "\n".join("- " + prose(item, width=_WIDTH - 2).replace("\n", "\n  ") for item in items)


def quantity(value: float) -> str:
    """Lots or units, with a fraction only where they have one."""
    return f"{round(value, 6) + 0.0:,.15g}"


def percent(share: float, decimals: int = 1) -> str:
    """The load of a station that is closed for a whole period has no useful size."""
    return f"{share:.{decimals}%}" if share < _VAST_SHARE else f"over {_VAST_SHARE:,.0%}"


def amount(value: float) -> str:
    """Whole units for large figures, and about four digits for small ones."""
    return f"{value:,.{_decimals(value)}f}"


def amount_within(estimate: Estimate) -> str:
    return f"{amount(estimate.value)} ± {estimate.reach:,.{_decimals(estimate.value)}f}"


def share_within(estimate: Estimate) -> str:
    return f"{estimate.value:.2%} ± {100 * estimate.reach:.2f}"


def printable(text: str) -> str:
    """Names come from files, and a control character in one must not reach the terminal."""
    return "".join(repr(c)[1:-1] if unicodedata.category(c) == "Cc" else c for c in text)


def _decimals(value: float) -> int:
    return sum(abs(value) < limit for limit in (1000, 100, 10))


def _width(text: str) -> int:
    spacing = (c for c in text if not unicodedata.combining(c))
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in spacing)
