"""`bare`: the arrays of a named tuple as plain pointers, for a kernel's hot loop.

numba passes an array as seven values, and tests each index for being negative. With a few dozen
arrays handed from helper to helper, that is most of the time to compile and some of the time to
run. A bare array has only `len` and indexing from 0. Set NUMBA_BOUNDSCHECK=1 to keep real arrays,
with every index checked.
"""

import operator
from typing import Any

from numba import config, types
from numba.core import cgutils
from numba.core.typing import signature
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model


class _BareType(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(name=f"Bare({dtype})")


@register_model(_BareType)
class _BareModel(models.StructModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        members = [("data", types.CPointer(numba_type.dtype)), ("length", types.intp)]
        super().__init__(manager, numba_type, members)


def _bare_type(kind: Any) -> Any:
    plain = isinstance(kind, types.Array) and kind.ndim == 1 and kind.layout == "C"
    return _BareType(kind.dtype) if plain and not config.BOUNDSCHECK else kind


@intrinsic
def bare(_: Any, arrays: Any) -> Any:
    """The same named tuple, with its one-dimensional arrays bare. They must outlive it."""
    if arrays == types.none:
        return arrays(arrays), lambda context, *_: context.get_dummy_value()
    result = types.BaseTuple.from_types(
        [_bare_type(each) for each in arrays], arrays.instance_class
    )

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        values = cgutils.unpack_tuple(builder, args[0])
        for at, (before, after) in enumerate(zip(arrays, result, strict=True)):
            if before != after:
                array = context.make_array(before)(context, builder, values[at])
                values[at] = cgutils.make_anonymous_struct(builder, [array.data, array.nitems])
        return context.make_tuple(builder, result, values)

    return result(arrays), generate


def declare(kind: type, operation: Any, typed: Any) -> None:
    """Operations are typed and lowered in place: an overload would be one more thing to compile."""

    class Template(AbstractTemplate):
        def generic(self, args: Any, _: Any) -> Any:
            return typed(*args) if isinstance(args[0], kind) else None

    infer_global(operation)(Template)


declare(_BareType, len, lambda array: types.intp(array))
declare(_BareType, operator.getitem, lambda array, _: signature(array.dtype, array, types.intp))
declare(_BareType, operator.setitem, lambda array, *_: types.none(array, types.intp, array.dtype))


def _element(builder: Any, args: Any) -> Any:
    return builder.gep(builder.extract_value(args[0], 0), [args[1]], inbounds=True)


@lower_builtin(len, _BareType)
def _length(context: Any, builder: Any, typed: Any, args: Any) -> Any:
    return builder.extract_value(args[0], 1)


@lower_builtin(operator.getitem, _BareType, types.intp)
def _get(context: Any, builder: Any, typed: Any, args: Any) -> Any:
    return context.unpack_value(builder, typed.return_type, _element(builder, args))


@lower_builtin(operator.setitem, _BareType, types.intp, types.Any)
def _set(context: Any, builder: Any, typed: Any, args: Any) -> Any:
    context.pack_value(builder, typed.args[2], args[2], _element(builder, args))
    return context.get_dummy_value()
