"""Names the station that holds a product up."""

from typing import NamedTuple

import numpy as np

from engine.planning.lateness.case import CALM_LOAD, Case, without_closures
from engine.study.capacity import load_per_lot, time_left

_MOST_TRIED = 4


class Strain(NamedTuple):
    station: int
    period: int
    """In which its load, or its lost time, is greatest."""
    share: float
    flooded_by: int | None = None


def overloaded(case: Case) -> Strain:
    """The station on the route with the most work piled up while the late lots are under way."""
    per_lot = load_per_lot(case.study)
    starts = case.as_written.starts[:, : case.period + 1]
    loads = per_lot @ starts
    surplus = (loads - CALM_LOAD).cumsum(axis=1)
    pile = surplus - np.minimum(np.minimum.accumulate(surplus, axis=1), 0)
    recent = pile[:, max(case.in_time - 2, 0) :].max(axis=1) + 1e-6 * loads.max(axis=1)
    station = int(np.where(per_lot[:, case.product] > 0, recent, -1).argmax())
    # The pile in question began after the station last caught up.
    since = np.flatnonzero(pile[station, : max(case.in_time - 2, 0)] <= 0).max(initial=0)
    period = int(since + loads[station, since:].argmax())
    by_product = per_lot[station] * starts[:, period]
    most = int(by_product.argmax())
    flooded = most != case.product and by_product[case.product] < CALM_LOAD
    return Strain(station, period, float(loads[station, period]), most if flooded else None)


def closed(case: Case) -> Strain:
    """The station whose downtime, taken away, brings the most lots in."""
    study = case.study
    lost = np.maximum(1 - time_left(case.trials.scored)[:, : case.period + 1], 0)
    loads = load_per_lot(study) @ case.as_written.starts[:, : case.period + 1].mean(axis=1)
    harm = lost.sum(axis=1) * loads * (load_per_lot(study)[:, case.product] > 0)
    with_own = {each.station for each in study.downtimes}
    suspects: dict[str | None, int] = {}
    for at in np.argsort(-harm, kind="stable")[: max(np.count_nonzero(harm), 1)].tolist():
        name = study.stations[at].name
        suspects.setdefault(name if name in with_own else None, at)

    def gap_without(name: str | None) -> float:
        return float(case.gap(case.trials.of(without_closures(study, {name})).run(case.lots)).sum())

    names = list(suspects)[:_MOST_TRIED]
    station = suspects[min(names, key=gap_without) if len(names) > 1 else names[0]]
    period = case.period - int(lost[station, ::-1].round(6).argmax())
    return Strain(station, period, float(lost[station, period]))
