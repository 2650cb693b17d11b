"""The fits that follow from the histories in a study, each made once and then remembered."""

import threading
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from engine.compiled.streams import DEFAULT_SEED, child_seed
from engine.demand.fit import Fit
from engine.demand.history import History, Series
from engine.demand.period import DAYS_A_MONTH, Period
from engine.progress import Progress
from engine.study import Study
from engine.study.product import DEMAND_MODELS, NO_FORECAST

_KEPT = 8
_MEAN_SCENARIOS, _AT_ONCE = 4096, 256
_DECIMALS = 12  # the models refuse quantities whose squares would vanish
_MONTH_SLACK = 0.02


class _Source(NamedTuple):
    """All that a model's fit depends on. Plans, costs and means are no part of it."""

    period_days: float
    products: tuple[tuple[str, tuple[float, ...], tuple[float | str, ...]], ...]


class Learnt(NamedTuple):
    """One model, fitted to all the products that name it."""

    products: list[int]
    fit: Fit
    mean: np.ndarray
    """The predictive mean, by (those products, period)."""


class _Entry:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.fit: Fit | None = None
        self.mean = np.empty((0, 0))


_entries: OrderedDict[tuple[str, _Source], _Entry] = OrderedDict()
_entries_lock = threading.Lock()


def fits_of(study: Study, periods: int, progress: Progress | None = None) -> list[Learnt]:
    """The first call for a history may take seconds, so the window's thread must not make it."""
    progress, found = progress or Progress(), []
    for model in DEMAND_MODELS:
        if not (own := [at for at, p in enumerate(study.products) if p.demand.model == model]):
            continue
        source = _source(study, own)
        with _held((model, source), progress) as entry:
            if entry.fit is None:
                from engine.demand.fitting import fit_demand

                entry.fit = fit_demand(
                    _history(source), model, seed=DEFAULT_SEED, progress=progress.part(0, 0.9)
                )
            # More periods only extend a path, so the longest mean serves every horizon.
            if entry.mean.shape[1] < periods:
                entry.mean = _predictive_mean(entry.fit, periods, progress.part(0.9, 1))
            found.append(Learnt(own, entry.fit, entry.mean[:, :periods]))
    return found


def history_of(study: Study) -> History | None:
    """What the study holds, in lots. None if no product's demand is learnt."""
    own = [at for at, product in enumerate(study.products) if product.demand.model]
    return leading_up_to(study, _history(_source(study, own))) if own else None


def leading_up_to(study: Study, history: History) -> History:
    """Dated so as to end where the horizon starts, if that has a date."""
    start, period = study.horizon.start_date, history.period
    if not (start and period) or history.periods * period.days > 365 * (start.year - 2):
        return history
    first = period.starts(start, np.array([-history.periods]))[0].item()
    return history.model_copy(update={"start": first})


def period_of(days: float) -> Period | None:
    """A study's period as a history would have it: 30 or 30.4 days are a month."""
    months = round(days / DAYS_A_MONTH)
    if months and days % 7 and abs(days / (months * DAYS_A_MONTH) - 1) < _MONTH_SLACK:
        return Period(unit="month", count=months)
    return Period(count=int(days)) if float(days).is_integer() and days <= 366 else None


def _source(study: Study, own: list[int]) -> _Source:
    products = (study.products[at] for at in own)
    told = tuple((p.name, p.demand.history, p.demand.own_forecast) for p in products)
    return _Source(study.horizon.period_days, told)


@contextmanager
def _held(key: tuple[str, _Source], progress: Progress) -> Iterator[_Entry]:
    """Threads that want the same fit wait for the first; those that want another do not."""
    with _entries_lock:
        entry = _entries[key] = _entries.pop(key, _Entry())
        if len(_entries) > _KEPT:
            _entries.popitem(last=False)
    while not entry.lock.acquire(timeout=0.1):
        progress.check()
    try:
        yield entry
    finally:
        entry.lock.release()


def _history(source: _Source) -> History:
    """Histories end together, so a shorter one is that of a product launched later."""
    periods, series = max(len(lots) for _, lots, _ in source.products), []
    for name, lots, forecasts in source.products:
        late = periods - len(lots)
        own = [None if each == NO_FORECAST else round(float(each), _DECIMALS) for each in forecasts]
        series.append(
            Series(
                product=name,
                values=(0.0,) * late + tuple(round(each, _DECIMALS) for each in lots),
                life=(late, periods),
                own_forecast=(*[None] * late, *own) if own else (),
            )
        )
    return History(series=tuple(series), period=period_of(source.period_days))


def _predictive_mean(fit: Fit, periods: int, progress: Progress) -> np.ndarray:
    seed, sums = child_seed(DEFAULT_SEED, _MEAN_SCENARIOS), []
    for first in range(0, _MEAN_SCENARIOS, _AT_ONCE):
        progress.report(first / _MEAN_SCENARIOS)
        sums.append(fit.scenarios(periods, seed, range(first, first + _AT_ONCE)).sum(axis=0))
    return np.sum(sums, axis=0) / _MEAN_SCENARIOS
