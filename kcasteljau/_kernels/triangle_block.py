"""Enclose and round p(s) from the paper's K error groups. See docs/error-analysis.md, "The triangle"."""

from typing import Any

from numba import types

from .._compiler import cpu
from .._compiler.build import kernel
from .._compiler.decorators import Array, Real, section
from .._dtypes import FLOAT64
from .._vectors.grid import free, heap_grid
from .._vectors.lanes import like, zero_lanes
from .._vectors.memory import load, store
from .._vectors.runtime import release_gil, restore_gil, stopped
from .._vectors.views import FLAG, floats, results
from .coefficient_words import load_row
from .enclosure import TINY, Enclosure, coefficient_lattice, round_enclosure, round_on_lattice, true_degree
from .error_free import vec_sum
from .triangle import de_casteljau

_WIDTH = cpu.width(FLOAT64, 1)


@section
def enclose_groups(value: Any, K: int, words: Any, n: int, factor: float, row: Any, s: Real) -> Enclosure:
    """Enclose p(s), given that its K >= 2 words in `value` are within `factor` * p~(s), underflow aside.

    Overwrites `value` and `row`.
    """
    for j in range(n + 1):
        row[j] = factor * abs(words[0, j]) + TINY
    de_casteljau(row, n, abs(1.0 - s), abs(s))

    for _ in range(K):
        vec_sum(value, K)
    rest = like(s, 0.0)
    for F in range(K - 2):
        rest = rest + abs(value[F])
    # The doubling outweighs every rounding in this function.
    return value[K - 1], value[K - 2], 2.0 * (row[0] + rest)


@kernel(
    table=floats(3), lattices=floats(3), s=floats(1), groups=floats(2), factor=types.float64, out=results(1), stop=FLAG
)
def triangle_block(
    table: Array, lattices: Array, s: Array, groups: Array, factor: float, out: Array, stop: Array
) -> int:
    """Round p(s) where its error groups can tell how. NaN marks the rest. `table[i, F, j]` is word F of b_j."""
    n, K = table.shape[2] - 1, groups.shape[1]
    zero = zero_lanes(s, _WIDTH)
    words, row, value = heap_grid(zero, 1, n + 1), heap_grid(zero, 1, n + 1), heap_grid(zero, 1, K)
    lattice, degree = (zero, zero), n
    gil = release_gil(2 * n * n * s.shape[0])
    for start in range(0, s.shape[0], _WIDTH):
        if stopped(stop):
            break
        if start < table.shape[0]:
            load_row(words, 0, table, 0, start, zero)
            lattice = coefficient_lattice(words, 1, n, lattices, 0, start, zero)
            degree = true_degree(row, words, n, lattice[0] * lattice[1])
        for F in range(K):
            value[F] = load(groups, start, (F,), zero)
        point = load(s, start, (), zero)
        enclosure = enclose_groups(value, K, words, n, factor, row, point)
        result = round_enclosure(enclosure, out.is_single)
        store(out, start, (), round_on_lattice(result, enclosure, out.is_single, lattice, degree, point))
    restore_gil(gil)
    free((words, row, value))
    return 0
