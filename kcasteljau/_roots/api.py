"""`roots` and `Roots`."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays.annotations import Coefficients, Points
from .._arrays.dispatch import adaptable, apply
from .._arrays.last_axis import map_rows
from .._arrays.numbers import finite_reals, real_points
from .._arrays.rules import check_degree, coefficient_axis, is_weak
from .._polynomials.bases import BERNSTEIN, POWER, Basis
from .._polynomials.numpy_objects import stated_basis
from .._runtime.float_mode import in_default_mode
from .._runtime.limits import MAX_ROOTS_DEGREE
from .root_lists import NO_LIST, RootLists, RootSignature, multiplicities_of, values_of

_ZERO = np.zeros(())


@lru_cache(maxsize=64)
def _signature(n: int, basis: Basis) -> RootSignature:
    return RootSignature(RootLists(n, basis), "y", (2 * max(n, 1),), ("root",), basis=basis)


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
def roots(coeffs: Coefficients, y: Points = 0, *, axis: int = -1, workers: int | None = None) -> Roots:
    """Every s in [0, 1] where the polynomial, exactly as given, equals y: none missed, none invented.

    Parameters
    ----------
    coeffs : array_like
        Real Bernstein coefficients, of degree at most 200. For a ``numpy.poly1d`` or
        ``numpy.polynomial.Polynomial``, the result has every real root in x.
    y : array_like, default 0
        It is subtracted exactly, and broadcasts against the other axes of `coeffs`.
    axis, workers
        As for `evaluate`.

    Returns
    -------
    values : ndarray of float64
        The float nearest to each distinct root, ascending. Two roots that round alike appear twice.
    multiplicities : ndarray of int
        For one polynomial and one y, both are as long as the list. Otherwise they have a last axis of length
        max(n, 1), padded with NaN and 0. The first multiplicity is then -1 where p = y everywhere, or the input is
        NaN or inf; for one polynomial and one y, that is a ValueError.

    Examples
    --------
    >>> roots([-27, 9, -3, 1])
    Roots(values=array([0.75]), multiplicities=array([3]))
    >>> roots([0, 2, 0], [0.75, 1, 2]).values
    array([[0.25, 0.75],
           [0.5 ,  nan],
           [ nan,  nan]])
    """
    data, basis = stated_basis(coeffs) or (coeffs, BERNSTEIN)
    data, targets = adaptable("coeffs", data), adaptable("y", y)
    if getattr(data, "ndim", 0) == 1 and not getattr(targets, "ndim", 0):
        return _one_list(finite_reals("coeffs", data), targets, basis, axis, workers)
    length = np.shape(data)[coefficient_axis(np.shape(data), axis)]
    if not isinstance(length, int):
        raise ValueError("coeffs has an unknown number of coefficients; let Dask compute its chunk sizes first")
    check_degree("coeffs", length, MAX_ROOTS_DEGREE)
    # As an array, y is not narrowed to float32: the roots are float64 whatever the coefficients are.
    targets = real_points("y", y).astype(np.float64) if is_weak(y) else targets
    lists = apply(_signature(length - 1, basis), data, targets, axis, None, workers)
    return Roots(map_rows(lists, values_of), map_rows(lists, multiplicities_of))


def _one_list(coefficients: NDArray[Any], y: Any, basis: Basis, axis: int, workers: int | None) -> Roots:
    check_degree("coeffs", len(coefficients), MAX_ROOTS_DEGREE)
    level = _ZERO if type(y) is int and not y else finite_reals("y", y)
    if level.dtype.hasobject:
        coefficients, level = np.array(basis.polynomial.of(coefficients.tolist()).less(level.item()).fractions()), _ZERO
        basis = basis if basis is BERNSTEIN else POWER
    lists = apply(_signature(len(coefficients) - 1, basis), coefficients, level, axis, None, workers)
    counts = multiplicities_of(lists)
    if counts[0] == NO_LIST:
        what = "the zero polynomial" if y == 0 else "equal to y everywhere"
        raise ValueError(f"coeffs is {what}, so every s is a root")
    length = np.count_nonzero(counts)
    return Roots(values_of(lists)[:length].copy(), counts[:length].copy())
