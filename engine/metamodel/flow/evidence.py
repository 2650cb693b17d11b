"""Runs of the simulation that the flow metamodel is fitted to, and the same runs on the model."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from itertools import islice
from typing import NamedTuple

import numpy as np

from engine.compiled.lanes import LANES, padded
from engine.compiled.threads import map_in_order, slices
from engine.des import model as des
from engine.des.layout import lay_out
from engine.des.releases import release_schedule
from engine.fab_model import Paths
from engine.metamodel.design import STEPS_PER_WINDOW, WINDOWS, Run
from engine.metamodel.flow.clock import make_clock
from engine.metamodel.flow.draws import Draws
from engine.metamodel.flow.network import Network
from engine.metamodel.flow.parameters import Correction
from engine.metamodel.flow.probe import QUEUED, READINGS
from engine.metamodel.observation import PathSums
from engine.progress import Progress
from engine.study import Study
from engine.study.capacity import raw_calendar_minutes

_Slice = tuple[Paths, np.ndarray, int]


class Luck(NamedTuple):
    """How far the replications that were also simulated lie above the mean of all."""

    wip: np.ndarray  # by (time step, product)
    queued: np.ndarray  # by (window, station)


class Outcome(NamedTuple):
    wip: np.ndarray  # by (window, product, replication): the mean over the window
    last_wip: np.ndarray  # the same, at the window's end
    mean_wip: np.ndarray  # by (time step, product)
    stations: np.ndarray  # by (window, station, ...): means over the window and the replications
    sums: PathSums
    luck: Luck = Luck(np.zeros(0), np.zeros(0))


class Evidence(NamedTuple):
    run: Run
    seed: int
    simulated: Outcome  # `stations` holds the gauges


class Order(NamedTuple):
    run: Run
    seed: int
    replications: int


def gather(orders: Sequence[Order], threads: int | None, progress: Progress) -> Iterator[Evidence]:
    """The runs share the threads, since a full-size fab affords only one replication of each."""
    schedules = [release_schedule(run.study, run.releases) for run, _, _ in orders]
    parts = [
        slices(range(order.replications), des.slice_size(lay_out(order.run.study), schedule))
        for order, schedule in zip(orders, schedules, strict=True)
    ]

    def work(piece: tuple[int, range]) -> _Slice:
        index, part = piece
        (run, seed, _), schedule = orders[index], schedules[index]
        steps = run.study.horizon.steps
        tally = des.run(lay_out(run.study), schedule, steps, WINDOWS, seed, part, progress)
        levels = np.diff(tally.gauge_minutes.sum(axis=0), axis=0) / tally.window_edges[1]
        return Paths(tally.wip, tally.output), levels, len(part)

    pieces = [(index, part) for index, own in enumerate(parts) for part in own]
    with closing(map_in_order(work, pieces, threads, progress)) as results:
        for (run, seed, _), own in zip(orders, parts, strict=True):
            yield Evidence(run, seed, _outcome(run, islice(results, len(own))))


def replay(
    evidence: Evidence,
    network: Network,
    correction: Correction | None,
    progress: Progress,
    probed: bool,
) -> Outcome:
    """The same releases and failures, through the network. `stations` holds the probe's means.

    Lanes that the simulation could not afford cost nothing here, and steady the means.
    """
    run, ticks = evidence.run, make_clock(evidence.run.study, network.tick_minutes).ticks
    ticks_in_window = np.bincount(np.arange(ticks) * WINDOWS // ticks, minlength=WINDOWS)
    paired = evidence.simulated.wip.shape[2]
    wip, readings = [], []

    def work(part: range) -> _Slice:
        progress.check()
        draws = Draws(run.study, network, correction, evidence.seed, part)
        paths, probe, _ = draws.run(run.releases, WINDOWS * probed)
        count = min(paired - part.start, LANES)
        sums = probe[0] if probed else np.zeros((WINDOWS, 0, READINGS, LANES))
        means = sums / np.maximum(ticks_in_window, 1)[:, None, None, None]
        wip.append(paths.wip.mean(axis=2, dtype=float))
        readings.append(means.mean(axis=-1))
        return paths, means[..., :count].sum(axis=-1), count

    outcome = _outcome(run, map(work, slices(range(padded(paired)), LANES)))
    mean_wip, stations = np.mean(wip, axis=0), np.mean(readings, axis=0)
    luck = Luck(outcome.mean_wip - mean_wip, (outcome.stations - stations)[..., QUEUED])
    return outcome._replace(mean_wip=mean_wip, stations=stations, luck=luck)


def usual_state(study: Study, evidence: Sequence[Evidence]) -> tuple[np.ndarray, np.ndarray]:
    """Each product's cycle time and WIP, late in the steady run."""
    steady = next(each for each in evidence if each.run.steady)
    wip = steady.simulated.wip[-WINDOWS // 4 :].mean(axis=(0, 2), dtype=float)
    raw = raw_calendar_minutes(study) + 1
    return np.clip(wip / (steady.run.rates_by_window()[0] + 1e-30), raw, 5 * raw), wip


def wip_gaps(evidence: Sequence[Evidence], replays: Sequence[Outcome]) -> np.ndarray:
    """What the model lacks of the simulation's mean WIP, by (run, time step, product)."""
    gaps = np.array([each.simulated.mean_wip for each in evidence]) - [r.mean_wip for r in replays]
    luck = np.concatenate([each.luck.wip for each in replays])
    return without_luck(np.concatenate(gaps), luck).reshape(gaps.shape)


def without_luck(gaps: np.ndarray, luck: np.ndarray) -> np.ndarray:
    """Take from the simulation's lead over the model what their common random numbers explain.

    Luck is a control variate. Both go by (observation, product or station).
    """
    shared = (gaps * luck).sum(axis=0) / ((luck * luck).sum(axis=0) + 1e-9)
    return gaps - np.clip(shared, 0, 1) * luck


def _outcome(run: Run, results: Iterable[_Slice]) -> Outcome:
    sums, means, lasts, totals, stations = PathSums(run), [], [], [], []
    for paths, readings, count in results:
        sums.add(paths, count)
        by_window = paths.wip[:, :, :count].reshape(WINDOWS, STEPS_PER_WINDOW, -1, count)
        means.append(by_window.mean(axis=1))
        lasts.append(by_window[:, -1].copy())
        totals.append(paths.wip[:, :, :count].sum(axis=2, dtype=float))
        stations.append(readings)
    wip, last_wip = np.concatenate(means, axis=2), np.concatenate(lasts, axis=2)
    mean_wip, mean_readings = (np.sum(parts, axis=0) / wip.shape[2] for parts in (totals, stations))
    return Outcome(wip, last_wip, mean_wip, mean_readings, sums)
