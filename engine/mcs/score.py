"""What a plan is expected to cost and deliver."""

from dataclasses import dataclass

import numpy as np

from engine.estimate import Estimate, Moments
from engine.mcs.ledger import COST, FILL_RATE, PRODUCT_FILL, STOCK_COST, WIP_COST
from engine.stats.tail import value_at_risk
from engine.study.fields import Record

BAND_COVERAGE = 0.9


class Score(Record):
    model: str
    seed: int
    replications: int
    cost_mean: Estimate
    cost_sd: Estimate
    wip_cost: Estimate
    stock_cost: Estimate
    fill_rate: Estimate
    product_fill_rates: tuple[Estimate, ...]
    """In the order of the study's products."""
    cost_cvar: Estimate | None = None
    """Only on a front that was searched by CVaR, which holds the level."""
    purchase_cost: float | None = None
    """Of the horizon's new orders of components, if the study has any. Not part of `cost_mean`."""
    component_holding_cost: float | None = None
    """Likewise."""
    cautions: tuple[str, ...] = ()
    """Reasons to doubt these figures. Show them wherever the figures are shown."""

    @property
    def ranked_cost(self) -> Estimate:
        """The cost that a search goes by: the CVaR if there is one, and otherwise the mean."""
        return self.cost_cvar or self.cost_mean


def cvar_estimate(costs: np.ndarray, level: float) -> Estimate:
    """CVaR is the mean of VaR + (cost - VaR)+ / (1 - level), which gives its standard error."""
    threshold, moments = value_at_risk(costs, level), Moments()
    moments.add((threshold + np.maximum(costs - threshold, 0) / (1 - level))[None])
    return moments.mean(0)


def summarise(moments: Moments, products: int, model: str, seed: int, cautions: tuple) -> Score:
    return Score(
        model=model,
        seed=seed,
        replications=moments.count,
        cost_mean=moments.mean(COST),
        cost_sd=moments.deviation(COST),
        wip_cost=moments.mean(WIP_COST),
        stock_cost=moments.mean(STOCK_COST),
        fill_rate=moments.mean(FILL_RATE, most=1),
        product_fill_rates=tuple(moments.mean(PRODUCT_FILL + p, most=1) for p in range(products)),
        cautions=cautions,
    )


@dataclass(frozen=True)
class Band:
    """Lots by (view, time step). The views are the products, then their total.

    Nine replications in ten lie between `low` and `high`.
    """

    mean: np.ndarray
    low: np.ndarray
    high: np.ndarray


class Curves:
    """Gathers the replications of a `Band`, from any thread and in any order."""

    def __init__(self, steps: int, products: int, replications: int) -> None:
        self._products = products
        self._lots = np.empty((steps, products + (products > 1), replications), np.float32)

    def put(self, part: range, lots: np.ndarray) -> None:
        """From lots by (time step, product, replication of this part)."""
        own, lots = self._lots[:, :, part.start : part.stop], lots[:, :, : len(part)]
        own[:, : self._products] = lots
        if self._products > 1:
            own[:, -1] = lots.sum(axis=1)

    def band(self) -> Band:
        ordered = self._lots
        ordered.sort(axis=2)
        outside = int(ordered.shape[2] * (1 - BAND_COVERAGE) / 2)
        views = [*range(self._products), -1]
        curves = (ordered.mean(axis=2), ordered[:, :, outside], ordered[:, :, -1 - outside])
        return Band(*(curve.T[views].astype(float) for curve in curves))


@dataclass(frozen=True)
class Outlook:
    """A plan's score, with WIP and net stock over time."""

    score: Score
    days: np.ndarray
    """The end of each time step, through any look-ahead past the horizon."""
    wip: Band
    net_stock: Band
    """Negative for a backlog."""
