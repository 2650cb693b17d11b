"""Turns the fluid that has finished into whole lots at the end of each time step."""

import numpy as np

from engine.compiled.jit import inlined
from engine.compiled.lanes import Lanes, floor, load, maximum, minimum, spread, store, uniform
from engine.fab_model import Paths
from engine.metamodel.flow.clock import Clock
from engine.metamodel.flow.network import Network
from engine.metamodel.flow.state import OPENING_BLUR, OPENING_RELEASED, OPENING_WIP, State

# Beyond any count of lots, which number a product's other draws.
_BLUR_DRAW = 1 << 30
_SMOOTHING_POINTS = 4


@inlined
def count_lots(
    network: Network,
    extra_wip: np.ndarray,
    product: int,
    clock: Clock,
    state: State,
    paths: Paths,
    column: int,
) -> None:
    """`paths.wip` comes in holding each step's releases."""
    route, sway, products = network.routes[product], network.sway, len(network.routes)
    keys, common_keys = load(state.keys, product), load(state.keys, products)
    released, counted = load(state.first_wip, product), spread(0)
    placed, aged, older = released * (clock.zero == 0), spread(0), 0
    for step in range(len(paths.wip) + 1):
        if step:
            released += load(paths.wip, (step - 1, product, column))
        now = clock.zero + step * clock.ticks_per_step
        done = _finished_by(state.finished, product, now - route["delay"])
        if route["smoothing"] > 0:
            done = _smoothed(state.finished, product, now - route["delay"], route["smoothing"])
        if sway > 0:
            # Batches make all products early or late together.
            lately = done - _finished_by(state.finished, product, now - route["delay"] - 2 * sway)
            done += _wander(common_keys, spread(now), sway) * lately * 0.5
        if network.drift > 0:
            while older < now - route["raw"] and older < clock.ticks:
                aged, older = aged + load(state.entering, (older, product)), older + 1
            # It scales the lots that wait, up to as many as usually do: more are a fluid queue.
            young = released - aged - placed * min(now / route["cycle"] + route["waiting"], 1.0)
            waiting = minimum(released - young - done, route["most_drifting"])
            size = network.drift * min(2 * now / network.drift_ticks, 1.0)
            drift = _wander(load(state.keys, products + 1), spread(now), network.drift_ticks / 2)
            done += drift * size * maximum(waiting, 0)
        if extra_wip[product, step] != 0:
            # The correction fades as the fab empties.
            reach = maximum(minimum(released - done, abs(extra_wip[product, step])), 0)
            done = maximum(done - reach * np.sign(extra_wip[product, step]), 0)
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
            store(state.opening, (OPENING_RELEASED, product, column), released)
            store(state.opening, (OPENING_WIP, product, column), released - lots)
            store(state.opening, (OPENING_BLUR, product, column), uniform(keys, _BLUR_DRAW))
        counted = lots


@inlined
def _finished_by(finished: np.ndarray, product: int, time: float) -> Lanes:
    ticks = len(finished) - 1
    time = min(max(time, 0.0), ticks)
    edge = min(int(time), ticks - 1)
    early = load(finished, (edge, product))
    return early + (time - edge) * (load(finished, (edge + 1, product)) - early)


@inlined
def _smoothed(finished: np.ndarray, product: int, time: float, reach: float) -> Lanes:
    """The reach shrinks towards both ends of the run, so that it shifts nothing."""
    gap = max(min(reach, time, len(finished) - 1 - time), 0.0) / _SMOOTHING_POINTS
    total = spread(0)
    for point in range(-_SMOOTHING_POINTS, _SMOOTHING_POINTS + 1):
        total += _finished_by(finished, product, time + point * gap)
    return total / (2 * _SMOOTHING_POINTS + 1)


@inlined
def _wander(keys: Lanes, along: Lanes, reach: float) -> Lanes:
    """A random broken line between -1 and 1, too gentle at that reach to turn a count back."""
    place = along * (1 / (2 * reach + 1)) + uniform(keys, -1)
    knot = floor(place)
    behind, ahead = uniform(keys, -2 - knot), uniform(keys, -3 - knot)
    return 2 * (behind + (place - knot) * (ahead - behind)) - 1
