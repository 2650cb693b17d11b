"""How much data a wanted precision needs: section 5 of Rossetti and Clark (1995)."""

import math

import numpy as np

from engine.errors import InputError
from engine.shopfloor.scans.times import StationTimes

FAR_MIX = 0.35
# Their regression of the deviation of a week's predicted load, in minutes.
_SCALE, _OF_BUCKETS, _OF_VARIATION = 4981.57, -0.5238, 0.7164
_OF_PRODUCTS, _OF_DISTANCE = -0.9566, 4.9383
_Z = 1.96


def mix_distance(observed: np.ndarray, planned: np.ndarray) -> np.ndarray:
    """Equation 4, from shares by product to lots by (product, period). 0 where none is planned."""
    totals = planned.sum(axis=0)
    shares = planned / np.where(totals > 0, totals, 1)
    return np.linalg.norm(shares - observed[:, None], axis=0) * (totals > 0)


def error_bound(buckets: float, products: int, variation: float, distance: float = 0) -> float:
    """The minutes within which a week's load is predicted 95% of the time, by equation 5."""
    if not (buckets >= 1 and products >= 1 and 0 <= variation < math.inf):
        raise InputError("needs at least 1 bucket and 1 product, and a variation of 0 or more")
    if not 0 <= distance <= math.sqrt(2) + 1e-9:
        raise InputError(f"the distance between two mixes is from 0 to 1.41, not {distance:g}")
    spread = _SCALE * buckets**_OF_BUCKETS * variation**_OF_VARIATION * products**_OF_PRODUCTS
    return _Z * spread * (1 + distance) ** _OF_DISTANCE


def buckets_needed(
    error_minutes: float, products: int, variation: float, distance: float = 0
) -> int:
    """The fewest buckets whose `error_bound` is at most so many minutes."""
    if not error_minutes >= 1e-6:
        raise InputError(f"the wanted error must be more than 0 minutes, not {error_minutes:g}")
    ratio = error_bound(1, products, variation, distance) / error_minutes
    return max(math.ceil(ratio ** (-1 / _OF_BUCKETS)), products)


def buckets_for_share(station: StationTimes, share: float) -> int | None:
    """The buckets that bring the products' intervals within a share of their times, on average.

    Each counts by its load, or a product seen once would ask for centuries.
    It scales this log's own intervals, where the paper's model is of the paper's work centres.
    None where more of the same data would not tell the products apart.
    """
    if not 1e-6 <= share < 1:
        raise InputError(f"the wanted precision must be between 0 and 100%, not {share:.0%}")
    if station.inseparable:
        return None
    times = station.products.values()
    load = sum(each.lots * each.working_minutes for each in times)
    reach = _Z * sum(each.lots * each.error for each in times) / load if load else 0.0
    return max(math.ceil(station.buckets * (reach / share) ** 2), 1)
