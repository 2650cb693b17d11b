"""What the fluid network misses of each product's mean WIP, as a regression on the plan.

On a long route an error of one lot in a hundred decides whether a delivery is late. The terms
describe the recent past alone, so they hold for any horizon, warm-up or snapshot.
"""

import hashlib

import numpy as np

from engine.des.givens import placed_lots
from engine.metamodel.flow.parameters import Correction
from engine.study import Study
from engine.study.capacity import load_per_lot
from engine.study.lead_times import remaining_minutes
from engine.study.remembered import per_study

# The edges of spells of the past, in cycle times.
_OWN_LAGS = np.linspace(0, 1.75, 15)
_LOAD_LAGS = np.array([0, 0.25, 0.5, 0.75, 1, 1.5, 2.25, 3.5])
# Times since a snapshot, in cycle times, at which the effect of the restart is fitted.
_RESTART = np.array([0, 0.04, *np.arange(0.25, 3.1, 0.25), 3.5, 4, 4.5, 5])
_BUSIEST = 8
# The restart's effect is taken to grow from this far below the usual load, up to this spell.
_BUSY_SPAN, _BUSY_SPELL = 0.25, 4
# The spells up to which the load is also averaged, and where that average has a change of slope:
# from the usual load, in multiples of the room between it and capacity.
_LASTING, _BENDS = [1, 3, 4, 5, 6], (-2, -0.7, 0, 0.5, 1)
_HATS = np.eye(len(_RESTART))[1:-1]
TERMS = len(_OWN_LAGS[1:]) + 3 * len(_LOAD_LAGS[1:]) + len(_LASTING) * len(_BENDS) + 3 * len(_HATS)


def extra_wip(correction: Correction | None, study: Study, releases: np.ndarray) -> np.ndarray:
    """Lots by (product, time step), with time 0 first."""
    if correction is None:
        return np.zeros((len(releases), study.horizon.steps + 1))
    terms, fits = Terms(correction, study, releases), correction.weights
    lots = np.array([weights @ terms.of(product) for product, weights in enumerate(fits)])
    most = np.array(correction.most_lots)[:, None]
    return np.clip(lots, -most, most)


class Terms:
    """What the correction of one plan is a weighted sum of."""

    def __init__(self, correction: Correction, study: Study, releases: np.ndarray) -> None:
        horizon, self._cycles = study.horizon, correction.cycle_minutes
        self._now = np.arange(horizon.steps + 1) * horizon.step_minutes
        self._pasts = [_released(study, releases, *pair) for pair in enumerate(self._cycles)]
        self._placed = [len(ways) for ways in _ways_come(study)]

        lags = _LOAD_LAGS * max(self._cycles)
        lots = np.array([self._in_spells(product, lags) for product in range(len(releases))])
        loads = np.tensordot(_busiest(study), lots, 1).max(axis=0)
        loads *= horizon.period_minutes / np.diff(lags)[:, None]
        above = loads - correction.usual_load
        # Queues follow the load of the last few cycle times, and ever more steeply.
        lasting = (above * np.diff(lags)[:, None]).cumsum(axis=0) / lags[1:, None]
        room = max(1 - correction.usual_load, 0.03)
        bends = [np.maximum(lasting[_LASTING] - bend * room, 0) for bend in _BENDS]
        self._crowding = np.vstack([above, np.maximum(above, 0), np.maximum(loads - 1, 0), *bends])

        hats = np.array([np.interp(self._now / max(self._cycles), _RESTART, hat) for hat in _HATS])
        busy = hats * np.clip(1 + lasting[_BUSY_SPELL] / _BUSY_SPAN, 0, 1.4)
        own_snapshot = snapshot_mark(study) == correction.snapshot_mark
        self._restart = np.vstack([hats, busy, busy * own_snapshot])

    def of(self, product: int) -> np.ndarray:
        """By (term, time step)."""
        own = self._in_spells(product, _OWN_LAGS * self._cycles[product])
        present = own[_OWN_LAGS[1:] <= 1].sum(axis=0)
        return np.vstack([own, present * self._crowding, self._placed[product] * self._restart])

    def _in_spells(self, product: int, lags: np.ndarray) -> np.ndarray:
        return -np.diff(np.interp(self._now - lags[:, None], *self._pasts[product]), axis=0)


@per_study
def snapshot_mark(study: Study) -> str:
    return hashlib.sha256(placed_lots(study)["step"].tobytes()).hexdigest()[:16]


@per_study
def _busiest(study: Study) -> np.ndarray:
    """The rows of `load_per_lot` for the stations that come nearest to being a bottleneck."""
    per_lot = load_per_lot(study)
    nearness = (per_lot / np.maximum(per_lot.max(axis=0), 1e-300)).max(axis=1)
    return per_lot[np.argsort(-nearness, kind="stable")[: _BUSIEST + per_lot.shape[1]]]


@per_study
def _ways_come(study: Study) -> list[np.ndarray]:
    """By product: how far along its route each of the snapshot's lots is, the furthest first."""
    placed, left = placed_lots(study), remaining_minutes(study)
    ways = np.concatenate([1 - each / max(each.max(), 1e-9) for each in left])[placed["step"]]
    return [np.sort(ways[placed["product"] == index])[::-1] for index in range(len(left))]


def _released(
    study: Study, releases: np.ndarray, product: int, cycle: float
) -> tuple[np.ndarray, np.ndarray]:
    """Times, and the lots released by each. A snapshot's lots are dated by how far they are."""
    horizon, ways = study.horizon, _ways_come(study)[product]
    warm_up = study.products[product].warm_up_rate * study.warm_up_days / horizon.period_days
    times = np.arange(releases.shape[1] + 1) * horizon.period_minutes
    before = -cycle * ways if len(ways) else np.array([-study.warm_up_minutes])
    lots = np.concatenate([[warm_up + len(ways)], releases[product]]).cumsum()
    return np.concatenate([before - 1e-3, times]), np.concatenate([np.arange(len(before)), lots])
