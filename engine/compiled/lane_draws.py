"""The draws of `streams` and `quantiles`, for 32 streams at once and in float32."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from engine.compiled.jit import inlined
from engine.compiled.lane_code import (
    DOUBLES,
    FLOATS,
    INTS,
    WIDE,
    broadcast,
    every,
    lanes_type,
    one_by_one,
)
from engine.compiled.lanes import LANES, Lanes, floor, if_above, log
from engine.compiled.quantiles import HALF, OCTAVES, POINT_BITS
from engine.compiled.streams import GOLDEN, MIXING, stream

_FRACTION_BITS = 23 - POINT_BITS
_SIGN_BIT = 31
_LEAST_TAIL = OCTAVES + 1  # as a power of 1/2


def paired(tables: np.ndarray) -> np.ndarray:
    """Each quantile, with its step to the next, in one word: a draw then needs one look-up."""
    steps = np.diff(tables, append=0)
    steps[..., HALF - 1 :: HALF] = 0
    pairs = np.stack([tables, steps], axis=-1).astype(np.float32)
    return pairs.view(np.uint64).reshape(tables.shape)


@inlined
def set_streams(keys: np.ndarray, seed: int, first: int, purpose: int, owner: int) -> None:
    """The key of one stream for each lane, whose replications count up from `first`."""
    for lane in range(LANES):
        keys[lane] = stream(seed, first + lane, purpose, owner)


@intrinsic
def lane_keys(_: Any, keys: Any) -> Any:
    """The upper half of each key, as the bits that `uniform` takes."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        whole = _loaded(builder, context.make_array(keys)(context, builder, args[0]))
        return builder.bitcast(builder.trunc(builder.lshr(whole, every(WIDE, 32)), INTS), FLOATS)

    return lanes_type(keys), generate


@intrinsic
def draw_tails(_: Any, keys: Any, position: Any) -> Any:
    """The number at `position` in each lane's stream, as the chance of a draw further out.

    That is at most 1/2, and it is negative above the median.
    """

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        streams = _loaded(builder, context.make_array(keys)(context, builder, args[0]))
        bits = _random_bits(builder, streams, args[1])
        tail = builder.or_(builder.lshr(bits, every(WIDE, 64 - OCTAVES)), every(WIDE, 1))
        # By way of a float64's digits: only AVX-512 can convert 64-bit integers as a vector.
        raised = builder.or_(tail, every(WIDE, (1023 + 52 - _LEAST_TAIL) << 52))
        size = builder.fsub(
            builder.bitcast(raised, DOUBLES), every(DOUBLES, 2.0 ** (52 - _LEAST_TAIL))
        )
        digits = builder.bitcast(builder.fptrunc(size, FLOATS), INTS)
        sign = builder.shl(builder.trunc(bits, INTS), every(INTS, _SIGN_BIT))
        return builder.bitcast(builder.or_(digits, sign), FLOATS)

    return lanes_type(keys, types.int64), generate


@intrinsic
def quantiles_at(_: Any, pairs: Any, tails: Any) -> Any:
    """From one row of `paired` tables."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        digits = builder.bitcast(args[1], INTS)
        half = builder.and_(builder.ashr(digits, every(INTS, _SIGN_BIT)), every(INTS, HALF))
        point = builder.lshr(builder.shl(digits, every(INTS, 1)), every(INTS, _FRACTION_BITS + 1))
        first_point = every(INTS, (127 - _LEAST_TAIL) << POINT_BITS)
        index = builder.add(half, builder.sub(point, first_point))
        fraction = builder.sitofp(builder.and_(digits, every(INTS, 2**_FRACTION_BITS - 1)), FLOATS)
        fraction = builder.fmul(fraction, every(FLOATS, 2.0**-_FRACTION_BITS))
        table = context.make_array(pairs)(context, builder, args[0]).data
        low, step = _looked_up(builder, table, index)
        return builder.fadd(low, builder.fmul(fraction, step))

    return lanes_type(pairs, lanes_type), generate


@inlined
def exponentials_at(tails: Lanes) -> Lanes:
    """What that distribution's table holds, to within 0.00003, in half the time."""
    return 0 - log(if_above(tails, 0, 1 - tails, 0 - tails))


@inlined
def advanced(whole: Lanes, fraction: Lanes, step: Lanes) -> tuple[Lanes, Lanes]:
    """A running total in two parts, since one float32 would lose its last digits as it grew."""
    fraction += step
    carried = floor(fraction)
    return whole + carried, fraction - carried


def _loaded(builder: Any, keys: Any) -> Any:
    return builder.load(builder.bitcast(keys.data, WIDE.as_pointer()), align=8)


def _random_bits(builder: Any, keys: Any, position: Any) -> Any:
    along = builder.mul(builder.add(position, position.type(1)), position.type(int(GOLDEN)))
    bits = builder.add(keys, broadcast(builder, along))
    for shift, factor in zip((30, 27), MIXING, strict=True):
        bits = builder.xor(bits, builder.lshr(bits, every(WIDE, shift)))
        bits = builder.mul(bits, every(WIDE, int(factor)))
    return builder.xor(bits, builder.lshr(bits, every(WIDE, 31)))


def _looked_up(builder: Any, table: Any, index: Any) -> tuple[Any, Any]:
    words = WIDE(ir.Undefined)
    for lane, place in enumerate(one_by_one(builder, index)):
        word = builder.load(builder.gep(table, [builder.zext(place, cgutils.intp_t)]))
        words = builder.insert_element(words, word, INTS.element(lane))
    both = builder.bitcast(words, ir.VectorType(FLOATS.element, 2 * LANES))
    low, step = (INTS(list(range(first, 2 * LANES, 2))) for first in (0, 1))
    return builder.shuffle_vector(both, both, low), builder.shuffle_vector(both, both, step)
