"""The block kernel of the K-fold algorithms: a vector of points at a time, one error-group grid per lane."""

import math

from .._compiler import cpu
from .._compiler.decorators import Array, DType, Kernel
from .._vectors.grid import free, heap_grid, stack_row
from .._vectors.lanes import select, zero_lanes
from .._vectors.memory import load, store, unowned
from .._vectors.runtime import release_gil, restore_gil, stopped
from .coefficient_words import MAX_K, load_words
from .error_free import sum_k
from .horner import horner_words
from .triangle import reduce_groups

MAX_FIXED_K = 4
"""Up to here each K has its own unrolled kernel. Larger ones share the kernel with `fixed_K` = 0."""


def k_fold(power_basis: bool, fixed_K: int, dtype: DType) -> Kernel:
    """de Casteljau's or Horner's algorithm in K words.

    The length of `fold`, K or 1, is that of `out[i]`, which gets the K words, or SumK(words, fold[0]).
    """
    width = cpu.width(dtype, 2 if fixed_K != 1 else 4)

    def block(table: Array, s: Array, any_K: int, fold: Array, stop: Array, out: Array) -> None:
        table, s, stop, out = unowned((table, s, stop, out))
        K = fixed_K if fixed_K else any_K
        n = table.shape[2] - 1
        rows = table.shape[1] if table.shape[1] < K else K
        zero = poison = zero_lanes(s, width)
        words = heap_grid(zero, rows, n + 1)
        groups = heap_grid(zero, K, n + 1)
        value = stack_row(zero, MAX_K)
        gil = release_gil(s, n * K * K * (5 if power_basis else 5 * n))

        start = 0
        while start < s.shape[0] and not stopped(stop):
            if start < table.shape[0]:
                poison = load_words(words, rows, table, start, zero)
            point = load(s, start, (), zero)
            if not power_basis or start < table.shape[0]:
                for j in range(n + 1):
                    for F in range(K):
                        groups[F, j] = words[F, j] if rows > F else zero

            if power_basis:
                horner_words(value, groups, n, point, K)
            else:
                reduce_groups(groups, n, point, K, stop)
                for F in range(K):
                    value[F] = groups[F, 0]

            finite = poison + point * zero == zero
            if out.shape[1] == 1:
                total = sum_k(value, K, fold[0])
                store(out, start, (0,), select(finite & (total == total), total, math.nan))
            else:
                for F in range(K):
                    groups[F, 0] = value[F]
                for F in range(out.shape[1]):
                    word = groups[F, 0]
                    store(out, start, (F,), select(finite & (word == word), word, math.nan))
            start += width

        restore_gil(gil)
        free(groups)
        free(words)

    signature = f"void({dtype}[:, :, :], {dtype}[:], intp, intp[:], uint8[:], {dtype}[:, :])"
    return Kernel(block, "(p,w,n),(m),(),(k),(c)->(m,k)", [signature])
