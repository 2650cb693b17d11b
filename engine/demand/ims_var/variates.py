"""Random variates for the sampler.

Rejection uses a varying count of numbers, so a `cursor` holds a stream's key and a position in it.
"""

import math

import numpy as np

from engine.compiled.jit import inlined, kernel
from engine.compiled.streams import open_uniform, random_bits

# No probability is smaller, so that the filter can always explain a period.
LEAST_WEIGHT = 1e-30


def new_cursor(key: int) -> np.ndarray:
    return np.array([key, 0], np.int64)


@inlined
def next_uniform(cursor: np.ndarray) -> float:
    cursor[1] += 1
    return open_uniform(random_bits(cursor[0], cursor[1]))


@inlined
def next_normal(cursor: np.ndarray) -> float:
    """By Marsaglia's polar method."""
    while True:
        x, y = 2 * next_uniform(cursor) - 1, 2 * next_uniform(cursor) - 1
        square = x * x + y * y
        if square < 1:
            return x * math.sqrt(-2 * math.log(square) / square)


@inlined
def next_normal_below(cursor: np.ndarray, bound: float) -> float:
    """Standard normal, given that it is at most `bound`. In the tail, by Robert's (1995) method."""
    while bound > 0:
        deviate = next_normal(cursor)
        if deviate <= bound:
            return deviate
    rate = (math.sqrt(bound * bound + 4) - bound) / 2
    while True:
        deviate = bound + math.log(next_uniform(cursor)) / rate
        # Written so that a bound that is not a number cannot loop for ever.
        if not math.log(next_uniform(cursor)) > -(deviate + rate) * (deviate + rate) / 2:
            return deviate


@kernel
def next_gamma(cursor: np.ndarray, shape: float) -> float:
    """With scale 1, by Marsaglia and Tsang's method."""
    factor = 1.0
    if shape < 1:
        factor = math.exp(math.log(next_uniform(cursor)) / shape)
        shape += 1
    centre = shape - 1 / 3
    while True:
        deviate = next_normal(cursor)
        root = 1 + deviate / math.sqrt(9 * centre)
        if root > 0:
            cube = root * root * root
            bound = deviate * deviate / 2 + centre * (1 - cube + math.log(cube))
            if math.log(next_uniform(cursor)) < bound:
                return factor * centre * cube


@inlined
def draw_dirichlet(cursor: np.ndarray, weights: np.ndarray) -> None:
    """Replace the parameters by a draw."""
    total = 0.0
    for at in range(len(weights)):
        weights[at] = next_gamma(cursor, weights[at]) + 1e-300
        total += weights[at]
    for at in range(len(weights)):
        weights[at] = weights[at] / total + LEAST_WEIGHT


@inlined
def choose(weights: np.ndarray, uniform: float) -> int:
    """An index, with chances in proportion to the weights."""
    total = 0.0
    for at in range(len(weights)):
        total += weights[at]
    left = uniform * total
    for at in range(len(weights) - 1):
        left -= weights[at]
        if left < 0:
            return at
    return len(weights) - 1
