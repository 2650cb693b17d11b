"""How much to simulate. Effort is counted in events, so a seed gives one result on any machine."""

import numpy as np

from engine.compiled.lanes import LANES
from engine.des.layout import lay_out
from engine.des.model import expected_events
from engine.des.releases import release_schedule
from engine.metamodel.design import Run

_FEWEST_REPLICATIONS = 8


def affordable(run: Run, events: float, most: int) -> int:
    """The replications of a run that a budget buys, in whole groups of lanes where it can."""
    each = expected_events(lay_out(run.study), release_schedule(run.study, run.releases))
    count = int(np.clip(events / (each + 1), _FEWEST_REPLICATIONS, most))
    return count if count < LANES else round(count / LANES) * LANES
