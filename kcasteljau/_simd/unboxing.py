"""How a kernel's `View` reads the Python object that it is given."""

from typing import Any

import numpy as np
from llvmlite import binding, ir
from numba import types
from numba.extending import NativeValue, unbox

from .._compiler.internals import cgutils
from .._compiler.numpy_abi import ArrayObject
from .views import View, make_view

_INTP = cgutils.intp_t


def _adapt(given: Any, dtype: np.dtype[Any], ndim: int, written: int) -> Any:
    """An argument that is not yet what its View wants, as an array that is."""
    array = np.asarray(given)
    if array.ndim > ndim or (written and (array is not given or array.dtype not in (dtype, np.float32))):
        raise TypeError(f"a kernel expected at most {ndim} axes of {dtype}, got {array.ndim} of {array.dtype}")
    return array.view(np.dtype(array.dtype.name)) if written else array.astype(dtype, casting="safe")


# Machine code refers to these objects by name, since their addresses differ from one process to the next.
_OBJECTS = {name: np.dtype(name) for name in ("float32", "float64", "uint8", str(types.intp))}
for _name, _object in {**_OBJECTS, "ndarray": np.ndarray, "adapt": _adapt}.items():
    binding.add_symbol(f"kcasteljau_{_name}", id(_object))


@unbox(View)
def _unbox(kind: View, given: Any, c: Any) -> Any:
    builder, api = c.builder, c.pyapi

    def known(name: object) -> Any:
        symbol = builder.module.globals.get(f"kcasteljau_{name}")
        return builder.bitcast(
            symbol or ir.GlobalVariable(builder.module, ir.IntType(8), f"kcasteljau_{name}"), api.pyobj
        )

    def field(array: Any, name: str, llvm_type: Any) -> Any:
        address = builder.gep(builder.bitcast(array, cgutils.voidptr_t), [_INTP(getattr(ArrayObject, name).offset)])
        return builder.load(builder.bitcast(address, llvm_type.as_pointer()))

    def has_dtype(array: Any, dtype: object) -> Any:
        return builder.icmp_unsigned("==", field(array, "descr", api.pyobj), known(dtype))

    def ndim(array: Any) -> Any:
        return builder.sext(field(array, "nd", cgutils.int32_t), _INTP)

    fits = cgutils.alloca_once_value(builder, cgutils.false_bit)
    with builder.if_then(builder.icmp_unsigned("==", api.get_type(given), known("ndarray")), likely=True):
        is_typed = has_dtype(given, kind.dtype)
        if kind.may_be_single:
            is_typed = builder.or_(is_typed, has_dtype(given, "float32"))
        builder.store(builder.and_(is_typed, builder.icmp_signed("<=", ndim(given), _INTP(kind.ndim))), fits)

    chosen, owned = cgutils.alloca_once_value(builder, given), cgutils.alloca_once_value(builder, api.pyobj(None))
    with cgutils.if_unlikely(builder, builder.not_(builder.load(fits))):
        prototype = ir.FunctionType(api.pyobj, [api.pyobj, api.cstring], var_arg=True)
        call = cgutils.get_or_insert_function(builder.module, prototype, "PyObject_CallFunction")
        layout = c.context.insert_const_string(builder.module, "OOii")
        numbers = cgutils.int32_t(kind.ndim), cgutils.int32_t(int(kind.written))
        adapted = builder.call(call, [known("adapt"), layout, given, known(kind.dtype), *numbers])
        builder.store(adapted, chosen)
        builder.store(adapted, owned)

    array, view = builder.load(chosen), cgutils.alloca_once(builder, c.context.get_value_type(kind))
    with cgutils.if_likely(builder, cgutils.is_not_null(builder, array)):
        shape: list[Any] = []
        strides: list[Any] = []
        one = cgutils.alloca_once_value(builder, _INTP(1))
        for axis in range(-kind.ndim, 0):
            place = builder.add(ndim(array), _INTP(axis))
            for name, found in ("dimensions", shape), ("strides", strides):
                cell = builder.gep(field(array, name, _INTP.as_pointer()), [place])
                found.append(builder.load(builder.select(builder.icmp_signed("<", place, _INTP(0)), one, cell)))
        data = field(array, "data", cgutils.voidptr_t)
        builder.store(make_view(c.context, builder, kind, data, shape, strides, has_dtype(array, "float32")), view)

    def release() -> None:
        with cgutils.if_unlikely(builder, cgutils.is_not_null(builder, builder.load(owned))):
            api.decref(builder.load(owned))

    return NativeValue(builder.load(view), is_error=cgutils.is_null(builder, array), cleanup=release)
