"""Each finished lot's cycle time, in order of completion."""

from typing import NamedTuple

import numpy as np

from engine.des.layout import Layout
from engine.des.releases import Schedule
from engine.des.runner import run
from engine.progress import Progress


class Exits(NamedTuple):
    """Of one replication. A snapshot's lots are left out, since their age is not known."""

    finished_at: np.ndarray  # minutes; below 0 in the warm-up
    cycle_minutes: np.ndarray


def simulate_exits(
    layout: Layout,
    schedule: Schedule,
    seed: int,
    replications: range,
    progress: Progress,
    product: int | None = None,
) -> list[Exits]:
    """Those of one product or of all. Lots that leave together stand in order of release."""
    exits = run(layout, schedule._replace(logged=True), 1, 0, seed, replications, progress).exits
    if product is not None:
        exits = exits[:, schedule.first_lot[product] : schedule.first_lot[product + 1]]
    finished = (lots[~np.isnan(lots[:, 0])] for lots in exits)
    return [Exits(*lots[np.lexsort((-lots[:, 1], lots[:, 0]))].T) for lots in finished]
