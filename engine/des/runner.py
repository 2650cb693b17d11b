"""The one door through which every slice of the simulation runs."""

from engine.des.floor import Tally
from engine.des.layout import Layout
from engine.des.releases import Schedule
from engine.des.run_slice import run_slice
from engine.progress import Progress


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
    tally = run_slice(layout, schedule, steps, windows, seed, replications, progress.stop_flag)
    progress.check()
    return tally
