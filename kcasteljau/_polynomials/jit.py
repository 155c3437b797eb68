"""`jit.evaluate`: the correctly rounded value at a single point, for users' own compiled code."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import overload

from .._arithmetic.arguments import borrowed, check_length, converted, two_words, whole, working_zero
from .._compiler.decorators import INLINED, for_users
from .._compiler.gates import (
    DONE,
    IS_SINGLE,
    NUMBERS,
    ORDER,
    POINT,
    STATUS,
    check_status,
    floats_at,
    open_gate,
    start_frame,
    through_gate,
)
from .._engine.run import by_component
from .._simd.grid import address, free, heap_grid, stack_row
from .._simd.lanes import like
from .._simd.memory import rolled
from . import api
from .kernels.point import hard_polynomial_point, polynomial_point

_CELLS = NUMBERS + 2 * 64


def in_python(coeffs: Any, s: float, single: bool, nu: int = 0) -> float:
    """Users' caches may hold calls of this, by name."""
    dtype = np.float32 if single else np.float64
    return float(api.evaluate(np.asarray(coeffs, dtype) if single else coeffs, dtype(s), nu=nu, workers=1))


def _frame_in_python(n: int, address: int) -> None:
    frame = floats_at(address, NUMBERS + 2 * (n + 1))
    words = zip(frame[NUMBERS : NUMBERS + n + 1], frame[NUMBERS + n + 1 :], strict=True)
    coeffs = [int(high) + int(low) if low else high for high, low in words]
    frame[NUMBERS] = in_python(coeffs, frame[POINT], bool(frame[IS_SINGLE]), int(frame[ORDER]))
    frame[STATUS] = DONE


open_gate("polynomial", _frame_in_python, polynomial_point)
open_gate("hard_polynomial", _frame_in_python, hard_polynomial_point, is_rare=True)
open_gate("polynomial_in_python", _frame_in_python)


def value_of(subject: Any, s: Any, nu: Any) -> Any:
    """Each kind of subject overloads this for compiled code. As it stands, it serves where there is no compiler."""
    if np.ndim(s) or (getattr(subject, "shape", 0) if callable(subject) else np.ndim(subject) != 1):
        raise TypeError("jit.evaluate takes one polynomial, curve or spline, and one point")
    if not callable(subject):
        return api.evaluate(subject, np.asarray(s), nu=nu).item()
    value = subject(np.asarray(s), nu)
    return value.item() if isinstance(value, np.floating) else tuple(by_component(np.array(value), 0).tolist())


@overload(value_of, jit_options=INLINED, strict=False)
def _value_of_coefficients(subject: Any, s: Any, nu: Any) -> Any:
    def value(subject, s, nu):  # type: ignore[no-untyped-def]
        zero, n = working_zero(subject, s), len(subject) - 1
        check_length(n + 1)
        point, frame = np.float64(converted(s, zero)), stack_row(0.0, _CELLS)
        start_frame(frame, point, whole(nu), isinstance(zero, np.float32))
        if n >= 64:
            frame = heap_grid(0.0, 1, NUMBERS + 2 * (n + 1))
            start_frame(frame, point, whole(nu), isinstance(zero, np.float32))
        for j in range(n + 1):
            frame[NUMBERS + j], frame[NUMBERS + n + 1 + j] = two_words(subject[rolled(j)], 0.0)
        through_gate("polynomial", n, address(frame))
        status, result = frame[STATUS], like(zero, frame[NUMBERS])
        if n >= 64:
            free((frame,))
        check_status(status)
        return result

    return value if isinstance(subject, types.IterableType) else None


def _uncompiled(coeffs: Any, s: float, nu: int = 0) -> Any:
    return value_of(coeffs, s, nu)


@for_users("jit", _uncompiled, nogil=True)
def evaluate(coeffs: Any, s: float, nu: int = 0) -> Any:
    """The correctly rounded value of one polynomial, curve or spline at one point, callable inside ``@njit`` code.

    Parameters
    ----------
    coeffs : 1-D array or tuple of real numbers, Curve or Spline
        Bernstein coefficients b_0..b_n, or an object that was passed to your function as an argument.
    s : float
    nu : int, default 0
        The order of the derivative.

    Returns
    -------
    float, or tuple of floats for a curve and for a spline whose values are not real scalars
        The bits of the same call outside, in ``prange`` too, and whatever the caller's ``fastmath``. The hardest
        points, and degrees above 56, take the GIL and some microseconds.

    Examples
    --------
    >>> evaluate((1.0, -0.75, 0.5, -0.25, 0.0), 0.5 + 1001 * 2**-53)
    -5.490260019586604e-39
    """
    return value_of(borrowed(coeffs), s, nu)
