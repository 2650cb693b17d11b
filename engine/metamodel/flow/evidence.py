"""Runs of the simulation that the flow metamodel is fitted to, and the same runs on the model."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from engine.compiled.lanes import LANES
from engine.compiled.threads import map_in_order, slices
from engine.des import floor
from engine.des import model as des
from engine.des.layout import Layout
from engine.des.releases import release_schedule
from engine.fab_model import Paths
from engine.metamodel.design import STEPS_PER_WINDOW, WINDOWS, Run
from engine.metamodel.flow.clock import make_clock
from engine.metamodel.flow.draws import Draws
from engine.metamodel.flow.network import Network
from engine.metamodel.observation import PathSums
from engine.progress import Progress

_Slice = tuple[Paths, np.ndarray, int]


class Outcome(NamedTuple):
    wip: np.ndarray  # by (window, product, replication): the mean over the window
    last_wip: np.ndarray  # the same, at the window's end
    stations: np.ndarray  # by (window, station, ...): means over the window and the replications
    sums: PathSums


class Evidence(NamedTuple):
    run: Run
    seed: int
    simulated: Outcome  # `stations` holds the lots that wait


def gather(
    run: Run, layout: Layout, seed: int, replications: int, threads: int | None, progress: Progress
) -> Evidence:
    schedule, steps = release_schedule(run.study, run.releases), run.study.horizon.steps

    def work(part: range) -> _Slice:
        tally = des.run(layout, schedule, steps, WINDOWS, seed, part, progress)
        waited = tally.gauge_minutes[..., [floor.QUEUED, floor.STALLED]].sum(axis=(0, 3))
        waiting = np.diff(waited, axis=0) / tally.window_edges[1]
        return Paths(tally.wip, tally.output), waiting, len(part)

    parts = slices(range(replications), des.slice_size(layout, schedule))
    return Evidence(run, seed, _outcome(run, map_in_order(work, parts, threads, progress)))


def replay(evidence: Evidence, layout: Layout, network: Network, progress: Progress) -> Outcome:
    """The same releases and failures, through the network. `stations` holds the probe's means."""
    run, ticks = evidence.run, make_clock(evidence.run.study, network.tick_minutes).ticks
    ticks_in_window = np.bincount(np.arange(ticks) * WINDOWS // ticks, minlength=WINDOWS)

    def work(part: range) -> _Slice:
        progress.check()
        draws = Draws(run.study, layout, network.tick_minutes, evidence.seed, part)
        paths, probe, _ = draws.run(network, run.releases, WINDOWS)
        sums = probe[0, ..., : len(part)].sum(axis=-1, dtype=float)
        return paths, sums / np.maximum(ticks_in_window, 1)[:, None, None], len(part)

    return _outcome(run, map(work, slices(range(evidence.simulated.wip.shape[2]), LANES)))


def _outcome(run: Run, results: Iterable[_Slice]) -> Outcome:
    sums, means, lasts, stations = PathSums(run), [], [], []
    for paths, readings, count in results:
        sums.add(paths, count)
        by_window = paths.wip[:, :, :count].reshape(WINDOWS, STEPS_PER_WINDOW, -1, count)
        means.append(by_window.mean(axis=1))
        lasts.append(by_window[:, -1].copy())
        stations.append(readings)
    wip, last_wip = np.concatenate(means, axis=2), np.concatenate(lasts, axis=2)
    return Outcome(wip, last_wip, np.sum(stations, axis=0) / wip.shape[2], sums)
