"""The one door through which every slice of the simulation runs."""

from collections.abc import Callable
from contextvars import ContextVar

from engine.des.floor import Tally
from engine.des.layout import Layout
from engine.des.releases import Schedule
from engine.des.run_slice import run_slice
from engine.progress import Progress

Run = Callable[[Layout, Schedule, int, int, int, range, Progress], Tally]

remote_run: ContextVar[Run | None] = ContextVar("remote_run", default=None)
"""Takes the place of this process's kernels, within `cluster`."""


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
    if remote := remote_run.get():
        tally = remote(layout, schedule, steps, windows, seed, replications, progress)
    else:
        tally = run_slice(layout, schedule, steps, windows, seed, replications, progress.stop_flag)
    progress.check()
    return tally
