"""Searches for the fewest lots to add or move.

The search is greedy. It takes the move that brings in the most finished lots for each lot changed,
in steps that shrink as the target nears, and at the end gives back what was not needed. A move's
worth seldom rises as others are made, so only the best so far is tried again (Minoux's lazy rule).
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from engine.planning.lateness.case import CALM_LOAD, Case
from engine.planning.lateness.room import Room, lots_fed
from engine.planning.lateness.trials import Run, as_fed
from engine.progress import Progress
from engine.study.capacity import load_per_lot, period_loads
from engine.supply.terms import supply_terms

_MOST_RUNS, _MOST_TRIMS = 60, 20
# A move is worth making if it gains this share of the lots changed, or of those still short.
_LEAST_GAIN = 0.05
_TIE = 0.97
_STEP_SHARE = 0.7
# One step may overload a period by this much, if the other products bear it.
_PEAK_LOAD = 1.2
_RIVALS = 3
# Only a part of a flood may be spare, and yet a short step may not show above the noise.
_SHARES_PUT_OFF = (1 / 8, 1 / 2)

Move = Callable[[np.ndarray, int], np.ndarray]
"""From a plan and a number of lots, another plan."""


class Tried(NamedTuple):
    lots: np.ndarray
    run: Run
    short: float


def lots_changed(before: np.ndarray, after: np.ndarray) -> float:
    """A lot that leaves one period for another counts once."""
    up, down = (np.maximum(sign * (after - before), 0).sum(axis=1) for sign in (1, -1))
    return round(float(np.maximum(up, down).sum()), 6)


class Search:
    def __init__(self, case: Case, progress: Progress) -> None:
        self._case, self.room, self._progress = case, Room(case), progress
        self._runs = 0

    def best(self) -> Tried:
        case = self._case
        now = start = Tried(case.lots, case.run, case.short(case.run))
        worth = dict.fromkeys(self._moves(), math.inf)
        while worth and not case.is_met(now.run) and self._runs < _MOST_RUNS:
            now = self._step(now, worth)
        if case.is_met(now.run):
            return self._moved(self._trimmed(now))
        # A change that leaves as many lots late as before is no partial cure.
        gained = (start.run.late - now.run.late)[case.product, : case.period + 1].sum()
        return (
            now
            if gained > _LEAST_GAIN * min(lots_changed(case.lots, now.lots), start.short)
            else start
        )

    def _step(self, now: Tried, worth: dict[Move, float]) -> Tried:
        """Make the best move, and forget those that no longer help."""
        fresh: dict[Move, Tried] = {}
        while worth:
            enough = _TIE * max(worth.values())
            move = next(each for each, value in worth.items() if value >= enough)
            if move in fresh:
                return fresh[move]
            per_lot = min(max(worth[move], 0.2), 1)
            count = max(math.ceil(_STEP_SHARE * now.short / per_lot), 1)
            tried = self._try(move(now.lots, count), now)
            if tried and (value := self._worth(now, tried)):
                fresh[move], worth[move] = tried, value
            else:
                del worth[move]
        return now

    def _try(self, lots: np.ndarray, now: Tried) -> Tried | None:
        case = self._case
        fed = as_fed(case.study, lots)
        if (lots == now.lots).all() or not self.room.keeps_supply(lots) or case.trials.refusal(fed):
            return None
        self._runs += 1
        self._progress.report(self._runs / (_MOST_RUNS + _MOST_TRIMS))
        run = case.trials.run(fed)
        return Tried(lots, run, case.short(run))

    def _worth(self, now: Tried, tried: Tried) -> float:
        """Lots won by taking another product's place count only beyond what that one loses."""
        case, change = self._case, tried.lots - now.lots
        gain = now.short - tried.short
        overloads = (period_loads(case.study, tried.lots).max(axis=0) > 1) & (change > 0)
        if overloads.any() or (change[:, : self.room.reach] < 0).any():
            gain -= np.maximum(tried.run.owed - now.run.owed, 0).max(axis=0).sum()
        changed = lots_changed(now.lots, tried.lots)
        return gain / changed if gain > _LEAST_GAIN * min(changed, max(now.short, 1)) else 0.0

    def _moves(self) -> list[Move]:
        """In order of preference: the later a lot starts, the less it waits as stock."""
        case, room = self._case, self.room
        free = np.flatnonzero(room.free[case.product, : room.reach])[::-1].tolist()
        moves: list[Move] = [partial(self._add, period) for period in free[:3]]
        whole = range(min(max(math.floor(case.due - case.lead), 1), room.reach))
        # A lot that starts behind a queue waits in it, however light its own period is.
        ahead = whole[: np.append(self._route_loads().max(axis=0) > 1, True).argmax()]
        orders = (whole[::-1],) if ahead == whole else (whole[::-1], ahead[::-1], ahead)
        moves += [partial(self._spread, periods) for periods in dict.fromkeys(orders)]
        for product, period in self._rivals():
            moves += [partial(self._put_off, product, period, part) for part in _SHARES_PUT_OFF]
            if product != case.product and period < room.reach:
                moves.append(partial(self._swap, product, period))
        return moves

    def _spread(self, periods: range, lots: np.ndarray, count: int) -> np.ndarray:
        return self.room.added(lots, self.room.spread(lots, count, periods))

    def _add(self, period: int, lots: np.ndarray, count: int) -> np.ndarray:
        fitting, most = (
            self.room.below_load(lots, load, self._case.product)[period] for load in (1, _PEAK_LOAD)
        )
        extra = np.zeros(lots.shape[1])
        extra[period] = min(count, fitting or math.ceil(most / 2))
        return self.room.added(lots, extra)

    def _put_off(
        self, product: int, period: int, part: float, lots: np.ndarray, _: int
    ) -> np.ndarray:
        return self.room.put_off(lots, product, period, math.ceil(part * lots[product, period]))

    def _swap(self, product: int, period: int, lots: np.ndarray, count: int) -> np.ndarray:
        return self._add(period, self.room.put_off(lots, product, period, count), count)

    def _route_loads(self) -> np.ndarray:
        case = self._case
        visited = load_per_lot(case.study)[:, [case.product]] > 0
        return period_loads(case.study, case.lots) * visited

    def _rivals(self) -> list[tuple[int, int]]:
        """The releases that take most of the product's busiest stations and scarce components."""
        case, study = self._case, self._case.study
        per_lot = load_per_lot(study)
        loads = self._route_loads()
        excess = np.clip(loads.max(axis=0) - CALM_LOAD, 0, 1)
        claims = per_lot[loads.argmax(axis=0)].T * case.lots * excess
        scarce = lots_fed(case, case.lots)[:, : self.room.reach].min(axis=1) < case.short(case.run)
        used = supply_terms(study).per_lot[scarce].any(axis=0)[:, None] * case.lots
        used[case.product] = used[:, self.room.reach :] = 0
        claims += used / max(used.max(), 1)
        claims *= self.room.above_bounds(case.lots) > 0
        claims[:, case.period + 1 :] = 0
        # The product's own lots are in the way only if they are too late to count.
        claims[case.product, : max(case.in_time - 1, 0)] = 0
        first = np.argsort(-claims, axis=None, kind="stable")[: min(_RIVALS, (claims > 0).sum())]
        return [divmod(at, claims.shape[1]) for at in first.tolist()]

    def _trimmed(self, now: Tried) -> Tried:
        """Give lots back for as long as the target is still met."""
        case, last = self._case, self._runs + _MOST_TRIMS
        change = now.lots - case.lots
        for product, period in np.argwhere(change[:, : case.period + 1]).tolist():
            sign = np.sign(change[product, period])
            count = max(math.floor(-now.short if sign > 0 else -change[product, period] / 4), 1)
            while count and self._runs < last:
                lots = now.lots.copy()
                count = min(count, round(abs(lots - case.lots)[product, period]))
                lots[product, period] -= sign * count
                if sign < 0:  # they had been put off, so they leave the later periods again
                    beyond = slice(case.period + 1, None)
                    later = np.maximum(lots - case.lots, 0)[product, beyond]
                    lots[product, beyond] -= np.diff(np.minimum(later.cumsum(), count), prepend=0)
                tried = self._try(lots, now)
                if tried and case.is_met(tried.run):
                    now = tried
                else:
                    count //= 2
        return now

    def _moved(self, now: Tried) -> Tried:
        """Take the added lots from later periods, where later deliveries can spare them."""
        case, run = self._case, now.run
        added = round((now.lots - case.lots)[case.product].sum())
        periods = run.starts.shape[1]
        spare = np.zeros(periods + math.ceil(case.lead))
        for period in range(self.room.reach, periods):
            asked = run.demand[case.product, period] > 0
            spare[period] = -run.lots_short(case.product, period, case.target) if asked else np.inf
        # Nothing is known of the demand that the last lots are started for.
        from_then_on = np.minimum.accumulate(spare[:periods][::-1])[::-1]
        spare[:periods] = np.minimum(from_then_on / case.good_share + 1e-3, added)
        lots = self.room.taken_back(now.lots, np.floor(spare[math.floor(case.lead) :]))
        tried = self._try(lots, now)
        return tried if tried and case.is_met(tried.run) else now
