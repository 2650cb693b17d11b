"""Runs of the simulation that the flow metamodel is fitted to, and the same runs on the model."""

from typing import NamedTuple

import numpy as np

from engine.compiled.lanes import LANES
from engine.compiled.threads import map_in_order, slices
from engine.des import floor
from engine.des import model as des
from engine.des.layout import Layout
from engine.des.releases import release_schedule
from engine.fab_model import Paths
from engine.metamodel.design import PHASES, STEPS_PER_WINDOW, WINDOWS_PER_PHASE, Run
from engine.metamodel.flow.clock import make_clock
from engine.metamodel.flow.network import Network
from engine.metamodel.flow.runner import Draws
from engine.metamodel.observation import PathSums
from engine.progress import Progress

WINDOWS = PHASES * WINDOWS_PER_PHASE


class Outcome(NamedTuple):
    wip: np.ndarray  # by (window, product, replication): the mean over the window
    stations: np.ndarray  # by (window, station, ...): the mean over the replications
    sums: PathSums


class Evidence(NamedTuple):
    run: Run
    seed: int
    simulated: Outcome  # `stations` holds the lots that wait


def gather(
    run: Run, layout: Layout, seed: int, replications: int, threads: int | None, progress: Progress
) -> Evidence:
    schedule, steps = release_schedule(run.study, run.releases), run.study.horizon.steps

    def work(part: range) -> tuple[Paths, np.ndarray, int]:
        tally = des.run(layout, schedule, steps, WINDOWS, seed, part, progress)
        waited = tally.gauge_minutes[..., [floor.QUEUED, floor.STALLED]].sum(axis=(0, 3))
        return (
            Paths(tally.wip, tally.output),
            np.diff(waited, axis=0) / tally.window_edges[1],
            len(part),
        )

    parts = slices(range(replications), des.slice_size(layout, schedule))
    return Evidence(run, seed, _outcome(run, map_in_order(work, parts, threads, progress)))


def replay(
    evidence: Evidence, layout: Layout, network: Network, probed: bool, progress: Progress
) -> Outcome:
    """The same releases and failures, through the network. `stations` holds the probe's means."""
    run = evidence.run
    ticks = make_clock(run.study.horizon, network.tick_minutes).ticks
    counts = np.bincount(np.arange(ticks) * WINDOWS // ticks, minlength=WINDOWS)
    ticks_in_window = np.maximum(counts, 1)[: WINDOWS if probed else 0, None, None]

    def work(part: range) -> tuple[Paths, np.ndarray, int]:
        progress.check()
        draws = Draws(run.study, layout, network.tick_minutes, evidence.seed, part)
        paths, probe = draws.run(network, run.releases, WINDOWS if probed else 0)
        sums = probe[..., : len(part)].sum(axis=(0, 4), dtype=float)
        return paths, sums / ticks_in_window, len(part)

    parts = slices(range(evidence.simulated.wip.shape[2]), LANES)
    return _outcome(run, map(work, parts))


def _outcome(run: Run, results) -> Outcome:
    sums, wip, stations = PathSums(run), [], []
    for paths, readings, count in results:
        sums.add(paths, count)
        by_window = paths.wip[:, :, :count].reshape(WINDOWS, STEPS_PER_WINDOW, -1, count)
        wip.append(by_window.mean(axis=1))
        stations.append(readings)
    joined = np.concatenate(wip, axis=2)
    return Outcome(joined, np.sum(stations, axis=0) / joined.shape[2], sums)
