"""Machine time lost to failures, tick by tick. These are the simulation's own failures."""

from typing import NamedTuple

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
from engine.compiled.lanes import LANES, Lanes, any_above, if_above, padded, spread, store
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


class _Marks(NamedTuple):
    """By tick, with a last one for all that comes after the end."""

    parts: Rows  # the down time of outages that start or end in it
    changes: Rows  # in the number of machines that are down for a whole tick


def draw_outages(study: Study, clock: Clock, seed: int, replications: range) -> np.ndarray:
    """Machine-minutes down, by (group of lanes, tick, station that can fail, lane)."""
    stations, tables = _failing(study)
    down = new_rows(padded(len(replications)) // LANES, clock.ticks, len(stations))
    scratch = new_rows(2, clock.ticks + 1), np.empty(LANES, np.uint64)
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
    marks = _Marks(rows_of(scratch[0]), rows_of(scratch[1]))
    for group in range(len(down)):
        for row in range(len(stations)):
            station = stations[row]
            clear(rows_of(scratch))
            for machine in range(station.first_machine, station.first_machine + station.machines):
                set_streams(keys, seed, first + group * LANES, FAILURES, machine)
                _mark_machine(station, tables, keys, clock, marks)
            throughout = spread(0)
            for tick in range(clock.ticks):
                throughout += marks.changes[tick]
                ticks_down = throughout + marks.parts[tick]
                store(down, (group, tick, row), ticks_down * clock.tick_minutes)


@inlined
def _mark_machine(
    station: np.void, tables: np.ndarray, keys: np.ndarray, clock: Clock, marks: _Marks
) -> None:
    up, up_at, draws = spread(0), spread(clock.opening), 0
    coming = _cycle(station, tables, keys, draws, clock)
    while any_above(clock.ticks, up):
        running, repair = coming
        failed, failed_at = advanced(up, up_at, running)
        up, up_at = advanced(failed, failed_at, repair)
        # Drawn a turn ahead, so that the marks below need not wait for it.
        draws += 2
        coming = _cycle(station, tables, keys, draws, clock)
        # Whichever branch its neighbours take, a lane gets the same: the rest adds only zeros.
        add_at(marks.parts, failed, if_above(up, failed, 1 - failed_at, repair))
        if any_above(up, failed):
            add_at(marks.parts, up, if_above(up, failed, up_at, 0))
            if any_above(up, failed + 1):
                spans = if_above(up, failed + 1, 1, 0)
                add_at(marks.changes, failed + 1, spans)
                add_at(marks.changes, up, 0 - spans)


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
