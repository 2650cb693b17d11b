"""Simulated series of cycle times, made to resemble the observed one in length and releases."""

from dataclasses import dataclass, replace

import numpy as np

from engine.des.exits import Exits, simulate_exits
from engine.des.layout import lay_out
from engine.des.model import expected_events, slice_size
from engine.des.releases import Schedule, make_schedule, release_schedule
from engine.errors import InputError
from engine.progress import Progress
from engine.study import Study
from engine.study.capacity import raw_calendar_minutes
from engine.study.operations import yields
from engine.study.positions import position_of

# A queue at a load of 0.9 forgets an empty start in about this many lots.
_SETTLING_LOTS = 300
_SETTLING_CYCLES = 3
# A block spans this many lots and cycle times, so that it says little about the next.
_BLOCK_LOTS, _BLOCK_CYCLES, _LONGEST_BLOCK = 1_000, 8, 20_000
_MOST_DOUBLINGS = 2
# Minutes in a day, an hour and a minute, and in a tenth of each.
_RESOLUTIONS = (1440.0, 144.0, 60.0, 6.0, 1.0, 0.1)


@dataclass(frozen=True, eq=False)
class Runs:
    """How to simulate series like the observed one. Times are in minutes."""

    study: Study
    plan: np.ndarray | None  # lots by (product, period)
    product: int | None
    length: int
    blocks: int  # of that length, in the observed series
    rates: np.ndarray  # releases a minute by product: throughout, or after the plan
    pace: float  # the lots that count finish at this rate
    cycle: float  # a usual cycle time
    windows: int = 1  # series taken from one run, a cycle time apart
    resolution: float = 0.0  # what cycle times are rounded to, if anything

    @property
    def warm_up(self) -> float:
        if self.plan is not None:
            return self.study.warm_up_minutes
        settling = _SETTLING_LOTS / self.rates.sum(), _SETTLING_CYCLES * self.cycle
        return max(self.study.warm_up_minutes, *settling)

    @property
    def events(self) -> float:
        """Of one run."""
        return expected_events(lay_out(self.study), self._schedule(1))

    @property
    def planned_lots(self) -> float:
        """How many of the lots that count the plan releases."""
        return np.inf if self.plan is None else float(_counted(self.plan.sum(axis=1), self.product))

    def cut(self, observed: np.ndarray) -> np.ndarray:
        """By (block, lot). The oldest few values may be left over."""
        return observed[-self.blocks * self.length :].reshape(self.blocks, self.length)

    def rounded_like(self, observed: np.ndarray) -> "Runs":
        """Records in whole hours or days are noisier from lot to lot than the fab is."""
        for step in _RESOLUTIONS if np.ptp(observed) else ():
            counts = observed / step
            if counts.mean() >= 2 and np.allclose(counts, counts.round(), rtol=0, atol=1e-6):
                return replace(self, resolution=step)
        return self

    def sharing_warm_ups(self, most: int) -> "Runs":
        """As many windows as cost about what the warm-up does."""
        fitting = self.warm_up // (self.length / self.pace + self.cycle) + 1
        return self if self.plan is not None else replace(self, windows=int(min(fitting, most)))

    def simulate(self, study: Study, seed: int, count: int, progress: Progress) -> np.ndarray:
        """By (replication, 1 + window, lot): the run's very first lots, then its windows."""
        layout, series = lay_out(study), np.empty((count, 1 + self.windows, self.length))
        size = slice_size(layout, self._schedule(1))
        for first in range(0, count, size):
            part = range(first, min(first + size, count))
            # An overloaded fab finishes fewer lots than it is given, and so needs longer.
            for doubling in range(_MOST_DOUBLINGS + 1):
                schedule = self._schedule(2**doubling)
                runs = simulate_exits(layout, schedule, seed, part, progress, self.product)
                pieces = [self._pieces(each) for each in runs]
                if all(len(piece) == self.length for run in pieces for piece in run):
                    break
            # Lots that never came out have been in the fab for about as long as it ran.
            series[part] = np.ptp(schedule.edges)
            for replication, run in zip(part, pieces, strict=True):
                for row, piece in zip(series[replication], run, strict=True):
                    row[: len(piece)] = piece
        return np.round(series / self.resolution) * self.resolution if self.resolution else series

    def _pieces(self, exits: Exits) -> list[np.ndarray]:
        stride = self.length + round(self.cycle * self.pace)
        first = int(np.searchsorted(exits.finished_at, 0.0))
        if self.plan is None:
            # Counted in lots: the first to finish after a given moment is not a typical one.
            first = round(max(self.warm_up - self.cycle, 0) * self.pace)
        starts = [0, *(first + stride * np.arange(self.windows))]
        return [exits.cycle_minutes[start : start + self.length] for start in starts]

    def _schedule(self, stretch: float) -> Schedule:
        lots = self.windows * (self.length + self.cycle * self.pace)
        spare = 4 * np.sqrt(lots + self.warm_up * self.pace) + 5
        if self.plan is None:
            edges = np.array([-self.warm_up, 0, stretch * (lots + spare) / self.pace])
            return make_schedule(self.study, edges, np.outer(self.rates, np.diff(edges)))
        planned = release_schedule(self.study, self.plan)
        missing = max(lots + spare - self.planned_lots, 0) / self.pace
        more = missing + (stretch - 1) * (planned.edges[-1] + missing) + self.cycle
        edges = np.append(planned.edges, planned.edges[-1] + more)
        return make_schedule(self.study, edges, np.column_stack([planned.lots, self.rates * more]))


def plan_runs(
    study: Study, observations: int, usual_minutes: float, plan: str | None, product: str | None
) -> Runs:
    """A plan's series starts with its horizon. After that, its mean rates go on."""
    index = product_index(study, product)
    lots = None if plan is None else study.release_array(study.plan(plan))
    per_period = (
        [each.warm_up_rate for each in study.products] if lots is None else lots.mean(axis=1)
    )
    rates = np.array(per_period) / study.horizon.period_minutes
    pace = float(_counted(rates * yields(study), index))
    if pace <= 0:
        of = "" if product is None else f' of "{product}"'
        if plan is not None:
            raise InputError(f'plan "{plan}" releases no lots{of}')
        raise InputError(
            f"the warm-up releases no lots{of}; set warm_up_lots_per_period, or name a plan"
        )
    # Bounded by the raw time, so that data in the wrong unit cannot make the runs endless.
    raw = float(raw_calendar_minutes(study)[rates > 0].max())
    cycle = float(np.clip(usual_minutes, raw, 10 * raw + 10 / rates.sum()))
    longest = min(max(_BLOCK_LOTS, _BLOCK_CYCLES * cycle * pace), _LONGEST_BLOCK)
    blocks = int(np.ceil(observations / longest)) if lots is None else 1
    return Runs(study, lots, index, observations // blocks, blocks, rates, pace, cycle)


def product_index(study: Study, product: str | None) -> int | None:
    names = [each.name for each in study.products]
    return None if product is None else position_of("product", product, names)


def _counted(by_product: np.ndarray, product: int | None) -> float:
    return by_product.sum() if product is None else by_product[product]
