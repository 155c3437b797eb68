"""`jit.evaluate`: the correctly rounded value at a single point, for users' own compiled code."""

import math
from typing import Any

import numpy as np
from numba import njit, objmode

from .._arithmetic.arguments import check_length, converted, two_words, working_zero
from .._arithmetic.binomials import BINOMIALS, MAX_TABLED_DEGREE
from .._arithmetic.rounding import round_enclosure, round_tie, true_degree, word_granularity
from .._compiler.decorators import Array, for_users, inline
from .._simd.grid import reshaped, stack_row
from .._simd.lanes import like
from .._simd.views import view_of
from . import api
from .kernels.horner import bernstein_variable, enclose_horner
from .kernels.multiword_horner import WORDS, enclose_multiword

_CELLS = 3 * (MAX_TABLED_DEGREE + 1)


@njit(fastmath=False, error_model="numpy")
def _hard_point(words: Any, rows: int, n: int, factors: Array, s: float, enclosure: Any, single: bool) -> float:
    """Zeros and ties, then multiword Horner; or NaN. Row 2 of `words` is scratch."""
    granularity = word_granularity(words, 2, n, 0.0)
    degree = true_degree(reshaped(words, 2 * (n + 1), n + 1), words, n, granularity[0])
    for K in range(2, WORDS + 1):
        if K > 2:
            enclosure = enclose_multiword(K, words, rows, n, factors, True, s)
        result = round_tie(round_enclosure(enclosure, single), enclosure, single, granularity, degree, s)
        if result == result:
            break
    return result


@inline
def _compiled(coeffs: Array, s: float, single: bool) -> float:
    """The value, or NaN where compiled code cannot tell."""
    n, rows = len(coeffs) - 1, 1
    words = reshaped(stack_row(0.0, _CELLS), 0, n + 1)
    for j in range(n + 1):
        words[0, j], words[1, j] = two_words(coeffs[j], 0.0)
        rows = 2 if words[1, j] != 0 else rows
    factors = view_of(BINOMIALS[n : n + 1])
    enclosure = enclose_horner(words, rows, n, factors, bernstein_variable(n, s))
    result = round_enclosure(enclosure, single)
    return result if result == result else _hard_point(words, rows, n, factors, s, enclosure, single)


def in_python(coeffs: Any, s: float, single: bool) -> float:
    """Users' caches may hold calls of this, by name."""
    dtype = np.float32 if single else np.float64
    return float(api.evaluate(np.asarray(coeffs, dtype) if single else coeffs, dtype(s), workers=1))


@njit(fastmath=False)
def _with_the_gil(coeffs: Array, s: float, single: bool) -> float:
    with objmode(value="float64"):
        value = in_python(coeffs, s, single)
    return value


def _uncompiled(coeffs: Any, s: float) -> float:
    if np.ndim(coeffs) != 1 or np.ndim(s):
        raise TypeError("jit.evaluate takes one polynomial and one point")
    return api.evaluate(coeffs, np.asarray(s)).item()


@for_users("jit", _uncompiled, nogil=True)
def evaluate(coeffs: Array, s: float) -> float:
    """The correctly rounded value of one polynomial at one point, callable inside ``@njit`` code.

    Parameters
    ----------
    coeffs : 1-D array or tuple of real numbers
        Bernstein coefficients b_0..b_n.
    s : float

    Returns
    -------
    float
        The bits of `kcasteljau.evaluate`, in ``prange`` too, and whatever the caller's ``fastmath``. The hardest
        points, and degrees above 56, take the GIL and some microseconds.

    Examples
    --------
    >>> evaluate((1.0, -0.75, 0.5, -0.25, 0.0), 0.5 + 1001 * 2**-53)
    -5.490260019586604e-39
    """
    check_length(len(coeffs))
    zero = working_zero(coeffs, s)
    point, single = np.float64(converted(s, zero)), isinstance(zero, np.float32)
    if not math.isfinite(point):
        return like(zero, math.nan)
    value = _compiled(coeffs, point, single) if len(coeffs) <= len(BINOMIALS) else math.nan
    if value != value:
        for j in range(len(coeffs)):
            if not math.isfinite(coeffs[j]):
                return like(zero, math.nan)
        value = _with_the_gil(coeffs, point, single)
    return like(zero, value)
