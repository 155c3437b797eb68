"""Public functions for the correctly rounded value, and for how hard it is to get."""

from functools import lru_cache
from typing import SupportsIndex

from ._arrays.annotations import Coefficients, Out, Points, Result, array_function
from ._arrays.dispatch import apply
from ._arrays.numbers import integer
from ._arrays.stated_basis import power_coefficients
from ._engine.form import Form
from ._exact.polynomial import Polynomial
from ._exact.power_polynomial import PowerPolynomial
from ._forms.coefficient_arrays import OfCoefficients
from ._forms.conditioning import Condition, ErrorBound
from ._forms.polynomial_items import Basis
from ._forms.rounded_values import Rounded
from ._runtime.limits import MAX_K


@lru_cache(maxsize=64)
def value_form(nu: int, basis: Basis = Polynomial) -> Form:
    return OfCoefficients(Rounded(nu, basis), basis=basis)


@array_function
def evaluate(
    coeffs: Coefficients,
    s: Points,
    *,
    nu: SupportsIndex = 0,
    axis: int = -1,
    out: Out = None,
    workers: int | None = None,
) -> Result:
    """The exact value of a Bernstein polynomial, or of a derivative, rounded once to nearest even.

    Parameters
    ----------
    coeffs : array_like
        b_0..b_n, so that p(0) = b_0. Ints, Fractions and Decimals count as the exact numbers they are.
        Complex coefficients are evaluated part by part. A ``numpy.poly1d`` or ``numpy.polynomial.Polynomial``
        is the polynomial in x that it stands for.
    s : array_like
        Real points. They broadcast against the other axes of `coeffs`, and may lie outside [0, 1].
    nu : int, default 0
        The order of the derivative.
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
    """
    if (a := power_coefficients(coeffs)) is not None:
        return apply(value_form(integer("nu", nu, 0), PowerPolynomial), a, s, axis, out, workers)
    return apply(value_form(integer("nu", nu, 0)), coeffs, s, axis, out, workers)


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
    form = OfCoefficients(ErrorBound(integer("K", K, 1, MAX_K)), takes_complex=False)
    return apply(form, coeffs, s, axis, out, workers)
