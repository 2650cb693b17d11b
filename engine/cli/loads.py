"""What a plan asks of the stations."""

from collections.abc import Iterable
from typing import Any

from engine.cli.layout import table
from engine.study import Plan, Study
from engine.study.capacity import load_per_lot
from engine.study.study import Releases

_LISTED_STATIONS = 3


def load_fields(study: Study, releases: Releases) -> dict[str, Any]:
    """Loads are shares of a station's available time, and periods count from 1."""
    loads = load_per_lot(study) @ study.release_array(releases)
    names = [station.name for station in study.stations]
    return {
        "peak_loads": {
            name: {"load": float(row.max()), "period": int(row.argmax()) + 1}
            for name, row in zip(names, loads, strict=True)
        },
        "bottlenecks": [names[period.argmax()] if period.any() else None for period in loads.T],
    }


def load_table(study: Study, plans: Iterable[Plan]) -> str:
    """Each plan's busiest stations, and any other that is a bottleneck in some period."""
    rows = []
    for plan in plans:
        found = load_fields(study, plan)
        ranked = sorted(found["peak_loads"].items(), key=lambda item: -item[1]["load"])
        for rank, (station, peak) in enumerate(ranked):
            rules = [at for at, name in enumerate(found["bottlenecks"], start=1) if name == station]
            if rules or rank < _LISTED_STATIONS:
                figures = [f"{peak['load']:.0%}", str(peak["period"]), _runs(rules)]
                rows.append([plan.name, station, *figures])
    return table(["Plan", "Station", "Peak load", "In period", "Bottleneck in"], rows, names=2)


def _runs(periods: list[int]) -> str:
    """As in "1-5, 9"."""
    known = set(periods)
    firsts = [period for period in periods if period - 1 not in known]
    lasts = [period for period in periods if period + 1 not in known]
    return ", ".join(f"{a}-{b}" if a < b else str(a) for a, b in zip(firsts, lasts, strict=True))
