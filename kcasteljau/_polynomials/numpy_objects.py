"""NumPy's polynomial objects in the power basis, as the polynomials in x that they stand for."""

import math
import sys
from dataclasses import dataclass
from fractions import Fraction
from numbers import Complex
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays.numbers import finite_sequence, real_and_imaginary
from .._arrays.rules import check_degree
from .._exact.floats import all_finite
from .._exact.power import substituted
from .._runtime.float_mode import in_default_mode

_BARE = frozenset({np.ndarray, list, tuple})


@Complex.register
@dataclass(frozen=True)
class _ExactComplex:
    real: Fraction | float
    imag: Fraction | float


def power_coefficients(given: Any) -> NDArray[Any] | None:
    """The exact coefficients of x^0, x^1 and so on; None unless this is a `poly1d` or a `Polynomial`."""
    if type(given) in _BARE:
        return None
    if isinstance(given, np.poly1d):
        return given.coeffs[::-1]
    if (module := sys.modules.get("numpy.polynomial")) and isinstance(given, module.Polynomial):
        return _expanded(given) if has_own_variable(given) else given.coef
    return None


@in_default_mode
def has_own_variable(polynomial: Any) -> bool:
    """Whether its stored coefficients are not those in x."""
    if isinstance(polynomial, np.poly1d):
        return False
    domain, window = polynomial.domain.tolist(), polynomial.window.tolist()
    return domain != window or domain[0] == domain[1]


@in_default_mode
def _expanded(polynomial: Any) -> NDArray[Any]:
    (low, high), (start, end) = (
        map(Fraction, finite_sequence(f"the polynomial's {name}", getattr(polynomial, name)).tolist())
        for name in ("domain", "window")
    )
    if low == high:
        raise ValueError(f"the polynomial's domain must be two different numbers, got {polynomial.domain}")
    check_degree("coeffs", len(polynomial.coef))
    scale = (end - start) / (high - low)

    def in_x(a: list[Any]) -> list[Any]:
        return substituted(a, start - scale * low, scale) if all_finite(a) else [math.nan] * len(a)

    real, *imaginary = (in_x(part.tolist()) for part in real_and_imaginary("coeffs", polynomial.coef))
    return np.array(list(map(_ExactComplex, real, *imaginary)) if imaginary else real, object)
