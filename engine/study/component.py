"""A bought part or material, which lots use up as they are released."""

import math
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainValidator

from engine.limits import MOST_DAYS, MOST_PERIODS, MOST_UNITS
from engine.study.fields import CostByPeriod, Name, Record, number, number_or_list

_LEAST_MULTIPLE = 1e-6

Units = Annotated[float, BeforeValidator(number(0, MOST_UNITS))]


class Component(Record):
    """Prices, costs and limits are a number, or a tuple with one per period."""

    name: Name
    initial_stock: Units = 0.0
    lead_days: Annotated[float, BeforeValidator(number(0, MOST_DAYS))] = 0.0
    order_multiple: Annotated[float, BeforeValidator(number(_LEAST_MULTIPLE, MOST_UNITS))] = 1.0
    price: CostByPeriod = 0.0
    holding_cost_per_day: CostByPeriod = 0.0
    supply_limit: Annotated[Any, PlainValidator(number_or_list(0, MOST_UNITS))] = None
    """The most that may be ordered in a period."""
    on_order: Annotated[tuple[Units, ...], Field(max_length=MOST_PERIODS)] = ()
    """Ordered already, and due at the start of the first period, the second, and so on."""

    def lead_periods(self, period_days: float) -> int:
        """Rounded up, since a period's releases need their components from its start."""
        return math.ceil(self.lead_days / period_days - 1e-9)
