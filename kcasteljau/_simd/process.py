"""What a kernel needs from the process around it: the stop flag, the GIL, floating-point flags, other kernels."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .._compiler.internals import cgutils

_LONG = 100_000
"""Operations from which giving up the GIL costs little. A shorter call keeps it, and so never waits to get it back."""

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
        flag = builder.load_atomic(context.make_helper(builder, stop, values[0]).data, "monotonic", 1)
        return builder.icmp_unsigned("!=", flag, flag.type(0))

    return types.boolean(stop), lower


@intrinsic
def fence(typing: Any) -> Any:
    """Whoever sees a flag that was set after one fence sees, after another, all that was written before the first."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.fence("acq_rel")
        return context.get_dummy_value()

    return types.none(), lower


@intrinsic
def release_gil(typing: Any, operations: Any) -> Any:
    """Let Python run during long work, if this thread has the GIL. Do not raise before `restore_gil`."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        state = cgutils.alloca_once_value(builder, _INT(0))
        thread = cgutils.alloca_once_value(builder, cgutils.voidptr_t(None))
        with (
            builder.if_then(builder.fcmp_ordered(">=", values[0], values[0].type(_LONG))),
            builder.if_then(cgutils.is_true(builder, _call_c(builder, "PyGILState_Check", _INT))),
        ):
            # That check may say yes in error. Taking the GIL first makes this right even then.
            builder.store(_call_c(builder, "PyGILState_Ensure", _INT), state)
            builder.store(_call_c(builder, "PyEval_SaveThread", cgutils.voidptr_t), thread)
        return context.make_tuple(builder, _Handles, [builder.load(state), builder.load(thread)])

    return _Handles(types.float64), lower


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


@intrinsic
def call_at(typing: Any, address: Any, arguments: Any) -> Any:
    """Call the C function at `address`. The tuple must have exactly its parameters' types; it returns an intp."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        given = cgutils.unpack_tuple(builder, values[1])
        prototype = ir.FunctionType(cgutils.intp_t, [value.type for value in given])
        return builder.call(builder.inttoptr(values[0], prototype.as_pointer()), given)

    return types.intp(types.intp, arguments), lower
