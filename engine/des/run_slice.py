"""Simulates one slice of replications in this process."""

import numpy as np

from engine.compiled.lanes import padded
from engine.des.floor import GAUGES, Tally
from engine.des.kernel import run_replications
from engine.des.layout import Layout
from engine.des.plain.agendas import new_agendas
from engine.des.plain.floors import MOST_MACHINES_AND_QUEUES, new_floors
from engine.des.plain.kernel import run_abreast
from engine.des.releases import Schedule
from engine.des.shop import new_shop


def run_slice(
    layout: Layout,
    schedule: Schedule,
    steps: int,
    windows: int,
    seed: int,
    replications: range,
    stop_flag: np.ndarray,
) -> Tally:
    """Paths are cut into `steps`, and gauges into `windows`. A set `stop_flag` cuts it short.

    With no windows the gauges mean nothing, and a plain fab runs faster.
    """
    tally = new_tally(layout, schedule.edges[-1], steps, windows, len(replications))
    if schedule.logged:
        exits = np.full((len(replications), schedule.first_lot[-1], 2), np.nan)
        tally = tally._replace(exits=exits)
    run = layout, schedule, seed, replications.start
    if needs_full_rules(layout, schedule):
        run_replications(*run, new_shop(layout, schedule), tally, stop_flag)
    else:
        floors = new_floors(layout, schedule, len(replications), gauged=windows > 0)
        agendas = new_agendas(len(layout.machine_station) + len(layout.first_step))
        run_abreast(*run, floors, agendas, tally, stop_flag)
    return tally


def needs_full_rules(layout: Layout, schedule: Schedule) -> bool:
    stations = layout.stations
    stragglers = (stations["least"] > 1).any() and np.isfinite(schedule.stops_at).any()
    vast = stations["machines"].sum() + stations["queues"].sum() > MOST_MACHINES_AND_QUEUES
    givens = len(schedule.placed) or len(schedule.closures)
    return bool(not layout.plain or stragglers or vast or givens)


def new_tally(layout: Layout, end: float, steps: int, windows: int, count: int) -> Tally:
    products = len(layout.first_step)
    return Tally(
        wip=np.zeros((steps, products, padded(count)), np.float32),
        output=np.zeros((steps, products, padded(count)), np.float32),
        finished=np.zeros((count, products)),
        scrapped=np.zeros((count, products)),
        timed=np.zeros((count, products, 2)),
        cycle_minutes=np.zeros((count, products, 2)),
        cycle_squares=np.zeros((count, products, 2)),
        first_wip=np.zeros((count, products)),
        window_edges=np.linspace(0, end, windows + 1) if windows else np.array([end], float),
        gauge_minutes=np.zeros((count, windows + 1, len(layout.stations), GAUGES)),
        exits=np.zeros((count, 0, 2)),
    )
