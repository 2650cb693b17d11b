"""A product: its route, its costs and its demand."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from engine.limits import (
    LEAST_HISTORY,
    MOST_COST,
    MOST_DAYS,
    MOST_DELIVERIES,
    MOST_HISTORY,
    MOST_HOT_CLASSES,
    MOST_LOTS,
    MOST_ROUTE_STEPS,
    MOST_WAFERS_PER_LOT,
)
from engine.study.component import Units
from engine.study.fields import (
    CostByPeriod,
    KeyFault,
    LotsByPeriod,
    LotsList,
    Name,
    Priority,
    Record,
    number,
    one_of,
    whole,
)
from engine.study.step import Step

DEMAND_MODELS = ("naive", "ar", "ar-garch", "ims-var")
LEARNT_KEYS = ("model", "history", "own_forecast")
NO_FORECAST = ""
"""Stands for a hole in `own_forecast`, since TOML has no null."""

_DueDays = Annotated[float | None, BeforeValidator(number(0, MOST_DAYS))]
_Price = Annotated[float, BeforeValidator(number(0, MOST_COST))]


class HotLots(Record):
    """A share of a product's releases that has a priority of its own."""

    name: Name | None = None
    share: Annotated[float, BeforeValidator(number(0, 1))]
    priority: Priority
    due_days: _DueDays = None


class ArGarch(Record):
    """Deviations from mean demand: AR(1) with GARCH(1, 1) errors."""

    ar: Annotated[float, BeforeValidator(number(-1, 1))]
    omega: Annotated[float, BeforeValidator(number(0, MOST_LOTS**2))]
    alpha: Annotated[float, BeforeValidator(number(0, 1))]
    beta: Annotated[float, BeforeValidator(number(0, 1))]

    @model_validator(mode="after")
    def _check_variance(self) -> Self:
        if self.alpha + self.beta >= 1:
            raise KeyFault("beta", "alpha + beta must be less than 1, or the variance has no limit")
        return self


def _forecast(value: Any) -> float | str:
    return NO_FORECAST if value == NO_FORECAST else number(0, MOST_LOTS)(value)


class Demand(Record):
    mean: LotsList
    beyond: LotsList = ()
    """Means for the first periods past the horizon. The last one known stands for the rest."""
    deliveries_per_period: Annotated[int, BeforeValidator(whole(1, MOST_DELIVERIES))] = 1
    ar_garch: ArGarch | None = None
    """Not used while demand is learnt."""
    model: Annotated[str | None, BeforeValidator(one_of(*DEMAND_MODELS))] = None
    """Fitted to `history`. It says how demand strays from its mean."""
    history: Annotated[LotsList, Field(max_length=MOST_HISTORY)] = ()
    """Oldest first, up to the period before the horizon."""
    own_forecast: Annotated[
        tuple[Annotated[Any, PlainValidator(_forecast)], ...], Field(max_length=2 * MOST_HISTORY)
    ] = ()
    """The planner's, from the history's first period. It may go on past the last."""

    @model_validator(mode="after")
    def _check_learning(self) -> Self:
        if self.model and not self.history:
            raise KeyFault("history", "is missing; model needs it")
        if self.history and not self.model:
            raise KeyFault("model", "is missing; history needs it")
        if 0 < len(self.history) < LEAST_HISTORY:
            raise KeyFault("history", f"is too short; it needs at least {LEAST_HISTORY} periods")
        if self.own_forecast and not self.history:
            raise KeyFault("history", "is missing; own_forecast needs it")
        return self


class Product(Record):
    """Costs and release bounds are a number, or a tuple with one per period."""

    name: Name
    route: Annotated[tuple[Step, ...], Field(max_length=MOST_ROUTE_STEPS)]
    wip_cost_per_day: CostByPeriod
    stock_cost_per_day: CostByPeriod
    late_cost: _Price = 0.0
    """Per lot delivered late. Like `start_cost`, it counts only in a plan's total cost."""
    start_cost: _Price = 0.0
    initial_stock: Annotated[float, BeforeValidator(number(-MOST_LOTS, MOST_LOTS))] = 0.0
    warm_up_lots_per_period: Annotated[float | None, BeforeValidator(number(0, MOST_LOTS))] = None
    least_release: LotsByPeriod = 0.0
    most_release: LotsByPeriod = None
    least_fill_rate: Annotated[float | None, BeforeValidator(number(0, 1))] = None
    wafers_per_lot: Annotated[int, BeforeValidator(whole(1, MOST_WAFERS_PER_LOT))] = 25
    priority: Priority = 0
    due_days: _DueDays = None
    """After release; by default, twice the raw process time. Only critical ratios use it."""
    hot_lots: Annotated[tuple[HotLots, ...], Field(max_length=MOST_HOT_CLASSES)] = ()
    frozen_releases: LotsList = ()
    """Those of the first periods, which are committed."""
    bill_of_materials: dict[str, Units] = Field(default={})
    """By component: the units that one lot uses as it is released."""
    demand: Demand

    def __hash__(self) -> int:
        return hash((self.name, self.route, self.demand))

    @model_validator(mode="after")
    def _check_shares(self) -> Self:
        if sum(each.share for each in self.hot_lots) > 1 + 1e-9:
            raise KeyFault("hot_lots", "their shares add up to more than 1")
        return self

    @property
    def warm_up_rate(self) -> float:
        """Lots per period before the horizon; the first period's demand unless it is given."""
        given = self.warm_up_lots_per_period
        return self.demand.mean[0] if given is None else given
