"""One station's operation times, by the most exact method that its scans allow."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import stdtrit

from engine.shopfloor.scans import occupancy
from engine.shopfloor.scans.fitting import fit_distribution, with_moments
from engine.shopfloor.scans.hours import minutes_to_closing
from engine.shopfloor.scans.log import groups
from engine.shopfloor.scans.means import Means, combined, sample_means
from engine.shopfloor.scans.occupancy import Jobs
from engine.shopfloor.scans.regression import regress
from engine.shopfloor.scans.times import LEVEL, Method, ProductTime

_ENOUGH_BUCKETS, _MOST_BUCKETS = 30, 20_000
# So that work which straddles an edge ends in the next bucket.
_OPERATIONS_PER_BUCKET = 3
_FAIR_SAMPLE = 20


@dataclass(frozen=True)
class Work:
    """A station's visits, and the jobs that they make up. Products count from 0 at each station."""

    jobs: Jobs
    job: np.ndarray
    product: np.ndarray
    """This and `job` are by visit."""
    products: int

    @classmethod
    def of(cls, start: np.ndarray, end: np.ndarray, product: np.ndarray, job: np.ndarray) -> "Work":
        """A batch is there once its last lot is."""
        _, first, job = np.unique(job, return_index=True, return_inverse=True)
        arrival = start[first]
        np.maximum.at(arrival, job, start)
        order = np.lexsort((end[first], arrival))
        jobs = Jobs(arrival[order], end[first][order], product[first][order])
        return cls(jobs, np.argsort(order)[job], product, int(product.max()) + 1)

    def sample(self, minutes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The known times, with their products. A batch counts once for each of its own."""
        job, product = np.divmod(np.unique(self.job * self.products + self.product), self.products)
        known = ~np.isnan(minutes[job])
        return minutes[job][known], product[known]

    def counts(self, edges: np.ndarray, jobs: np.ndarray) -> np.ndarray:
        """Departures of the marked jobs by (bucket, product). A batch's lots share one count."""
        bucket = (np.searchsorted(edges, self.jobs.departure) - 1).clip(0, len(edges) - 2)
        cells = bucket[self.job] * self.products + self.product
        shares = (jobs / np.bincount(self.job))[self.job]
        return np.bincount(cells, shares, (len(edges) - 1) * self.products).reshape(
            -1, self.products
        )


def bucket_edges(jobs: Jobs, machines: int, minutes: float) -> np.ndarray:
    """Buckets are lengthened by whole multiples where operations are long, or buckets too many."""
    first, last = jobs.arrival[0], jobs.departure.max()
    busy = occupancy.busy_until(jobs.arrival, jobs.departure, np.array([last]), machines)[0]
    shortest = max(
        _OPERATIONS_PER_BUCKET * busy / len(jobs.arrival), (last - first) / _MOST_BUCKETS
    )
    minutes *= max(math.ceil(shortest / minutes), 1)
    return first + minutes * np.arange(max(math.ceil((last - first) / minutes), 1) + 1)


def from_scans(
    work: Work, machines: int, edges: np.ndarray, closings: np.ndarray, only_buckets: bool
) -> tuple[Method, Means, np.ndarray]:
    """The method, its result, and the minutes of each job that are known."""
    jobs = work.jobs
    start = occupancy.starts(jobs, machines)
    known = np.ones(len(start), bool)
    if only_buckets:
        known[:] = False
    elif machines == 1:
        start = occupancy.one_by_one(jobs)
    elif not occupancy.order_is_known(jobs, machines):
        known = occupancy.unrivalled(jobs, start)
    minutes = np.where(known, jobs.departure - start, np.nan)
    if known.all():
        # The first jobs may have waited for lots that came before the log began.
        opening = start < jobs.departure.min()
        common = np.bincount(jobs.product)[jobs.product] > 50 * opening.sum()
        minutes[opening & common] = np.nan
        minutes = away_from_closing(work, minutes, closings)
        return "order", sample_means(*work.sample(minutes), work.products), minutes

    sample = work.sample(minutes)
    sampled = sample_means(*sample, work.products)

    def regressed_on(edges: np.ndarray) -> Means:
        busy = occupancy.busy_until(jobs.arrival, jobs.departure, edges, machines)
        if known.any():
            busy -= occupancy.busy_until(start[known], jobs.departure[known], edges, len(start))
        return regress(np.diff(busy), work.counts(edges, ~known))

    regressed = regressed_on(edges)
    # Precision grows with the number of buckets, which matters where little else is known.
    short_of_data = not only_buckets and (known.mean() < 0.1 or len(edges) < _ENOUGH_BUCKETS)
    count = _bucket_count(regressed, work, machines, edges)
    if count < 0.7 * len(edges) or (short_of_data and count > 1.5 * len(edges)):
        regressed = regressed_on(np.linspace(edges[0], edges[-1], count + 1))
    usable = np.bincount(sample[1], minlength=work.products) >= _FAIR_SAMPLE
    return "buckets", combined(regressed, sampled, usable), minutes


def away_from_closing(work: Work, minutes: np.ndarray, closings: np.ndarray) -> np.ndarray:
    """The times, less those of jobs started near a closing if these are unlike the rest.

    They are where jobs in hand are finished after hours, or the hours are not quite right. Choosing
    by start keeps the sample fair, which choosing those that end in time would not.
    """
    known, product = ~np.isnan(minutes), work.jobs.product
    left = minutes_to_closing(work.jobs.departure - minutes, closings)
    near = left <= np.nanquantile(minutes, 0.98)
    far = known & ~near
    if near.sum() < 10 or far.sum() < 0.3 * known.sum():
        return minutes
    lots = np.bincount(product[far], minlength=work.products)
    errors = (
        minutes - (np.bincount(product[far], minutes[far], work.products) / lots.clip(1))[product]
    )
    near &= lots[product] >= 5
    if not near.any():
        return minutes
    chance = np.sqrt(errors[near].var() / near.sum() + errors[far].var() / far.sum())
    return np.where(near, np.nan, minutes) if abs(errors[near].mean()) > 2.5 * chance else minutes


def _bucket_count(means: Means, work: Work, machines: int, edges: np.ndarray) -> int:
    """The most buckets that leave no bias: each outlasts slow products, and evens out chance."""
    buckets = len(edges) - 1
    if means.inseparable and buckets > work.products + 5:
        return buckets
    by_lot = means.minutes[work.product]
    variation = min(means.variation, 1 if buckets >= _ENOUGH_BUCKETS else 0.5)
    operations = max(_OPERATIONS_PER_BUCKET, 40 * variation**2 / machines)
    shortest = max(operations * by_lot.mean(), 2 * np.quantile(by_lot, 0.98), 1e-9)
    fewest = min(buckets, _ENOUGH_BUCKETS + 2 * work.products)
    return int(np.clip((edges[-1] - edges[0]) / shortest, fewest, _MOST_BUCKETS))


def less_lost_work(means: Means, work: Work, machines: int, lost: np.ndarray) -> Means:
    """Takes off the work of visits that the log lost, given by their products (-1 if unknown).

    While another lot waited, a lost one's machine seems to have been working on that lot.
    """
    jobs = work.jobs
    if not len(lost) or len(jobs.arrival) < len(work.job):
        return means
    times, lots = occupancy.present(jobs.arrival, jobs.departure)
    busy = np.diff(times) * lots[:-1].clip(0, machines)
    crowded = busy[lots[:-1] > machines].sum() / max(busy.sum(), occupancy.TINY)
    usual = means.minutes[work.product].mean()
    lost_minutes = np.append(means.minutes, usual)[lost].sum()
    extra = crowded * lost_minutes / (len(work.job) + crowded * len(lost))
    doubt = (0.1 * extra) ** 2 + extra**2 / len(lost)
    minutes = np.maximum(means.minutes - extra, means.minutes / 2)
    return replace(means, minutes=minutes, covariance=means.covariance + doubt)


def product_times(
    means: Means, work: Work, minutes: np.ndarray, tick: float, regressed: bool
) -> list[ProductTime]:
    sample, owners = work.sample(minutes)
    tied = {product for group in means.inseparable for product in group}
    lots, found = np.bincount(work.product), []
    for index, at in enumerate(groups(owners, work.products)):
        mean, freedom = float(means.minutes[index]), float(means.freedom[index])
        # Even identical times are known only as well as the clock shows them.
        floor = max(tick**2 / 6 / lots[index], (1e-6 * mean) ** 2)
        error = math.sqrt(max(means.covariance[index, index], floor))
        reach = float(stdtrit(freedom, (1 + LEVEL) / 2)) * error
        low, high = max(mean - reach, 0), mean + reach
        if not regressed and mean > 0:
            # Times are skewed, and so is the mean of a few.
            factor = math.exp(min(reach / mean, 5))
            low, high = mean / factor, mean * factor
        shown = (None, None, None) if index in tied else (mean, low, high)
        if index in tied:
            distribution = with_moments("gamma", mean, means.variation)
        else:
            distribution = fit_distribution(sample[at], mean, means.variation, tick)
        found.append(
            ProductTime(
                **dict(zip(("minutes", "low", "high"), shown, strict=True)),
                lots=int(lots[index]),
                working_minutes=mean,
                error=error,
                freedom=freedom,
                distribution=distribution,
            )
        )
    return found
