"""A fab and its fitted parameters, as the arrays that the flow kernel reads."""

from typing import NamedTuple

import numpy as np

from engine.des.layout import NONE, lay_out
from engine.des.rules import starts
from engine.metamodel.flow.parameters import KNOTS, ROUNDING_VARIANCE, FlowParameters
from engine.metamodel.flow.state import NODE_ROWS, QUEUE, STAGE_ROWS
from engine.metamodel.flow.visits import route_visits
from engine.metamodel.flow.wear import WEAR_ROWS, list_wear
from engine.study import Study
from engine.study.capacity import raw_process_minutes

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
        ("wait_offset", "f4"),  # in ticks; each bend adds itself times the level or its knot
        ("wait_bends", "f4", (len(KNOTS) - 1,)),  # the change of slope at each knot
        ("outage_row", "i4"),  # or NONE if it never fails
        ("stages", "u4"),
        ("stage_share", "f4"),  # one over that
        ("first_row", "u4"),  # of its state
        ("first_wear", "i4"),
        ("end_wear", "i4"),
    ],
    align=True,
)
# One visit of one product to a station.
CELL = np.dtype(
    [
        ("node", "u4"),
        ("skipped", "f4"),  # the share of lots that pass it by
        ("work", "f4"),  # for each of the others
        ("lots_per_work", "f4"),
        ("lag", "u4"),  # whole ticks before its lots reach the next visit
        ("first_row", "u4"),  # of its state
        # These repeat its node's, which saves a look-up in the innermost loop.
        ("node_row", "u4"),
        ("stages", "u2"),
        ("holds_lots", "?"),
    ],
    align=True,
)
ROUTE = np.dtype(
    [
        ("first_cell", "i8"),
        ("end_cell", "i8"),
        ("delay", "f8"),  # what the cells' lags leave over, in ticks
        ("raw", "f8"),  # its raw process time, in ticks
        ("cycle", "f8"),  # its usual cycle time
        ("waiting", "f8"),  # the share of that which is waiting
        ("most_drifting", "f8"),  # lots
        ("smoothing", "f8"),  # ticks
        ("jitter", "f4"),  # how many lots the count of finished ones may be ahead or behind
        ("dither", "f4"),  # 1 rounds fluid to lots at random, 0 to the nearest
    ],
    align=True,
)

_LEAST_WORK = 1e-9
_MOST_SLOTS = 10_000
_MOST_DRIFT, _DRIFT_CYCLES, _ABOVE_USUAL = 1.0, 1.5, 1.2
# A line between two uniform numbers in [-j, j] has a mean variance of 2 j^2 / 9.
_JITTER_PER_DEVIATION = 4.5**0.5


class Network(NamedTuple):
    tick_minutes: float
    sway: float  # how many ticks all output may be ahead or behind
    drift: float  # the share by which waits may be long or short
    drift_ticks: float
    raw_minutes: float  # of the slowest product
    nodes: np.ndarray
    cells: np.ndarray
    routes: np.ndarray
    wear: np.ndarray
    rows: int  # of state: the nodes', the cells' and then the wear's


def build_network(study: Study, parameters: FlowParameters) -> Network:
    layout, visits = lay_out(study), route_visits(study)
    tick, nodes, at = parameters.tick_minutes, _nodes(study, parameters), layout.steps["station"]
    setups = 1 + np.array([fit.setup_share for fit in parameters.stations])[at]
    cells = np.zeros(len(at), CELL)
    cells["node"] = at
    cells["skipped"] = 1 - visits.share
    cells["work"] = np.maximum(visits.work * setups, _LEAST_WORK)
    cells["lots_per_work"] = 1 / cells["work"]
    cells["node_row"], cells["stages"] = nodes["first_row"][at], nodes["stages"][at]
    cells["holds_lots"] = nodes["held_lots"][at] > 0

    # The part of a wait that never varies joins the process time, where it blurs nothing.
    least_wait = np.array([min(fit.wait_minutes) for fit in parameters.stations])[at]
    steady = visits.minutes + visits.share * (least_wait + visits.work * (setups - 1))
    routes = np.zeros(len(layout.first_step), ROUTE)
    routes["first_cell"] = layout.first_step
    routes["end_cell"] = [*layout.first_step[1:], len(cells)]
    routes["raw"] = raw_process_minutes(study) / tick
    routes["cycle"] = np.maximum(
        [fit.cycle_minutes / tick for fit in parameters.products], routes["raw"]
    )
    routes["waiting"] = 1 - routes["raw"] / routes["cycle"]
    usual = np.array([fit.usual_lots for fit in parameters.products])
    routes["most_drifting"] = _ABOVE_USUAL * usual * routes["waiting"]
    for route, fit in zip(routes, parameters.products, strict=True):
        span = slice(route["first_cell"], route["end_cell"])
        reached = steady[span].cumsum() / tick
        total = reached[-1] + fit.delay_minutes / tick
        # Spread along the route, since a snapshot's lots have only a part of it ahead.
        reached *= max(total, 0) / max(reached[-1], 1e-9)
        most = np.clip(np.floor(total), 0, _MOST_SLOTS)
        whole = np.clip(np.maximum.accumulate(np.round(reached)), 0, most)
        cells["lag"][span] = np.diff(whole, prepend=0)
        route["delay"] = total - whole[-1]
        route["smoothing"] = fit.smoothing_minutes / tick
        route["jitter"] = _JITTER_PER_DEVIATION * max(fit.jitter_variance, 0) ** 0.5
        route["dither"] = np.clip(1 + fit.jitter_variance / ROUNDING_VARIANCE, 0, 1) ** 0.5
    node_rows = int((NODE_ROWS + STAGE_ROWS * nodes["stages"]).sum())
    cell_rows = QUEUE + cells["stages"] + cells["lag"].astype(int)
    cells["first_row"] = node_rows + starts(cell_rows)
    wear_row = node_rows + int(cell_rows.sum())
    wear = list_wear(study, parameters, wear_row)
    edges = np.searchsorted(wear["node"], np.arange(len(nodes) + 1))
    nodes["first_wear"], nodes["end_wear"] = edges[:-1], edges[1:]
    sway = _JITTER_PER_DEVIATION * parameters.sway_variance**0.5 / tick
    drift = min(_JITTER_PER_DEVIATION * parameters.drift_variance**0.5, _MOST_DRIFT)
    return Network(
        tick,
        sway,
        drift,
        max(_DRIFT_CYCLES * routes["cycle"].max(), 1.0),
        raw_process_minutes(study).max(),
        nodes,
        cells,
        routes,
        wear,
        wear_row + WEAR_ROWS * len(wear),
    )


def _nodes(study: Study, parameters: FlowParameters) -> np.ndarray:
    tick, gain, stations = parameters.tick_minutes, parameters.outage_gain, study.stations

    def fitted(key: str) -> np.ndarray:
        return np.array([getattr(fit, key) for fit in parameters.stations])

    failing = lay_out(study).stations["to_failure"] != NONE
    machines, uptime, availability = np.array(
        [(station.machines, station.uptime, station.availability) for station in stations]
    ).T
    minutes = machines * tick
    waits = fitted("wait_minutes") / tick

    nodes = np.zeros(len(stations), NODE)
    # The gain makes outages costlier; the supply makes up for that on average.
    nodes["supply"] = minutes * (1 + (gain - 1) * (1 - uptime))
    nodes["outage_gain"] = gain
    nodes["share_per_minute"] = 1 / minutes
    wearing = 1 + fitted("wafers_per_minute") * [s.upkeep_per_wafer for s in stations]
    nodes["level_per_work"] = wearing / (minutes * availability * fitted("top_load"))
    nodes["forgetting"] = -np.expm1(-tick / fitted("memory_minutes"))
    nodes["settling"] = -np.expm1(-tick / fitted("settling_minutes"))
    nodes["lagging"] = fitted("lagging_minutes") / tick
    nodes["work_noise"] = fitted("work_noise") * parameters.noise_gain
    nodes["held_lots"] = fitted("held_lots")
    nodes["wait_bends"] = bends = np.diff(np.diff(waits) / np.diff(KNOTS), prepend=0)
    nodes["wait_offset"] = waits[:, 0] - waits.min(axis=1) - bends @ KNOTS[:-1]
    nodes["outage_row"] = np.where(failing, failing.cumsum() - 1, NONE)
    nodes["stages"] = fitted("stages")
    nodes["stage_share"] = 1 / nodes["stages"]
    nodes["first_row"] = starts(NODE_ROWS + STAGE_ROWS * nodes["stages"])
    return nodes
