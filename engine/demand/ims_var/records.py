"""The settings of an IMS-VAR fit and what it found, in a form that a project can keep."""

from typing import Annotated

from pydantic import Field

from engine.study.fields import Record

MOST_R_HAT = 1.1
LEAST_EFFECTIVE_SIZE = 100


class Settings(Record):
    order: Annotated[int, Field(ge=1, le=12)] = 1
    """How many earlier periods demand depends on: the paper's p. A fit chooses it by default."""
    most_regimes: Annotated[int, Field(ge=1, le=50)] = 8
    """Where the weak limit cuts off the infinite list of regimes."""
    alpha: Annotated[float, Field(ge=0.01, le=1000)] = 1.0
    """The larger, the more readily a new regime is opened."""
    eta: Annotated[float, Field(ge=0.01, le=1000)] = 1.0
    """The larger, the more alike the regimes are in what follows them."""
    stickiness: Annotated[float, Field(ge=0, le=1000)] = 3.0
    """Extra prior weight on staying in a regime (Fox et al. 2011). The paper has 0."""
    chains: Annotated[int, Field(ge=2, le=32)] = 4
    sweeps: Annotated[int, Field(ge=20, le=100_000)] = 400
    """Of each chain at first. The first half is discarded."""
    doublings: Annotated[int, Field(ge=0, le=8)] = 2
    """How often the chains may be doubled in length while they disagree."""
    draws: Annotated[int, Field(ge=1, le=10_000)] = 200
    """Posterior samples kept for scenarios: the paper's B."""


class Regime(Record):
    mean: tuple[float, ...]
    """Demand a period while it lasted, by product."""
    share: float
    """Of the history's periods."""
    usual_length: float
    """The mean number of periods in a row."""
    probability_now: float
    """That the history's last period belongs to it."""


class Regimes(Record):
    """The regimes that the history went through, from the lowest total demand to the highest."""

    regimes: tuple[Regime, ...]
    labels: tuple[int, ...]
    """Each period's likeliest regime, as an index into `regimes`."""


class Convergence(Record):
    """The worst figures among quantities that do not depend on how regimes are numbered."""

    r_hat: float
    effective_size: float
    chains: int
    sweeps: int
    """Of each chain, with the discarded half."""

    @property
    def converged(self) -> bool:
        return self.r_hat <= MOST_R_HAT and self.effective_size >= LEAST_EFFECTIVE_SIZE
