"""How much to simulate. Effort is counted in events, so a seed gives one result on any machine."""

import numpy as np

from engine.compiled.lanes import LANES
from engine.des.layout import lay_out
from engine.des.model import expected_events
from engine.des.releases import release_schedule
from engine.metamodel.design import Run


def events_of(run: Run) -> float:
    """In one replication."""
    return expected_events(lay_out(run.study), release_schedule(run.study, run.releases))


def affordable(run: Run, events: float, most: int, fewest: int = 8) -> int:
    """The replications of a run that a budget buys, in whole groups of lanes where it can."""
    count = int(np.clip(events / (events_of(run) + 1), fewest, most))
    return count if count < LANES else count // LANES * LANES
