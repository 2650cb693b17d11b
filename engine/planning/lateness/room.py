"""What a cure may change: whole lots, within bounds, supply, and frozen and locked periods."""

import numpy as np

from engine.limits import MOST_LOTS
from engine.planning.lateness.case import CALM_LOAD, Case
from engine.study.capacity import load_per_lot, time_left
from engine.study.frozen import frozen_lots
from engine.supply.terms import leeway, supply_terms


class Room:
    def __init__(self, case: Case) -> None:
        self._case, study = case, case.study
        self.free = np.isnan(frozen_lots(study))
        self.free[:, list(case.locked)] = False
        self._least = study.by_period("least_release")
        self._most = np.nan_to_num(study.by_period("most_release"), nan=MOST_LOTS)
        self.reach = min(case.in_time + 1, case.period + 1, case.lots.shape[1])
        """Lots of so many periods may arrive in time, since some are quicker than the mean."""

    def below_bounds(self, lots: np.ndarray) -> np.ndarray:
        return np.floor(np.maximum(self._most - lots, 0) + 1e-9) * self.free

    def above_bounds(self, lots: np.ndarray) -> np.ndarray:
        return np.floor(np.maximum(lots - self._least, 0) + 1e-9) * self.free

    def below_load(self, lots: np.ndarray, load: float, product: int) -> np.ndarray:
        """By period: a product's further lots that keep its stations within a load."""
        study = self._case.study
        per_lot = load_per_lot(study)
        own = per_lot[:, product]
        spare = (load * time_left(study) - per_lot @ lots)[own > 0] / own[own > 0, None]
        return np.floor(np.maximum(spare.min(axis=0, initial=MOST_LOTS), 0) + 1e-9)

    def within_supply(self, lots: np.ndarray) -> np.ndarray:
        """By period: the further lots that can be fed up to then, if later ones give way."""
        given_up = self.above_bounds(lots)[self._case.product]
        given_up[: self.reach] = 0
        return _from_then_on(self._feedable(lots) + given_up.cumsum())

    def added(self, lots: np.ndarray, extra: np.ndarray) -> np.ndarray:
        """With as many of the product's `extra` lots, by period, as may be added."""
        product = self._case.product
        extra = np.minimum(extra, self.below_bounds(lots)[product])
        total = 0.0
        for period, most in enumerate(self.within_supply(lots)):
            extra[period] = min(extra[period], most - total)
            total += extra[period]
        more = lots.copy()
        more[product] += extra
        return self.taken_back(more, total - _from_then_on(self._feedable(lots)))

    def taken_back(self, lots: np.ndarray, wanted: np.ndarray) -> np.ndarray:
        """With up to `wanted` fewer of the product's later lots, counted up to each period."""
        product, fewer, taken = self._case.product, lots.copy(), 0.0
        may_go = self.above_bounds(lots)[product]
        for period in range(self.reach, lots.shape[1]):
            count = np.clip(wanted[period] - taken, 0, may_go[period])
            fewer[product, period] -= count
            taken += count
        return fewer

    def spread(self, lots: np.ndarray, count: int, periods: range) -> np.ndarray:
        """By period: `count` lots where there is capacity for them, tried in the given order."""
        product, extra = self._case.product, np.zeros(lots.shape[1])
        allowed = np.minimum(self.below_bounds(lots)[product], self.within_supply(lots))
        for load in (CALM_LOAD, (1 + CALM_LOAD) / 2, 1):
            places = np.minimum(self.below_load(lots, load, product), allowed)
            for period in periods:
                extra[period] += min(places[period] - extra[period], count - extra.sum())
        return extra

    def put_off(self, lots: np.ndarray, product: int, period: int, count: float) -> np.ndarray:
        """With lots moved past the period in question, or dropped where none has room."""
        later = lots.copy()
        left = min(count, self.above_bounds(lots)[product, period])
        later[product, period] -= left
        places = np.minimum(self.below_load(lots, 1, product), self.below_bounds(lots)[product])
        for each in range(max(self._case.period, period) + 1, lots.shape[1]):
            moved = min(left, places[each])
            later[product, each] += moved
            left -= moved
        return later

    def keeps_supply(self, lots: np.ndarray) -> bool:
        """Whether no component is shorter than under the plan as it stands."""
        terms = supply_terms(self._case.study)
        now, before = (terms.per_lot @ each.cumsum(axis=1) for each in (lots, self._case.lots))
        most = np.maximum(terms.obtainable(), before)
        return bool((now <= most + leeway(most)).all())

    def _feedable(self, lots: np.ndarray) -> np.ndarray:
        return np.floor(np.maximum(lots_fed(self._case, lots).min(axis=0, initial=MOST_LOTS), 0))


def lots_fed(case: Case, lots: np.ndarray) -> np.ndarray:
    """By (component, period): the product's further lots that it can feed up to then."""
    terms = supply_terms(case.study)
    own, obtainable = terms.per_lot[:, [case.product]], terms.obtainable()
    spare = obtainable + leeway(obtainable) / 2 - terms.per_lot @ lots.cumsum(axis=1)
    return np.divide(spare, own, out=np.full_like(spare, np.inf), where=own > 0)


def _from_then_on(values: np.ndarray) -> np.ndarray:
    return np.minimum.accumulate(values[::-1])[::-1]
