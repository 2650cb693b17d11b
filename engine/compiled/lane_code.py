"""The LLVM vectors behind `Lanes`, and the pieces of code that its operations share."""

from collections.abc import Iterator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import models, register_model

WIDTH = 32

FLOATS = ir.VectorType(ir.FloatType(), WIDTH)
DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
INTS = ir.VectorType(ir.IntType(32), WIDTH)
WIDE = ir.VectorType(ir.IntType(64), WIDTH)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


lanes_type = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, FLOATS)


def every(kind: Any, value: float) -> Any:
    """A constant vector."""
    return kind([value] * WIDTH)


def broadcast(builder: Any, value: Any) -> Any:
    vector = ir.VectorType(value.type, WIDTH)
    first = builder.insert_element(vector(ir.Undefined), value, INTS.element(0))
    return builder.shuffle_vector(first, first, INTS(None))


def as_lanes(context: Any, builder: Any, value: Any, numba_type: Any) -> Any:
    if numba_type == lanes_type:
        return value
    return broadcast(builder, context.cast(builder, value, numba_type, types.float32))


def one_by_one(builder: Any, vector: Any) -> Iterator[Any]:
    """Reads lanes back through memory, which is quicker than picking them out of a register."""
    spilt = cgutils.alloca_once(builder, vector.type)
    builder.store(vector, spilt)
    first = builder.bitcast(spilt, vector.type.element.as_pointer())
    # No instruction, but the optimiser must take it to change the memory.
    builder.asm(ir.FunctionType(ir.VoidType(), [first.type]), "", "r,~{memory}", [first], True)
    return (builder.load(builder.gep(first, [INTS.element(lane)])) for lane in range(WIDTH))


def holds_lanes(array: Any, kind: Any = types.float32) -> bool:
    return isinstance(array, types.Array) and array.dtype == kind and array.layout == "C"
