"""The block kernel of the wide ladder."""

from typing import Any

from numba import types

from .._arithmetic.extended_range import round_scaled
from .._compiler.build import kernel
from .._compiler.cpu import WIDTH
from .._compiler.decorators import Array, Real, step
from .._simd.grid import free, heap_grid
from .._simd.lanes import everywhere, select, zero_lanes
from .._simd.memory import load, rolled, store
from .._simd.process import release_gil, restore_gil
from .._simd.views import floats, results
from .differences import take_differences
from .wide_ladder import enclose_wide, weigh


@step
def _load_terms(terms: Any, table: Array, part: int, start: int, weights: Array, zero: Real) -> None:
    n, length = weights.shape[1] - 1, table.shape[3]
    for F in range(3):
        for j in range(length):
            terms[rolled(F), j] = load(table, start, (part, F, j), zero) if table.shape[2] > F else zero
    if length > n + 1:
        take_differences(terms, n, length - 1 - n, zero)
    weigh(terms, n, weights, zero)


@kernel(table=floats(5), weights=floats(2), is_bernstein=types.boolean, s=floats(2), out=results(3))
def wide_block(table: Array, weights: Array, is_bernstein: bool, s: Array, out: Array) -> int:
    """Replace each NaN in `out` with p(s), where two words can tell how. The result says if any is left.

    The axes are those of `linear_block`, but `table` has another before the coefficients: for a float, or for the
    three numbers of a `Scaled`, which each weight is too.
    """
    count, n, length = out.shape[1], weights.shape[1] - 1, table.shape[4]
    is_shared, zero, pending = table.shape[1] == 1, zero_lanes(s, WIDTH), 0
    # One polynomial's terms are kept as scalars, or at a high degree they would not fit the CPU's cache.
    shared, each = heap_grid(0.0, 3, length), heap_grid(zero, 0 if is_shared else 3, length)
    gil = release_gil(30 * (n + 2) * count * out.shape[0] * out.shape[2])
    for row in range(out.shape[0]):
        for part in range(out.shape[2]):
            is_loaded = False
            for start in range(0, count, WIDTH):
                result = load(out[row], start, (part,), zero)
                if everywhere(result == result):
                    continue
                point = load(s[row], start, (), zero)
                if is_shared:
                    if not is_loaded:
                        _load_terms(shared, table[row], part, 0, weights, 0.0)
                        is_loaded = True
                    enclosure, exponent = enclose_wide(shared, n, point, is_bernstein)
                else:
                    _load_terms(each, table[row], part, start, weights, zero)
                    enclosure, exponent = enclose_wide(each, n, point, is_bernstein)
                result = select(result == result, result, round_scaled(enclosure, exponent, out.is_single))
                pending |= not everywhere(result == result)
                store(out[row], start, (part,), result)
    restore_gil(gil)
    free((shared, each))
    return pending
