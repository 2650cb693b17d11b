"""The simulation as a fab model."""

import numpy as np

from engine.compiled.lanes import LANES, padded
from engine.des.floor import GAUGES, Tally, new_floor
from engine.des.kernel import run_replications
from engine.des.layout import Layout, lay_out
from engine.des.releases import Schedule, release_schedule
from engine.fab_model import Exact, Paths, Sampler
from engine.progress import Progress
from engine.study import Study

_EVENTS_PER_SLICE = 1_000_000


class Simulation(Exact):
    """The fab lot by lot and machine by machine. It needs no training."""

    name = "des"

    def slice_size(self, study: Study) -> int:
        return slice_size(lay_out(study), release_schedule(study, study.mean_demand()))

    def sampler(self, study: Study, seed: int, replications: range) -> Sampler:
        layout = lay_out(study)

        def sample(releases: np.ndarray, progress: Progress) -> Paths:
            schedule = release_schedule(study, releases)
            tally = run(layout, schedule, study.horizon.steps, 1, seed, replications, progress)
            return Paths(tally.wip, tally.output)

        return sample


def expected_events(layout: Layout, schedule: Schedule) -> float:
    """About how many events one replication has: a measure of its cost."""
    operations = schedule.lots.sum(axis=1) @ (np.bincount(layout.steps["product"]) + 1)
    failing = layout.stations[layout.stations["to_failure"] >= 0]
    means = layout.durations["mean"]
    cycles = means[failing["to_failure"]] + means[failing["to_repair"]]
    return float(operations + 2 * np.ptp(schedule.edges) * (failing["machines"] / cycles).sum())


def slice_size(layout: Layout, schedule: Schedule) -> int:
    return int(np.clip(_EVENTS_PER_SLICE // (expected_events(layout, schedule) + 1), 1, LANES))


def run(
    layout: Layout,
    schedule: Schedule,
    steps: int,
    windows: int,
    seed: int,
    replications: range,
    progress: Progress,
) -> Tally:
    """Simulate a slice. Paths are cut into `steps`, and the stations' gauges into `windows`."""
    count, products = len(replications), len(layout.first_step)
    tally = Tally(
        wip=np.zeros((steps, products, padded(count)), np.float32),
        output=np.zeros((steps, products, padded(count)), np.float32),
        finished=np.zeros((count, products)),
        cycle_minutes=np.zeros((count, products)),
        cycle_squares=np.zeros((count, products)),
        first_wip=np.zeros((count, products)),
        window_edges=np.linspace(0, schedule.edges[-1], windows + 1),
        gauge_minutes=np.zeros((count, windows + 1, len(layout.stations), GAUGES)),
    )
    floor = new_floor(layout, schedule)
    run_replications(layout, schedule, seed, replications.start, floor, tally, progress.stop_flag)
    progress.check()
    return tally
