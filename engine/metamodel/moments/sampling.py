"""Draws paths of WIP and output from a fitted pair of series (Li 2015, section 5.2.2)."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from engine.compiled.jit import inlined, kernel
from engine.compiled.lanes import padded
from engine.compiled.quantiles import draw, normal_table
from engine.compiled.streams import METAMODEL, random_bits, stream
from engine.fab_model import Paths
from engine.metamodel.moments.generalised_poisson import CountTables
from engine.metamodel.moments.yule_walker import AR, INAR, Autoregression

_FIELD_BITS, _FIELDS = 16, 4


class SeriesPair(NamedTuple):
    """All that sampling needs, by step (equations 5.11 and 5.12)."""

    wip: Autoregression
    output: Autoregression
    wip_counts: CountTables
    output_counts: CountTables
    correlation: np.ndarray  # of the two normal numbers behind a step's innovations


def sample_pair(pair: SeriesPair, seed: int, replications: range) -> Paths:
    count = len(replications)
    shape = (len(pair.correlation), padded(count))
    wip, output = np.zeros(shape, np.float32), np.zeros(shape, np.float32)
    keys, normals = np.empty((2, count), np.uint64), np.empty((2, count))
    _sample(pair, _normal_tables(), seed, replications.start, keys, normals, wip, output)
    return Paths(wip[:, None], output[:, None])


@cache
def _normal_tables() -> np.ndarray:
    return normal_table()[None]


@kernel
def _sample(
    pair: SeriesPair,
    tables: np.ndarray,
    seed: int,
    first: int,
    keys: np.ndarray,
    normals: np.ndarray,
    wip: np.ndarray,
    output: np.ndarray,
) -> None:
    for column in range(keys.shape[1]):
        for series in range(2):
            keys[series, column] = stream(seed, first + column, METAMODEL, series)
    for step in range(len(wip)):
        shared = pair.correlation[step]
        own = math.sqrt(1 - shared * shared)
        for column in range(keys.shape[1]):
            # Output's number does not depend on the copula, so plans share it exactly.
            normal = draw(tables, 0, random_bits(keys[1, column], 2 * step))
            other = draw(tables, 0, random_bits(keys[0, column], 2 * step))
            normals[0, column], normals[1, column] = shared * normal + own * other, normal
        _advance(pair.wip, pair.wip_counts, step, keys[0], normals[0], wip)
        _advance(pair.output, pair.output_counts, step, keys[1], normals[1], output)


@inlined
def _advance(
    series: Autoregression,
    counts: CountTables,
    step: int,
    keys: np.ndarray,
    normals: np.ndarray,
    lots: np.ndarray,
) -> None:
    now = lots[step]
    if series.family == AR:
        mean, deviation = series.mean[step], math.sqrt(series.variance[step])
        for column in range(len(keys)):
            now[column] = mean + deviation * normals[column]
    else:
        for column in range(len(keys)):
            now[column] = counts.least[step]
        for threshold in counts.thresholds[counts.starts[step] : counts.starts[step + 1]]:
            for column in range(len(keys)):
                now[column] += np.float32(normals[column] > threshold)

    for lag in range(1, min(series.alpha.shape[1], step) + 1):
        alpha, before = series.alpha[step, lag - 1], lots[step - lag]
        if alpha == 0:
            continue
        if series.family == AR:
            for column in range(len(keys)):
                now[column] += alpha * before[column]
            continue
        for column in range(len(keys)):
            key = random_bits(random_bits(keys[column], 2 * step + 1), lag)
            units = int(before[column])
            if series.family == INAR:
                now[column] += _binomial(key, units, alpha)
            else:
                # A unit of equation 5.6 is two tosses of one coin, less 1.
                kept = _binomial(key, 2 * abs(units), (1 + alpha) / 2) - abs(units)
                now[column] += kept if units > 0 else -kept


@inlined
def _binomial(key: np.uint64, trials: int, chance: float) -> int:
    """One random word serves four trials. The first is always drawn, which saves a branch."""
    limit = np.uint64(chance * (1 << _FIELD_BITS) + 0.5)
    successes, done, bits = 0, 0, key
    while True:
        for field in range(_FIELDS):
            value = (bits >> np.uint64(_FIELD_BITS * field)) & np.uint64((1 << _FIELD_BITS) - 1)
            successes += int((value < limit) & (done + field < trials))
        done += _FIELDS
        if done >= trials:
            return successes
        bits = random_bits(key, done)
