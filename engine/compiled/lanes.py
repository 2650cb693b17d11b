"""`Lanes`: one float32 for each of 32 replications, as a value in kernels.

It maps onto an LLVM vector, so a kernel reads like scalar code and runs on the widest registers
that the processor has. Plain numbers mix with it freely. Nothing here runs outside a kernel.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload

from engine.compiled.jit import inlined
from engine.compiled.lane_code import (
    DOUBLES,
    FLOATS,
    INTS,
    WIDTH,
    as_lanes,
    broadcast,
    every,
    holds_lanes,
    lanes_type,
)

LANES = WIDTH
Lanes = Any

# Of a float32: the bits of the root of 1/2, and how many are digits.
_ROOT_HALF, _DIGITS = 0x3F3504F3, every(INTS, 23)


def padded(replications: int) -> int:
    """The next multiple of `LANES`."""
    return -(-replications // LANES) * LANES


def _operation(emit: Callable[..., Any], result: Any, *given: Any) -> Any:
    """The typing and code of an intrinsic that takes `Lanes` or plain numbers."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        typed = zip(args, signature.args, strict=True)
        return emit(builder, *(as_lanes(context, builder, *each) for each in typed))

    return result(*given), generate


def _unary(emit: Callable[[Any, Any], Any]) -> Any:
    return intrinsic(lambda _, a: _operation(emit, lanes_type, a))


def _binary(emit: Callable[[Any, Any, Any], Any], result: Any = lanes_type) -> Any:
    return intrinsic(lambda _, a, b: _operation(emit, result, a, b))


def _llvm(name: str) -> Callable[[Any, Any], Any]:
    def emit(builder: Any, a: Any) -> Any:
        signature = ir.FunctionType(FLOATS, [FLOATS])
        full_name = f"llvm.{name}.v{LANES}f32"
        return builder.call(
            cgutils.get_or_insert_function(builder.module, signature, full_name), [a]
        )

    return emit


def _define_operator(instruction: str, *operators: Any) -> None:
    # "contract" lets a product and a sum become one instruction.
    apply = _binary(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=["contract"]))

    def choose(a, b):  # type: ignore[no-untyped-def]  # numba compares annotations too
        return (lambda a, b: apply(a, b)) if lanes_type in (a, b) else None

    for each in operators:
        overload(each, jit_options={"forceinline": True})(choose)


_define_operator("fadd", operator.add, operator.iadd)
_define_operator("fsub", operator.sub, operator.isub)
_define_operator("fmul", operator.mul, operator.imul)
_define_operator("fdiv", operator.truediv, operator.itruediv)

spread = _unary(lambda builder, a: a)
sqrt = _unary(_llvm("sqrt"))
floor = _unary(_llvm("floor"))
minimum = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
maximum = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))


def _above(builder: Any, a: Any, b: Any) -> Any:
    return builder.fcmp_ordered(">", a, b)


def _any(builder: Any, flags: Any) -> Any:
    bits = builder.bitcast(flags, ir.IntType(LANES))
    return builder.icmp_signed("!=", bits, bits.type(0))


any_above = _binary(lambda builder, a, b: _any(builder, _above(builder, a, b)), types.boolean)
all_above = _binary(
    lambda builder, a, b: builder.not_(_any(builder, builder.not_(_above(builder, a, b)))),
    types.boolean,
)


@intrinsic
def if_above(_: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    """In each lane: `then` if `a` is above `b`."""

    def emit(builder: Any, left: Any, right: Any, *choices: Any) -> Any:
        return builder.select(_above(builder, left, right), *choices)

    return _operation(emit, lanes_type, a, b, then, otherwise)


def _octave(builder: Any, a: Any) -> Any:
    """The power of 2 that brings a number between the roots of 1/2 and 2."""
    return builder.ashr(builder.sub(builder.bitcast(a, INTS), every(INTS, _ROOT_HALF)), _DIGITS)


def _without_octave(builder: Any, a: Any) -> Any:
    octave = builder.shl(_octave(builder, a), _DIGITS)
    return builder.bitcast(builder.sub(builder.bitcast(a, INTS), octave), FLOATS)


_exponent = _unary(lambda builder, a: builder.sitofp(_octave(builder, a), FLOATS))
_mantissa = _unary(_without_octave)


@inlined
def log(a: Lanes) -> Lanes:
    """Of positive numbers. LLVM's own would call a library once for each lane."""
    near_one = _mantissa(a)
    ratio = (near_one - 1) / (near_one + 1)
    square = ratio * ratio
    series = 2 + square * (2 / 3 + square * (2 / 5 + square * (2 / 7)))
    return ratio * series + _exponent(a) * math.log(2)


def _pointer(context: Any, builder: Any, signature: Any, args: Any, vector: Any = FLOATS) -> Any:
    array_type, index_type = signature.args[:2]
    if isinstance(index_type, types.BaseTuple):
        given = list(zip(cgutils.unpack_tuple(builder, args[1]), index_type, strict=True))
    else:
        given = [(args[1], index_type)]
    index = [context.cast(builder, value, kind, types.intp) for value, kind in given]
    index += [context.get_constant(types.intp, 0)] * (array_type.ndim - len(index))
    array = context.make_array(array_type)(context, builder, args[0])
    element = cgutils.get_item_pointer(context, builder, array_type, array, index)
    return builder.bitcast(element, vector.as_pointer())


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """The `LANES` values from `array[index]` on, along the last axis. Missing indices are 0."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_pointer(context, builder, signature, args), align=4, typ=FLOATS)

    return (lanes_type(array, index), generate) if holds_lanes(array) else None


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        lanes = as_lanes(context, builder, args[2], signature.args[2])
        builder.store(lanes, _pointer(context, builder, signature, args), align=4)
        return context.get_dummy_value()

    return (types.void(array, index, value), generate) if holds_lanes(array) else None


@intrinsic
def accumulate(_: Any, array: Any, index: Any, value: Any, factor: Any) -> Any:
    """Add `value` times `factor` to the float64 values from `array[index]` on."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        place = _pointer(context, builder, signature, args, DOUBLES)
        more = builder.fmul(builder.fpext(args[2], DOUBLES), broadcast(builder, args[3]))
        builder.store(builder.fadd(builder.load(place, align=8, typ=DOUBLES), more), place, align=8)
        return context.get_dummy_value()

    fits = holds_lanes(array, types.float64)
    return (types.void(array, index, lanes_type, types.float64), generate) if fits else None


@intrinsic
def uniform(_: Any, keys: Any, counter: Any) -> Any:
    """A number in [0, 1) for each lane: a hash of the bits of its key and of a counter.

    The counter is an integer, or `Lanes` of whole numbers. The hash is Wellons's lowbias32.
    """

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if signature.args[1] == lanes_type:
            count = builder.fptosi(args[1], INTS)
        else:
            narrow = context.cast(builder, args[1], signature.args[1], types.uint32)
            count = broadcast(builder, narrow)
        bits = builder.xor(
            builder.bitcast(args[0], INTS), builder.mul(count, every(INTS, 0x9E3779B1))
        )
        for shift, factor in ((16, 0x7FEB352D), (15, 0x846CA68B)):
            bits = builder.xor(bits, builder.lshr(bits, every(INTS, shift)))
            bits = builder.mul(bits, every(INTS, factor))
        top = builder.sitofp(builder.lshr(bits, every(INTS, 8)), FLOATS)
        return builder.fmul(top, every(FLOATS, 2.0**-24))

    return lanes_type(keys, counter), generate
