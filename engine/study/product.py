"""A product: its route, its costs and its demand."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from engine.study.distribution import Distribution
from engine.study.fields import (
    MOST_LOTS,
    CostByPeriod,
    KeyFault,
    Lots,
    LotsByPeriod,
    Name,
    Record,
    number,
    shown,
    whole,
)

MOST_ROUTE_STEPS = 20_000


class Step(Record):
    station: Name
    process_minutes: Distribution | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: Any) -> Any:
        if not isinstance(value, str | dict):
            raise ValueError(f"must be a station's name in quotes or a table, not {shown(value)}")
        return {"station": value} if isinstance(value, str) else value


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


class Demand(Record):
    mean: tuple[Lots, ...]
    beyond: tuple[Lots, ...] = ()
    """Means for the first periods past the horizon. The last one known stands for the rest."""
    deliveries_per_period: Annotated[int, BeforeValidator(whole(1, 1_000))] = 1
    ar_garch: ArGarch | None = None


class Product(Record):
    """Costs and release bounds are a number, or a tuple with one per period."""

    name: Name
    route: Annotated[tuple[Step, ...], Field(max_length=MOST_ROUTE_STEPS)]
    wip_cost_per_day: CostByPeriod
    stock_cost_per_day: CostByPeriod
    initial_stock: Annotated[float, BeforeValidator(number(-MOST_LOTS, MOST_LOTS))] = 0.0
    warm_up_lots_per_period: Annotated[float | None, BeforeValidator(number(0, MOST_LOTS))] = None
    least_release: LotsByPeriod = 0.0
    most_release: LotsByPeriod = None
    least_fill_rate: Annotated[float | None, BeforeValidator(number(0, 1))] = None
    demand: Demand

    @property
    def warm_up_rate(self) -> float:
        """Lots per period before the horizon; the first period's demand unless it is given."""
        given = self.warm_up_lots_per_period
        return self.demand.mean[0] if given is None else given
