"""Which first-stage states the second stage is run from."""

import numpy as np

from engine.stats.hypercube import maximin_hypercube

_MOST_CANDIDATES = 5_000
_LEAST_SPREAD = 1e-3  # of a principal axis, as a share of the widest


def standardised(states: np.ndarray) -> np.ndarray:
    """Without the coordinates that never vary. If none does, one column of zeros."""
    varying = states[:, np.ptp(states, axis=0) > 1e-12 * np.abs(states).max(axis=0)]
    if not varying.size:
        return np.zeros((len(states), 1))
    return (varying - varying.mean(axis=0)) / varying.std(axis=0)


def covering_paths(
    states: np.ndarray, among: np.ndarray, count: int, generator: np.random.Generator
) -> np.ndarray:
    """`count` of the paths `among`, whose states lie nearest to a maximin Latin hypercube.

    The cube is laid along the states' principal axes, so correlated coordinates leave no corner
    empty. Only states that were reached are chosen, so each is possible, however discrete.
    """
    among = among[:: -(-len(among) // _MOST_CANDIDATES)]
    cloud = standardised(states[among])
    scores, spreads, _ = np.linalg.svd(cloud, full_matrices=False)
    scores = (scores * spreads)[:, spreads >= _LEAST_SPREAD * spreads[0]]
    cube = maximin_hypercube(count, scores.shape[1], generator)
    # Halfway between an even cover of the range, and one that follows the states' density.
    by_range = scores.min(axis=0) + cube * np.ptp(scores, axis=0)
    by_density = np.transpose([np.quantile(*axis) for axis in zip(scores.T, cube.T, strict=True)])

    uses, chosen = np.zeros(len(among), int), []
    for target in (by_range + by_density) / 2:
        distances = ((scores - target) ** 2).sum(axis=1)
        nearest = np.argmin(np.where(uses == uses.min(), distances, np.inf))
        uses[nearest] += 1
        chosen.append(nearest)
    return among[chosen]
