"""Public functions that make exact Bernstein coefficients."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ._arrays.annotations import Coefficients, Number
from ._arrays.numbers import finite_sequence
from ._arrays.rules import check_degree
from ._arrays.stated_basis import power_coefficients
from ._exact import basis_change
from ._runtime.float_mode import in_default_mode


def _fractions(name: str, given: Any) -> list[Fraction]:
    return [Fraction(value) for value in finite_sequence(name, given).tolist()]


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
    stated = power_coefficients(a)
    coefficients, ends = _fractions("a", a if stated is None else stated), _fractions("domain", domain)
    check_degree("a", len(coefficients))
    if len(ends) != 2 or ends[0] == ends[1]:
        raise ValueError(f"domain must be two different numbers, got {domain!r}")
    return basis_change.from_power(coefficients, *ends)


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
    return basis_change.from_roots(roots)
