"""The lots that are in the fab when the horizon starts."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from engine.limits import MOST_DAYS, MOST_SNAPSHOT_LOTS
from engine.study.fields import Name, Priority, Record, number
from engine.study.step import StepNumber


class SnapshotLot(Record):
    lot: Name | None = None
    product: Name
    step: StepNumber
    """It waits for this step."""
    priority: Priority | None = None
    due_days: Annotated[float | None, BeforeValidator(number(-MOST_DAYS, MOST_DAYS))] = None
    """From the start of the horizon."""


class Snapshot(Record):
    lots: Annotated[tuple[SnapshotLot, ...], Field(max_length=MOST_SNAPSHOT_LOTS)] = ()
