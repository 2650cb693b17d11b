"""Machine time that is taken by plan, tick by tick: closures, and maintenance by the calendar."""

from typing import NamedTuple

import numpy as np

from engine.des.layout import Layout
from engine.metamodel.flow.clock import Clock
from engine.study import Study
from engine.study.closures import closures


class Planned(NamedTuple):
    """By (tick, station), with a single row where all ticks are alike."""

    open_share: np.ndarray
    upkeep_minutes: np.ndarray


def planned_time(study: Study, layout: Layout, clock: Clock) -> Planned:
    edges = (np.arange(clock.ticks + 1) - clock.zero) * clock.tick_minutes
    closed = closures(study, edges[0], edges[-1])
    varies = closed or not layout.rules.upkeeps["by_wafers"].all()
    shape = (clock.ticks if varies else 1, len(study.stations))
    planned = Planned(np.ones(shape, np.float32), np.zeros(shape, np.float32))
    for index, closure in closed.items():
        minutes = study.stations[index].machines * clock.tick_minutes
        planned.open_share[:, index] = 1 - np.diff(closure.minutes_until(edges)) / minutes
    for index, (rule, machines) in enumerate(
        zip(layout.rules.stations, layout.stations["machines"], strict=True)
    ):
        for upkeep in layout.rules.upkeeps[rule["first_upkeep"] :][: rule["upkeeps"]]:
            if not upkeep["by_wafers"]:
                first = upkeep["first"] * np.arange(1, machines + 1) / machines
                minutes = layout.durations["mean"][upkeep["duration"]]
                spent = _spent(edges + study.warm_up_minutes, first, upkeep["every"], minutes)
                planned.upkeep_minutes[:, index] += np.diff(spent)
    return planned


def _spent(times: np.ndarray, first: np.ndarray, every: float, minutes: float) -> np.ndarray:
    """Machine-minutes of one kind of maintenance up to each time, if each starts when it is due."""
    # A vast station is as even as a large one.
    some = first[:: max(len(first) // 200, 1)]
    rounds, into = np.divmod(np.maximum(times[:, None] - some, 0), every)
    return (rounds * minutes + np.minimum(into, minutes)).mean(axis=1) * len(first)
