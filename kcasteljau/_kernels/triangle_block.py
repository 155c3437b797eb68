"""Enclose and round p(s) from the paper's K error groups. See docs/error-analysis.md, "The triangle"."""

from typing import Any

from .._compiler import cpu
from .._compiler.decorators import FLOAT32, FLOAT64, Array, DType, Kernel, Real, section
from .._vectors.grid import free, heap_grid
from .._vectors.lanes import like, zero_lanes
from .._vectors.memory import load, store, unowned
from .._vectors.runtime import release_gil, restore_gil, stopped
from .coefficient_words import load_words
from .enclosure import TINY, Enclosure, coefficient_lattice, round_enclosure, round_on_lattice, true_degree
from .error_free import vec_sum
from .triangle import de_casteljau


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


def certify(dtype: DType) -> Kernel:
    """Round p(s) to `dtype` where its error groups can tell how. NaN marks the rest."""
    width = cpu.width(FLOAT64, 1)
    single = dtype == FLOAT32

    def block(table: Array, lattices: Array, s: Array, groups: Array, factor: float, stop: Array, out: Array) -> None:
        table, lattices, s, groups, out = unowned((table, lattices, s, groups, out))
        rows, n, K = table.shape[1], table.shape[2] - 1, groups.shape[1]
        zero = zero_lanes(s, width)
        words = heap_grid(zero, rows, n + 1)
        row = heap_grid(zero, 1, n + 1)
        value = heap_grid(zero, 1, K)
        lattice, degree = (zero, zero), n
        gil = release_gil(s, 2 * n * n)
        for start in range(0, s.shape[0], width):
            if stopped(stop):
                break
            if start < table.shape[0]:
                load_words(words, rows, table, start, zero)
                lattice = coefficient_lattice(words, table, lattices, start, zero)
                degree = true_degree(row, words, n, lattice[0] * lattice[1])
            for F in range(K):
                value[F] = load(groups, start, (F,), zero)
            point = load(s, start, (), zero)
            enclosure = enclose_groups(value, K, words, n, factor, row, point)
            result = round_on_lattice(round_enclosure(enclosure, single), enclosure, single, lattice, degree, point)
            store(out, start, (), result)
        restore_gil(gil)
        free(value)
        free(row)
        free(words)

    inputs = "float64[:, :, :], float64[:, :], float64[:], float64[:, :], float64, uint8[:]"
    return Kernel(block, "(p,w,n),(p,g),(m),(m,k),(),(c)->(m)", [f"void({inputs}, {dtype}[:])"])
