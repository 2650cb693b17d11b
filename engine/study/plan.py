"""A named release plan."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, ValidationError

from engine.errors import InputError
from engine.limits import MOST_PERIODS
from engine.study.faults import faults_from, place_faults
from engine.study.fields import LotsList, Name, Record, whole

_Period = Annotated[int, BeforeValidator(whole(1, MOST_PERIODS))]


def _in_order(periods: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(sorted(set(periods)))


class Plan(Record):
    name: Name
    releases: dict[str, LotsList]
    """Lots per period, by product name."""
    locked: Annotated[tuple[_Period, ...], AfterValidator(_in_order)] = ()
    """The periods, from 1, that edits of this plan leave alone, for every product."""

    def __init__(self, /, **keys: Any) -> None:
        """Scripts make plans themselves, so this raises `InputError` as a study does."""
        try:
            super().__init__(**keys)
        except ValidationError as error:
            raise InputError(place_faults(faults_from(error, Plan), keys)) from None

    def __hash__(self) -> int:
        return hash((self.name, frozenset(self.releases.items()), self.locked))
