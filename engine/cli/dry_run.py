"""Compiles the simulation's kernels that a job will use, without simulating anything.

Which kernel a run takes depends on the fab, the plan and the dates that it spans, so a short trial
can miss it, and a full one takes seconds on a large fab.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from engine.des.floor import Tally
from engine.des.layout import Layout
from engine.des.model import Simulation
from engine.des.releases import Schedule
from engine.des.run_slice import new_tally, run_slice
from engine.des.runner import remote_run
from engine.progress import Progress
from engine.study import Study


@contextmanager
def dry_run() -> Iterator[None]:
    """Within this, each slice enters its kernel with no replications, and gives zeros."""
    on_cluster = remote_run.get() is not None

    def enter_only(
        layout: Layout,
        schedule: Schedule,
        steps: int,
        windows: int,
        seed: int,
        replications: range,
        progress: Progress,
    ) -> Tally:
        if not on_cluster:
            run_slice(layout, schedule, steps, windows, seed, range(0), progress.stop_flag)
        return new_tally(layout, schedule.edges[-1], steps, windows, len(replications))

    token = remote_run.set(enter_only)
    try:
        yield
    finally:
        remote_run.reset(token)


def compile_for_any_plan(study: Study) -> None:
    """A plan that stops releasing may need another kernel than one that goes on."""
    with dry_run():
        sample = Simulation().sampler(study, 0, range(1))
        for lots in (0.0, 1.0):
            sample(np.full_like(study.mean_demand(), lots), Progress())
