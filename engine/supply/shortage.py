"""Whether the supply can feed a plan.

Components keep, so it can exactly when, up to every period, the plan uses no more than stock, open
orders and the largest possible new orders provide.
"""

from typing import NamedTuple

import numpy as np

from engine.plurals import counted
from engine.study.study import Releases, Study
from engine.supply.terms import leeway, supply_terms

_MOST_NAMED = 3


class Shortage(NamedTuple):
    component: str
    period: int  # the first that is short, counted from 1
    units: float  # missing by the end of that period

    def __str__(self) -> str:
        return f'"{self.component}" is {self.units:,.10g} short in period {self.period}'


def shortages(study: Study, releases: Releases) -> tuple[Shortage, ...]:
    """One for each component that runs out whatever is ordered, the earliest first."""
    terms = supply_terms(study)
    obtainable = terms.obtainable()
    missing = terms.per_lot @ study.release_array(releases).cumsum(axis=1) - obtainable
    short = missing > leeway(obtainable)
    found = []
    for index in np.flatnonzero(short.any(axis=1)):
        first = int(short[index].argmax())
        units = round(float(missing[index, first]), 9)
        found.append(Shortage(study.components[index].name, first + 1, units))
    return tuple(sorted(found, key=lambda each: each.period))


def in_words(found: tuple[Shortage, ...]) -> str:
    others = len(found) - _MOST_NAMED
    rest = f"; and so on for {counted(others, 'more component')}" if others > 0 else ""
    return "; ".join(map(str, found[:_MOST_NAMED])) + rest


def supply_cautions(found: tuple[Shortage, ...]) -> tuple[str, ...]:
    if not found:
        return ()
    return (f"The supply cannot feed this plan: {in_words(found)}. The figures assume it can.",)
