"""The block kernel of the linear-time enclosures: it picks one for each vector of points, and rounds it."""

import math

from ..._arithmetic.rounding import coefficient_lattice, round_enclosure, round_on_lattice
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Array
from ..._simd.grid import free, heap_grid, reshaped
from ..._simd.lanes import anywhere, everywhere, like, zero_lanes
from ..._simd.memory import load, load_row, store
from ..._simd.process import release_gil, restore_gil
from ..._simd.views import column, floats, results
from .centred import PAUSE, prepare_power, repays_power_basis, run_in_power
from .differences import take_differences
from .horner import bernstein_variable, enclose_ladder, is_in_range, taylor_variable

UNSETTLED, OUT_OF_RANGE = 1, 2
"""Flags in the result: some value is NaN; some such value may be so for its size alone."""


@kernel(
    high=floats(4),
    low=floats(4),
    lattices=floats(4),
    weights=floats(2),
    centre=floats(1),
    s=floats(2),
    out=results(3),
)
def evaluate_kernel(
    high: Array, low: Array, lattices: Array, weights: Array, centre: Array, s: Array, out: Array
) -> int:
    """Round p(s) where two words can tell how. NaN marks the rest, and the result has flags for them.

    The axes are the block's two, then the parts of a result, then the coefficients. `low` and `lattices` have no
    columns if `high` holds the coefficients exactly. These are Bernstein's, or Taylor's if `centre` is not empty.
    Where `weights` has nu fewer columns than `high`, it is the nu-th differences that are evaluated.
    """
    count, n = out.shape[1], weights.shape[1] - 1
    nu = high.shape[3] - 1 - n
    rows = 2 if nu or low.shape[3] else 1
    is_shared, is_taylor = high.shape[1] == 1, centre.shape[0] > 0
    has_power = is_shared and not is_taylor and repays_power_basis(n, count)

    zero = offset = bound = zero_lanes(s, WIDTH)
    words = heap_grid(zero, rows + (3 if has_power else 0), n + nu + 1)
    a = reshaped(words, rows * (n + nu + 1), n + 1)
    lattice, has_lattice, degree, pending = (zero, zero), False, n, 0
    gil = release_gil(15 * (n + 2) * count * out.shape[0] * out.shape[2])
    for row in range(out.shape[0]):
        for part in range(out.shape[2]):
            points, values = s[row], column(out[row], part)
            start = loaded = resume = skip = 0
            while start < count:
                if loaded <= start:
                    load_row(words, 0, high[row], part, start, zero)
                    if nu:
                        take_differences(words, n, nu, zero)
                    elif rows == 2:
                        load_row(words, 1, low[row], part, start, zero)
                    loaded, has_lattice = count if is_shared else start + WIDTH, has_power
                    if has_power:
                        lattice = coefficient_lattice(words, rows, n, lattices[row], part, start, zero)
                        degree, offset, bound = prepare_power(a, words, rows, n, weights, lattice[0] * lattice[1])

                if start < skip:
                    # Points that are out of range come in runs too. The wide ladder takes them all.
                    store(values, start, (), like(zero, math.nan))
                    start += WIDTH
                    continue
                if has_power and start >= resume:
                    start = run_in_power(a, degree, offset, bound, lattice, points, values, start)
                    resume = start + PAUSE * WIDTH
                    continue

                point = load(points, start, (), zero)
                variable = taylor_variable(centre[0], point) if is_taylor else bernstein_variable(n, point)
                enclosure = enclose_ladder(words, rows, n, weights, variable)
                result = round_enclosure(enclosure, out.is_single)
                if not everywhere(result == result):
                    if not has_lattice:
                        lattice = coefficient_lattice(words, rows, n, lattices[row], part, start, zero)
                        has_lattice = True
                    result = round_on_lattice(result, enclosure, out.is_single, lattice, degree, point)
                    if not everywhere(result == result):
                        in_range = is_in_range(enclosure, point)
                        pending |= UNSETTLED if everywhere(in_range) else UNSETTLED | OUT_OF_RANGE
                        if is_shared and not (is_taylor or anywhere(in_range | (result == result) | ~(point == point))):
                            skip = start + 4 * PAUSE * WIDTH
                store(values, start, (), result)
                start += WIDTH

    restore_gil(gil)
    free((words,))
    return pending
