"""`evaluate`, `from_power` and `from_roots`."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, SupportsIndex

from .._arrays.annotations import Coefficients, Number, Out, Points, Result, array_function
from .._arrays.containers import within_limit
from .._arrays.dispatch import apply
from .._arrays.libraries import type_name
from .._arrays.numbers import finite_sequence, integer
from .._arrays.rules import check_degree
from .._runtime.float_mode import in_default_mode
from . import conversions
from .bases import BERNSTEIN, Basis, named_basis
from .numpy_objects import in_powers, stated_basis
from .signature import OfCoefficients


@lru_cache(maxsize=64)
def value_signature(nu: int, basis: Basis = BERNSTEIN) -> OfCoefficients:
    return OfCoefficients(basis.values(nu), basis.point_name, basis=basis)


@array_function
def evaluate(
    coeffs: Coefficients,
    s: Points,
    *,
    nu: SupportsIndex = 0,
    basis: str | Sequence[Any] | None = None,
    axis: int = -1,
    out: Out = None,
    workers: int | None = None,
) -> Result:
    """The exact value of a polynomial or series, or of a derivative, rounded once to nearest even.

    Parameters
    ----------
    coeffs : array_like
        b_0..b_n, so that p(0) = b_0. Ints, Fractions and Decimals count as the exact numbers they are.
        Complex coefficients are evaluated part by part. A ``numpy.poly1d`` or a series of ``numpy.polynomial``
        is the polynomial in x that it stands for.
    s : array_like
        Real points. They broadcast against the other axes of `coeffs`, and may lie outside [0, 1].
    nu : int, default 0
        The order of the derivative.
    basis : str or tuple, optional
        That of bare coefficients, lowest degree first: "bernstein" (the default), "power", "chebyshev", "legendre",
        "laguerre", "hermite" or "hermite_e", as in ``numpy.polynomial``; or ``("jacobi", alpha, beta)`` or
        ``("gegenbauer", lam)``, as in ``scipy.special``.
    axis : int, default -1
        The axis of `coeffs` that holds the coefficients.
    out : ndarray, optional
        Receives the result. It may be `s`.
    workers : int, optional
        The most threads to use. By default, one for each CPU that this process may run on.

    Returns
    -------
    scalar or array
        Float32 if NumPy would promote `coeffs` and `s` to that or less, and otherwise float64. NaN where
        the point or a coefficient is NaN or inf.

    Examples
    --------
    >>> evaluate([1, -0.75, 0.5, -0.25, 0], 0.5 + 1001 * 2**-53)
    np.float64(-5.490260019586604e-39)
    >>> evaluate([0, 0, 1], [0.25, 0.5], nu=1)
    array([0.5, 1. ])
    >>> evaluate([0, 0, 0, 1], 0.5, basis="chebyshev")
    np.float64(-1.0)
    """
    if (stated := stated_basis(coeffs)) and basis is not None:
        raise TypeError(f"basis cannot be given for a {type_name(coeffs)}, which states its own; leave it out")
    data, chosen = stated or (coeffs, BERNSTEIN if basis is None else named_basis(basis))
    return apply(value_signature(integer("nu", nu, 0), chosen), data, s, axis, out, workers)


def _fractions(name: str, given: Any) -> list[Fraction]:
    return [Fraction(value) for value in finite_sequence(name, within_limit(name, given)).tolist()]


@in_default_mode
def from_power(a: Coefficients, domain: Sequence[Number] = (0, 1)) -> list[Fraction]:
    """The exact Bernstein coefficients of a polynomial in the power basis.

    Parameters
    ----------
    a : sequence of real numbers, numpy.poly1d or numpy.polynomial.Polynomial
        a_0..a_n, lowest degree first, or the polynomial in x that the object stands for. The degree is kept
        even if a_n is zero.
    domain : (low, high), default (0, 1)
        s in [0, 1] stands for x = low + (high - low) s. The ends must differ.

    Returns
    -------
    list of Fraction

    Examples
    --------
    >>> from_power([0, 0, 1], domain=(1, 3))
    [Fraction(1, 1), Fraction(3, 1), Fraction(9, 1)]
    """
    ends = _fractions("domain", domain)
    if len(ends) != 2 or ends[0] == ends[1]:
        raise ValueError(f"domain must be two different numbers, got {domain!r}")
    coefficients = _fractions("a", in_powers("a", *stated) if (stated := stated_basis(a)) else a)
    check_degree("a", len(coefficients))
    return conversions.from_power(coefficients, *ends)


@in_default_mode
def from_roots(r: Coefficients) -> list[Fraction]:
    """The exact Bernstein coefficients of the product of ``s - root``.

    Parameters
    ----------
    r : sequence of real numbers
        The roots, each as often as its multiplicity. No roots give the constant 1.

    Returns
    -------
    list of Fraction

    Examples
    --------
    >>> from_roots([Fraction(1, 3), 1])
    [Fraction(1, 3), Fraction(-1, 3), Fraction(0, 1)]
    """
    roots = _fractions("r", r)
    check_degree("the polynomial with roots r", len(roots) + 1)
    return conversions.from_roots(roots)
