"""What a plan has in hand at its start, and how long its own lots will take."""

import numpy as np

from engine.study import Study
from engine.study.capacity import demand_mix, load_per_lot, period_loads
from engine.study.operations import finishing_chances, yields

# A closed period still counts for a little, so that working time can be turned back into a date.
_LEAST_PACE = 1e-3


def snapshot_output(study: Study) -> np.ndarray:
    """By product: how many of the snapshot's lots are expected to finish."""
    position = {product.name: index for index, product in enumerate(study.products)}
    good = np.zeros(len(position))
    for lot in study.snapshot.lots if study.snapshot else ():
        index = position[lot.product]
        good[index] += finishing_chances(study)[index][lot.step - 1]
    return good


def pace(study: Study) -> np.ndarray:
    """By period: the fab's capacity at the demand's mix, as a share of an ordinary period's."""
    mix = demand_mix(study) / yields(study)
    lots = np.repeat(mix[:, None], study.horizon.periods, axis=1)
    ordinary, actual = (
        (load_per_lot(study) @ lots).max(axis=0),
        period_loads(study, lots).max(axis=0),
    )
    shares = np.divide(ordinary, actual, out=np.ones_like(actual), where=actual > 0)
    return np.maximum(shares, _LEAST_PACE)


def finishing_times(starts: np.ndarray, lead: float, paces: np.ndarray) -> np.ndarray:
    """When lots finish that need `lead` ordinary periods. Times are in periods too."""
    if (paces == 1).all():
        return starts + lead
    # Past the last period known, the fab works at its ordinary pace.
    after = starts.max() + lead + 1
    edges = np.append(np.arange(len(paces) + 1), len(paces) + after)
    worked = np.concatenate([[0], paces, [after]]).cumsum()
    return np.interp(np.interp(starts, edges, worked) + lead, worked, edges)
