"""How much processing a lot has left, and when it is due."""

import numpy as np

from engine.study.capacity import raw_process_minutes
from engine.study.horizon import MINUTES_PER_DAY
from engine.study.operations import operations, travel_minutes
from engine.study.remembered import per_study
from engine.study.study import Study

_DEFAULT_FLOW_FACTOR = 2


@per_study
def remaining_minutes(study: Study) -> tuple[np.ndarray, ...]:
    """By product and step: the mean raw process time from that step on, without rework."""
    totals = []
    for route, travel in zip(operations(study), travel_minutes(study), strict=True):
        shares = np.array([each.step.sample_share for each in route])
        held = np.array([each.held_minutes for each in route])
        minutes = shares * (held + travel)
        # A lot that waits at a step has made its move, and will not skip it.
        totals.append(minutes[::-1].cumsum()[::-1] - minutes + held)
    return tuple(totals)


@per_study
def due_minutes(study: Study) -> np.ndarray:
    """By product: how long after its release a regular lot is due."""
    given = np.array([product.due_days for product in study.products], float) * MINUTES_PER_DAY
    return np.where(np.isnan(given), _DEFAULT_FLOW_FACTOR * raw_process_minutes(study), given)
