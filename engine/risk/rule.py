"""How a planner revises the remaining releases."""

import numpy as np

from engine.risk.plan_runs import Case, FirstStage, States
from engine.study.capacity import load_per_lot, raw_calendar_minutes, time_left
from engine.study.frozen import frozen_lots
from engine.study.operations import yields
from engine.supply.terms import supply_terms

# A fab that is loaded to the full clogs, and so catches up no sooner.
MOST_LOAD = 0.95
_MOST_FLOW_FACTOR = 10


def rule_in_words(periods: int) -> str:
    return (
        f"At the end of period {periods}, each product's stock and WIP, less its backlog, is"
        " compared with what the plan expected, and the forecast is updated from the demand seen."
        " The next releases make up the gap, or give back the surplus, and follow the new forecast"
        " one cycle time ahead. Frozen periods, release bounds and the supply of components are"
        f" kept to, and no station is raised above {MOST_LOAD:.0%} of its capacity. What does not"
        " fit in one period moves to the next."
    )


class Rule:
    def __init__(self, case: Case, first: FirstStage) -> None:
        study, passed = case.study, first.periods
        horizon, plan = study.horizon, case.lots[:, : study.horizon.periods]
        self.yields = yields(study)[:, None]
        self.lead = _cycle_periods(case, first)
        self._expected = self._position(first.states).mean(axis=1, keepdims=True)
        ends = np.arange(1, horizon.periods - passed + 1)
        self._forecast_gain = np.array(
            [
                first.belief.gain_through(product, (ends + lead) * horizon.steps_per_period - 1)
                for product, lead in enumerate(self.lead)
            ]
        )

        # A plan that breaks a limit itself may stay where it is, but go no further.
        free = np.isnan(frozen_lots(study))
        below = np.minimum(study.by_period("least_release") - plan, 0)
        above = np.maximum(np.nan_to_num(study.by_period("most_release"), nan=np.inf) - plan, 0)
        self._least, self._most = (np.where(free, x, 0)[:, passed:] for x in (below, above))
        self._load = load_per_lot(study)
        self._time = np.maximum(MOST_LOAD * time_left(study) - self._load @ plan, 0)[:, passed:]
        supply = supply_terms(study)
        spare = (supply.obtainable() - supply.per_lot @ plan.cumsum(axis=1))[:, passed:]
        self._uses = supply.per_lot
        self._spare = np.maximum(np.minimum.accumulate(spare[:, ::-1], axis=1)[:, ::-1], 0)

    def changes(self, states: States) -> np.ndarray:
        """Lots added to the plan, by (product, period of the horizon after the revision, run)."""
        gap = self._expected - self._position(states)
        owed = (gap[:, None] + self._forecast_gain @ states.signals) / self.yields[:, None]
        changes, made = np.zeros_like(owed), np.zeros_like(gap)
        for period in range(owed.shape[1]):
            limits = self._least[:, period, None], self._most[:, period, None]
            wanted = np.clip(owed[:, period] - made, *limits)
            cuts, rises = np.minimum(wanted, 0), np.maximum(wanted, 0)
            rises = _fitted(rises, self._load, self._time[:, period, None] - self._load @ cuts)
            units = self._spare[:, period, None] - self._uses @ (made + cuts)
            changes[:, period] = cuts + _fitted(rises, self._uses, np.maximum(units, 0))
            made += changes[:, period]
        return changes

    def _position(self, states: States) -> np.ndarray:
        # Lots in the fab have about half of their risk of scrap behind them.
        return states.net_stock + np.sqrt(self.yields) * states.wip


def _fitted(rises: np.ndarray, needs: np.ndarray, room: np.ndarray) -> np.ndarray:
    """Products that share something scarce are cut in proportion.

    `rises` are by (product, run), `needs` by (resource, product) and `room` by (resource, run).
    """
    needed = needs @ rises
    short = needed > room
    scarce = short.any(axis=1)
    shares = np.divide(room, needed, out=np.ones_like(needed), where=short)[scarce]
    return rises * [shares[uses > 0].min(axis=0, initial=1) for uses in needs[scarce].T]


def _cycle_periods(case: Case, first: FirstStage) -> np.ndarray:
    """By product, from Little's law on the mean WIP at the revision."""
    raw = raw_calendar_minutes(case.study) / case.study.horizon.period_minutes
    cycles = 2 * raw
    for product, wip in enumerate(first.states.wip.mean(axis=1)):
        # How far back the releases add up to that WIP. The first period's rate stands for before.
        rates = case.lots[product, : first.periods][::-1]
        if wip and rates[-1]:
            totals = np.concatenate([[0], rates, [wip]]).cumsum()
            times = np.append(np.arange(len(rates) + 1), len(rates) + wip / rates[-1])
            cycles[product] = np.interp(wip, totals, times)
    return np.clip(cycles, raw, _MOST_FLOW_FACTOR * raw)
