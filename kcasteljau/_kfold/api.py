"""The K-fold algorithms, `horner`, `condition_number` and `error_bound`."""

from functools import cache
from typing import SupportsIndex

from .._arrays.annotations import Coefficients, Out, Points, Result, array_function, power_function, word_function
from .._arrays.dispatch import apply
from .._arrays.numbers import integer
from .._polynomials.api import value_signature
from .._polynomials.bases import POWER
from .._polynomials.numpy_objects import stated_basis
from .._polynomials.signature import OfCoefficients
from .._runtime.limits import MAX_K
from .conditioning import Condition, ErrorBound
from .k_fold import Compensated


@cache
def _signature(K: int, fold: int | None, is_horner: bool = False) -> OfCoefficients:
    form = Compensated(K, fold, is_horner)
    if is_horner:
        return OfCoefficients(form, "x", basis=POWER)
    return OfCoefficients(form) if fold else OfCoefficients(form, "s", (K,), ("word",))


@array_function
def de_casteljau(
    coeffs: Coefficients, s: Points, *, axis: int = -1, out: Out = None, workers: int | None = None
) -> Result:
    """The paper's DeCasteljau, bit for bit: plain floating point, and noise near a multiple root.

    The arguments and the result are as for `evaluate`.

    Examples
    --------
    >>> de_casteljau([1, 2, 1], [0.0, 0.5])
    array([1. , 1.5])
    """
    return apply(_signature(1, 1), coeffs, s, axis, out, workers)


@array_function
def comp_de_casteljau(
    coeffs: Coefficients, s: Points, *, axis: int = -1, out: Out = None, workers: int | None = None
) -> Result:
    """The paper's CompDeCasteljau, bit for bit: fully accurate up to a condition number of about 1/u.

    The arguments and the result are as for `evaluate`.

    Examples
    --------
    >>> comp_de_casteljau([-1, 1, -1, 1], 0.5 + 2**-20) == 2**-57
    np.True_
    """
    return apply(_signature(2, 1), coeffs, s, axis, out, workers)


@array_function
def comp_de_casteljau_k(
    coeffs: Coefficients, s: Points, K: SupportsIndex, *, axis: int = -1, out: Out = None, workers: int | None = None
) -> Result:
    """The paper's CompDeCasteljauK with its final SumK, bit for bit.

    Parameters
    ----------
    coeffs, s, axis, out, workers
        As for `evaluate`.
    K : int
        From 1 to 64. The result is as accurate as de Casteljau's algorithm in K times the working
        precision, rounded back. K = 1 is `de_casteljau`.

    Returns
    -------
    scalar or array
        Within `error_bound` of p(s).

    Examples
    --------
    >>> p, s = [1, -0.75, 0.5, -0.25, 0], 0.5 + 1001 * 2**-53
    >>> comp_de_casteljau_k(p, s, 2), comp_de_casteljau_k(p, s, 3)
    (np.float64(0.0), np.float64(-5.490260019586604e-39))
    """
    count = integer("K", K, 1, MAX_K)
    return apply(_signature(count, count), coeffs, s, axis, out, workers)


@word_function
def error_groups(
    coeffs: Coefficients, s: Points, K: SupportsIndex, *, axis: int = -1, out: Out = None, workers: int | None = None
) -> Result:
    """The K words that `comp_de_casteljau_k` sums, on a new last axis, leading word first.

    The arguments are as for `comp_de_casteljau_k`.

    Examples
    --------
    >>> error_groups([1, -0.75, 0.5, -0.25, 0], 0.5 + 1001 * 2**-53, 2) * 2**53
    array([ 0.0625, -0.0625])
    """
    return apply(_signature(integer("K", K, 1, MAX_K), None), coeffs, s, axis, out, workers)


@power_function
def horner(
    coeffs: Coefficients,
    x: Points,
    K: SupportsIndex | None = 1,
    *,
    axis: int = -1,
    out: Out = None,
    workers: int | None = None,
) -> Result:
    """Evaluate in the power basis: correctly rounded, or as Horner's scheme would in K times the working precision.

    Parameters
    ----------
    coeffs : array_like, numpy.poly1d or numpy.polynomial.Polynomial
        a_0..a_n, lowest degree first, or the polynomial in x that the object stands for. One whose domain is
        not its window has no stored coefficients in x to run the scheme on, and is correctly rounded at any K.
    x : array_like
    K : int or None, default 1
        From 1 to 64. K = 1 is the plain scheme. None gives the exact value rounded once, at any finite x.
    axis, out, workers
        As for `evaluate`.

    Returns
    -------
    scalar or array
        Absent underflow and overflow, within ``(u + 16 K^2 u^2) |p(x)| + 2 g^K sum(|a_j x^j|)`` of p(x),
        where u is the unit roundoff, ``g = m u / (1 - m u)`` and ``m = 2n + 2K``.

    Examples
    --------
    >>> horner([-1, 3, -3, 1], 1 + 2**-30), horner([-1, 3, -3, 1], 1 + 2**-30, K=2) == 2**-90
    (np.float64(0.0), np.True_)
    >>> horner([-1, 3, -3, 1], 1.00001, K=None)
    np.float64(1.0000000000196536e-15)
    """
    count = None if K is None else integer("K", K, 1, MAX_K)
    coeffs, basis = stated_basis(coeffs) or (coeffs, POWER)
    signature = value_signature(0, basis) if count is None or basis is not POWER else _signature(count, count, True)
    return apply(signature, coeffs, x, axis, out, workers)


@array_function
def condition_number(
    coeffs: Coefficients, s: Points, *, axis: int = -1, out: Out = None, workers: int | None = None
) -> Result:
    """The sum of ``|b_j B_j(s)|`` over ``|p(s)|``, within 4 ulp; inf where p(s) is zero.

    The arguments are as for `evaluate`, but the coefficients must be real.

    Examples
    --------
    >>> condition_number([-1, 1], [0.0, 0.375, 0.5])
    array([ 1.,  4., inf])
    """
    return apply(OfCoefficients(Condition(), takes_complex=False), coeffs, s, axis, out, workers)


@array_function
def error_bound(
    coeffs: Coefficients, s: Points, K: SupportsIndex, *, axis: int = -1, out: Out = None, workers: int | None = None
) -> Result:
    """A bound on the absolute error of `comp_de_casteljau_k` that always holds, underflow included.

    The arguments are as for `comp_de_casteljau_k`, but the coefficients must be real. The bound is inf
    outside [0, 1], and where the coefficients are so large that the algorithm might overflow.

    Examples
    --------
    >>> print(f"{error_bound([1, -0.75, 0.5, -0.25, 0], 0.5 + 1001 * 2**-53, 3):.0e}")
    1e-45
    """
    signature = OfCoefficients(ErrorBound(integer("K", K, 1, MAX_K)), may_round_out=False, takes_complex=False)
    return apply(signature, coeffs, s, axis, out, workers)
