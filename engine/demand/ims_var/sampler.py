"""Runs several chains until they agree, and keeps posterior draws from them."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from engine.compiled.streams import child_seed
from engine.demand.ims_var.chain import TRACED, Chain, split_regimes, start_chain, sweep
from engine.demand.ims_var.convergence import check_convergence
from engine.demand.ims_var.records import Convergence, Settings
from engine.progress import Progress

# In multiplications: the most between two looks at `Progress`, and in a fit that is lengthened.
_SLICE_WORK = 1e8
_MOST_WORK = 1e10
_SPLITS, _SWEEPS_TO_SPLIT = 2, 20


class Posterior(NamedTuple):
    """Every array is by draw first."""

    equations: np.ndarray
    popularity: np.ndarray
    transitions: np.ndarray
    now: np.ndarray
    """The probabilities of the last period's regime."""
    states: np.ndarray


def sample_posterior(
    lagged: np.ndarray, zeros: np.ndarray, settings: Settings, seed: int, progress: Progress
) -> tuple[Posterior, Convergence]:
    chains = [
        start_chain(lagged, zeros, settings, number, child_seed(seed, number))
        for number in range(settings.chains)
    ]
    for chain in chains:
        for _ in range(_SPLITS):
            _run(chain, np.empty((_SWEEPS_TO_SPLIT, TRACED)), np.empty(0, int), progress.part(0, 0))
            split_regimes(chain)
    affordable = _MOST_WORK / (len(chains) * _sweep_work(chains[0]))
    lengths = [settings.sweeps << doubling for doubling in range(settings.doublings + 1)]
    lengths = [length for length in lengths if length <= max(affordable, settings.sweeps)]
    traces = np.empty((len(chains), lengths[-1], TRACED))
    for done, length in pairwise([0, *lengths]):
        draws = []
        for number, chain in enumerate(chains):
            count = len(range(number, settings.draws, len(chains)))
            stops = np.linspace(length, length // 2, count, endpoint=False).astype(int)[::-1]
            start = done + (length - done) * number / len(chains)
            end = start + (length - done) / len(chains)
            part = progress.part(start / lengths[-1], end / lengths[-1])
            draws += _run(chain, traces[number, done:length], np.maximum(stops - done, 1), part)
        convergence = check_convergence(traces[:, :length])
        if convergence.converged:
            break
    return Posterior(*map(np.array, zip(*draws, strict=True))), convergence


def _sweep_work(chain: Chain) -> int:
    periods, width = chain.rows.shape
    return chain.equations.size * (periods + 2 * width)


def _run(
    chain: Chain, trace: np.ndarray, stops: np.ndarray, progress: Progress
) -> list[tuple[np.ndarray, ...]]:
    """Fill the trace, and keep a draw after each of `stops` sweeps."""
    step = max(int(_SLICE_WORK / _sweep_work(chain)), 1)
    edges = sorted({*range(0, len(trace), step), *stops.tolist(), len(trace)})
    draws = []
    for start, end in pairwise(edges):
        progress.report(start / len(trace))
        sweep(chain, trace[start:end])
        kept = chain.equations, chain.popularity, chain.transitions, chain.filtered[-1]
        for _ in range(np.count_nonzero(stops == end)):
            draws.append(tuple(array.copy() for array in (*kept, chain.states)))
    return draws
