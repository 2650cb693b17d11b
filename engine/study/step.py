"""One step of a route, as a study file gives it."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from engine.limits import MOST_LOSS, MOST_MINUTES, MOST_ROUTE_STEPS
from engine.study.distribution import Distribution
from engine.study.fields import KeyFault, Name, Record, number, shown, whole
from engine.study.station import Batch, Interval, TimeBasis

StepNumber = Annotated[int, BeforeValidator(whole(1, MOST_ROUTE_STEPS))]
_Loss = Annotated[float, BeforeValidator(number(0, MOST_LOSS))]


class Step(Record):
    """Times and batch sizes that are left out are the station's. Steps count from 1."""

    station: Name
    name: Name | None = None
    process_minutes: Distribution | None = None
    per: TimeBasis | None = None
    interval_minutes: Interval | None = None
    batch: Batch | None = None
    batch_family: Name | None = None
    setup: Name | None = None
    setup_minutes: Annotated[float | None, BeforeValidator(number(0, MOST_MINUTES))] = None
    sample_share: Annotated[float, BeforeValidator(number(0, 1))] = 1.0
    scrap_share: _Loss = 0.0
    rework_share: _Loss = 0.0
    rework_to: StepNumber | None = None
    same_machine_as: StepNumber | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: Any) -> Any:
        if not isinstance(value, str | dict):
            raise ValueError(f"must be a station's name in quotes or a table, not {shown(value)}")
        return {"station": value} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _check_pairs(self) -> Self:
        if self.setup_minutes is not None and self.setup is None:
            raise KeyFault("setup", "is missing; setup_minutes needs it")
        if self.rework_share and self.rework_to is None:
            raise KeyFault("rework_to", "is missing; rework_share needs it")
        return self
