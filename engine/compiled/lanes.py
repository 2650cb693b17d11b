"""`Lanes`: one float32 for each of 32 replications, as a value in kernels.

It maps onto an LLVM vector, so a kernel reads like scalar code and runs on the widest registers
that the processor has. Plain numbers mix with it freely. Nothing here runs outside a kernel.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

LANES = 32
Lanes = Any

_FLOATS = ir.VectorType(ir.FloatType(), LANES)
_INTS = ir.VectorType(ir.IntType(32), LANES)


def padded(replications: int) -> int:
    """The next multiple of `LANES`."""
    return -(-replications // LANES) * LANES


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_lanes = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _FLOATS)


def _broadcast(builder: Any, value: Any) -> Any:
    vector = ir.VectorType(value.type, LANES)
    first = builder.insert_element(vector(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _INTS(None))


def _as_lanes(context: Any, builder: Any, value: Any, numba_type: Any) -> Any:
    if numba_type == _lanes:
        return value
    return _broadcast(builder, context.cast(builder, value, numba_type, types.float32))


def _unary(emit: Callable[[Any, Any], Any]) -> Any:
    def typer(_: Any, a: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return emit(builder, _as_lanes(context, builder, args[0], signature.args[0]))

        return _lanes(a), generate

    return intrinsic(typer)


def _binary(emit: Callable[[Any, Any, Any], Any]) -> Any:
    def typer(_: Any, a: Any, b: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            typed = zip(args, signature.args, strict=True)
            return emit(builder, *(_as_lanes(context, builder, *each) for each in typed))

        return _lanes(a, b), generate

    return intrinsic(typer)


def _llvm(name: str) -> Callable[[Any, Any], Any]:
    def emit(builder: Any, a: Any) -> Any:
        signature = ir.FunctionType(_FLOATS, [_FLOATS])
        full_name = f"llvm.{name}.v{LANES}f32"
        return builder.call(
            cgutils.get_or_insert_function(builder.module, signature, full_name), [a]
        )

    return emit


def _define_operator(instruction: str, *operators: Any) -> None:
    apply = _binary(lambda builder, a, b: getattr(builder, instruction)(a, b))

    def choose(a, b):  # type: ignore[no-untyped-def]  # numba compares annotations too
        return (lambda a, b: apply(a, b)) if _lanes in (a, b) else None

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


def _pointer(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array_type, index_type = signature.args[:2]
    if isinstance(index_type, types.BaseTuple):
        given = list(zip(cgutils.unpack_tuple(builder, args[1]), index_type, strict=True))
    else:
        given = [(args[1], index_type)]
    index = [context.cast(builder, value, kind, types.intp) for value, kind in given]
    index += [context.get_constant(types.intp, 0)] * (array_type.ndim - len(index))
    array = context.make_array(array_type)(context, builder, args[0])
    element = cgutils.get_item_pointer(context, builder, array_type, array, index)
    return builder.bitcast(element, _FLOATS.as_pointer())


def _holds_lanes(array: Any) -> bool:
    return isinstance(array, types.Array) and array.dtype == types.float32 and array.layout == "C"


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """The `LANES` values from `array[index]` on, along the last axis. Missing indices are 0."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_pointer(context, builder, signature, args), align=4, typ=_FLOATS)

    return (_lanes(array, index), generate) if _holds_lanes(array) else None


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        lanes = _as_lanes(context, builder, args[2], signature.args[2])
        builder.store(lanes, _pointer(context, builder, signature, args), align=4)
        return context.get_dummy_value()

    return (types.void(array, index, value), generate) if _holds_lanes(array) else None


@intrinsic
def uniform(_: Any, keys: Any, counter: Any) -> Any:
    """A number in [0, 1) for each lane: a hash of the bits of its key and of a counter.

    The counter is an integer, or `Lanes` of whole numbers. The hash is Wellons's lowbias32.
    """

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        def constant(value: int) -> Any:
            return _INTS([value] * LANES)

        if signature.args[1] == _lanes:
            count = builder.fptosi(args[1], _INTS)
        else:
            narrow = context.cast(builder, args[1], signature.args[1], types.uint32)
            count = _broadcast(builder, narrow)
        bits = builder.xor(
            builder.bitcast(args[0], _INTS), builder.mul(count, constant(0x9E3779B1))
        )
        for shift, factor in ((16, 0x7FEB352D), (15, 0x846CA68B)):
            bits = builder.xor(bits, builder.lshr(bits, constant(shift)))
            bits = builder.mul(bits, constant(factor))
        top = builder.sitofp(builder.lshr(bits, constant(8)), _FLOATS)
        return builder.fmul(top, _FLOATS([2.0**-24] * LANES))

    return _lanes(keys, counter), generate
