"""Each product's usual route, from the visits of its lots."""

from collections import Counter

import numpy as np

from engine.shopfloor.scans.fitting import fit_distribution
from engine.shopfloor.scans.hours import DAY
from engine.shopfloor.scans.log import Visits, groups, run_starts
from engine.shopfloor.scans.times import RouteStep, UsualRoute
from engine.study import Distribution

_MOST_LOTS = 3000
_ENOUGH_LOTS = 20
_RAREST_STEP, _NEARLY_ALL = 0.02, 0.97


def usual_route(
    visits: Visits,
    minutes: np.ndarray,
    damaged: np.ndarray,
    stations: tuple[str, ...],
    span: tuple[float, float],
) -> UsualRoute:
    """From one product's visits by lot and time, their minutes where known, and damaged lots."""
    first = np.flatnonzero(run_starts(visits.lot))
    after = np.append(first[1:], len(visits))
    began, ended = visits.start[first], np.maximum.reduceat(visits.end, first)
    whole = _whole_lots(began, ended, span, np.isin(visits.lot[first], damaged))
    whole = whole[:: len(whole) // _MOST_LOTS + 1]
    paths = [tuple(visits.station[first[lot] : after[lot]].tolist()) for lot in whole]
    commonest, followers = Counter(paths).most_common(1)[0]
    if followers >= 0.8 * len(paths):
        steps = [(station, 1.0) for station in commonest]
    else:
        steps = _blended(paths)

    own = {}
    if [station for station, _ in steps] == list(commonest):
        usual = first[whole[[path == commonest for path in paths]]]
        own = _step_times(commonest, minutes[usual[:, None] + np.arange(len(commonest))])
    # Lots that the log's ends cut short count in part, which keeps the stations' loads.
    lots = (len(visits) + len(damaged)) / sum(share for _, share in steps)
    return UsualRoute(
        steps=tuple(
            RouteStep(station=stations[station], share=share, minutes=own.get(at))
            for at, (station, share) in enumerate(steps)
        ),
        lots=len(first),
        followed_share=followers / len(paths),
        lots_per_day=lots * DAY / (span[1] - span[0]),
        cycle_days=float((ended - began)[whole].mean() / DAY),
    )


def _whole_lots(
    began: np.ndarray, ended: np.ndarray, span: tuple[float, float], damaged: np.ndarray
) -> np.ndarray:
    """The lots that the log follows from first step to last, if there are enough of them."""
    cycle = np.quantile(ended - began, 0.9)
    inner = (began >= span[0] + cycle / 2) & (began <= span[1] - cycle)
    for wanted in (inner & ~damaged, ~damaged):
        if wanted.sum() >= max(_ENOUGH_LOTS, len(began) / 10):
            return np.flatnonzero(wanted)
    return np.arange(len(began))


def _blended(paths: list[tuple[int, ...]]) -> list[tuple[int, float]]:
    """Where lots go many ways: each station's k-th visit, in its mean place and with its share."""
    places: dict[tuple[int, int], list[float]] = {}
    for path in paths:
        seen: Counter[int] = Counter()
        for at, station in enumerate(path):
            seen[station] += 1
            places.setdefault((station, seen[station]), []).append((at + 0.5) / len(path))
    ranked = sorted((np.mean(at), key[0], len(at) / len(paths)) for key, at in places.items())
    rarest = min(_RAREST_STEP, max(share for *_, share in ranked))
    return [
        (station, 1.0 if share >= _NEARLY_ALL else float(f"{share:.3g}"))
        for _, station, share in ranked
        if share >= rarest
    ]


def _step_times(route: tuple[int, ...], minutes: np.ndarray) -> dict[int, Distribution]:
    """By step, where a station's visits clearly differ. `minutes` is by (lot, step)."""
    found = {}
    for steps in groups(np.array(route), max(route) + 1):
        samples = [minutes[~np.isnan(minutes[:, at]), at] for at in steps]
        if len(steps) < 2 or min(map(len, samples)) < _ENOUGH_LOTS:
            continue
        means = np.array([sample.mean() for sample in samples])
        errors = np.array([sample.std() / np.sqrt(len(sample)) for sample in samples])
        if (np.abs(means - means.mean()) > 3 * errors + 0.02 * means.mean()).any():
            for at, sample in zip(steps.tolist(), samples, strict=True):
                found[at] = fit_distribution(sample, sample.mean(), 0, 0)
    return found
