"""Every bound, and Python's own conversions, need rounding to nearest with subnormals. A thread may be in another mode.

The mode lies in one register, which is set directly, since C libraries differ in what they can set and how.
"""

import ctypes
import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

from llvmlite import binding, ir

from .machine_code import address_of_function

_P = ParamSpec("_P")
_T = TypeVar("_T")

# From their bits, because a literal is read in whatever mode there is.
ONE, SMALL, SUBNORMAL = struct.unpack("<3d", struct.pack("<3Q", 1023 << 52, 963 << 52, 1))

_MXCSR_DEFAULT, _FPCR_DEFAULT = 0x1F80, 0


def is_default_mode() -> bool:
    """Any other rounding moves one side of the first test, and flushing inputs or results fails the second."""
    return ONE + SMALL == ONE - SMALL and SUBNORMAL + SUBNORMAL > 0.0


@cache
def _register() -> tuple[Callable[[int], int], int] | None:
    """A function that sets the register and returns what it held, and the register's default."""
    word, void, module = ir.IntType(64), ir.VoidType(), ir.Module()
    exchange = ir.Function(module, ir.FunctionType(word, [word]), "exchange")
    builder, machine = ir.IRBuilder(exchange.append_basic_block()), binding.get_process_triple()
    if machine.startswith("x86_64"):
        old, new, default = builder.alloca(word), builder.alloca(word), _MXCSR_DEFAULT
        builder.store(word(0), old)
        builder.store(exchange.args[0], new)
        prototype = ir.FunctionType(void, [old.type, new.type])
        builder.asm(prototype, "stmxcsr ($0); ldmxcsr ($1)", "r,r,~{memory}", [old, new], side_effect=True)
        builder.ret(builder.load(old))
    elif machine.startswith(("aarch64", "arm64")):
        default = _FPCR_DEFAULT
        builder.ret(builder.asm(exchange.ftype, "mrs $0, fpcr\nmsr fpcr, $1", "=&r,r", exchange.args, side_effect=True))
    else:
        return None
    return ctypes.PYFUNCTYPE(ctypes.c_uint64, ctypes.c_uint64)(address_of_function(module, "exchange")), default


@contextmanager
def default_mode() -> Iterator[None]:
    """Be in the default floating-point mode, and then leave the thread's mode as it was."""
    exchange, default = (not is_default_mode() and _register()) or (None, 0)
    previous = exchange(default) if exchange else 0
    try:
        if not is_default_mode():
            raise FloatingPointError(
                "this thread does not round to nearest, or flushes subnormals to zero, and kcasteljau cannot set "
                "the floating-point mode on this CPU; restore the default mode before the call"
            )
        yield
    finally:
        if exchange:
            exchange(previous)


def in_default_mode(function: Callable[_P, _T]) -> Callable[_P, _T]:
    """The function within `default_mode`, which is entered only if need be."""

    @wraps(function)
    def guarded(*arguments: Any, **keywords: Any) -> _T:
        if is_default_mode():
            return function(*arguments, **keywords)
        with default_mode():
            return function(*arguments, **keywords)

    return guarded
