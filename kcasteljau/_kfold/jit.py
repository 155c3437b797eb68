"""CompDeCasteljauK at a single point, for users' own compiled code."""

import math

from .._arithmetic.arguments import check_length, converted, two_words, whole, working_zero
from .._arithmetic.error_free import sum_k, two_sum
from .._compiler.decorators import Array, Real, for_users, inline
from .._runtime.limits import MAX_K
from .._simd.grid import free, heap_grid, stack_row
from .._simd.lanes import like
from .kernels.triangle import reduce_groups


@inline
def _value(coeffs: Array, s: Real, K: int) -> Real:
    """`s` has the working precision, and K and the degree are within their limits."""
    zero = like(s, 0.0)
    zero_or_nan = s * zero
    groups = heap_grid(zero, K + 1, len(coeffs))
    for j in range(len(coeffs)):
        groups[0, j], groups[1, j] = two_words(coeffs[j], zero)
        zero_or_nan += groups[0, j] * zero
        for F in range(2, K):
            groups[F, j] = zero

    reduce_groups(groups, len(coeffs) - 1, s, K, None, two_sum)
    value = stack_row(zero, MAX_K)
    for F in range(K):
        value[F] = groups[F, 0]
    free((groups,))
    total = sum_k(value, K, K)
    return total if zero_or_nan == zero and total == total else like(s, math.nan)


@for_users("jit", nogil=True)
def comp_de_casteljau_k(coeffs: Array, s: float, K: int) -> float:
    """CompDeCasteljauK for one polynomial at one point, callable inside ``@njit`` code.

    Parameters
    ----------
    coeffs : 1-D array or tuple of real numbers
        Bernstein coefficients b_0..b_n.
    s : float
    K : int
        From 1 to 64.

    Returns
    -------
    float
        The bits of `kcasteljau.comp_de_casteljau_k`, whatever the caller's ``fastmath``.

    Examples
    --------
    >>> import numpy as np
    >>> comp_de_casteljau_k(np.array([1.0, 2.0, 1.0]), 0.5, 3)
    1.5
    """
    if not 1 <= whole(K) <= MAX_K:
        raise ValueError("K must be from 1 to 64")
    check_length(len(coeffs))
    return _value(coeffs, converted(s, working_zero(coeffs, s)), whole(K))
