"""The first kernel of `evaluate`. Each vector of points takes the centred form, or compensated Horner."""

import math

from ..._arithmetic.rounding import load_granularity, round_enclosure, round_tie, true_degree
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._simd.grid import free, heap_grid, reshaped
from ..._simd.lanes import anywhere, everywhere, like, zero_lanes
from ..._simd.memory import load, load_row, store
from ..._simd.process import release_gil, restore_gil
from ..._simd.views import Floats1, Floats2, Floats4, Out3, column
from .centred import PAUSE, prepare_centred, repays_centring, run_centred
from .horner import bernstein_variable, enclose_horner, is_in_range, take_differences, taylor_variable

UNSETTLED, OUT_OF_RANGE = 1, 2
"""Flags in the result: some value is NaN; some such value may be so for its size alone."""


@kernel
def evaluate_kernel(
    high: Floats4, low: Floats4, granularities: Floats4, factors: Floats2, centre: Floats1, s: Floats2, out: Out3
) -> int:
    """Round p(s) where two words can tell how. NaN marks the rest, and the result has flags for them.

    The axes are the block's two, then the components, then the coefficients. `low` and `granularities` have no
    columns if `high` holds the coefficients exactly. These are Bernstein's, or Taylor's if `centre` is not empty.
    Where `factors` has nu fewer columns than `high`, it is the nu-th differences that are evaluated.
    """
    count, n = out.shape[1], factors.shape[1] - 1
    nu = high.shape[3] - 1 - n
    rows = 2 if nu or low.shape[3] else 1
    is_shared, is_taylor = high.shape[1] == 1, centre.shape[0] > 0
    is_centred = is_shared and not is_taylor and repays_centring(n, count)

    zero = offset = bound = zero_lanes(s, WIDTH)
    words = heap_grid(zero, rows + (3 if is_centred else 1), n + nu + 1)
    a = reshaped(words, rows * (n + nu + 1), n + 1)
    granularity, has_granularity, degree, degrees, pending = (zero, zero), False, n, zero, 0
    gil = release_gil(15 * (n + 2) * count * out.shape[0] * out.shape[2])
    for row in range(out.shape[0]):
        for component in range(out.shape[2]):
            points, values = s[row], column(out[row], component)
            start = loaded = resume = skip = 0
            while start < count:
                if loaded <= start:
                    load_row(words, 0, high[row], component, start, zero)
                    if nu:
                        take_differences(words, n, nu, zero)
                    elif rows == 2:
                        load_row(words, 1, low[row], component, start, zero)
                    loaded, has_granularity = count if is_shared else start + WIDTH, is_centred
                    if is_centred:
                        granularity = load_granularity(words, rows, n, granularities[row], component, start, zero)
                        degree, offset, bound = prepare_centred(
                            a, words, rows, n, factors, granularity[0] * granularity[1]
                        )
                        degrees = like(zero, degree)

                if start < skip:
                    # Points that are out of range come in runs too. The extended range takes them all.
                    store(values, start, (), like(zero, math.nan))
                    start += WIDTH
                    continue
                if is_centred and start >= resume:
                    start = run_centred(a, degree, offset, bound, granularity, points, values, start)
                    resume = start + PAUSE * WIDTH
                    continue

                point = load(points, start, (), zero)
                variable = taylor_variable(centre[0], point) if is_taylor else bernstein_variable(n, point)
                enclosure = enclose_horner(words, rows, n, factors, variable)
                result = round_enclosure(enclosure, out.is_single)
                if not everywhere(result == result):
                    if not has_granularity:
                        granularity = load_granularity(words, rows, n, granularities[row], component, start, zero)
                        gap = zero if is_taylor else granularity[0] * granularity[1]
                        has_granularity, degrees = True, true_degree(a, words, n, gap)
                    result = round_tie(result, enclosure, out.is_single, granularity, degrees, point)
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
