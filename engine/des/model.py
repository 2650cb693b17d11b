"""The simulation as a fab model."""

import numpy as np

from engine.des.layout import Layout, lay_out
from engine.des.plain.tracks import TRACKS
from engine.des.releases import Schedule, release_schedule
from engine.des.run_slice import needs_full_rules
from engine.des.runner import run
from engine.fab_model import Exact, Paths, Sampler
from engine.progress import Progress
from engine.study import Study

_EVENTS_PER_SLICE = 1_000_000
# Fewer replications of a plain fab take nearly as long as these.
_LEAST_ABREAST = 4
# How many plain events a step costs under the full rules.
_FULL_RULES_COST = 8


class Simulation(Exact):
    """The fab lot by lot and machine by machine. It needs no training."""

    name = "des"

    def slice_size(self, study: Study) -> int:
        return slice_size(lay_out(study), release_schedule(study, study.mean_demand()))

    def sampler(self, study: Study, seed: int, replications: range) -> Sampler:
        layout = lay_out(study)

        def sample(releases: np.ndarray, progress: Progress) -> Paths:
            schedule = release_schedule(study, releases)
            tally = run(layout, schedule, study.horizon.steps, 0, seed, replications, progress)
            return Paths(tally.wip, tally.output)

        return sample


def expected_events(layout: Layout, schedule: Schedule) -> float:
    """About how many events one replication has: a measure of its cost."""
    steps = layout.rules.steps
    cost = steps["sample"] * (1 if layout.plain else _FULL_RULES_COST)
    operations = schedule.lots.sum(axis=1) @ (np.bincount(layout.steps["product"], cost) + 1)
    operations += len(schedule.placed) * cost.sum() / len(layout.first_step) / 2
    failing = layout.stations[layout.stations["to_failure"] >= 0]
    means = layout.durations["mean"]
    cycles = means[failing["to_failure"]] + means[failing["to_repair"]]
    return float(operations + 2 * np.ptp(schedule.edges) * (failing["machines"] / cycles).sum())


def slice_size(layout: Layout, schedule: Schedule) -> int:
    fitting = _EVENTS_PER_SLICE // (expected_events(layout, schedule) + 1)
    least = 1 if needs_full_rules(layout, schedule) else _LEAST_ABREAST
    return int(np.clip(fitting, least, TRACKS))
