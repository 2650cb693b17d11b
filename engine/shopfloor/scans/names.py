"""Matches a log's names with a fab's."""

import re
from collections import Counter
from collections.abc import Iterable


def matches(names: Iterable[str], known: Iterable[str]) -> dict[str, str]:
    """Each name's counterpart: itself, or the only one that differs in case, spaces or marks."""
    exact = set(known)
    counts = Counter(map(_loose, exact))
    loose = {_loose(name): name for name in exact if counts[_loose(name)] == 1}
    names = list(names)
    taken = exact.intersection(names)
    found = {name: name if name in taken else loose.get(_loose(name)) for name in names}
    return {n: other for n, other in found.items() if other and (other == n or other not in taken)}


def _loose(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold()) or name
