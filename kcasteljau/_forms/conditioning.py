"""Condition numbers and error bounds, from correctly rounded p(s) and p~(s) = sum of |b_j B_j(s)|."""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._compiler.cpu import HAS_FMA
from .._engine.blocks import Task
from .._engine.threads import Stop, check
from .._exact.floats import nearest
from . import rounded_values
from .polynomial_items import carried, exact, nonzero_coefficients, word_table
from .triangle_constants import growth, leading_constant

_SMALLEST = 5e-324
_SMALLEST_NORMAL = 2.0**-1022


def _size(n: int, polynomials: NDArray[Any], s: NDArray[Any], stop: Stop) -> NDArray[np.float64]:
    values = np.empty(s.shape)
    rounded_values.round_block(n, 0, polynomials, s, values, stop)
    return np.abs(values, out=values)


def _magnitudes(polynomials: NDArray[Any], outside: bool) -> NDArray[Any]:
    """Polynomials that equal p~ on [0, 1] or, up to sign, outside it, where the B_j alternate in sign."""
    if polynomials.dtype.hasobject:
        return np.frompyfunc(lambda p: p and p.magnitudes[outside], 1, 1)(polynomials)
    sizes = np.abs(polynomials, dtype=np.float64)
    if outside:
        sizes[..., 1::2] *= -1
    return sizes


def _all_terms_vanish(n: int, polynomials: NDArray[Any], s: NDArray[Any]) -> Any:
    """Where p~(s) is exactly zero, and not just too small for a float."""
    nonzero = nonzero_coefficients(polynomials, n)
    return ~nonzero.any(axis=-1) | ((s == 0) & ~nonzero[..., 0]) | ((s == 1) & ~nonzero[..., -1])


def condition_task(values: NDArray[Any], dtype: np.dtype[Any]) -> Task:
    n = values.shape[-1] - 1
    return Task(partial(_condition_block, n), carried(values), 2 * rounded_values.cost(n) + 4)


def _condition_block(n: int, polynomials: NDArray[Any], s: NDArray[Any], out: NDArray[Any], stop: Stop) -> None:
    s = s.astype(np.float64, copy=False)
    value = _size(n, polynomials, s, stop)
    outside = (s < 0) | (s > 1)
    magnitude = _size(n, _magnitudes(polynomials, False), np.where(outside, 0.0, s), stop)
    if outside.any():
        magnitude[outside] = _size(n, _magnitudes(polynomials, True), np.where(outside, s, 0.0), stop)[outside]
    out[...] = magnitude / value

    # The quotient of two correctly rounded normal floats is within 3 ulp. Others have lost digits.
    doubtful = (value < _SMALLEST_NORMAL) | (magnitude == np.inf)
    if not doubtful.any():
        return
    # A value that rounds to zero is at most 2^-1075, so this quotient overflows even if it is finite.
    infinite = (value == 0) & ((magnitude > 2.0**-50) | _all_terms_vanish(n, polynomials, s))
    out[infinite] = np.inf
    rows = np.broadcast_to(polynomials, s.shape + polynomials.shape[-1:])
    for index in zip(*np.nonzero(doubtful & ~infinite), strict=True):
        p = exact(rows[index])
        assert p is not None  # or its values would be NaN, which is not doubtful
        pair = p.magnitudes[int(outside[index])], p
        top, bottom = (abs(q.value(float(s[index]), partial(check, stop))[0]) for q in pair)
        check(stop)
        out[index] = nearest(top, bottom) if bottom else math.inf


def bound_task(values: NDArray[Any], dtype: np.dtype[Any], K: int) -> Task:
    n = values.shape[-1] - 1
    return Task(partial(_bound_block, n, K), carried(values), 2 * rounded_values.cost(n) + 8)


def _bound_block(n: int, K: int, polynomials: NDArray[Any], s: NDArray[Any], out: NDArray[Any], stop: Stop) -> None:
    """docs/error-analysis.md, "error_bound", derives each term."""
    info = np.finfo(out.dtype)
    precision = info.nmant + 1
    u = 2.0**-precision
    s = s.astype(np.float64, copy=False)
    outside = np.isfinite(s) & ((s < 0) | (s > 1))
    inside = np.where(outside, 0.0, s)
    value = _size(n, polynomials, inside, stop) + _SMALLEST
    magnitude = _size(n, _magnitudes(polynomials, False), inside, stop) + _SMALLEST

    # u^K alone can underflow where the product does not, so the exponents are added last.
    fraction, exponent = math.frexp(leading_constant(n, K) + 6 * (n + 1) * (2 * K - 2) ** K / 2 ** (precision - 1))
    bound = np.ldexp(fraction * magnitude, exponent - precision * K)
    if K > 1:
        bound += (u + 16 * K * K * u * u) * value
    bound *= growth(n, K, u) * (1 + 2.0**-10)
    bound += 40 * K * (n + 1) * float(info.smallest_subnormal)

    largest = np.abs(word_table(polynomials, n, 1)[..., 0, :], dtype=np.float64).max(axis=-1)
    headroom = 1.0 if HAS_FMA else 2.0 ** (precision // 2 + 2)
    overflows = largest * (headroom * growth(n, K, u) ** 2) >= info.max
    bound[_all_terms_vanish(n, polynomials, s)] = 0.0
    bound[outside | overflows] = np.inf
    bound[np.isnan(value)] = np.nan
    out[...] = bound
