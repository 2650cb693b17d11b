"""How many lots the search may release."""

import math
from typing import NamedTuple

import numpy as np

from engine.errors import InputError
from engine.limits import MOST_LOTS
from engine.planning.pipeline import pace, snapshot_output
from engine.study import Study
from engine.study.capacity import load_per_lot
from engine.study.frozen import with_frozen
from engine.study.look_ahead import LookAhead
from engine.study.operations import yields
from engine.supply.allowance import Allowance, allowance
from engine.supply.shortage import in_words, shortages

# Without a bound from the planner, a product may load the fab this far by itself in one period.
_DEFAULT_PEAK_LOAD = 1.2
_RECENT_PERIODS = 52


class Bounds(NamedTuple):
    """Whole lots by (product, period), except that a frozen release is both its own bounds."""

    least: np.ndarray
    most: np.ndarray
    supply: Allowance | None = None

    @property
    def free_releases(self) -> int:
        return int((self.least < self.most).sum())

    def snap(self, lots: np.ndarray) -> np.ndarray:
        """The nearest whole lots inside the bounds, put off where the supply cannot feed them.

        Rounding errors do not add up over periods. `lots` may be one plan or a stack of them.
        """
        inside = np.clip(lots, self.least, self.most) - self.least % 1
        whole = np.diff(np.floor(inside.cumsum(axis=-1) + 0.5), axis=-1, prepend=0)
        snapped = np.clip(whole, self.least, self.most)
        if self.supply is None:
            return snapped
        extras = (snapped - self.least).reshape(-1, *self.least.shape)
        fed = [self.supply.repaired(extra, self.most - self.least) for extra in extras]
        return self.least + np.reshape(fed, snapped.shape)


def release_bounds(study: Study) -> Bounds:
    """The planner's bounds, and where there is no upper one, more than any sound plan needs."""
    least, given = _least(study), np.floor(study.by_period("most_release"))
    most = np.where(np.isnan(given), np.maximum(_default_most(study), least), given)
    most = with_frozen(study, most)
    return Bounds(least, most, allowance(study, least, most))


def check_supply(study: Study) -> None:
    """Raises `InputError` if the supply cannot feed even what every plan must release."""
    frozen = with_frozen(study, np.zeros_like(study.mean_demand()))
    least = "frozen and least releases together" if frozen.any() else "least releases"
    for name, lots in (("frozen releases", frozen), (least, _least(study))):
        if found := shortages(study, lots):
            raise InputError(f"the supply cannot feed even the {name}: {in_words(found)}")


def _least(study: Study) -> np.ndarray:
    return with_frozen(study, np.ceil(study.by_period("least_release")))


def _default_most(study: Study) -> np.ndarray:
    scored = LookAhead(study).study
    paces, peak = pace(scored), scored.mean_demand().max(axis=1)
    stock = [product.initial_stock for product in study.products] + snapshot_output(study)
    # What a closure costs must be made in other periods.
    lost = np.maximum(1 - paces, 0).sum() * peak
    useful = 3 * peak + 4 * np.sqrt(peak) + 4 * demand_spread(study) + np.maximum(-stock, 0) + lost
    alone = _DEFAULT_PEAK_LOAD / np.maximum(load_per_lot(study).max(axis=0), 1e-12)
    # A closure lowers no bound: lots released during it may not reach that station until later.
    room = alone[:, None] * np.maximum(paces[: study.horizon.periods], 1)
    return np.minimum(np.ceil(np.minimum(room, (useful / yields(study))[:, None])), MOST_LOTS)


def demand_spread(study: Study) -> np.ndarray:
    """By product: roughly how far a period's demand strays from its mean, in lots."""
    spread = np.zeros(len(study.products))
    for index, product in enumerate(study.products):
        if product.demand.history:
            spread[index] = np.std(product.demand.history[-_RECENT_PERIODS:])
        elif noise := product.demand.ar_garch:
            variance = noise.omega / (1 - noise.alpha - noise.beta) / max(1 - noise.ar**2, 0.05)
            spread[index] = math.sqrt(variance) * product.demand.deliveries_per_period
    return spread
