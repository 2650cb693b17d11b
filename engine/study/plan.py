"""A named release plan."""

from typing import Annotated

from pydantic import AfterValidator, BeforeValidator

from engine.limits import MOST_PERIODS
from engine.study.fields import Lots, Name, Record, whole

_Period = Annotated[int, BeforeValidator(whole(1, MOST_PERIODS))]


def _in_order(periods: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(sorted(set(periods)))


class Plan(Record):
    name: Name
    releases: dict[str, tuple[Lots, ...]]
    """Lots per period, by product name."""
    locked: Annotated[tuple[_Period, ...], AfterValidator(_in_order)] = ()
    """The periods, from 1, that edits of this plan leave alone, for every product."""

    def __hash__(self) -> int:
        return hash((self.name, frozenset(self.releases.items()), self.locked))
