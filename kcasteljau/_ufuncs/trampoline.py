"""The loop that NumPy calls. LLVM makes it in milliseconds, without Numba, so a ufunc is there at once."""

import ctypes
from functools import cache
from typing import Any

from llvmlite import ir

from .._compiler.numpy_abi import clear_flags_address
from .._runtime.float_mode import ONE, SMALL
from .._runtime.machine_code import address_of_function

COMPILED, PYTHON, KIND, KERNELS = range(4)
"""The places in a loop's `state`, an array of intp: the address of the compiled loop or 0, the Python function,
the coefficients' place in `KINDS`, and from there on the addresses of kernels, or 0."""

KINDS = "float32", "int64", "uint64", "float64"
"""The coefficients' types, in the order in which NumPy tries them. All but the first work in float64."""

_WORD, _INT, _VOID = ir.IntType(8 * ctypes.sizeof(ctypes.c_void_p)), ir.IntType(32), ir.VoidType()


def _is_default_mode(builder: Any) -> Any:
    """The test of `is_default_mode`, on numbers that LLVM cannot know. In any other mode Python takes the line."""
    double, bits = ir.DoubleType(), ir.IntType(64)

    def hidden(value: Any) -> Any:
        return builder.bitcast(builder.asm(ir.FunctionType(bits, [bits]), "", "=r,0", [value], True), double)

    one, small = (hidden(double(number).bitcast(bits)) for number in (ONE, SMALL))
    is_nearest = builder.fcmp_ordered("==", builder.fadd(one, small), builder.fsub(one, small))
    twice = builder.fadd(hidden(bits(1)), hidden(bits(1)))
    return builder.and_(is_nearest, builder.icmp_unsigned("==", builder.bitcast(twice, bits), bits(2)))


def _module() -> Any:
    module = ir.Module()
    loop = ir.Function(module, ir.FunctionType(_VOID, [_WORD] * 4), "loop")
    builder = ir.IRBuilder(loop.append_basic_block())

    def call(target: Any, result: Any, *values: Any, fixed: int | None = None) -> Any:
        if isinstance(target, str):
            target = _WORD(ctypes.cast(ctypes.pythonapi[target], ctypes.c_void_p).value)
        prototype = ir.FunctionType(result, [value.type for value in values[:fixed]], var_arg=fixed is not None)
        return builder.call(builder.inttoptr(target, prototype.as_pointer()), values)

    def is_set(value: Any) -> Any:
        return builder.icmp_unsigned("!=", value, value.type(0))

    state = builder.inttoptr(loop.args[3], _WORD.as_pointer())
    compiled, python = (builder.load(builder.gep(state, [_WORD(place)])) for place in (COMPILED, PYTHON))
    is_usable = builder.and_(is_set(compiled), _is_default_mode(builder))
    with builder.if_then(is_usable), builder.if_then(is_set(call(compiled, _WORD, *loop.args))):
        call(_WORD(clear_flags_address()), _VOID)
        builder.ret_void()

    # An exception stays set: the remaining lines are skipped, and NumPy raises it.
    gil = call("PyGILState_Ensure", _INT)
    with builder.if_then(builder.not_(is_set(call("PyErr_Occurred", _WORD)))):
        text = ir.GlobalVariable(module, ir.ArrayType(ir.IntType(8), 4), "three_addresses")
        text.initializer = text.value_type(bytearray(b"nnn\0"))
        call("Py_DecRef", _VOID, call("PyObject_CallFunction", _WORD, python, text, *loop.args[:3], fixed=2))
    call("PyGILState_Release", _VOID, gil)
    call(_WORD(clear_flags_address()), _VOID)
    builder.ret_void()
    return module


@cache
def trampoline_address() -> int:
    return address_of_function(_module(), "loop")
