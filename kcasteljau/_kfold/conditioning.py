"""Condition numbers and error bounds, from correctly rounded p(s) and p~(s) = sum of |b_j B_j(s)|."""

import math
from functools import lru_cache
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._compiler.cpu import HAS_FMA
from .._engine.form import Form
from .._exact.bernstein import Bernstein
from .._exact.floats import nearest
from .._polynomials.evaluate import BernsteinValues
from .._polynomials.tables import as_polynomial, nonzero_coefficients, word_table
from .._runtime.stopping import poll

_VALUE = BernsteinValues()
_SMALLEST = 5e-324
_SMALLEST_NORMAL = 2.0**-1022


def _size(polynomials: NDArray[Any], s: NDArray[Any]) -> NDArray[np.float64]:
    values = np.empty(s.shape)
    _VALUE.fill(polynomials[..., None, :], s, values[..., None])
    return np.abs(values, out=values)


def _magnitudes(polynomials: NDArray[Any], outside: bool) -> NDArray[Any]:
    """Polynomials that equal p~ on [0, 1] or, up to sign, outside it, where the B_j alternate in sign."""
    if polynomials.dtype.hasobject:
        sizes = np.frompyfunc(lambda p: p and p.magnitudes[outside], 1, 1)(polynomials[..., :1])
        return np.broadcast_to(sizes, polynomials.shape)
    sizes = np.abs(polynomials, dtype=np.float64)
    if outside:
        sizes[..., 1::2] *= -1
    return sizes


def _all_terms_vanish(polynomials: NDArray[Any], s: NDArray[Any]) -> Any:
    """Where p~(s) is exactly zero, and not just too small for a float."""
    nonzero = nonzero_coefficients(polynomials)
    return ~nonzero.any(axis=-1) | ((s == 0) & ~nonzero[..., 0]) | ((s == 1) & ~nonzero[..., -1])


class _FromTwoValues(Form):
    """Both routes are those of the two values."""

    kernels = _VALUE.kernels

    def cost(self, coeffs: NDArray[Any]) -> float:
        return 2 * _VALUE.cost(coeffs) + 6

    def exact_cost(self, coeffs: NDArray[Any]) -> float:
        return 2 * _VALUE.exact_cost(coeffs)


class Condition(_FromTwoValues):
    @np.errstate(all="ignore")
    def fill(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> None:
        polynomials, s, out = coeffs[..., 0, :], points.astype(np.float64, copy=False), out[..., 0]
        value = _size(polynomials, s)
        outside = (s < 0) | (s > 1)
        magnitude = _size(_magnitudes(polynomials, False), np.where(outside, 0.0, s))
        if outside.any():
            magnitude[outside] = _size(_magnitudes(polynomials, True), np.where(outside, s, 0.0))[outside]
        out[...] = magnitude / value

        # The quotient of two correctly rounded normal floats is within 3 ulp. Others have lost digits.
        doubtful = (value < _SMALLEST_NORMAL) | (magnitude == np.inf)
        if not doubtful.any():
            return
        # A value that rounds to zero is at most 2^-1075, so this quotient overflows even if it is finite.
        infinite = (value == 0) & ((magnitude > 2.0**-50) | _all_terms_vanish(polynomials, s))
        out[infinite] = np.inf
        rows = np.broadcast_to(polynomials, s.shape + polynomials.shape[-1:])
        for index in zip(*np.nonzero(doubtful & ~infinite), strict=True):
            p = as_polynomial(rows[index], Bernstein)
            assert p is not None  # or its values would be NaN, which is not doubtful
            pair = p.magnitudes[int(outside[index])], p
            top, bottom = (abs(q.value(float(s[index]))[0]) for q in pair)
            poll()
            out[index] = nearest(top, bottom) if bottom else math.inf


class ErrorBound(_FromTwoValues):
    def __init__(self, K: int) -> None:
        self.K = K

    @np.errstate(all="ignore")
    def fill(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> None:
        """docs/error-analysis.md, "error_bound", derives each term."""
        polynomials, s, out = coeffs[..., 0, :], points.astype(np.float64, copy=False), out[..., 0]
        K, n, info = self.K, polynomials.shape[-1] - 1, np.finfo(out.dtype)
        precision = info.nmant + 1
        u = 2.0**-precision
        outside = np.isfinite(s) & ((s < 0) | (s > 1))
        inside = np.where(outside, 0.0, s)
        value = _size(polynomials, inside) + _SMALLEST
        magnitude = _size(_magnitudes(polynomials, False), inside) + _SMALLEST

        # u^K alone can underflow where the product does not, so the exponents are added last.
        fraction, exponent = math.frexp(leading_constant(n, K) + 6 * (n + 1) * (2 * K - 2) ** K / 2 ** (precision - 1))
        bound = np.ldexp(fraction * magnitude, exponent - precision * K)
        if K > 1:
            bound += (u + 16 * K * K * u * u) * value
        bound *= growth(n, K, u) * (1 + 2.0**-10)
        bound += 40 * K * (n + 1) * float(info.smallest_subnormal)

        largest = np.abs(word_table(polynomials, 1)[..., 0, :], dtype=np.float64).max(axis=-1)
        headroom = 1.0 if HAS_FMA else 2.0 ** (precision // 2 + 2)
        overflows = largest * (headroom * growth(n, K, u) ** 2) >= info.max
        bound[_all_terms_vanish(polynomials, s)] = 0.0
        bound[outside | overflows] = np.inf
        bound[np.isnan(value)] = np.nan
        out[...] = bound


@lru_cache(maxsize=256)
def leading_constant(n: int, K: int) -> int:
    """The paper's q_K(n), but with q_F(0) = 1, not 0, to allow for coefficients given in several words."""
    q, r = [1] * (n + 1), [0] * n
    for F in range(K):
        r = [3 * before + 5 * F * same for before, same in zip(q, r, strict=False)]
        q = list(accumulate(r, initial=1))
    return q[n]


def growth(n: int, K: int, u: float) -> float:
    """At least (1 + u)^(3n + 5K(K + 1)/2 + 1), which covers every term of higher order."""
    return math.nextafter(1 + 2 * (3 * n + 5 * K * (K + 1) // 2 + 1) * u, math.inf)
