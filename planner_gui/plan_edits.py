"""What a drag or a key does to a plan's lots, in one product's view or in the total."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.limits import MOST_LOTS
from engine.study import Study
from planner_gui.views import TOTAL, shared_out


@dataclass(frozen=True)
class Shift:
    """So many more lots in each of these periods. A bar of all products keeps its mix."""

    periods: tuple[int, ...]
    lots: float
    to_whole_lots: bool = False

    def applied(self, study: Study, plan: np.ndarray, view: int) -> np.ndarray:
        plan = plan.copy()
        for period in self.periods if self.lots else ():
            level = self.lots + (plan[:, period].sum() if view == TOTAL else plan[view, period])
            level = min(max(round(level, 0 if self.to_whole_lots else 9), 0.0), MOST_LOTS)
            if view == TOTAL:
                plan[:, period] = shared_out(study, plan[:, period], level)
            else:
                plan[view, period] = level
        return plan


@dataclass(frozen=True)
class Move:
    """So many lots, or all there are, from each period to the target. Each product's sum stays."""

    periods: tuple[int, ...]
    lots: float
    target: int

    def applied(self, study: Study, plan: np.ndarray, view: int) -> np.ndarray:
        plan = plan.copy()
        for period in self.periods:
            there, taken = plan[:, period], np.zeros(len(plan))
            if view == TOTAL:
                taken = _part(study, there, min(self.lots, there.sum()))
            else:
                taken[view] = self.lots
            taken = np.minimum(taken, np.minimum(there, MOST_LOTS - plan[:, self.target]))
            moved = taken > 0
            plan[moved, period] = (there - taken)[moved].round(9)
            plan[moved, self.target] = (plan[:, self.target] + taken)[moved].round(9)
        return plan


def _part(study: Study, lots: np.ndarray, total: float) -> np.ndarray:
    """So many of a period's lots, at its mix: in whole lots, unless fractions rule that out."""
    whole = shared_out(study, lots, total)
    return whole if (whole <= lots).all() and whole.sum() == total else lots * total / lots.sum()


class Level(NamedTuple):
    """A height that a dragged bar clings to."""

    lots: float
    name: str = ""


def snapped(lots: float, levels: Iterable[Level], reach: float) -> Level:
    """The nearest level within reach, the first of equals, or else the nearest whole number."""
    whole = float(min(max(round(lots), 0), MOST_LOTS))
    near = [level for level in levels if abs(level.lots - lots) <= reach or level.lots == whole]
    return min(near, key=lambda level: abs(level.lots - lots), default=Level(whole))
