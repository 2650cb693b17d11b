"""Machine time lost to failures, tick by tick. These are the simulation's own failures."""

import numpy as np

from engine.compiled.jit import inlined, kernel
from engine.compiled.lane_draws import (
    advanced,
    draw_tails,
    exponentials_at,
    paired,
    quantiles_at,
    set_streams,
)
from engine.compiled.lanes import LANES, Lanes, any_above, floor, load, padded, spread, store
from engine.compiled.quantiles import quantile_table
from engine.compiled.rows import Rows, add_at, clear, new_rows, rows_of
from engine.compiled.streams import FAILURES
from engine.des.layout import NONE, lay_out
from engine.metamodel.flow.clock import Clock
from engine.study import Study
from engine.study.remembered import per_study

# A station that can fail. Each pair is for the time to a failure, then for the time to repair.
_FAILING = np.dtype(
    [
        ("first_machine", "i8"),
        ("machines", "i8"),
        ("table", "i8", (2,)),
        ("offset", "f8", (2,)),
        ("scale", "f8", (2,)),
    ]
)
_EXPONENTIAL = -1  # in place of a table
# One number marks both that a machine goes down, as _ONE_MACHINE, and the share of the tick that
# is left, in whole grains. For so many machines at a time, sums are exact and can be taken apart.
_ONE_MACHINE, _GRAINS, _AT_A_TIME = 128, 1024, 60


def draw_outages(study: Study, clock: Clock, seed: int, replications: range) -> np.ndarray:
    """Machine-minutes down, by (group of lanes, tick, station that can fail, lane)."""
    stations, tables = _failing(study)
    down = new_rows(padded(len(replications)) // LANES, clock.ticks, len(stations))
    scratch = new_rows(clock.ticks + 1), np.empty(LANES, np.uint64)
    _fill(stations, tables, clock, seed, replications.start, *scratch, down)
    return down


@per_study
def _failing(study: Study) -> tuple[np.ndarray, np.ndarray]:
    layout = lay_out(study)
    chosen = layout.stations[layout.stations["to_failure"] != NONE]
    times = layout.durations[np.column_stack([chosen["to_failure"], chosen["to_repair"]])]
    used, rows = np.unique(times["table"], return_inverse=True)
    stations = np.zeros(len(chosen), _FAILING)
    stations["first_machine"], stations["machines"] = chosen["first_machine"], chosen["machines"]
    stations["offset"], stations["scale"] = times["offset"], times["scale"]
    tables = layout.tables[used]
    exponential = np.isclose(tables, quantile_table("exponential", 1.0)).all(axis=1)
    stations["table"] = np.where(exponential[rows], _EXPONENTIAL, rows).reshape(-1, 2)
    return stations, paired(tables)


@kernel
def _fill(
    stations: np.ndarray,
    tables: np.ndarray,
    clock: Clock,
    seed: int,
    first: int,
    scratch: np.ndarray,
    keys: np.ndarray,
    down: np.ndarray,
) -> None:
    marks = rows_of(scratch)
    clear(marks)
    for group in range(len(down)):
        for row in range(len(stations)):
            station = stations[row]
            for done in range(0, max(station.machines, 1), _AT_A_TIME):
                for machine in range(done, min(done + _AT_A_TIME, station.machines)):
                    owner = station.first_machine + machine
                    set_streams(keys, seed, first + group * LANES, FAILURES, owner)
                    _mark_machine(station, tables, keys, clock, marks)
                machines = spread(0)
                for tick in range(clock.ticks):
                    more = floor(marks[tick] * (1 / _ONE_MACHINE) + 0.5)
                    minutes = (marks[tick] - more * _ONE_MACHINE + machines) * clock.tick_minutes
                    before = load(down, (group, tick, row)) if done else spread(0)
                    store(down, (group, tick, row), before + minutes)
                    machines, marks[tick] = machines + more, 0


@inlined
def _mark_machine(
    station: np.void, tables: np.ndarray, keys: np.ndarray, clock: Clock, marks: Rows
) -> None:
    """The last row of `marks` takes all that comes after the end."""
    up, up_at, draws = spread(0), spread(clock.opening), 0
    coming = _cycle(station, tables, keys, draws, clock)
    while any_above(clock.ticks, up):
        running, repair = coming
        failed, failed_at = advanced(up, up_at, running)
        up, up_at = advanced(failed, failed_at, repair)
        # Drawn a turn ahead, so that the marks need not wait for it.
        draws += 2
        coming = _cycle(station, tables, keys, draws, clock)
        add_at(marks, failed, _mark(failed_at))
        add_at(marks, up, 0 - _mark(up_at))


@inlined
def _mark(into_tick: Lanes) -> Lanes:
    return _ONE_MACHINE + 1 - floor(into_tick * _GRAINS + 0.5) * (1 / _GRAINS)


@inlined
def _cycle(
    station: np.void, tables: np.ndarray, keys: np.ndarray, draws: int, clock: Clock
) -> tuple[Lanes, Lanes]:
    """The ticks until a machine's next failure, and those of its repair."""
    first, second = draw_tails(keys, draws), draw_tails(keys, draws + 1)
    return _ticks(station, 0, tables, first, clock), _ticks(station, 1, tables, second, clock)


@inlined
def _ticks(station: np.void, phase: int, tables: np.ndarray, tails: Lanes, clock: Clock) -> Lanes:
    table, per_minute = station["table"][phase], 1 / clock.tick_minutes
    drawn = exponentials_at(tails) if table == _EXPONENTIAL else quantiles_at(tables[table], tails)
    return station["offset"][phase] * per_minute + station["scale"][phase] * per_minute * drawn
