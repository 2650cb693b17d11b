"""The sampling error of a CVaR, by the bootstrap."""

import math

import numpy as np

from engine.stats.tail import excesses

_BATCHES, _BATCH = 10, 40  # of resamples
_BLOCKS = 500


def bootstrap_cvar(
    costs: np.ndarray, level: float, generator: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Each sample's CVaR, less its bias, and the variance of that. Samples lie along the last axis.

    A sample's own CVaR is too low, by a tenth of the tail's mean excess if five costs lie in it.
    """
    from scipy.special import bdtr, bdtrc

    size = costs.shape[-1]
    tail = size * (1 - level)
    # A resample's tail as good as never reaches below these.
    kept = min(math.ceil(tail + 7 * math.sqrt(tail) + 15), size)
    worst = -np.sort(-costs, axis=-1)[..., :kept]
    floor = worst[..., -1]
    excess = worst - floor[..., None]

    def weights(so_far: np.ndarray) -> np.ndarray:
        return np.diff(np.minimum(so_far, tail), prepend=0) / tail

    # How many of a resample's tail are among the j worst is a capped binomial, with a known mean.
    ranks, whole = np.arange(1, kept + 1), min(int(tail), size - 1)
    expected = tail * bdtrc(whole, size, ranks / size)
    if whole:
        expected += ranks * bdtr(whole - 1, size - 1, ranks / size)
    unbiased = floor + excess @ (2 * weights(ranks) - weights(expected))

    chances = np.append(np.full(kept, 1 / size), 1 - kept / size)
    batches = (generator.multinomial(size, chances, _BATCH)[:, :kept] for _ in range(_BATCHES))
    resampled = [excess @ weights(counts.cumsum(axis=1)).T for counts in batches]
    variance = np.concatenate(resampled, axis=-1).var(axis=-1, ddof=1)
    # With few costs in the tail the bootstrap sees too little of its spread.
    return unbiased, variance * (1 + 1 / tail)


def cvar_errors(
    costs: np.ndarray, level: float, count: int, generator: np.random.Generator
) -> np.ndarray:
    """Draws of what the CVaR of one sample is off by.

    It is a Bayesian bootstrap of blocks of costs, with the value at risk held, which is right to
    first order. Samples of one size get paired draws from generators in the same state.
    """
    excess = excesses(costs, level)
    blocks = min(_BLOCKS, len(costs))
    sums = np.bincount(np.arange(len(costs)) % blocks, excess - excess.mean())
    return generator.dirichlet(np.ones(blocks), count) @ sums * blocks / len(costs)
