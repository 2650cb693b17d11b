"""What customers asked for in the past, by product and period."""

import datetime as dt
import math
from collections.abc import Iterable
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from engine.demand.period import Period
from engine.demand.summing import Regrouping, regroup
from engine.errors import InputError
from engine.study.fields import Name, Record, shown, suggestion

Quantity = Annotated[float, Field(ge=0)]


class Series(Record):
    """One product's demand. Periods are those of its history, counted from 0."""

    product: Name
    values: tuple[Quantity, ...]
    """One for each period of the history, and 0 outside the product's life."""
    life: tuple[int, int]
    """The first period in which the product was sold, and the one after its last."""
    filled: tuple[tuple[int, float], ...] = ()
    """Each period that had a gap, and how much of its value is an estimate."""
    own_forecast: tuple[float | None, ...] = ()
    """The planner's, from period 0. It may have holes, and go on past the history's end."""

    @model_validator(mode="after")
    def _check_periods(self) -> Self:
        first, end = self.life
        if not 0 <= first < end <= len(self.values):
            raise ValueError("the product's life must lie inside the history")
        if any(not first <= period < end for period, _ in self.filled):
            raise ValueError("a filled period must lie inside the product's life")
        return self

    @property
    def observed(self) -> tuple[float, ...]:
        """The values of the product's life, which are what a model should be fitted to."""
        return self.values[slice(*self.life)]

    @property
    def total(self) -> float:
        """Demand as it was recorded: net of returns, and without what filled the gaps."""
        return max(math.fsum(self.values) - math.fsum(amount for _, amount in self.filled), 0.0)

    @property
    def discontinued(self) -> bool:
        return self.life[1] < len(self.values)

    @property
    def forecast_ahead(self) -> tuple[float | None, ...]:
        """The planner's forecast for the periods after the history."""
        return self.own_forecast[len(self.values) :]


class History(Record):
    """Consecutive periods, oldest first. `notes` say what was done, `cautions` what to check."""

    series: Annotated[tuple[Series, ...], Field(min_length=1)]
    period: Period | None = None
    start: dt.date | None = None
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _check_series(self) -> Self:
        if len({len(each.values) for each in self.series}) > 1:
            raise ValueError("every product must have the same periods")
        if len(set(self.products)) < len(self.series):
            raise ValueError("a product is there twice")
        if self.start and not self.period:
            raise ValueError("a history with dates needs the length of its periods")
        return self

    @property
    def products(self) -> tuple[str, ...]:
        return tuple(each.product for each in self.series)

    @property
    def periods(self) -> int:
        return len(self.series[0].values)

    @property
    def values(self) -> np.ndarray:
        """By (product, period)."""
        return np.array([each.values for each in self.series])

    @property
    def period_name(self) -> str:
        return self.period.name if self.period else "period"

    def starts(self, ahead: int = 0) -> tuple[dt.date, ...] | None:
        """Each period's first day, with those of `ahead` more. None where there are no dates."""
        if not (self.period and self.start):
            return None
        return tuple(self.period.starts(self.start, np.arange(self.periods + ahead)).tolist())

    def of(self, product: str) -> Series:
        """Letter case counts only where it tells two products apart."""
        folded = product.strip().casefold()
        found = [each for each in self.series if each.product == product] or [
            each for each in self.series if each.product.casefold() == folded
        ]
        if len(found) != 1:
            hint = suggestion(product, self.products)
            raise InputError(f"the history has no product {shown(product)}{hint}")
        return found[0]

    def select(self, products: Iterable[str]) -> "History":
        """These products, in this order. The notes still speak of the whole table."""
        names = [products] if isinstance(products, str) else products
        chosen = {each.product: each for each in map(self.of, names)}
        if not chosen:
            raise InputError("choose at least one product of the history")
        return self.model_copy(update={"series": tuple(chosen.values())})

    def summed(
        self,
        period: Period | str | float,
        week_start: int | None = None,
        keep_partial: bool = False,
    ) -> "History":
        """In longer periods, such as a study's `period_days`. The notes name what is left over.

        Months follow the calendar, and so do weeks if `week_start` is given (0 for Monday).
        Other periods are counted back from the end, so that the latest demand is kept.
        """
        long = Period.of(period)
        if self.period is None:
            raise InputError("the history has no dates; say how long its periods are")
        if long == self.period:
            return self
        groups = regroup(
            self.period,
            self.start,
            self.periods,
            long,
            ahead=max(len(each.forecast_ahead) for each in self.series),
            week_start=week_start,
            keep_partial=keep_partial,
        )
        return History(
            series=tuple(_regrouped(each, groups) for each in self.series),
            period=long,
            start=groups.start,
            notes=self.notes + groups.notes,
            cautions=self.cautions,
        )


def forecast_values(values: np.ndarray) -> tuple[float | None, ...]:
    """An `own_forecast` from an array that has NaN where there is none."""
    known = np.flatnonzero(~np.isnan(values))
    used = values[: known[-1] + 1].tolist() if len(known) else []
    return tuple(None if math.isnan(value) else value for value in used)


def _regrouped(series: Series, groups: Regrouping) -> Series:
    edges, periods = groups.edges, groups.periods
    first = int(np.clip(np.searchsorted(edges, series.life[0], "right") - 1, 0, periods - 1))
    end = int(np.clip(np.searchsorted(edges, series.life[1]), first + 1, periods))
    if not series.discontinued:
        end = periods

    gaps, estimates = np.zeros((2, len(series.values)))
    for period, amount in series.filled:
        gaps[period], estimates[period] = 1, amount
    amounts = groups.sums(estimates)

    # A long period has a forecast only if all its parts have one.
    own = np.array(series.own_forecast, float)
    whole = np.isclose(groups.sums(~np.isnan(own)), np.diff(edges)) & (len(own) > 0)
    return Series(
        product=series.product,
        values=groups.sums(np.array(series.values))[:periods].tolist(),
        life=(first, end),
        filled=tuple((at, amounts[at]) for at in np.flatnonzero(groups.sums(gaps)[:end]).tolist()),
        own_forecast=forecast_values(np.where(whole, groups.sums(np.nan_to_num(own)), np.nan)),
    )
