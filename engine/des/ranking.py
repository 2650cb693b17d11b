"""Which of two waiting lots a station would start first."""

import numpy as np

from engine.compiled.jit import inlined
from engine.des.rules import CRITICAL_RATIO, LEAST_SETUP, PRIORITY, Rules


@inlined
def beats(
    rules: Rules, station: np.void, lot: np.void, rival: np.void, more_setup: float, now: float
) -> bool:
    for rank in station["ranks"]:
        if rank == PRIORITY:
            worse = float(rival["priority"] - lot["priority"])
        elif rank == LEAST_SETUP:
            worse = more_setup
        elif rank == CRITICAL_RATIO:
            worse = (lot["due"] - now) / rules.steps[lot["step"]].remaining
            worse -= (rival["due"] - now) / rules.steps[rival["step"]].remaining
        else:
            worse = lot["arrived"] - rival["arrived"]
        if worse != 0:
            return worse < 0
    return lot["turn"] < rival["turn"]
