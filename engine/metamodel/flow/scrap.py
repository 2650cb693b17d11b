"""Takes the scrapped lots out of the flow's paths.

The fluid carries every lot to the end of its route, with the work of a step scaled by the share
that gets there. Each lot's fate is then drawn. Lots are taken to finish in the order of their
release, after the snapshot's.
"""

from typing import NamedTuple

import numpy as np

from engine.compiled.jit import inlined, kernel
from engine.compiled.streams import METAMODEL, open_uniform, random_bits, stream
from engine.des.givens import placed_lots
from engine.fab_model import Paths
from engine.study import Study
from engine.study.lead_times import remaining_minutes
from engine.study.operations import passages
from engine.study.remembered import per_study

# Far above the owners of the flow's other streams.
_FATES = 1 << 20


class Losses(NamedTuple):
    """Of one product."""

    lost: np.ndarray  # by step, and one more: the share of released lots scrapped before it
    way: np.ndarray  # the same: the share of the raw process time that lies before it
    placed: np.ndarray  # the steps of the snapshot's lots, the furthest first


@per_study
def route_losses(study: Study) -> dict[int, Losses]:
    found, placed, first = {}, placed_lots(study), 0
    for index, (product, met) in enumerate(zip(study.products, passages(study), strict=True)):
        if met.finished < 1:
            lost = np.pad((met.visits * [s.scrap_share for s in product.route]).cumsum(), (1, 0))
            left = np.append(remaining_minutes(study)[index], 0)
            steps = np.sort(placed["step"][placed["product"] == index] - first)[::-1].copy()
            found[index] = Losses(lost, 1 - left / max(left.max(), 1e-9), steps)
        first += len(product.route)
    return found


def scrap_lots(
    study: Study,
    cycles: np.ndarray,
    paths: Paths,
    opening: np.ndarray,
    seed: int,
    replications: range,
) -> None:
    """`opening` is the WIP at time 0 by (product, replication), which loses its scrap too.

    `cycles` are the products' usual cycle times, in time steps.
    """
    counts = np.empty((3, len(paths.wip) + 2))
    for product, losses in route_losses(study).items():
        first, count = replications.start, len(replications)
        _scrap(losses, cycles[product], product, paths, opening, seed, first, count, counts)


@kernel
def _scrap(
    losses: Losses,
    cycle: float,
    product: int,
    paths: Paths,
    opening: np.ndarray,
    seed: int,
    first: int,
    count: int,
    counts: np.ndarray,
) -> None:
    steps = len(paths.wip)
    entered, left, fewer = counts[0], counts[1], counts[2]
    for column in range(count):
        entered[0], left[0], fewer[0], fewer[steps + 1] = opening[product, column], 0, 0, 0
        for step in range(steps):
            left[step + 1] = left[step] + paths.output[step, product, column]
            entered[step + 1] = left[step + 1] + paths.wip[step, product, column]
            fewer[step + 1] = 0
        key = stream(seed, first + column, METAMODEL, _FATES + product)
        came = went = 0
        for lot in range(int(entered[steps])):
            start = losses.placed[lot] if lot < len(losses.placed) else 0
            behind = losses.lost[start]
            mark = behind + open_uniform(random_bits(key, lot)) * (1 - behind)
            if mark >= losses.lost[-1]:
                continue
            while entered[came] <= lot:
                came += 1
            while went <= steps and left[went] <= lot:
                went += 1
            way = losses.way[_scrapped_before(losses.lost, mark)]
            share = (way - losses.way[start]) / max(1 - losses.way[start], 1e-9)
            if lot < len(losses.placed):
                stay = went if went <= steps else max(went, cycle * (1 - losses.way[start]))
                gone = max(round(share * stay), 1)
            else:
                gone = _step_of_scrap(entered, left, lot, came, went, share)
            fewer[min(gone, went)] += 1
            fewer[went] -= 1
            if went <= steps:
                paths.output[went - 1, product, column] -= 1
        absent = fewer[0]
        opening[product, column] -= absent
        for step in range(steps):
            absent += fewer[step + 1]
            paths.wip[step, product, column] -= absent


@inlined
def _scrapped_before(lost: np.ndarray, mark: float) -> int:
    low, high = 0, len(lost) - 1
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if lost[middle] <= mark else (low, middle)
    return high


@inlined
def _step_of_scrap(
    entered: np.ndarray,
    left: np.ndarray,
    lot: int,
    came: int,
    went: int,
    share: float,
) -> int:
    """When the lot has come that share of its way: by its place among the lots in the fab."""
    step = came
    while step < went:
        if entered[step] - lot >= share * (entered[step] - left[step]):
            break
        step += 1
    return step
