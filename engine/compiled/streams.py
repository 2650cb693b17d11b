"""Random numbers that depend only on a seed, a replication, a purpose and a position.

A stream is a 64-bit key, and its n-th number is the SplitMix64 hash of key + n. With no state to
share, results cannot depend on threads, and two plans or two models can meet the same numbers.
"""

import math

import numpy as np

from engine.compiled.jit import inlined
from engine.errors import InputError

RELEASES, PROCESS_TIMES, FAILURES, DEMAND, METAMODEL = range(5)
DEFAULT_SEED = 1

GOLDEN = np.uint64(0x9E3779B97F4A7C15)
MIXING = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


def checked_seed(seed: int) -> int:
    if isinstance(seed, bool) or not isinstance(seed, int | np.integer) or not 0 <= seed < 2**63:
        raise InputError(f"the seed must be a whole number from 0 to 2^63 - 1, not {seed}")
    return int(seed)


def child_seed(seed: int, *labels: int) -> int:
    """A seed whose numbers are independent of those of `seed`, and of its other children."""
    sequence = np.random.SeedSequence(checked_seed(seed), spawn_key=labels)
    return int(sequence.generate_state(1, np.uint64)[0] >> np.uint64(11))


@inlined
def random_bits(key: np.uint64, position: int) -> np.uint64:
    bits = np.uint64(key) + (np.uint64(position) + np.uint64(1)) * GOLDEN
    bits = (bits ^ (bits >> np.uint64(30))) * MIXING[0]
    bits = (bits ^ (bits >> np.uint64(27))) * MIXING[1]
    return bits ^ (bits >> np.uint64(31))


@inlined
def stream(seed: int, replication: int, purpose: int, owner: int) -> np.uint64:
    """The key of one stream. `owner` is the product or machine that it belongs to."""
    root = random_bits(np.uint64(seed), 0)
    return random_bits(random_bits(random_bits(root, replication), purpose), owner)


@inlined
def skip_back(key: np.uint64, positions: int) -> np.uint64:
    """The same stream, renumbered so that its first number stands at `positions`."""
    return key - np.uint64(positions) * GOLDEN


@inlined
def open_uniform(bits: np.uint64) -> float:
    """A number strictly between 0 and 1."""
    return (np.int64(bits >> np.uint64(12)) + 0.5) * 2.0**-52


@inlined
def normal(key: np.uint64, position: int) -> float:
    """A standard normal number, by Box and Muller's method."""
    radius = math.sqrt(-2 * math.log(open_uniform(random_bits(key, 2 * position))))
    return radius * math.cos(2 * math.pi * open_uniform(random_bits(key, 2 * position + 1)))
