"""What a forecast found, in a form that a project can keep and a pane can draw."""

from typing import Any, ClassVar, Self

from pydantic import Field, model_validator

from engine.demand.history import History
from engine.finding import Finding
from engine.study.fields import Record
from engine.study.product import ArGarch

ByProductAndPeriod = tuple[tuple[float, ...], ...]


class Fan(Record):
    """One model's forecast. Products are in the history's order."""

    model: str
    low: ByProductAndPeriod
    """The 5% quantile."""
    lower_quartile: ByProductAndPeriod
    median: ByProductAndPeriod
    upper_quartile: ByProductAndPeriod
    high: ByProductAndPeriod
    """The 95% quantile."""
    mean: ByProductAndPeriod
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()


class Score(Record):
    """How one model did on periods that it had not seen."""

    model: str
    crps: float
    """In units of each product's mean change from one period to the next. Less is better."""
    against_naive: float | None
    """`crps` over the naive forecast's. None where that made no error at all."""
    coverage: float
    """The share of outcomes inside the 90% interval."""
    crps_by_horizon: tuple[float, ...]
    """From 1 period ahead."""
    coverage_by_horizon: tuple[float, ...]
    crps_by_product: tuple[float | None, ...]
    """None for a product that was not on sale in the periods tested."""
    coverage_by_product: tuple[float | None, ...]


class Backtest(Record):
    scores: tuple[Score, ...]
    recommended: str
    reason: str
    origins: tuple[int, ...]
    """For each trial forecast, how many periods of the history it knew."""
    horizon: int

    def score(self, model: str) -> Score:
        return {each.model: each for each in self.scores}[model]


class Forecast(Finding):
    kind: ClassVar[str] = "forecast"

    history: History
    periods: int
    seed: int
    model: str
    """The one that was asked for, or else the recommended one."""
    fans: tuple[Fan, ...]
    backtest: Backtest | None = None
    """None if it was not asked for, or the history is too short."""
    regimes: dict[str, Any] | None = None
    """IMS-VAR's summary, with the `products` that it covers and its `first_period`, from 0."""
    convergence: dict[str, Any] | None = None
    ar_garch: dict[str, ArGarch] = Field(default_factory=dict)
    """By product, in the history's units, for a study with one delivery in each of its periods."""
    notes: tuple[str, ...] = ()
    """With the chosen model's, but without the history's own. So are `cautions`."""
    cautions: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _check_fans(self) -> Self:
        if self.model not in self.models:
            raise ValueError("the chosen model has no forecast")
        shape = [self.periods] * len(self.history.series)
        for fan in self.fans:
            lines = fan.low, fan.lower_quartile, fan.median, fan.upper_quartile, fan.high, fan.mean
            if any(list(map(len, line)) != shape for line in lines):
                raise ValueError("a forecast needs a value for each product and period")
        return self

    @property
    def models(self) -> tuple[str, ...]:
        return tuple(each.model for each in self.fans)

    @property
    def recommended(self) -> str | None:
        return self.backtest.recommended if self.backtest else None

    def fan(self, model: str | None = None) -> Fan:
        """By default the chosen model's."""
        return {each.model: each for each in self.fans}[model or self.model]
