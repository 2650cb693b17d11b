"""The capacity-constrained linear program, with fixed lead times, solved by HiGHS.

By product and period, its variables are the releases; the stock above the safety stock, the safety
stock that is missing, and the backlog; and the rise and fall of the releases.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from engine.errors import NoFigure
from engine.planning.baselines import offsets
from engine.planning.baselines.setting import Setting
from engine.planning.prices import suggested_late_costs
from engine.study.capacity import time_left

# Missing safety stock costs this share of a backlog, so that real demand is served first.
_SAFETY_PRICE = 0.5
# A change of rate costs this share of holding a lot for a period. With a lead time that is no
# whole number of periods, a plan would otherwise swing up and down to hit each period's end.
_CHANGE_PRICE = 0.25
_TOLERANCE = 1e-6


class LinearProgram:
    def __init__(self, setting: Setting) -> None:
        self._setting, scored = setting, setting.ahead.study
        self._least, self._most = map(setting.ahead.releases, setting.bounds[:2])
        self._output, self._loads = offsets.output(setting), offsets.loads(setting)
        self._time_left = time_left(scored).ravel()
        self._binding = np.zeros(len(self._time_left), bool)
        products, periods = self._least.shape
        each, one = sparse.eye_array(products), sparse.eye_array(products * periods)
        change = sparse.eye_array(periods) - sparse.eye_array(periods, k=-1)
        later_change = sparse.diags_array(np.arange(periods) > 0, dtype=float) @ change
        step, rate_step = sparse.kron(each, change), sparse.kron(each, later_change)
        self._balances = sparse.block_array(
            [
                [self._output.per_lot, -step, step, step, None, None],
                [rate_step, None, None, None, -one, one],
            ]
        )
        self._prices = _prices(setting)
        self._supply, self._spare = _supply_rows(setting, self._least)

    def plan(self, safety: float, ceiling: float = 1.0) -> np.ndarray:
        """Whole lots by (product, period), which load no station past `ceiling` of its time."""
        return self._setting.bounds.snap(self.solve(safety, ceiling))

    def solve(self, safety: float, ceiling: float) -> np.ndarray:
        """Few stations ever bind, so a station gets a row only where it proves overloaded."""
        setting, size = self._setting, self._least.size
        needed = np.diff(setting.requirements(safety), prepend=0).ravel() - self._output.opening
        low, high = np.zeros((6, size)), np.full((6, size), np.inf)
        low[0], high[0] = self._least.ravel(), self._most.ravel()
        high[2] = max(safety, 0) * setting.spread.ravel()
        room = self._room(ceiling)
        while True:
            rows = np.flatnonzero(self._binding)
            limits = sparse.vstack([self._loads.per_lot[rows], self._supply])
            result = linprog(
                self._prices,
                sparse.hstack([limits, sparse.csr_array((limits.shape[0], 5 * size))]),
                np.append(room[rows], self._spare),
                self._balances,
                np.append(needed, np.zeros(size)),
                np.column_stack([low.ravel(), high.ravel()]),
                method="highs",
            )
            if not result.success:
                raise NoFigure(f"the linear program could not be solved: {result.message}")
            lots = result.x[:size]
            excess = np.where(self._binding, 0, self._loads.per_lot @ lots - room)
            if excess.max() <= _TOLERANCE:
                return lots.reshape(self._least.shape)[:, : setting.study.horizon.periods]
            by_station = excess.reshape(-1, self._least.shape[1])
            self._binding |= (by_station > np.maximum(by_station.max(axis=0) / 2, 0)).ravel()

    def _room(self, ceiling: float) -> np.ndarray:
        """Never less than the lots that must be released need, so that there is always a plan."""
        later = self._least.copy()
        later[:, : self._setting.study.horizon.periods] = 0
        # The look-ahead may fill the fab. That must not crowd out the horizon's last periods.
        excused = (1 - ceiling) * (self._loads.per_lot @ later.ravel())
        room = ceiling * self._time_left - self._loads.opening + excused
        return np.maximum(room, self._loads.per_lot @ self._least.ravel())


def _prices(setting: Setting) -> np.ndarray:
    scored = setting.ahead.study
    days = scored.horizon.period_days
    in_fab = np.minimum(setting.lead[:, None], np.arange(scored.horizon.periods, 0, -1) - 0.5)
    wip = scored.by_period("wip_cost_per_day") * days * in_fab
    stock = scored.by_period("stock_cost_per_day") * days
    # Not the study's own late costs: if those are low, no safety stock would reach a fill rate.
    suggested = np.array(suggested_late_costs(scored))[:, None]
    late = np.maximum(suggested, 4 * wip.max(axis=1, keepdims=True)) + 4 * stock
    change = _CHANGE_PRICE * stock
    prices = np.array([wip, stock, _SAFETY_PRICE * late, late, change, change]).ravel()
    # A lot that is free to hold is still not made for nothing.
    return prices / prices.max() + _TOLERANCE


def _supply_rows(setting: Setting, least: np.ndarray) -> tuple[sparse.csr_array, np.ndarray]:
    """The use of each scarce component up to each period, and the most that it may be."""
    if (supply := setting.bounds.supply) is None:
        return sparse.csr_array((0, least.size)), np.zeros(0)
    rows = sparse.kron(supply.per_lot, np.tri(setting.study.horizon.periods, least.shape[1]), "csr")
    most = supply.spare.ravel() + rows @ least.ravel()
    limited = np.flatnonzero(np.isfinite(most))
    return sparse.csr_array(rows)[limited], most[limited]
