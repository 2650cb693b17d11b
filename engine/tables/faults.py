"""The wording that the faults of all tables share."""

from collections.abc import Sequence

from engine.errors import Fault

MOST_FAULTS = 30

_KEPT_LETTERS = 250


def capped(faults: Sequence[Fault], unlisted: int = 0, most: int = MOST_FAULTS) -> list[Fault]:
    """One wrong column spoils every row, and nobody reads thousands of faults."""
    more = len(faults) + unlisted - most
    if more > 1 or unlisted:
        return [*map(shortened, faults[:most]), Fault("", f"and {more:,} more")]
    return list(map(shortened, faults))


def shortened(fault: Fault) -> Fault:
    """A fault may quote a name, and the name may be pages long."""
    place, cause = (
        text
        if len(text) <= 2 * _KEPT_LETTERS
        else f"{text[:_KEPT_LETTERS]}...{text[-_KEPT_LETTERS:]}"
        for text in (fault.place, fault.cause)
    )
    return Fault(place, cause, fault.path)


def quoted(text: str, most: int = 60) -> str:
    line = "".join(each if each.isprintable() else " " for each in text[: most + 1])
    return f'"{line}"' if len(line) <= most else f'"{line[: most - 3]}..."'
