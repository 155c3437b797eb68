"""The public root finder."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arrays.numbers import finite_sequence
from ._arrays.rules import check_degree
from ._arrays.stated_basis import power_coefficients
from ._exact.algebraic import real_roots
from ._exact.polynomial import common_denominator
from ._float_mode import in_default_mode
from ._forms.root_lists import all_roots
from ._typing import Coefficients

MAX_ROOTS_DEGREE = 200


class Roots(NamedTuple):
    """What `roots` returns: the float nearest to each root, and how often it counts.

    Examples
    --------
    >>> values, multiplicities = roots([1, -1, 1])
    >>> values, multiplicities
    (array([0.5]), array([2]))
    """

    values: NDArray[np.float64]
    multiplicities: NDArray[np.intp]


@in_default_mode
def roots(coeffs: Coefficients) -> Roots:
    """Every real root in [0, 1] of the polynomial exactly as given: none missed, none invented.

    Parameters
    ----------
    coeffs : sequence of real numbers
        Finite Bernstein coefficients of one polynomial of degree at most 200, not all zero. For a
        ``numpy.poly1d`` or ``numpy.polynomial.Polynomial``, the result has every real root in x.

    Returns
    -------
    values : ndarray of float64
        The float nearest to each distinct root, ascending. Two roots that round alike appear twice.
    multiplicities : ndarray of int

    Examples
    --------
    >>> roots([-27, 9, -3, 1])
    Roots(values=array([0.75]), multiplicities=array([3]))
    """
    stated = power_coefficients(coeffs)
    coefficients = finite_sequence("coeffs", coeffs if stated is None else stated)
    check_degree("coeffs", coefficients.size, MAX_ROOTS_DEGREE)
    if not np.count_nonzero(coefficients):
        raise ValueError("coeffs is the zero polynomial, so every s is a root")
    found = all_roots(coefficients) if stated is None else real_roots(common_denominator(coefficients.tolist())[0])
    return Roots(np.array([value for value, _ in found], np.float64), np.array([count for _, count in found], np.intp))
