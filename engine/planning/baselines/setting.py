"""What every plan to beat is made from: lead times, the lots in hand and the spread of stock."""

from dataclasses import dataclass

import numpy as np

from engine.compiled.threads import map_in_order, slices, thread_count
from engine.demand.learnt import demand_model_of
from engine.estimate import Moments
from engine.fab_model import FabModel
from engine.mcs.ledger import Ledger
from engine.planning.bounds import Bounds, demand_spread, release_bounds
from engine.planning.pipeline import pace
from engine.progress import Progress
from engine.study import Study
from engine.study.capacity import period_loads, raw_calendar_minutes, starts_for_demand
from engine.study.lead_times import remaining_minutes
from engine.study.look_ahead import LookAhead
from engine.study.operations import finishing_chances, yields

SEGMENTS = 16
"""A route is cut into so many parts, each with the same share of the lead time."""

# Past this load the cycle time has no steady value to plan with.
_MOST_PILOT_LOAD = 0.95
_USUAL_FLOW_FACTOR = 2
# Even where nothing is random, safety stock must be able to cover a lead time's error.
_LEAST_SPREAD_SHARE = 0.05
_LEAST_LEAD = 1e-6


@dataclass(frozen=True)
class Setting:
    """Times are in periods. Arrays by period go on through the look-ahead."""

    study: Study
    ahead: LookAhead
    bounds: Bounds
    lead: np.ndarray
    """By product, in working time: a closure does not count."""
    paces: np.ndarray
    opening: np.ndarray
    """By (product, segment): the lots in the fab that will finish."""
    spread: np.ndarray
    """By (product, period): the standard deviation of net stock at its end."""

    @classmethod
    def of(cls, study: Study, lead: np.ndarray, wip: np.ndarray, spread: np.ndarray) -> "Setting":
        """`wip` is what the warm-up leaves of each product. A snapshot takes its place."""
        ahead, lead = LookAhead(study), np.maximum(lead, _LEAST_LEAD)
        opening = _snapshot_lots(study) if study.snapshot else _warm_up_lots(study, lead, wip)
        return cls(study, ahead, release_bounds(study), lead, pace(ahead.study), opening, spread)

    @property
    def worked(self) -> np.ndarray:
        """The working time up to each period's edge."""
        return np.pad(self.paces.cumsum(), (1, 0))

    def requirements(self, safety: float) -> np.ndarray:
        """By (product, period): good lots needed by its end, with `safety` deviations to spare."""
        stock = np.array([[product.initial_stock] for product in self.study.products])
        return self.ahead.study.mean_demand().cumsum(axis=1) + safety * self.spread - stock


def measured_setting(
    study: Study,
    model: FabModel,
    replications: int,
    seed: int,
    threads: int | None,
    progress: Progress,
) -> Setting:
    """Read from the model, while it releases what is wanted as far as capacity allows."""
    scored = LookAhead(study).study
    horizon, lots = scored.horizon, starts_for_demand(scored)
    lots = lots / np.maximum(period_loads(scored, lots).max(axis=0) / _MOST_PILOT_LOAD, 1)
    raw = raw_calendar_minutes(study) / horizon.period_minutes
    least_spread = _LEAST_SPREAD_SHARE * scored.mean_demand().mean(axis=1, keepdims=True)
    if model.refusal(scored, lots):
        lead, warm_up = _USUAL_FLOW_FACTOR * raw, study.warm_up_days / horizon.period_days
        wip = np.minimum(lead, warm_up) * [product.warm_up_rate for product in study.products]
        spread = demand_spread(study)[:, None] * np.sqrt(np.arange(1, horizon.periods + 1))
        return Setting.of(study, lead, wip, np.maximum(spread, least_spread))

    demand, ledger, per_period = demand_model_of(study), Ledger(scored), horizon.steps_per_period

    def run(part: range) -> tuple[np.ndarray, np.ndarray]:
        paths = model.sampler(scored, seed, part)(lots, progress)
        net = ledger.net_stock(paths, demand.deliveries(scored, seed, part))
        sums = np.array([each[:, :, : len(part)].sum(axis=2, dtype=float) for each in paths])
        return sums, net[per_period - 1 :: per_period, :, : len(part)].reshape(-1, len(part))

    means, stock = np.zeros((2, horizon.steps, len(lots))), Moments()
    parts = slices(range(replications), model.slice_size(scored))
    for sums, net in map_in_order(run, parts, thread_count(threads), progress):
        means += sums / replications
        stock.add(net.astype(float))
    wips, outputs = means
    # Little's law. The mean of what goes in and out allows for scrap, and for a fab that fills.
    flow = (lots.sum(axis=1) + outputs.sum(axis=0)) / 2
    waited = pace(scored) @ wips.reshape(horizon.periods, per_period, -1).mean(axis=1)
    lead = np.divide(waited, flow, out=_USUAL_FLOW_FACTOR * raw, where=flow > 0)
    wip = np.maximum(wips[0] + outputs[0] - lots[:, 0] / per_period, 0) * (study.warm_up_days > 0)
    deviations = [stock.deviation(at).value for at in range(lots.size)]
    spread = np.reshape(deviations, (horizon.periods, -1)).T
    return Setting.of(study, np.maximum(lead, raw), wip, np.maximum(spread, least_spread))


def step_segments(study: Study) -> list[np.ndarray]:
    """By product and step: its segment, going by the raw process time that lies before it."""
    shares = (1 - left / max(left.max(), 1e-12) for left in remaining_minutes(study))
    return [np.minimum(SEGMENTS * share, SEGMENTS - 1).astype(int) for share in shares]


def _snapshot_lots(study: Study) -> np.ndarray:
    position = {product.name: at for at, product in enumerate(study.products)}
    good, segments = np.zeros((len(position), SEGMENTS)), step_segments(study)
    for lot in study.snapshot.lots if study.snapshot else ():
        at, step = position[lot.product], lot.step - 1
        good[at, segments[at][step]] += finishing_chances(study)[at][step]
    return good


def _warm_up_lots(study: Study, lead: np.ndarray, wip: np.ndarray) -> np.ndarray:
    """Spread evenly over as much of the route as the warm-up's first lots have covered."""
    covered = np.clip(study.warm_up_days / study.horizon.period_days / lead, 1e-9, 1)[:, None]
    shares = np.diff(np.minimum(np.linspace(0, 1, SEGMENTS + 1) / covered, 1))
    good = yields(study)[:, None]
    return wip[:, None] * shares * good / (1 - (1 - good) * covered / 2)
