"""Where the lots stand after the first periods of a plan."""

import numpy as np

from engine.compiled.streams import DEFAULT_SEED, checked_seed
from engine.des.kernel import run_replications
from engine.des.layout import lay_out
from engine.des.releases import release_schedule
from engine.des.run_slice import new_tally
from engine.des.shop import new_shop
from engine.limits import MOST_DAYS
from engine.progress import Progress
from engine.study import Study
from engine.study.horizon import MINUTES_PER_DAY
from engine.study.snapshot import Snapshot, SnapshotLot


def snapshot_after(
    study: Study,
    releases: np.ndarray,
    periods: int = 1,
    seed: int = DEFAULT_SEED,
    progress: Progress | None = None,
) -> tuple[Snapshot, np.ndarray]:
    """One replication's lots, longest waiting first, and how many of each product it finished.

    A lot that is on a machine is listed at that step, and so will do it again.
    """
    layout, schedule = lay_out(study), release_schedule(study, releases)
    progress, end = progress or Progress(), periods * study.horizon.period_minutes
    shop, tally = new_shop(layout, schedule), new_tally(layout, end, 1, 1, 1)
    arguments = (checked_seed(seed), 0, shop, tally, progress.stop_flag)
    run_replications(layout, schedule, *arguments)
    progress.check()

    names = [lot.lot for lot in study.snapshot.lots] if study.snapshot else []
    entered = [range(feed["first_lot"], feed["next_lot"]) for feed in shop.feeds]
    known = dict(enumerate(names, start=len(shop.released_at)))
    present = [lot for lots in (known, *entered) for lot in lots if shop.lots[lot]["step"] >= 0]
    rows = []
    for lot in sorted(present, key=lambda lot: shop.lots[lot]["arrived"]):
        state = shop.lots[lot]
        index = layout.steps[state["step"]]["product"]
        product, due = study.products[index], (state["due"] - end) / MINUTES_PER_DAY
        given = {} if state["priority"] == product.priority else {"priority": state["priority"]}
        step = state["step"] - layout.first_step[index] + 1
        due = round(float(np.clip(due, -MOST_DAYS, MOST_DAYS)), 3)
        rows.append(
            SnapshotLot(lot=known.get(lot), product=product.name, step=step, due_days=due, **given)
        )
    return Snapshot(lots=tuple(rows)), tally.finished[0]
