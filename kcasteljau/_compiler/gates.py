"""Gates: how users' own compiled code reaches our kernels, so that it need not compile them.

A gate is a named cell that holds the address of a C function of two integers, the second the address of a *frame* of
floats. At first that function is a call back into Python, which loads the kernel and puts its address there. Users'
caches hold the names and the layout of the frame, so neither may change.
"""

import ctypes
import traceback
from collections.abc import Callable
from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.extending import intrinsic

from .budget import BUDGET
from .build import Kernel, effort
from .decorators import inline
from .internals import cgutils

STATUS, POINT, ORDER, IS_SINGLE, NUMBERS = range(5)
"""Places in a frame. The numbers are the results, and before that any coefficients."""
INTERRUPTED, DONE, FAILED = 0.0, 1.0, 2.0

_PROTOTYPE = ctypes.CFUNCTYPE(ctypes.c_ssize_t, ctypes.c_ssize_t, ctypes.c_ssize_t)
_PATIENCE = 32
"""A kernel for hard points is compiled once so many have taken the GIL."""
_KEPT: list[object] = []


class Interrupted(KeyboardInterrupt, Exception):
    """Ctrl-C. Compiled code can only raise an `Exception`."""


def floats_at(frame: int, count: int) -> Any:
    return (ctypes.c_double * count).from_address(frame)


def repays(*kernels: Kernel) -> bool:
    """Whether they are loaded, after one more point has taken the GIL for want of them."""
    return BUDGET.request(kernels, effort(kernels) * BUDGET.compile_ns / _PATIENCE + 1)


def open_gate(
    name: str, in_python: Callable[[int, int], object], kernel: Kernel | None = None, is_rare: bool = False
) -> None:
    """`in_python` stands in for a kernel that `is_rare`, until that `repays`."""

    def call_back(subject: int, frame: int) -> int:
        # No exception can pass through C, so the status tells of it.
        try:
            if kernel and (not is_rare or repays(kernel)):
                kernel.load()
                cell.value = kernel.address or cell.value
                return kernel.call(subject, frame)
            in_python(subject, frame)
        except Exception:
            traceback.print_exc()
            floats_at(frame, 1)[STATUS] = FAILED
        except KeyboardInterrupt:
            pass
        return 0

    cell = ctypes.c_void_p(ctypes.cast(function := _PROTOTYPE(call_back), ctypes.c_void_p).value)
    binding.add_symbol(f"kcasteljau_{name}", ctypes.addressof(cell))
    _KEPT.append((cell, function))


@intrinsic(prefer_literal=True)
def through_gate(typing: Any, name: Any, subject: Any, frame: Any) -> Any:
    if not isinstance(name, types.StringLiteral):
        return None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        symbol, intp = f"kcasteljau_{name.literal_value}", cgutils.intp_t
        cell = builder.module.globals.get(symbol) or ir.GlobalVariable(builder.module, intp, symbol)
        address = builder.load_atomic(cell, "acquire", 8)
        return builder.call(builder.inttoptr(address, ir.FunctionType(intp, [intp, intp]).as_pointer()), values[1:])

    return types.intp(name, types.intp, types.intp), lower


@inline
def start_frame(frame: Any, point: float, nu: int, single: bool) -> None:
    if nu < 0:
        raise ValueError("nu must be at least 0")
    frame[STATUS], frame[POINT], frame[ORDER], frame[IS_SINGLE] = INTERRUPTED, point, float(nu), 1.0 if single else 0.0


@inline
def check_status(status: float) -> None:
    if status == INTERRUPTED:
        raise Interrupted
    if status == FAILED:
        raise RuntimeError("jit.evaluate failed in Python, and has printed why")
