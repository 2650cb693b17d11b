"""Finds what a caller has named."""

from collections.abc import Iterable

from engine.errors import InputError
from engine.study.fields import shown, suggestion


def position_of(kind: str, name: str, known: Iterable[str]) -> int:
    """Raises `InputError`, with a hint at the nearest name, if it is not among them."""
    names = list(known)
    if name not in names:
        raise InputError(f"there is no {kind} named {shown(name)}{suggestion(str(name), names)}")
    return names.index(name)
