"""NumPy's polynomial objects, as the polynomials in x that they stand for."""

from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays.libraries import is_from, type_name
from .._arrays.numbers import finite_sequence
from .._arrays.rules import check_degree
from .._exact.series import Series
from .._runtime.dtypes import FLOAT64
from .._runtime.float_mode import in_default_mode
from .._runtime.warnings import warn
from .bases import POWER, Basis, named_basis, series_basis

_BARE = frozenset({np.ndarray, list, tuple})
_FAMILIES = {
    "Polynomial": "power",
    "Chebyshev": "chebyshev",
    "Legendre": "legendre",
    "Laguerre": "laguerre",
    "Hermite": "hermite",
    "HermiteE": "hermite_e",
}


def stated_basis(given: Any) -> tuple[NDArray[Any], Basis] | None:
    """Its coefficients, lowest degree first, and their basis; None unless it is one of NumPy's polynomials."""
    if type(given) in _BARE:
        return None
    if isinstance(given, np.poly1d):
        _check_call(given, np.poly1d, "numpy.poly1d(p.coeffs)")
        return given.coeffs[::-1], POWER
    if (family := _FAMILIES.get(type(given).__name__)) and type(given).__module__.startswith("numpy.polynomial."):
        return given.coef, _basis(given, family)
    for name, family in _FAMILIES.items():
        if is_from(given, "numpy.polynomial", name):
            _check_call(given, getattr(np.polynomial, name), f"numpy.polynomial.{name}(p.coef, p.domain, p.window)")
            return given.coef, _basis(given, family)
    return None


def _check_call(given: Any, base: Any, plain: str) -> None:
    """SciPy's `orthopoly1d` is such a subclass, unless arithmetic has made it forget its own function."""
    if type(given).__call__ is not base.__call__ and getattr(given, "_eval_func", True):
        warn(
            f"a {type_name(given)} is not the polynomial that its coefficients give: they may be rounded, and its own "
            "call does not use them. Pass a series, which is exact: numpy.polynomial.Legendre.basis(n), or "
            'evaluate([0] * n + [1], x, basis=("jacobi", alpha, beta)); '
            f"or {plain} if you mean those coefficients."
        )


def _basis(polynomial: Any, family: str) -> Basis:
    domain, window = polynomial.domain, polynomial.window
    if domain.dtype is FLOAT64 and window.dtype is FLOAT64:
        return _basis_of_floats(family, domain.tobytes() + window.tobytes())
    return _mapped(family, domain, window)


@lru_cache(maxsize=64)
def _basis_of_floats(family: str, ends: bytes) -> Basis:
    return _mapped(family, *np.frombuffer(ends).reshape(2, -1))


@in_default_mode
def _mapped(family: str, domain: NDArray[Any], window: NDArray[Any]) -> Basis:
    if domain.tolist() == window.tolist() and domain[0] != domain[1]:
        return named_basis(family)
    low, high = map(Fraction, finite_sequence("the polynomial's domain", domain).tolist())
    start, end = map(Fraction, finite_sequence("the polynomial's window", window).tolist())
    if low == high:
        raise ValueError(f"the polynomial's domain must be two different numbers, got {domain}")
    scale = (end - start) / (high - low)
    return series_basis(Series(family, (), start - scale * low, scale))


def in_powers(name: str, coefficients: NDArray[Any], basis: Basis) -> NDArray[Any]:
    """The coefficients of x^0, x^1 and so on, for one finite and real polynomial."""
    check_degree(name, len(coefficients))
    if basis is POWER:
        return coefficients
    return np.array(basis.polynomial.of(finite_sequence(name, coefficients).tolist()).fractions())
