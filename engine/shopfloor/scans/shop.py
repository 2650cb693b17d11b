"""Works through the stations of a log."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from engine.errors import InputError
from engine.plurals import with_and
from engine.progress import Progress
from engine.shopfloor.scans import occupancy
from engine.shopfloor.scans.closed_hours import closed_hours, holidays, quiet_hours, ready_times
from engine.shopfloor.scans.hours import DAY, WEEK, describe_hours, open_minutes, open_share
from engine.shopfloor.scans.log import Log, groups
from engine.shopfloor.scans.machines import at_once, fewest_machines, infer_machines
from engine.shopfloor.scans.means import Means, sample_means
from engine.shopfloor.scans.regression import tied_products
from engine.shopfloor.scans.routes import usual_route
from engine.shopfloor.scans.station import (
    Work,
    bucket_edges,
    from_scans,
    less_lost_work,
    product_times,
)
from engine.shopfloor.scans.times import Method, Spells, StationTimes, UsualRoute

_PLOTTED_BUCKETS = 120


class Shop:
    """What the stations of one log share, and what is learnt as each is estimated."""

    def __init__(
        self, log: Log, closed: Spells | None, bucket_minutes: float, only_buckets: bool
    ) -> None:
        self.log, self.bucket_minutes, self.only_buckets = log, bucket_minutes, only_buckets
        start, end = log.spells.start, log.spells.end
        self.remarks: dict[str, list[str]] = defaultdict(list)
        self._rough: dict[str, float] = {}  # minutes of work, so that the weightiest come first
        self._in_step: dict[str, list[str]] = defaultdict(list)  # stations, by group of products
        self.span = float(start.min()), float(end.max())
        self.tick = occupancy.resolution(np.concatenate([start, end]))
        self.minutes = np.full(log.visit.max() + 1, np.nan)
        # Partial reports are typed by hand. They cover only working time, and may overlap.
        self.by_hand = len(self.minutes) < len(log.spells)
        self.detecting = closed is None and not self.by_hand
        self._ready = ready = start if log.reported else ready_times(log.spells)
        self.closed = closed_hours(ready, end, log.reported) if self.detecting else closed or ()
        self.holidays = holidays(ready, end, self.closed) if self.detecting else ()
        self.quiet = quiet_hours(start, end) if log.reported and closed is None else ()
        if not open_share(self.closed):
            raise InputError("the working hours leave no time to work")
        if self.holidays:
            days = (str(day - int(self.span[0] // DAY) + 1) for day in self.holidays)
            self.remarks["holidays"] += days
        if self.tick >= DAY:
            self.remarks["dates only"].append("")

    def station(self, index: int, rows: np.ndarray, given: int | None) -> StationTimes:
        log, name, spells = self.log, self.log.stations[index], self.log.spells[rows]
        closed = self.closed
        if self.detecting:
            closed = closed_hours(self._ready[rows], spells.end, log.reported, closed)
        start, end = (self._clock(times, closed) for times in (spells.start, spells.end))
        if closed:
            self.remarks["closed"].append(describe_hours(closed))
            if np.mean(end - start < 1e-3 * (spells.end - spells.start)) > 0.02:
                self.remarks["open"].append(name)
        visits, first, visit = np.unique(log.visit[rows], return_index=True, return_inverse=True)
        products, product = np.unique(spells.product[first], return_inverse=True)
        job = np.arange(len(first))
        if len(first) == len(rows):
            job = occupancy.batches(spells.start[first], spells.end[first], log.reported, self.tick)
        last = np.zeros(len(first))
        np.maximum.at(last, visit, end)
        work = Work.of(start[first], last, product, job)

        method: Method = "reported"
        if log.reported:
            minutes = np.zeros(len(work.jobs.arrival))
            minutes[work.job] = np.bincount(visit, end - start)
            means = sample_means(*work.sample(minutes), work.products)
            if len(first) == len(rows):
                start, end = work.jobs.arrival, work.jobs.departure
            machines = self._reported_machines(name, start, end, given)
            edges = bucket_edges(work.jobs, 1, self.bucket_minutes)
            busy = np.diff(occupancy.busy_until(start, end, edges, len(start)))
        else:
            machines = self._scanned_machines(name, work, given)
            edges = bucket_edges(work.jobs, machines, self.bucket_minutes)
            weeks = np.arange(0, self.span[1], WEEK)[:, None]
            closings = self._clock((weeks + [at for at, _ in closed]).ravel(), closed)
            method, means, minutes = from_scans(work, machines, edges, closings, self.only_buckets)
            means = less_lost_work(means, work, machines, self._lost(index, rows, products))
            busy = np.diff(occupancy.busy_until(*work.jobs[:2], edges, machines))
        self.minutes[visits] = minutes[work.job]

        names = [log.products[at] for at in products]
        times = product_times(means, work, minutes, self.tick, method == "buckets")
        counts = work.counts(edges, np.ones(len(minutes), bool))
        if not (log.reported or means.inseparable) and len(counts) > 10 + 2 * len(names):
            for group in tied_products(counts):
                self._in_step[with_and(names[at] for at in group)].append(name)
        plotted = np.column_stack([counts @ means.minutes, busy]).round(1)
        closed, sizes = closed or self.quiet, np.bincount(work.job)
        available = machines * np.ptp(open_minutes(np.array(self.span), closed, self.holidays))
        found = StationTimes(
            machines=machines,
            machines_given=given is not None,
            method=method,
            products=dict(zip(names, times, strict=True)),
            inseparable=tuple(tuple(names[at] for at in group) for group in means.inseparable),
            correlation=_correlation(means),
            batch=(int(np.quantile(sizes, 0.02, method="lower")), int(sizes.max())),
            mean_batch=float(sizes.mean()),
            closed=closed,
            utilization=float(busy.sum() / max(available, occupancy.TINY)),
            variation=means.variation,
            bucket_minutes=float(edges[1] - edges[0]),
            buckets=len(busy),
            sample=plotted[:: len(busy) // _PLOTTED_BUCKETS + 1].tolist(),
        )
        self._remark_on(name, found)
        return found

    def routes(self, progress: Progress) -> dict[str, UsualRoute]:
        log, found = self.log, {}
        first = np.sort(np.unique(log.visit, return_index=True)[1])
        end = np.zeros(len(first))
        np.maximum.at(end, log.visit, log.spells.end)
        visits = replace(log.spells[first], end=end[log.visit[first]])
        minutes = self.minutes[log.visit[first]]
        for index, at in enumerate(groups(visits.product, len(log.products))):
            progress.report(index / len(log.products))
            if len(at):
                damaged = log.lost.lot[log.lost.product == index]
                route = usual_route(visits[at], minutes[at], damaged, log.stations, self.span)
                found[log.products[index]] = route
        return found

    def _clock(self, times: np.ndarray, closed: Spells) -> np.ndarray:
        """Working time. It creeps on when closed, so that a night's arrivals keep their order."""
        worked = open_minutes(times, closed, self.holidays)
        return worked + 1e-8 * (times - worked)

    def _reported_machines(
        self, name: str, start: np.ndarray, end: np.ndarray, given: int | None
    ) -> int:
        seen = at_once(start, end, 0.95 if self.by_hand else 0.999)
        if given is None:
            self.remarks["at once"].append(f"{name} {seen}")
        elif given < seen:
            self.remarks["contradicted"].append(f"{name} ({seen}, not {given})")
        if (occupancy.present(start, end)[1] > (given or seen)).any():
            self.remarks["overlapping"].append(name)
        return given or seen

    def _scanned_machines(self, name: str, work: Work, given: int | None) -> int:
        count = infer_machines(work.jobs, self.tick)
        if given is None:
            self.remarks["inferred"].append(f"{name} {count.machines}")
            if not count.sure:
                self.remarks["unsure"].append(name)
        elif given < (least := fewest_machines(work.jobs)):
            self.remarks["contradicted"].append(f"{name} (at least {least}, not {given})")
        elif count.sure and count.machines != given:
            self.remarks["contradicted"].append(f"{name} ({count.machines}, not {given})")
        return given or count.machines

    def _lost(self, station: int, rows: np.ndarray, products: np.ndarray) -> np.ndarray:
        """The products of lost visits, but not of lots that the log's ends cut off."""
        lost, spells = self.log.lost[self.log.lost.station == station], self.log.spells
        stay = np.quantile(spells.end[rows] - spells.start[rows], 0.99)
        still_there = np.isnan(lost.end) & (lost.start > self.span[1] - stay)
        there_before = np.isnan(lost.start) & (lost.end < spells.end[rows].min())
        product = lost.product[~still_there & ~there_before]
        return np.where(np.isin(product, products), np.searchsorted(products, product), -1)

    def _remark_on(self, name: str, found: StationTimes) -> None:
        remarks = self.remarks
        remarks["inseparable"] += [f"{with_and(group)} at {name}" for group in found.inseparable]
        remarks["in step"] = [f"{group} at {with_and(at)}" for group, at in self._in_step.items()]
        if found.batch[1] > 1:
            remarks["batches"].append(name)
        if found.method == "buckets" and found.bucket_minutes > 1.5 * self.bucket_minutes:
            remarks["lengthened"].append(f"{name} ({found.bucket_minutes:,.0f} minutes)")
        for product, time in found.products.items():
            if time.minutes is not None and time.error > 0.25 * time.minutes:
                self._rough[f"{product} at {name}"] = time.lots * time.minutes
        remarks["rough"] = sorted(self._rough, key=self._rough.__getitem__, reverse=True)


def _correlation(means: Means) -> tuple[tuple[float, ...], ...]:
    errors = np.sqrt(means.covariance.diagonal().clip(1e-300))
    correlation = (means.covariance / errors / errors[:, None]).clip(-1, 1)
    np.fill_diagonal(correlation, 1)
    if np.count_nonzero(correlation) == len(errors):
        return ()
    return tuple(map(tuple, correlation.round(6).tolist()))
