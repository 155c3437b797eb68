"""`eft`: the error-free transformations on real scalars of any type, from Python or `@njit`."""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from .._compiler.decorators import Array, for_users
from . import error_free
from .arguments import converted, whole, working_zero

_public = for_users("eft")


@_public
def two_sum(a: float, b: float) -> tuple[float, float]:
    """The rounded sum and its exact error, unless the sum, or a term, is at the edge of overflow.

    Examples
    --------
    >>> two_sum(1.0, 2.0**-60) == (1.0, 2.0**-60)
    True
    """
    zero = working_zero(a, b)
    return error_free.two_sum(converted(a, zero), converted(b, zero))


@_public
def split(a: float) -> tuple[float, float]:
    """Two floats of half the precision that add up to `a`. It overflows from 2^996 (float32: 2^115).

    Examples
    --------
    >>> split(1 + 2.0**-40) == (1.0, 2.0**-40)
    True
    """
    return error_free.split(converted(a, working_zero(a, a)))


@_public
def two_prod(a: float, b: float) -> tuple[float, float]:
    """The rounded product and its exact error by Dekker's method, absent underflow and `split`'s overflow.

    Examples
    --------
    >>> two_prod(1 + 2.0**-30, 1 - 2.0**-30) == (1.0, -(2.0**-60))
    True
    """
    zero = working_zero(a, b)
    return error_free.two_prod_dekker(converted(a, zero), converted(b, zero))


@_public
def two_prod_fma(a: float, b: float) -> tuple[float, float]:
    """The rounded product and its exact error by a fused multiply-add, absent underflow and overflow.

    Examples
    --------
    >>> two_prod_fma(2.0**1000 + 2.0**970, 1 - 2.0**-30) == (2.0**1000, -(2.0**940))
    True
    """
    zero = working_zero(a, b)
    return error_free.two_prod_fma(converted(a, zero), converted(b, zero))


@njit(fastmath=False)
def _working_copy(p: Array) -> Array:
    zero = working_zero(p, p)
    copy = np.full(len(p), zero)
    for j in range(len(p)):
        copy[j] = converted(p[j], zero)
    return copy


@_public
def vec_sum(p: Array) -> NDArray[np.floating]:
    """A new array with the same exact sum as `p`: the rounded sum last, and its errors before it.

    Examples
    --------
    >>> vec_sum(np.array([1.0, 1e20, -1e20]))
    array([1., 0., 0.])
    """
    copy = _working_copy(p)
    error_free.vec_sum(copy, len(copy))
    return copy


@_public
def sum_k(p: Array, K: int) -> float:
    """The sum of `p` as if computed in K >= 1 times the working precision. An empty sum is zero.

    Examples
    --------
    >>> p = np.array([1.0, 1e20, -1e20])
    >>> sum_k(p, 1), sum_k(p, 2)
    (0.0, 1.0)
    """
    if whole(K) < 1:
        raise ValueError("K must be at least 1")
    if len(p) == 0:
        return working_zero(p, p)
    return error_free.sum_k(_working_copy(p), len(p), whole(K))
