"""Makes a history, and a model of it, the demand of a study."""

import datetime as dt
import math
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from engine.demand.fit import checked_model
from engine.demand.history import History, Series
from engine.demand.study_fits import fits_of, period_of
from engine.errors import InputError
from engine.limits import LEAST_HISTORY, MOST_HISTORY, MOST_LOTS, MOST_UNITS
from engine.plurals import counted, in_quotes
from engine.progress import Progress
from engine.study import Study
from engine.study.arguments import checked
from engine.study.fields import number, shown, suggestion
from engine.study.look_ahead import look_ahead_periods
from engine.study.product import LEARNT_KEYS, NO_FORECAST

_SURPRISING_RATIO = 3


class Adopted(NamedTuple):
    study: Study
    notes: tuple[str, ...]
    cautions: tuple[str, ...]
    matches: dict[str, str]
    """For each product of the study that took a history, its name there."""


def adopt_history(
    study: Study,
    history: History,
    model: str,
    *,
    matches: Mapping[str, str] | None = None,
    units_per_lot: float | Mapping[str, float] = 1,
    progress: Progress | None = None,
) -> Adopted:
    """The study with the history in lots per period, and the model's forecast as its means.

    `matches` and `units_per_lot` go by the study's names. Without `matches`, names are matched
    loosely. Products that are not matched keep the demand that they had.
    """
    checked_model(model)
    lots = history_in_lots(study, history, matches=matches, units_per_lot=units_per_lot)
    tables = study.to_dict()
    demands = {product["name"]: product["demand"] for product in tables["product"]}
    for series in lots.history.series:
        _store(series, model, demands[series.product])

    notes, cautions = list(lots.history.notes), list(lots.history.cautions)
    periods = study.horizon.periods
    for own, fit, means in fits_of(
        Study.from_dict(tables), periods + look_ahead_periods(study), progress
    ):
        for at, mean in zip(own, means.tolist(), strict=True):
            product = study.products[at]
            if product.name in lots.matches:
                mean = list(map(tidy, mean))
                demands[product.name].update(mean=mean[:periods], beyond=mean[periods:])
                cautions += _surprise(product.name, product.demand.mean, mean[:periods])
        if any(study.products[at].name in lots.matches for at in own):
            notes += fit.notes
            cautions += fit.cautions
    notes.append("The forecast is now the mean demand. Edit a mean, and its scenarios follow.")
    if study.plans:
        notes.append("The plans' releases are as they were.")
    return Adopted(Study.from_dict(tables), tuple(notes), tuple(cautions), lots.matches)


class InLots(NamedTuple):
    history: History
    """In the study's names, lots and periods. Its notes speak only of that conversion."""
    matches: dict[str, str]


def history_in_lots(
    study: Study,
    history: History,
    *,
    matches: Mapping[str, str] | None = None,
    units_per_lot: float | Mapping[str, float] = 1,
) -> InLots:
    ours = [product.name for product in study.products]
    units = (
        units_per_lot if isinstance(units_per_lot, Mapping) else dict.fromkeys(ours, units_per_lot)
    )
    matches = matching_products(study, history) if matches is None else matches
    for name in (*matches, *units):
        if name not in ours:
            raise InputError(f"the study has no product {shown(name)}{suggestion(name, ours)}")
    history = in_periods_of(study, history)
    found = {name: history.of(matches[name]) for name in ours if name in matches}
    notes, cautions = list(history.notes), _date_cautions(study, history)
    if ended := [name for name, series in found.items() if series.discontinued]:
        cautions.append(f"Demand stays as it was for {in_quotes(ended)}: the history stops early.")
    young = [n for n, s in found.items() if len(s.observed) < LEAST_HISTORY and n not in ended]
    if young and len(young) + len(ended) == len(found):
        raise InputError(
            f"the history of {in_quotes(young)} is too short: it must cover at least"
            f" {LEAST_HISTORY} of the study's periods"
        )
    if young:
        cautions.append(f"Demand stays as it was for {in_quotes(young)}: the history is too short.")
    if lacking := [name for name in ours if name not in found]:
        notes.append(f"Demand stays as it was for {in_quotes(lacking)}: no history was matched.")
    used = {series.product for series in found.values()}
    if spare := [name for name in history.products if name not in used]:
        notes.append(f"In the history, but matched with no product: {in_quotes(spare)}.")
    found = {name: series for name, series in found.items() if name not in ended + young}
    if not found:
        raise InputError(
            f"no product of the study ({in_quotes(ours)}) is matched with one that is still sold in"
            f" the history ({in_quotes(list(history.products))}); say which is which"
        )
    notes += [
        f'"{name}" takes the history of "{series.product}".'
        for name, series in found.items()
        if name != series.product
    ]
    converted = tuple(_in_lots(name, series, units.get(name, 1)) for name, series in found.items())
    update = {"series": converted, "notes": tuple(notes), "cautions": tuple(cautions)}
    return InLots(history.model_copy(update=update), {n: s.product for n, s in found.items()})


def matching_products(study: Study, history: History) -> dict[str, str]:
    """Letter case, spaces and marks count only where they tell products apart."""
    ours, theirs = [product.name for product in study.products], history.products
    if len(ours) == len(theirs) == 1:
        return {ours[0]: theirs[0]}
    found = {name: name for name in ours if name in theirs}
    sides: dict[str, tuple[list[str], list[str]]] = {}
    for side, names in enumerate((ours, theirs)):
        for name in names:
            if name not in found:
                bare = "".join(re.findall(r"[^\W_]", name.casefold())) or name
                sides.setdefault(bare, ([], []))[side].append(name)
    return found | {a[0]: b[0] for a, b in sides.values() if len(a) == len(b) == 1}


def in_periods_of(study: Study, history: History) -> History:
    """Its notes speak only of this conversion."""
    days = study.horizon.period_days
    period, history = period_of(days), history.model_copy(update={"notes": (), "cautions": ()})
    if history.period is None:
        note = f"The history has no dates, so each of its periods counts as {counted(days, 'day')}."
        return history.model_copy(update={"notes": (note,), "period": period})
    if math.isclose(history.period.days, days) or history.period == period:
        return history
    if period is None or history.period.days > days * 1.5:
        raise InputError(
            f"a history in {history.period_name}s cannot be summed into the study's periods of"
            f" {counted(days, 'day')}; change the period's length, or load a finer history"
        )
    return history.summed(period)


def tidy(lots: float) -> float:
    """A mean as a planner would type it, yet never 0 where there is some demand."""
    return min(round(lots, 1) if lots >= 10 else float(f"{lots:.3g}"), MOST_LOTS)


def _in_lots(name: str, series: Series, units: float) -> Series:
    units = checked(f"the units per lot of {shown(name)}", number(0, MOST_UNITS, above=True), units)
    largest = max(filter(None, (*series.values, *series.own_forecast)), default=0) / units
    if largest > MOST_LOTS:
        raise InputError(
            f"{shown(name)} would have {largest:,.10g} lots in one period, and the limit is"
            f" {MOST_LOTS:,.0f}; say how many units make a lot"
        )

    def lots(quantity: float) -> float:
        return float(f"{quantity / units:.6g}")

    return Series(
        product=name,
        values=tuple(map(lots, series.values)),
        life=series.life,
        filled=tuple((at, lots(amount)) for at, amount in series.filled),
        own_forecast=tuple(each and lots(each) for each in series.own_forecast),
    )


def _store(series: Series, model: str, demand: dict[str, Any]) -> None:
    for key in LEARNT_KEYS:
        demand.pop(key, None)
    first = max(series.life[0], len(series.values) - MOST_HISTORY)
    demand.update(model=model, history=series.values[first:])
    if model == "ar-garch":
        own = series.own_forecast[first:]
        demand["own_forecast"] = [NO_FORECAST if each is None else each for each in own]


def _date_cautions(study: Study, history: History) -> list[str]:
    start, starts = study.horizon.start_date, history.starts(ahead=1)
    if not (start and starts) or abs((start - starts[-1]).days) < study.horizon.period_days:
        return []
    return [
        f"The history ends on {starts[-1] - dt.timedelta(1)}, but the horizon starts on {start}."
        " The forecast takes the horizon to follow the history at once."
    ]


def _surprise(name: str, before: tuple[float, ...], after: list[float]) -> list[str]:
    old, new = sum(before) / len(before), sum(after) / len(after)
    if not old or 1 / _SURPRISING_RATIO <= new / old <= _SURPRISING_RATIO:
        return []
    return [
        f'The mean demand for "{name}" goes from {tidy(old):,g} to {tidy(new):,g} lots a period.'
        " Check the units per lot."
    ]
