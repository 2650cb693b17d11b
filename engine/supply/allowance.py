"""Repairs a plan so that the supply can feed it."""

from typing import NamedTuple

import numpy as np

from engine.study import Study
from engine.supply.terms import leeway, supply_terms


class Allowance(NamedTuple):
    """What the scarce components leave for lots beyond those that must be released."""

    per_lot: np.ndarray  # units by (component, product)
    spare: np.ndarray  # units by (component, period), up to that period

    def repaired(self, extra: np.ndarray, most: np.ndarray) -> np.ndarray:
        """Put off the lots that cannot be fed until they can, or past the horizon.

        All are whole lots beyond the least, by (product, period). A plan that can be fed is kept.
        """
        if (self.per_lot @ extra.cumsum(axis=1) <= self.spare).all():
            return extra
        fed, due = np.zeros_like(extra), extra.cumsum(axis=1)
        released = np.zeros(len(extra))
        for period in range(extra.shape[1]):
            wanted = np.minimum(due[:, period] - released, most[:, period])
            left = np.maximum(self.spare[:, period] - self.per_lot @ released, 0)
            fed[:, period] = self._shared_out(wanted, left)
            released += fed[:, period]
        return fed

    def _shared_out(self, wanted: np.ndarray, left: np.ndarray) -> np.ndarray:
        """Products that share a component are cut in proportion, and then take what remains."""
        needed = self.per_lot @ wanted
        short = needed > left
        if not short.any():
            return wanted
        per_lot, left = self.per_lot[short], left[short]
        shares = np.where(per_lot > 0, (left / needed[short])[:, None], 1).min(axis=0)
        lots = np.floor(wanted * shares)
        for product in np.argsort(lots - wanted * shares, kind="stable"):
            if lots[product] < wanted[product]:
                uses = per_lot[:, product] > 0
                fitting = ((left - per_lot @ lots)[uses] // per_lot[uses, product]).min()
                lots[product] = min(lots[product] + max(fitting, 0), wanted[product])
        return lots


def allowance(study: Study, least: np.ndarray, most: np.ndarray) -> Allowance | None:
    """For plans between two bounds, by (product, period). None if all of them can be fed."""
    terms = supply_terms(study)
    # Half the leeway, so that rounding here never passes what the check for shortages refuses.
    obtainable = terms.obtainable() + leeway(terms.obtainable()) / 2
    scarce = (terms.per_lot @ most.cumsum(axis=1) > obtainable).any(axis=1)
    if not scarce.any():
        return None
    spare = (obtainable - terms.per_lot @ least.cumsum(axis=1))[scarce]
    # What later periods must release is set aside from the start.
    kept_back = np.minimum.accumulate(spare[:, ::-1], axis=1)[:, ::-1]
    return Allowance(terms.per_lot[scarce], np.maximum(kept_back, 0))
