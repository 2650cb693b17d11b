"""What training leaves for an analyst. Nothing here bears on a figure."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from engine.metamodel.moments.characteristics import Characteristics
from engine.metamodel.moments.series import Projections
from engine.study.fields import Record


class DesignRun(Record):
    name: str
    replications: int
    spell_days: float
    loads: Annotated[tuple[float, ...], Field(min_length=1)]
    """By spell of constant releases; 1 is the fab's capacity."""

    @property
    def kind(self) -> str:
        """Runs of one kind differ by a number."""
        return self.name.rstrip(" 0123456789")

    @property
    def days(self) -> float:
        return self.spell_days * len(self.loads)


class Design(Record):
    settling_days: float
    precision: float
    """The standard error wanted of mean WIP in the first run, as a share of it."""
    replications_needed: int
    """For that precision, by the pilot. The first run has fewer where they would take too long."""
    runs: Annotated[tuple[DesignRun, ...], Field(min_length=1)]
    """The published five levels, then the runs that widen the design."""


class FitStage(Record):
    """Multi-step errors, in units of the fab's own standard deviation."""

    name: str
    error: float
    held_out_error: float | None
    """On runs kept out of this stage's fit; None once there are none."""


class Curve(Record):
    name: str
    simulated: tuple[float, ...]
    predicted: tuple[float, ...]

    @property
    def error(self) -> float:
        """The root mean square of the difference."""
        return float(np.sqrt(np.mean(np.subtract(self.predicted, self.simulated) ** 2)))


class ValidationRun(Record):
    run: DesignRun
    days: tuple[float, ...]
    curves: tuple[Curve, ...]
    projections: Projections | None
    """None if the prediction left the feasible region."""

    @model_validator(mode="after")
    def _check_lengths(self) -> Self:
        lengths = {len(values) for c in self.curves for values in (c.simulated, c.predicted)}
        if not self.days or lengths != {len(self.days)}:
            raise ValueError("its curves need one value for each day")
        return self


class Analysis(Record):
    design: Design
    degree: int
    candidate_terms: int
    """What each equation had before backward elimination."""
    stages: tuple[FitStage, ...]
    validation_runs: Annotated[tuple[ValidationRun, ...], Field(min_length=1)]

    @model_validator(mode="after")
    def _check_curves(self) -> Self:
        if len({len(run.curves) for run in self.validation_runs}) > 1:
            raise ValueError("its validation runs need the same curves")
        return self


def named_curves(moments: Characteristics, orders: tuple[int, int]) -> dict[str, np.ndarray]:
    """Every moment of equation 3.1, about the mean, up to the orders of WIP and output."""
    curves = {}
    for name, series, order in zip(("WIP", "output"), moments[1:3], orders, strict=True):
        curves[f"Mean {name}"], curves[f"Variance of {name}"] = series.mean, series.covariance[:, 0]
        for lag in range(1, order + 1):
            curves[f"Covariance of {name}, lag {lag}"] = series.covariance[:, lag]
    return curves | {"Covariance of WIP and output": moments.cross}
