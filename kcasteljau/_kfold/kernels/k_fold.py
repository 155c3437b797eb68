"""The block kernel of the K-fold algorithms: a vector of points at a time, one error-group grid per lane."""

import math
from itertools import product
from typing import Any

from numba import literally

from ..._arithmetic.error_free import quick_two_sum, sum_k, two_sum
from ..._compiler import cpu
from ..._compiler.build import Kernel, gufunc_kernel
from ..._compiler.decorators import Array, Real, inline, subroutine
from ..._runtime.dtypes import FLOAT32, FLOAT64, DType
from ..._runtime.limits import MAX_K
from ..._simd.grid import free, heap_grid, stack_row
from ..._simd.lanes import everywhere, like, select, width_of, zero_lanes
from ..._simd.memory import load, load_row, never_inline, rolled, store
from ..._simd.process import clear_floating_point_flags, release_gil, restore_gil, stopped
from ..._simd.views import view_of
from .horner import horner_words
from .triangle import reduce_groups

MAX_FIXED_K = 4
"""Up to here each K has its own unrolled kernel. Larger ones share the kernel with `fixed_K` = 0."""


@inline
def _nan_near_overflow(words: Any, n: int, zero: Real) -> Real:
    """Zero, or NaN in the lanes with a coefficient within a factor 2^30 of overflow: room for Dekker's Split."""
    zero_or_nan = zero
    for j in range(n + 1):
        zero_or_nan = zero_or_nan + (2.0**30 * words[0, rolled(j)]) * zero
    return zero_or_nan


_SHORT = 500
"""Up to this degree a whole triangle takes only milliseconds."""


@subroutine
def _run_tame(
    groups: Any, words: Any, n: int, K: int, passes: int, s: Array, out: Array, start: int, stop: Array
) -> int:
    """For one polynomial of floats: go on while the points are in [0, 1]. By itself, the loop has all the registers."""
    never_inline()
    K = literally(K)
    zero, value = like(words[0], 0.0), stack_row(words[0], MAX_FIXED_K)
    while start < s.shape[0] and not stopped(stop):
        point = load(s, start, (), zero)
        if not everywhere((point >= 0.0) & (point <= 1.0)):
            break
        for j in range(n + 1):
            for F in range(K):
                groups[F, j] = zero if F else words[rolled(j)]
        reduce_groups(groups, n, point, K, None, quick_two_sum)
        for F in range(K):
            value[F] = groups[F, 0]
        store(out, start, (0,), sum_k(value, K, 1 if K == 2 else passes))
        start += width_of(zero)
    return start


def _k_fold(is_horner: bool, fixed_K: int, dtype: DType) -> Kernel:
    """de Casteljau's or Horner's algorithm in K words.

    `table[i, F, j]` is word F of coefficient j for point i, or for all points if there is one polynomial.
    The length of `fold`, K or 1, is that of `out[i]`, which gets the K words, or SumK(words, fold[0]).
    """
    width = cpu.width(dtype, 2 if fixed_K != 1 else 4)
    may_be_tame = fixed_K > 1 and not is_horner
    has_quick_sum = may_be_tame and cpu.ORDERS_BY_SIZE

    def block(table: Array, s: Array, any_K: int, fold: Array, stop: Array, out: Array) -> None:
        table, s, stop, out = view_of(table), view_of(s), view_of(stop), view_of(out)
        K = fixed_K if fixed_K else any_K
        n = table.shape[2] - 1
        rows = table.shape[1] if table.shape[1] < K else K
        zero = zero_or_nan = too_large = zero_lanes(s, width)
        words = heap_grid(zero, rows, n + 1)
        groups = heap_grid(zero, K, n + 1)
        value = stack_row(zero, MAX_K)
        gil = release_gil(s.shape[0] * n * K * K * (5 if is_horner else 5 * n))

        start, is_plain = 0, table.shape[0] == rows == out.shape[1] == 1 and n <= _SHORT
        while start < s.shape[0] and not stopped(stop):
            if start < table.shape[0]:
                zero_or_nan = zero
                for F in range(rows):
                    zero_or_nan = zero_or_nan + load_row(words, F, table, F, start, zero)
                if may_be_tame:
                    too_large = zero_or_nan + _nan_near_overflow(words, n, zero)
            if may_be_tame and is_plain and everywhere(too_large == zero):
                start = _run_tame(groups, words, n, fixed_K, fold[0], s, out, rolled(start), stop)
                if start >= s.shape[0]:
                    break
            point = load(s, start, (), zero)
            if not is_horner or start < table.shape[0]:
                for j in range(n + 1):
                    for F in range(K):
                        groups[F, j] = words[F, j] if rows > F else zero

            # Then nothing overflows. docs/error-analysis.md, "The triangle", shows that the short cuts keep every bit.
            is_tame = may_be_tame and everywhere((point >= too_large) & (point <= 1.0))
            if is_horner:
                horner_words(value, groups, n, point, K)
            else:
                if has_quick_sum and is_tame:
                    reduce_groups(groups, n, point, K, stop, quick_two_sum)
                else:
                    reduce_groups(groups, n, point, K, stop, two_sum)
                for F in range(K):
                    value[F] = groups[F, 0]

            finite = zero_or_nan + point * zero == zero
            if out.shape[1] == 1:
                total = sum_k(value, K, 1 if is_tame and K == 2 else fold[0])
                store(out, start, (0,), total if is_tame else select(finite & (total == total), total, math.nan))
            else:
                for F in range(K):
                    groups[F, 0] = value[F]
                for F in range(out.shape[1]):
                    word = groups[F, 0]
                    store(out, start, (F,), select(finite & (word == word), word, math.nan))
            start += width

        restore_gil(gil)
        free((groups, words))
        clear_floating_point_flags()

    signature = f"void({dtype}[:, :, :], {dtype}[:], intp, intp[:], uint8[:], {dtype}[:, :])"
    name = f"{'horner' if is_horner else 'de_casteljau'}_K{fixed_K or 'n'}_{dtype}"
    return gufunc_kernel(name, block, signature, "(p,w,n),(m),(),(k),(c)->(m,k)")


_DTYPES: tuple[DType, ...] = FLOAT64, FLOAT32
_KERNELS = {key: _k_fold(*key) for key in product((False, True), range(MAX_FIXED_K + 1), _DTYPES)}


def k_fold_kernel(is_horner: bool, K: int, dtype: DType) -> Kernel:
    return _KERNELS[is_horner, K if K <= MAX_FIXED_K else 0, dtype]
