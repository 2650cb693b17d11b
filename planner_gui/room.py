"""The capacity line of a product's chart."""

import numpy as np

from engine.study import Study
from engine.study.capacity import load_per_lot


def room_for(study: Study, lots: np.ndarray, product: int) -> np.ndarray:
    """By period: the lots of one product that fit beside the other products' `lots`."""
    per_lot = load_per_lot(study)
    own = per_lot[:, [product]]
    free = np.maximum(1 - (per_lot @ lots - own * lots[product]), 0)
    used = own[:, 0] > 0
    return (free[used] / own[used]).min(axis=0, initial=np.inf)
