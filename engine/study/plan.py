"""A named release plan."""

from engine.study.fields import Lots, Name, Record


class Plan(Record):
    name: Name
    releases: dict[str, tuple[Lots, ...]]
    """Lots per period, by product name."""

    def __hash__(self) -> int:
        return hash((self.name, frozenset(self.releases.items())))
