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
_RESTART = np.array([0, 0.05, 0.15, 0.3, 0.5, 0.75, 1, 1.3, 1.6, 1.9, 2.3, 2.8, 3.5])
_BUSIEST = 8
# The spells up to which the load is also averaged, and where that average has a change of slope:
# from the usual load, in multiples of the room between it and capacity.
_LASTING, _BENDS = [1, 3, 4, 5, 6], (-2, -0.7, 0, 0.5, 1)
_HATS = np.eye(len(_RESTART))[1:-1]
TERMS = len(_OWN_LAGS[1:]) + 3 * len(_LOAD_LAGS[1:]) + len(_LASTING) * len(_BENDS) + 3 * len(_HATS)


def extra_wip(correction: Correction | None, study: Study, releases: np.ndarray) -> np.ndarray:
    """Lots by (product, time step), with time 0 first."""
    if correction is None:
        return np.zeros((len(releases), study.horizon.steps + 1))
    lots = np.einsum("pts,pt->ps", terms(correction, study, releases), correction.weights)
    most = np.array(correction.most_lots)[:, None]
    return np.clip(lots, -most, most)


def terms(correction: Correction, study: Study, releases: np.ndarray) -> np.ndarray:
    """By (product, term, time step)."""
    horizon, cycles = study.horizon, correction.cycle_minutes
    now = np.arange(horizon.steps + 1) * horizon.step_minutes
    pasts = [_released(study, releases, *pair) for pair in enumerate(cycles)]

    def in_spells(product: int, lags: np.ndarray) -> np.ndarray:
        return -np.diff(np.interp(now - lags[:, None], *pasts[product]), axis=0)

    lags = _LOAD_LAGS * max(cycles)
    lots = np.array([in_spells(product, lags) for product in range(len(cycles))])
    loads = np.tensordot(_busiest(study), lots, 1).max(axis=0)
    loads *= horizon.period_minutes / np.diff(lags)[:, None]
    above = loads - correction.usual_load
    # Queues follow the load of the last few cycle times, and ever more steeply.
    lasting = ((above * np.diff(_LOAD_LAGS)[:, None]).cumsum(axis=0) / _LOAD_LAGS[1:, None])[
        _LASTING
    ]
    room = max(1 - correction.usual_load, 0.03)
    bends = [np.maximum(lasting - bend * room, 0) for bend in _BENDS]
    crowding = np.vstack([above, np.maximum(above, 0), np.maximum(loads - 1, 0), *bends])
    busy = np.maximum(lasting[1] + 0.2, 0)
    own_snapshot = snapshot_mark(study) == correction.snapshot_mark
    rows = []
    for product, cycle in enumerate(cycles):
        own = in_spells(product, _OWN_LAGS * cycle)
        present = own[_OWN_LAGS[1:] <= 1].sum(axis=0)
        placed = np.count_nonzero(placed_lots(study)["product"] == product)
        restart = placed * np.array([np.interp(now / cycle, _RESTART, hat) for hat in _HATS])
        rows.append(
            np.vstack([own, present * crowding, restart, restart * busy, restart * own_snapshot])
        )
    return np.array(rows)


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
