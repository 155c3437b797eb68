"""The block kernel of the deep ladder: it raises K for each vector of points until they are settled."""

import math

from numba import types

from .._arithmetic.rounding import coefficient_lattice, round_enclosure, round_on_lattice, true_degree
from .._compiler.build import kernel
from .._compiler.cpu import WIDTH
from .._compiler.decorators import Array
from .._simd.grid import free, heap_grid
from .._simd.lanes import anywhere, everywhere, select, zero_lanes
from .._simd.memory import load, store
from .._simd.process import release_gil, restore_gil, stopped
from .._simd.views import FLAG, floats, results
from .deep_ladder import WORDS, enclose_deep
from .differences import take_differences

_RUN = 32
"""Neighbours tend to need the same K, so it starts again from 3 only after so many vectors."""


@kernel(
    table=floats(5),
    lattices=floats(4),
    weights=floats(2),
    is_bernstein=types.boolean,
    s=floats(2),
    out=results(3),
    stop=FLAG,
)
def deep_block(
    table: Array, lattices: Array, weights: Array, is_bernstein: bool, s: Array, out: Array, stop: Array
) -> int:
    """Replace each NaN in `out` with p(s), where eight words can tell how.

    The axes are those of `linear_block`, but `table` has another before the coefficients, for their words.
    """
    count, n, length = out.shape[1], weights.shape[1] - 1, table.shape[4]
    nu, zero = length - 1 - n, zero_lanes(s, WIDTH)
    rows = 2 if nu else table.shape[3]
    words, scratch = heap_grid(zero, rows, length), heap_grid(zero, 1, length)
    lattice, degree, least, vectors = (zero, zero), n, 3, 0
    gil = release_gil(100 * (n + 2) * count * out.shape[0] * out.shape[2])
    for row in range(out.shape[0]):
        for part in range(out.shape[2]):
            loaded = 0
            for start in range(0, count, WIDTH):
                result = load(out[row], start, (part,), zero)
                if everywhere(result == result) or stopped(stop):
                    continue
                if loaded <= start:
                    for F in range(table.shape[3]):
                        for j in range(length):
                            words[F, j] = load(table[row], start, (part, F, j), zero)
                    if nu:
                        take_differences(words, n, nu, zero)
                    loaded = count if table.shape[1] == 1 else start + WIDTH
                    lattice = coefficient_lattice(words, rows, n, lattices[row], part, start, zero)
                    degree = true_degree(scratch, words, n, lattice[0] * lattice[1]) if is_bernstein else n

                point = load(s[row], start, (), zero)
                for K in range(least if vectors % _RUN else 3, WORDS + 1):
                    least = K
                    enclosure = enclose_deep(K, words, rows, n, weights, is_bernstein, point)
                    result = select(result == result, result, round_enclosure(enclosure, out.is_single))
                    if not everywhere(result == result):
                        result = round_on_lattice(result, enclosure, out.is_single, lattice, degree, point)
                    if not anywhere(~(result == result) & (enclosure[2] < math.inf)):
                        break
                store(out[row], start, (part,), result)
                vectors += 1
    restore_gil(gil)
    free((words, scratch))
    return 0
