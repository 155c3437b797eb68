"""What a kernel needs from the process around it: the stop flag, the GIL and the floating-point flags."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .._compiler.decorators import Array, section
from .._compiler.internals import cgutils

_NUMPY_KEEPS_GIL_UP_TO = 500
"""NumPy releases the GIL only around a gufunc with more results than this, however long they take."""

_LONG = 100_000
"""Operations per point from which giving up the GIL costs next to nothing."""

_Handles = types.Tuple([types.int32, types.voidptr])
_INT = ir.IntType(32)


def _call_c(builder: Any, name: str, result: Any, *values: Any) -> Any:
    prototype = ir.FunctionType(result, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, prototype, name), values)


@intrinsic
def stopped(typing: Any, stop: Any) -> Any:
    """Whether another thread has set `stop[0]`. With None for `stop` the check compiles to nothing."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if stop == types.none:
            return cgutils.false_bit
        flag = builder.load_atomic(context.make_array(stop)(context, builder, values[0]).data, "monotonic", 1)
        return builder.icmp_unsigned("!=", flag, flag.type(0))

    return types.boolean(stop), lower


@intrinsic
def _release_gil_if(typing: Any, condition: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        state = cgutils.alloca_once_value(builder, _INT(0))
        thread = cgutils.alloca_once_value(builder, cgutils.voidptr_t(None))
        with cgutils.if_unlikely(builder, values[0]):
            # Taking it first makes this right whether or not NumPy has released it already.
            builder.store(_call_c(builder, "PyGILState_Ensure", _INT), state)
            builder.store(_call_c(builder, "PyEval_SaveThread", cgutils.voidptr_t), thread)
        return context.make_tuple(builder, _Handles, [builder.load(state), builder.load(thread)])

    return _Handles(types.boolean), lower


@section
def release_gil(s: Array, operations: int) -> Any:
    """Let Python run, and so see Ctrl-C, during long work on few points. Pair with `restore_gil`."""
    return _release_gil_if((s.shape[0] <= _NUMPY_KEEPS_GIL_UP_TO) & (operations >= _LONG))


@intrinsic
def restore_gil(typing: Any, handles: Any) -> Any:
    """Undo `release_gil`."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        state, thread = cgutils.unpack_tuple(builder, values[0])
        with cgutils.if_unlikely(builder, cgutils.is_not_null(builder, thread)):
            _call_c(builder, "PyEval_RestoreThread", ir.VoidType(), thread)
            _call_c(builder, "PyGILState_Release", ir.VoidType(), state)
        return context.get_dummy_value()

    return types.none(handles), lower


@intrinsic
def clear_floating_point_flags(typing: Any) -> Any:
    """Error terms underflow harmlessly; NumPy would report the flags that they leave raised."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        _call_c(builder, "feclearexcept", _INT, _call_c(builder, "fetestexcept", _INT, _INT(-1)))
        return context.get_dummy_value()

    return types.none(), lower
