"""`prefetch`: a hint to the processor, since a simulation's state outgrows its nearest cache."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

_CACHE_LINE = 64
_FOR_WRITING, _KEEP_NEAR, _DATA = 1, 3, 1


@intrinsic
def prefetch(_: Any, records: Any, index: Any) -> Any:
    """Start loading one element of a `bare` array. It changes nothing, so any index will do."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        if not isinstance(records, types.Array):  # as they are where indices are checked
            size = context.get_abi_sizeof(context.get_data_type(records.dtype))
            pointer, whole = cgutils.voidptr_t, cgutils.int32_t
            kind = ir.FunctionType(ir.VoidType(), [pointer, whole, whole, whole])
            hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
            record = builder.gep(builder.extract_value(args[0], 0), [args[1]])
            for offset in (*range(0, size - 1, _CACHE_LINE), size - 1):
                address = builder.gep(builder.bitcast(record, pointer), [whole(offset)])
                builder.call(hint, [address, *map(whole, (_FOR_WRITING, _KEEP_NEAR, _DATA))])
        return context.get_dummy_value()

    return types.none(records, types.intp), generate
