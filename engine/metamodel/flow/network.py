"""A fab and its fitted parameters, as the arrays that the flow kernel reads."""

from typing import NamedTuple

import numpy as np

from engine.des.layout import NONE, Layout
from engine.metamodel.flow.parameters import KNOTS, ROUNDING_VARIANCE, FlowParameters

# A station. Work and time are in machine-minutes.
NODE = np.dtype(
    [
        ("supply", "f4"),  # the time that it has in a tick with no machine down
        ("outage_gain", "f4"),
        ("share_per_minute", "f4"),  # of all its machines' time in a tick
        ("level_per_work", "f4"),  # a tick's work at its highest trained load is level 1
        ("forgetting", "f4"),
        ("settling", "f4"),
        ("lagging", "f4"),  # in ticks
        ("work_noise", "f4"),
        ("held_lots", "f4"),
        ("first_wait", "f4"),  # in ticks
        ("wait_bends", "f4", (len(KNOTS) - 1,)),  # the change of slope at each knot
        ("outage_row", "i4"),  # or NONE if it never fails
        ("stages", "u4"),
        ("first_stage", "u4"),
    ],
    align=True,
)
# One visit of one product to a station.
CELL = np.dtype(
    [
        ("node", "u4"),
        ("work", "f4"),  # for each lot
        ("lots_per_work", "f4"),
        ("first_stage", "u4"),
        ("lag", "u4"),  # whole ticks before its lots reach the next visit
        ("first_slot", "u4"),
    ],
    align=True,
)
ROUTE = np.dtype(
    [
        ("first_cell", "i8"),
        ("end_cell", "i8"),
        ("delay", "f8"),  # what the cells' lags leave over, in ticks
        ("jitter", "f4"),  # how many lots the count of finished ones may be ahead or behind
        ("dither", "f4"),  # 1 rounds fluid to lots at random, 0 to the nearest
    ],
    align=True,
)

_LEAST_WORK = 1e-9
_MOST_SLOTS = 10_000
# A line between two uniform numbers in [-j, j] has a mean variance of 2 j^2 / 9.
_JITTER_PER_DEVIATION = 4.5**0.5


class Network(NamedTuple):
    tick_minutes: float
    sway: float  # how many ticks all output may be ahead or behind
    nodes: np.ndarray
    cells: np.ndarray
    routes: np.ndarray


def build_network(layout: Layout, parameters: FlowParameters) -> Network:
    tick, nodes = parameters.tick_minutes, _nodes(layout, parameters)
    at = layout.steps["station"]
    minutes = layout.durations["mean"][layout.steps["duration"]]
    cells = np.zeros(len(at), CELL)
    cells["node"] = at
    cells["work"] = np.maximum(minutes / layout.stations["most"][at], _LEAST_WORK)
    cells["lots_per_work"] = 1 / cells["work"]
    cells["first_stage"] = nodes["stages"][at].cumsum() - nodes["stages"][at]

    # The part of a wait that never varies joins the process time, where it blurs nothing.
    steady = minutes + np.array([min(fit.wait_minutes) for fit in parameters.stations])[at]
    routes = np.zeros(len(layout.first_step), ROUTE)
    routes["first_cell"] = layout.first_step
    routes["end_cell"] = [*layout.first_step[1:], len(cells)]
    for route, fit in zip(routes, parameters.products, strict=True):
        span = slice(route["first_cell"], route["end_cell"])
        reached = steady[span].cumsum() / tick
        total = reached[-1] + fit.delay_minutes / tick
        most = np.clip(np.floor(total), 0, _MOST_SLOTS)
        whole = np.clip(np.maximum.accumulate(np.round(reached)), 0, most)
        cells["lag"][span] = np.diff(whole, prepend=0)
        route["delay"] = total - whole[-1]
        route["jitter"] = _JITTER_PER_DEVIATION * max(fit.jitter_variance, 0) ** 0.5
        route["dither"] = np.clip(1 + fit.jitter_variance / ROUNDING_VARIANCE, 0, 1) ** 0.5
    cells["first_slot"] = cells["lag"].cumsum() - cells["lag"]
    sway = _JITTER_PER_DEVIATION * parameters.sway_variance**0.5 / tick
    return Network(tick, sway, nodes, cells, routes)


def _nodes(layout: Layout, parameters: FlowParameters) -> np.ndarray:
    tick, gain, stations = parameters.tick_minutes, parameters.outage_gain, layout.stations

    def fitted(key: str) -> np.ndarray:
        return np.array([getattr(fit, key) for fit in parameters.stations])

    failing = stations["to_failure"] != NONE
    up, down = (layout.durations["mean"][stations[key]] for key in ("to_failure", "to_repair"))
    availability = np.divide(up, up + down, out=np.ones(len(up)), where=failing)
    minutes = stations["machines"] * tick
    waits = fitted("wait_minutes") / tick

    nodes = np.zeros(len(stations), NODE)
    # The gain makes outages costlier; the supply makes up for that on average.
    nodes["supply"] = minutes * (1 + (gain - 1) * (1 - availability))
    nodes["outage_gain"] = gain
    nodes["share_per_minute"] = 1 / minutes
    nodes["level_per_work"] = 1 / (minutes * availability * fitted("top_load"))
    nodes["forgetting"] = -np.expm1(-tick / fitted("memory_minutes"))
    nodes["settling"] = -np.expm1(-tick / fitted("settling_minutes"))
    nodes["lagging"] = fitted("lagging_minutes") / tick
    nodes["work_noise"] = fitted("work_noise") * parameters.noise_gain
    nodes["held_lots"] = fitted("held_lots")
    nodes["first_wait"] = waits[:, 0] - waits.min(axis=1)
    nodes["wait_bends"] = np.diff(np.diff(waits) / np.diff(KNOTS), prepend=0)
    nodes["outage_row"] = np.where(failing, failing.cumsum() - 1, NONE)
    nodes["stages"] = fitted("stages")
    nodes["first_stage"] = nodes["stages"].cumsum() - nodes["stages"]
    return nodes
