"""What a plan asks of the stations."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from engine.cli.layout import percent, table, unless
from engine.cli.periods import period_names
from engine.study import Plan, Study
from engine.study.capacity import load_per_lot, period_loads
from engine.study.study import Releases

_LISTED_STATIONS = 3


def load_fields(study: Study, releases: Releases) -> dict[str, Any]:
    """Loads are shares of the time that a station has in each period, and periods count from 1."""
    loads = period_loads(study, study.release_array(releases))
    names = [station.name for station in study.stations]
    return {
        "peak_loads": {
            station.name: {"load": float(row.max()), "period": _first_peak(row) + 1}
            for station, row in zip(study.stations, loads, strict=True)
            if not station.delay
        },
        "bottlenecks": [names[period.argmax()] if period.any() else None for period in loads.T],
    }


def load_table(study: Study, plans: Iterable[Plan]) -> str:
    """Each plan's busiest stations, and any other that is a bottleneck in some period."""
    rows, periods = [], period_names(study.horizon)
    areas = {station.name: station.area or "" for station in study.stations}
    for plan in plans:
        found = load_fields(study, plan)
        ranked = sorted(found["peak_loads"].items(), key=lambda item: -item[1]["load"])
        for rank, (station, peak) in enumerate(ranked):
            rules = [at for at, name in enumerate(found["bottlenecks"], start=1) if name == station]
            if rules or rank < _LISTED_STATIONS:
                figures = [percent(peak["load"], 0), periods[peak["period"] - 1], _runs(rules)]
                rows.append([plan.name, station, areas[station], *figures])
    headings = ["Plan", "Station", "Area", "Peak load", "In period", "Bottleneck in"]
    return table(headings, rows, names=3, without=unless(any(areas.values()), "Area"))


def has_dated_closures(study: Study) -> bool:
    return bool(study.downtimes) or any(calendar.holidays for calendar in study.calendars)


def closure_cautions(study: Study, starts: np.ndarray) -> list[str]:
    """Where the starts that demand needs would fit an ordinary period, but not this one."""
    loads = np.where(load_per_lot(study) @ starts > 1, 0, period_loads(study, starts))
    if not has_dated_closures(study) or loads.max() <= 1:
        return []
    station, period = np.unravel_index(loads.argmax(), loads.shape)
    overloaded = (np.flatnonzero(loads.max(axis=0) > 1) + 1).tolist()
    periods = "period" if len(overloaded) == 1 else "periods"
    return [
        f"Closures leave too little time for demand in {periods} {_runs(overloaded)}. The worst is"
        f' station "{study.stations[station].name}", at {percent(loads.max(), 0)} in period'
        f" {period_names(study.horizon)[period]}."
    ]


def _first_peak(loads: np.ndarray) -> int:
    """Rounding must not choose among periods that are alike."""
    return int(np.argmax(loads >= loads.max() * (1 - 1e-9)))


def _runs(periods: list[int]) -> str:
    """As in "1-5, 9"."""
    known = set(periods)
    firsts = [period for period in periods if period - 1 not in known]
    lasts = [period for period in periods if period + 1 not in known]
    return ", ".join(f"{a}-{b}" if a < b else str(a) for a, b in zip(firsts, lasts, strict=True))
