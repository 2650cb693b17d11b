"""Do the chains agree? Rank-normalised split R-hat and effective size (Vehtari et al. 2021)."""

import numpy as np
from scipy.special import ndtri

from engine.demand.ims_var.records import Convergence


def check_convergence(traces: np.ndarray) -> Convergence:
    """`traces` is by (chain, sweep, quantity), and its first half is discarded."""
    chains, sweeps, quantities = traces.shape
    figures = [split_diagnostics(traces[:, sweeps // 2 :, at]) for at in range(quantities)]
    r_hats, sizes = zip(*figures, strict=True)
    return Convergence(r_hat=max(r_hats), effective_size=min(sizes), chains=chains, sweeps=sweeps)


def split_diagnostics(trace: np.ndarray) -> tuple[float, float]:
    """R-hat and the effective sample size of one continuous quantity, by (chain, sweep)."""
    length = trace.shape[1] // 2
    halves = np.vstack([trace[:, :length], trace[:, -length:]])
    ranks = halves.ravel().argsort().argsort().reshape(halves.shape)
    scores = ndtri((ranks + 0.625) / (ranks.size + 0.25))
    means = scores.mean(axis=1, keepdims=True)
    spectrum = np.abs(np.fft.rfft(scores - means, 2 * length)) ** 2
    covariance = np.fft.irfft(spectrum)[:, :length].mean(axis=0) / (length - 1)
    within = covariance[0]
    pooled = within * (length - 1) / length + means.var(ddof=1)
    correlation = 1 - (within - covariance) / pooled
    # Geyer's rule: sums of neighbouring lags are positive and fall, until noise takes over.
    pairs = correlation[: length // 2 * 2].reshape(-1, 2).sum(axis=1)
    time = 2 * np.maximum(np.minimum.accumulate(pairs), 0).sum() - 1
    return float(np.sqrt(pooled / within)), float(ranks.size / max(time, 1))
