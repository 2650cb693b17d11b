"""Rossetti and Clark's regression of each bucket's busy time on its product counts.

Least squares on the counts themselves is biased. Slow operations make for fewer departures, and
work that straddles an edge is counted in the later bucket, so the counts share the errors. At a
saturated station this pulls all products towards one time. The counts are therefore first projected
on the product mix of each bucket and its two neighbours, which knows nothing of either error.
"""

import numpy as np
from scipy.optimize import nnls
from scipy.sparse.csgraph import connected_components

from engine.shopfloor.scans.means import Means, slow_waves

# A product is tied to others if its counts stray from theirs by this share of chance variation.
_TIED = 0.15
_RARE_BUCKETS = 30


def regress(busy: np.ndarray, counts: np.ndarray) -> Means:
    """From busy minutes by bucket, and departures by (bucket, product)."""
    products = counts.shape[1]
    labels = _tied(counts)
    member = (labels[:, None] == np.unique(labels[labels >= 0])).astype(float)
    minutes, covariance, freedom, variation = _fit(busy, counts @ member)
    spread = member @ covariance @ member.T
    absent = np.flatnonzero(labels < 0)
    spread[absent, absent] = np.inf
    freedoms = np.full(products, float(freedom))
    return Means(member @ minutes, spread, freedoms, variation, tied_products(counts))


def tied_products(counts: np.ndarray) -> tuple[tuple[int, ...], ...]:
    """The groups of products whose counts alone cannot tell them apart."""
    labels = _tied(counts)
    members = (np.flatnonzero(labels == label).tolist() for label in np.unique(labels[labels >= 0]))
    return tuple(tuple(group) for group in members if len(group) > 1)


def _with_neighbours(values: np.ndarray) -> np.ndarray:
    padded = np.pad(values, ((1, 1), (0, 0)))
    return padded[:-2] + padded[1:-1] + padded[2:]


def _tied(counts: np.ndarray) -> np.ndarray:
    """Labels products alike whose counts move together. -1 for those that never occur."""
    labels = np.full(counts.shape[1], -1)
    seen = np.flatnonzero(counts.any(axis=0))
    wide = _with_neighbours(counts[:, seen])
    spare = len(counts) - len(seen)
    if spare < 6:
        labels[seen] = 0
        return labels
    scaled = wide / np.sqrt(wide.sum(axis=0))
    strays, directions = np.linalg.eigh(scaled.T @ scaled * len(counts) / spare)
    # Random counts stray by 1 in every direction, or less as buckets get few for the products.
    flat = directions[:, strays < _TIED * (spare / len(counts)) ** 4]
    together = np.abs(flat @ flat.T)
    labels[seen] = connected_components(together > 0.02, directed=False)[1]
    return labels


def _fit(busy: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray, int, float]:
    wide = _with_neighbours(counts)
    mix = wide / np.maximum(wide.sum(axis=1, keepdims=True), 1e-9)
    projected = mix @ np.linalg.lstsq(mix, counts)[0]
    minutes = nnls(projected, busy, maxiter=100 * counts.shape[1])[0]
    errors = busy - counts @ minutes
    buckets, products = counts.shape
    if buckets < 4:
        # Too few to show any scatter, so operations are taken to vary as exponential ones do.
        return minutes, np.diag(minutes**2 / counts.sum(axis=0)), max(int(counts.sum()) - 1, 1), 1.0
    influence = np.linalg.pinv(projected).T
    fitted = buckets / max(buckets - 2 * products, 1)
    waves = slow_waves(influence * errors[:, None])
    covariance = fitted * waves.T @ waves / len(waves)
    # The fit hides the errors of the few buckets that hold a rare product.
    usual = fitted * np.mean(errors**2) * (influence**2).sum(axis=0)
    rare = np.flatnonzero(np.count_nonzero(counts, axis=0) < min(_RARE_BUCKETS, buckets / 2))
    covariance[rare, rare] = np.maximum(covariance[rare, rare], usual[rare])
    squares = counts.sum(axis=0) @ minutes**2
    variation = np.sqrt(np.mean(slow_waves(errors) ** 2) / squares) if squares else 0.0
    return minutes, covariance, len(waves), float(variation)
