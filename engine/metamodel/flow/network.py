"""A fab and its fitted parameters, as the arrays that the flow kernel reads."""

from typing import NamedTuple

import numpy as np

from engine.des.layout import NONE, Layout
from engine.metamodel.flow.parameters import KNOTS, FlowParameters

NODE = np.dtype(
    [
        ("capacity", "f4"),  # machine-minutes in a tick, with no machine down
        ("load_per_work", "f4"),  # 1 for a tick's work at the highest trained load
        ("forgetting", "f4"),
        ("work_noise", "f4"),
        ("held_lots", "f4"),
        ("first_wait", "f4"),  # in ticks
        ("wait_bends", "f4", (len(KNOTS) - 1,)),  # the change of slope at each knot
        ("outage_row", "i4"),  # or NONE if it never fails
        ("stages", "i4"),
        ("first_stage", "i4"),
    ],
    align=True,
)
# One visit of one product to a station.
CELL = np.dtype(
    [
        ("node", "u4"),
        ("work", "f4"),  # machine-minutes for each lot
        ("lots_per_work", "f4"),
        ("first_stage", "u4"),
        ("lag", "u4"),  # whole ticks before its lots reach the next visit
        ("first_slot", "u4"),
    ],
    align=True,
)
ROUTE = np.dtype([("first_cell", "i8"), ("end_cell", "i8"), ("delay", "f8")], align=True)

_LEAST_WORK = 1e-9


class Network(NamedTuple):
    tick_minutes: float
    nodes: np.ndarray
    cells: np.ndarray
    routes: np.ndarray  # `delay` is what the cells' lags leave over, in ticks


def build_network(layout: Layout, parameters: FlowParameters) -> Network:
    tick, fits, stations = parameters.tick_minutes, parameters.stations, layout.stations
    waits = np.array([fit.wait_minutes for fit in fits])
    # The part of a wait that never varies joins the process time, where it blurs nothing.
    steady = waits.min(axis=1)
    varying = (waits - steady[:, None]) / tick
    failing = stations["to_failure"] != NONE
    up, down = (layout.durations["mean"][stations[key]] for key in ("to_failure", "to_repair"))
    availability = np.divide(up, up + down, out=np.ones(len(up)), where=failing)

    nodes = np.zeros(len(fits), NODE)
    nodes["capacity"] = stations["machines"] * tick
    top_loads = np.array([fit.top_load for fit in fits])
    nodes["load_per_work"] = 1 / (nodes["capacity"] * availability * top_loads)
    nodes["forgetting"] = [-np.expm1(-tick / fit.memory_minutes) for fit in fits]
    nodes["work_noise"] = [fit.work_noise for fit in fits]
    nodes["held_lots"] = [fit.held_lots for fit in fits]
    nodes["first_wait"] = varying[:, 0]
    nodes["wait_bends"] = np.diff(np.diff(varying) / np.diff(KNOTS), prepend=0)
    nodes["outage_row"] = np.where(failing, failing.cumsum() - 1, NONE)
    nodes["stages"] = [fit.stages for fit in fits]
    nodes["first_stage"] = nodes["stages"].cumsum() - nodes["stages"]

    at = layout.steps["station"]
    minutes = layout.durations["mean"][layout.steps["duration"]]
    cells = np.zeros(len(at), CELL)
    cells["node"] = at
    cells["work"] = np.maximum(minutes / stations["most"][at], _LEAST_WORK)
    cells["lots_per_work"] = 1 / cells["work"]
    cells["first_stage"] = nodes["stages"][at].cumsum() - nodes["stages"][at]

    routes = np.zeros(len(layout.first_step), ROUTE)
    routes["first_cell"] = layout.first_step
    routes["end_cell"] = [*layout.first_step[1:], len(cells)]
    for route, fit in zip(routes, parameters.products, strict=True):
        span = slice(route["first_cell"], route["end_cell"])
        reached = ((minutes + steady[at])[span] / tick).cumsum()
        total = reached[-1] + fit.delay_minutes / tick
        whole = np.clip(np.maximum.accumulate(np.round(reached)), 0, max(np.floor(total), 0))
        cells["lag"][span] = np.diff(whole, prepend=0)
        route["delay"] = total - whole[-1]
    cells["first_slot"] = cells["lag"].cumsum() - cells["lag"]
    return Network(tick, nodes, cells, routes)
