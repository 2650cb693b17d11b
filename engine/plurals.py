"""Counts and lists, for messages."""

from collections.abc import Iterable, Sequence


def counted(number: float, noun: str) -> str:
    """As in "1 week" and "1,200 days"."""
    return f"{round(number, 6):,.15g} {noun}{'s' * int(number != 1)}"


def listed(items: Sequence[str], between: str = ", ", most: int = 12) -> str:
    """As in "A, B, C" and "A, B, C and 5 more"."""
    more = len(items) - most
    return between.join(items[:most]) + (f" and {more:,} more" if more > 0 else "")


def in_quotes(names: Sequence[str]) -> str:
    return listed([f'"{name}"' for name in names])


def with_and(items: Iterable[str], most: int | None = 8) -> str:
    """As in "A, B and C". Past `most` items, the last place counts the rest."""
    parts = list(items)
    if most and len(parts) > most:
        parts[most - 1 :] = [f"{len(parts) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
