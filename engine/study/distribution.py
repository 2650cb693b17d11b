"""The distribution of a duration."""

import math
from typing import Annotated, Self

from pydantic import BeforeValidator, model_validator

from engine.limits import MOST_MINUTES, MOST_VARIATION
from engine.study.fields import KeyFault, Record, number, one_of

WITHOUT_SD = ("constant", "exponential")
FAMILIES = (*WITHOUT_SD, "lognormal", "weibull", "gamma", "uniform")


class Distribution(Record):
    """Minutes, given by the mean and standard deviation of the variable itself."""

    dist: Annotated[str, BeforeValidator(one_of(*FAMILIES))]
    mean: Annotated[float, BeforeValidator(number(0, MOST_MINUTES))]
    # A stored analysis holds null for it.
    sd: Annotated[float, BeforeValidator(number(0, MOST_MINUTES))] | None = None

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        if self.mean == 0 and self.dist != "constant":
            raise KeyFault("mean", "must be more than 0")
        if self.dist in WITHOUT_SD:
            if self.sd is not None:
                raise KeyFault("sd", f"the {self.dist} distribution takes no sd")
        elif self.sd is None:
            raise KeyFault("sd", f"is missing; the {self.dist} distribution needs it")
        elif self.dist == "uniform" and self.sd * math.sqrt(3) > self.mean * (1 + 1e-9):
            widest = self.mean / math.sqrt(3)
            raise KeyFault("sd", f"must be at most {widest:.6g}, or some times would be negative")
        elif self.sd > MOST_VARIATION * self.mean:
            raise KeyFault("sd", f"must be at most {MOST_VARIATION} times the mean")
        return self

    @property
    def variation(self) -> float:
        """The coefficient of variation: sd over mean."""
        if self.dist == "exponential":
            return 1.0
        return self.sd / self.mean if self.sd else 0.0
