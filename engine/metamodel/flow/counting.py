"""Turns the fluid that has finished into whole lots at the end of each time step."""

from typing import NamedTuple

import numpy as np

from engine.compiled.jit import inlined
from engine.compiled.lanes import Lanes, floor, maximum, minimum, spread, store, uniform
from engine.compiled.rows import Rows
from engine.fab_model import Paths
from engine.metamodel.flow.clock import Clock
from engine.metamodel.flow.network import Network
from engine.metamodel.flow.state import OPENING_BLUR, OPENING_RELEASED, OPENING_WIP
from engine.metamodel.flow.workspace import Workspace, of_product

# Beyond any count of lots, which number a product's other draws.
_BLUR_DRAW = 1 << 30
_SMOOTHING_POINTS = 4


class _Finished(NamedTuple):
    """One product's part of the workspace's rows of that name."""

    rows: Rows
    product: int
    products: int
    ticks: int


@inlined
def count_lots(
    network: Network,
    extra_wip: np.ndarray,
    product: int,
    clock: Clock,
    space: Workspace,
    paths: Paths,
    opening: np.ndarray,
    column: int,
) -> None:
    route, sway, products = network.routes[product], network.sway, len(network.routes)
    keys, common_keys = space.keys[product], space.keys[products]
    finished = _Finished(space.finished, product, products, clock.ticks)
    entering = of_product(space.entering, product, clock.ticks + 1)
    releases = of_product(space.released, product, clock.steps + 2)
    released, counted = releases[0], spread(0)
    placed, aged, older = released * (clock.zero == 0), spread(0), 0
    for step in range(clock.steps + 1):
        if step:
            released += releases[step]
        now = clock.zero + step * clock.ticks_per_step
        done = _finished_by(finished, now - route["delay"])
        if route["smoothing"] > 0:
            done = _smoothed(finished, now - route["delay"], route["smoothing"])
        if sway > 0:
            # Batches make all products early or late together.
            lately = done - _finished_by(finished, now - route["delay"] - 2 * sway)
            done += _wander(common_keys, spread(now), sway) * lately * 0.5
        if network.drift > 0:
            while older < now - route["raw"] and older < clock.ticks:
                aged, older = aged + entering[older], older + 1
            # It scales the lots that wait, up to as many as usually do: more are a fluid queue.
            young = released - aged - placed * min(now / route["cycle"] + route["waiting"], 1.0)
            waiting = minimum(released - young - done, route["most_drifting"])
            size = network.drift * min(2 * now / network.drift_ticks, 1.0)
            drift = _wander(space.keys[products + 1], spread(now), network.drift_ticks / 2)
            done += drift * size * maximum(waiting, 0)
        if extra_wip[step] != 0:
            # The correction fades as the fab empties.
            reach = maximum(minimum(released - done, abs(extra_wip[step])), 0)
            done = maximum(done - reach * np.sign(extra_wip[step]), 0)
        if route["jitter"] > 0:
            # Lots bunch and overtake; less so as the fab empties.
            reach = maximum(minimum(minimum(released - done, done), route["jitter"]), 0)
            done += _wander(keys, done, route["jitter"]) * reach
        # Each lot leaves at its own random point in the fluid, which keeps the mean.
        lots = floor(done)
        lots += floor(done - lots + 0.5 + route["dither"] * 0.998 * (uniform(keys, lots) - 0.5))
        lots = maximum(minimum(lots, released), counted)
        if step == 0 and clock.zero == 0:
            lots = counted
        if step:
            store(paths.wip, (step - 1, product, column), released - lots)
            store(paths.output, (step - 1, product, column), lots - counted)
        else:
            store(opening, (OPENING_RELEASED, product, column), released)
            store(opening, (OPENING_WIP, product, column), released - lots)
            store(opening, (OPENING_BLUR, product, column), uniform(keys, _BLUR_DRAW))
        counted = lots


@inlined
def _finished_by(finished: _Finished, time: float) -> Lanes:
    rows, product, products, ticks = finished
    time = min(max(time, 0.0), ticks)
    edge = min(int(time), ticks - 1)
    early = rows[edge * products + product]
    return early + (time - edge) * (rows[(edge + 1) * products + product] - early)


@inlined
def _smoothed(finished: _Finished, time: float, reach: float) -> Lanes:
    """The reach shrinks towards both ends of the run, so that it shifts nothing."""
    gap = max(min(reach, time, finished.ticks - time), 0.0) / _SMOOTHING_POINTS
    total = spread(0)
    for point in range(-_SMOOTHING_POINTS, _SMOOTHING_POINTS + 1):
        total += _finished_by(finished, time + point * gap)
    return total / (2 * _SMOOTHING_POINTS + 1)


@inlined
def _wander(keys: Lanes, along: Lanes, reach: float) -> Lanes:
    """A random broken line between -1 and 1, too gentle at that reach to turn a count back."""
    place = along * (1 / (2 * reach + 1)) + uniform(keys, -1)
    knot = floor(place)
    behind, ahead = uniform(keys, -2 - knot), uniform(keys, -3 - knot)
    return 2 * (behind + (place - knot) * (ahead - behind)) - 1
