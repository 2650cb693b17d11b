"""The time that a lot takes from one station to the next."""

from typing import Annotated

from pydantic import Field

from engine.study.distribution import Distribution
from engine.study.fields import Name, Record


class Transport(Record):
    """Between two locations. One that is left out stands for any."""

    source: Annotated[Name | None, Field(alias="from")] = None
    to: Name | None = None
    minutes: Distribution
