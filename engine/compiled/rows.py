"""`Rows`: a run of `Lanes` in memory, which a kernel indexes like an array of numbers.

It is a pointer, so that a row costs one address calculation. Indices start at 0, and are checked
only under NUMBA_BOUNDSCHECK=1.
"""

import math
import operator
from itertools import repeat
from typing import Any

import numpy as np
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model

from engine.compiled.bare import declare
from engine.compiled.jit import inlined
from engine.compiled.lane_code import (
    FLOATS,
    INTS,
    as_lanes,
    every,
    holds_lanes,
    lanes_type,
    one_by_one,
)
from engine.compiled.lanes import LANES

Rows = Any

_CACHE_LINE = 64


def new_rows(*shape: int) -> np.ndarray:
    """Not yet filled, and placed so that no row straddles more cache lines than it must."""
    size = math.prod(shape) * LANES
    raw = np.empty(size + _CACHE_LINE // 4, np.float32)
    start = -raw.ctypes.data % _CACHE_LINE // 4
    return raw[start : start + size].reshape(*shape, LANES)


class _RowsType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Rows")


_rows = _RowsType()


@register_model(_RowsType)
class _RowsModel(models.StructModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        members = [("data", types.CPointer(lanes_type)), ("length", types.intp)]
        super().__init__(manager, numba_type, members)


@intrinsic
def rows_of(_: Any, array: Any) -> Any:
    """All the rows of an array whose last axis is the lanes. It must outlive them."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        whole = context.make_array(array)(context, builder, args[0])
        data = builder.bitcast(whole.data, FLOATS.as_pointer())
        count = builder.udiv(whole.nitems, whole.nitems.type(LANES))
        return cgutils.make_anonymous_struct(builder, [data, count])

    return (_rows(array), generate) if holds_lanes(array) else None


@intrinsic
def part(_: Any, rows: Any, first: Any, count: Any) -> Any:
    """`count` rows from `first` on."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        if config.BOUNDSCHECK:
            beyond = builder.add(builder.extract_value(args[0], 1), args[2].type(1))
            cgutils.do_boundscheck(context, builder, builder.add(args[1], args[2]), beyond)
        start = builder.gep(builder.extract_value(args[0], 0), [args[1]], inbounds=True)
        return cgutils.make_anonymous_struct(builder, [start, args[2]])

    return _rows(_rows, types.intp, types.intp), generate


@inlined
def clear(rows: Rows) -> None:
    for row in range(len(rows)):
        rows[row] = 0


@inlined
def copy(source: Rows, target: Rows) -> None:
    """As many rows as both have."""
    for row in range(min(len(source), len(target))):
        target[row] = source[row]


@intrinsic
def add_at(_: Any, rows: Any, places: Any, amounts: Any) -> Any:
    """Each lane adds its amount to its own row. A place outside counts as the first or last row."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        last = builder.sub(builder.extract_value(args[0], 1), cgutils.intp_t(1))
        last, wanted, zero = as_lanes(context, builder, last, types.intp), args[1], FLOATS(None)
        wanted = builder.select(builder.fcmp_ordered("<", wanted, last), wanted, last)
        wanted = builder.select(builder.fcmp_ordered(">", wanted, zero), wanted, zero)
        offsets = builder.mul(builder.fptosi(wanted, INTS), every(INTS, LANES))
        starts = one_by_one(builder, offsets)
        if signature.args[2] == lanes_type:
            each = one_by_one(builder, args[2])
        else:
            each = repeat(context.cast(builder, args[2], signature.args[2], types.float32))
        data = builder.bitcast(builder.extract_value(args[0], 0), FLOATS.element.as_pointer())
        for lane, start, amount in zip(range(LANES), starts, each, strict=False):
            offset = builder.zext(start, cgutils.intp_t)
            cell = builder.gep(data, [builder.add(offset, cgutils.intp_t(lane))], inbounds=True)
            builder.store(builder.fadd(builder.load(cell), amount), cell)
        return context.get_dummy_value()

    return types.void(_rows, lanes_type, amounts), generate


declare(_RowsType, len, lambda rows: types.intp(rows))
declare(_RowsType, operator.getitem, lambda rows, _: lanes_type(rows, types.intp))
declare(_RowsType, operator.setitem, lambda rows, _, value: types.none(rows, types.intp, value))


def _row(context: Any, builder: Any, args: Any) -> Any:
    if config.BOUNDSCHECK:
        cgutils.do_boundscheck(context, builder, args[1], builder.extract_value(args[0], 1))
    return builder.gep(builder.extract_value(args[0], 0), [args[1]], inbounds=True)


@lower_builtin(len, _RowsType)
def _length(context: Any, builder: Any, typed: Any, args: Any) -> Any:
    return builder.extract_value(args[0], 1)


@lower_builtin(operator.getitem, _RowsType, types.intp)
def _get(context: Any, builder: Any, typed: Any, args: Any) -> Any:
    return builder.load(_row(context, builder, args), align=4)


@lower_builtin(operator.setitem, _RowsType, types.intp, types.Any)
def _set(context: Any, builder: Any, typed: Any, args: Any) -> Any:
    value = as_lanes(context, builder, args[2], typed.args[2])
    builder.store(value, _row(context, builder, args), align=4)
    return context.get_dummy_value()
