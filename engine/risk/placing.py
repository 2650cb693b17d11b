"""Spreads a given number of lots along their routes, as they stand at the revision."""

import numpy as np

from engine.compiled.streams import child_seed
from engine.des.snapshot import snapshot_after
from engine.progress import Progress
from engine.risk.plan_runs import Case
from engine.study.snapshot import Snapshot, SnapshotLot

_NEAREST_SHARE = 1 / 4


class Placing:
    """Takes its lots from a few simulated floors, since a model's paths hold only their number.

    A crowded fab has its extra lots at the bottlenecks, so the floors nearest in WIP are used.
    """

    def __init__(
        self, case: Case, periods: int, floors: int, seed: int, progress: Progress
    ) -> None:
        products = case.study.products
        position = {product.name: index for index, product in enumerate(products)}
        self._lots: list[SnapshotLot] = []
        rows = []
        for floor in range(floors):
            progress.report(floor / floors)
            found, _ = snapshot_after(
                case.scored, case.lots, periods, child_seed(seed, floor), progress
            )
            self._lots += found.lots
            rows += [(floor, position[lot.product], lot.step) for lot in found.lots]
        self._floor, self._product, self._step = np.array(rows, int).reshape(-1, 3).T
        self._sizes = np.bincount(self._floor, minlength=floors)
        self._fresh = [SnapshotLot(product=product.name, step=1) for product in products]

    def snapshot(self, wip: np.ndarray) -> Snapshot:
        """`wip` is in whole lots, by product."""
        order = np.argsort(np.abs(self._sizes - wip.sum()), kind="stable")
        near = np.isin(self._floor, order[: int(np.ceil(_NEAREST_SHARE * len(order)))])
        chosen, unplaced = [], []
        for product, count in enumerate(wip):
            own = self._product == product
            pool = np.flatnonzero(own & near if (own & near).any() else own)
            if not len(pool):
                unplaced += [self._fresh[product]] * count
            elif count:
                pool = pool[np.argsort(self._step[pool], kind="stable")]
                chosen += pool[((np.arange(count) + 0.5) * len(pool) / count).astype(int)].tolist()
        # In the pool's order, so that those which have waited longest still come first.
        return Snapshot.model_construct(
            lots=(*(self._lots[at] for at in sorted(chosen)), *unplaced)
        )
