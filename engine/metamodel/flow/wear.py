"""Maintenance that falls due by wafers, and so with each replication's own flow."""

import numpy as np

from engine.compiled.jit import inlined
from engine.compiled.lanes import Lanes, floor, maximum, minimum
from engine.compiled.rows import Rows, part
from engine.metamodel.flow.parameters import FlowParameters
from engine.study import Study

# One kind of maintenance at one station. Its machines are taken to share the work evenly.
WEAR = np.dtype(
    [
        ("node", "u4"),
        ("rounds_per_work", "f4"),  # in a round, every machine has it once
        ("start", "f4"),  # below 0 where the first is later than the interval
        ("due_per_round", "f4"),  # above the number of machines where they come due close together
        ("machines", "f4"),
        ("minutes", "f4"),
        ("per_minute", "f4"),  # one over that
        ("first_row", "u4"),  # of its state
    ]
)
# The rows of its state.
ROUNDS, PENDING = range(2)
WEAR_ROWS = 2
# Or rounding could make the minutes of two machines stop three.
_JUST_UNDER_ONE = 1 - 1e-5


def list_wear(study: Study, parameters: FlowParameters, first_row: int) -> np.ndarray:
    rows: list[tuple] = []
    for node, (station, fit) in enumerate(zip(study.stations, parameters.stations, strict=True)):
        for each in station.maintenance:
            if each.every_wafers:
                first = 1.0 if each.first is None else each.first / each.every_wafers
                pace = fit.wafers_per_minute / (1 + fit.setup_share) / each.every_wafers
                machines, late = station.machines, max(first - 1, 0) / 2
                due = machines / np.clip(first, 1e-4, 1)
                minutes, row = each.minutes.mean, first_row + WEAR_ROWS * len(rows)
                per_minute = _JUST_UNDER_ONE / max(minutes, 1e-6)
                rows.append((node, pace / machines, -late, due, machines, minutes, per_minute, row))
    return np.array(rows, WEAR)


@inlined
def wear_out(wear: np.void, fluid: Rows, done: Lanes, tick: float) -> Lanes:
    """Count a tick's work, and give the machine-minutes that maintenance takes of the next."""
    state = part(fluid, wear["first_row"], WEAR_ROWS)
    before = state[ROUNDS]
    after = state[ROUNDS] = before + done * wear["rounds_per_work"]
    begun = _come_due(wear, after) - _come_due(wear, before)
    pending = state[PENDING] + begun * wear["minutes"]
    stopped = minimum(0 - floor(0 - pending * wear["per_minute"]), wear["machines"])
    taken = minimum(pending, stopped * tick)
    state[PENDING] = pending - taken
    return taken


@inlined
def _come_due(wear: np.void, rounds: Lanes) -> Lanes:
    rounds = maximum(rounds + wear["start"], 0)
    whole = floor(rounds)
    this_round = floor((rounds - whole) * wear["due_per_round"])
    return whole * wear["machines"] + minimum(this_round, wear["machines"])
