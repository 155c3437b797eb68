"""CompDeCasteljauK at a single point, for users' own compiled code and for the bare ufunc."""

import math

from numba import njit

from .._compiler.decorators import Array, Kernel, Real, step
from .._kernels.coefficient_words import MAX_DEGREE, MAX_K
from .._kernels.error_free import sum_k
from .._kernels.triangle import reduce_groups
from .._vectors.grid import free, heap_grid, stack_row
from .._vectors.lanes import like
from .._vectors.runtime import clear_floating_point_flags
from .conversions import exactly, two_words, whole, working_zero


@step
def _value(coeffs: Array, s: Real, K: int) -> Real:
    """`s` has the working precision, and K and the degree are within their limits."""
    zero = like(s, 0.0)
    poison = s * zero
    groups = heap_grid(zero, K + 1, len(coeffs))
    for j in range(len(coeffs)):
        groups[0, j], groups[1, j] = two_words(coeffs[j], zero)
        poison += groups[0, j] * zero
        for F in range(2, K):
            groups[F, j] = zero

    reduce_groups(groups, len(coeffs) - 1, s, K, None)
    value = stack_row(zero, MAX_K)
    for F in range(K):
        value[F] = groups[F, 0]
    free(groups)
    total = sum_k(value, K, K)
    return total if poison == zero and total == total else like(s, math.nan)


@njit(fastmath=False, nogil=True)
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
    if len(coeffs) == 0:
        raise ValueError("coeffs has no coefficients")
    if len(coeffs) > MAX_DEGREE + 1:
        raise ValueError("coeffs has a degree above 10000")
    return _value(coeffs, exactly(s, working_zero(coeffs, s)), whole(K))


def pointwise() -> Kernel:
    """The kernel of the bare ufunc. A ufunc has no say in its arguments, so bad ones give NaN."""

    def comp_de_casteljau_k(coeffs: Array, s: Real, K: int, out: Array) -> None:
        valid = 1 <= K <= MAX_K and 1 <= len(coeffs) <= MAX_DEGREE + 1
        out[0] = _value(coeffs, s, K) if valid else math.nan
        clear_floating_point_flags()

    loops = [("float32", "float32"), ("int64", "float64"), ("uint64", "float64"), ("float64", "float64")]
    signatures = [f"void({given}[:], {working}, int64, {working}[:])" for given, working in loops]
    return Kernel(comp_de_casteljau_k, "(n),(),()->()", signatures)
