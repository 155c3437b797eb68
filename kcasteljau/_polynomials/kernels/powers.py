"""The series whose recurrence has no second term: compensated Horner in x."""

import math
from typing import Any

from ..._arithmetic.double_words import horner_error
from ..._arithmetic.error_free import residual
from ..._arithmetic.rounding import TINY, Enclosure, round_enclosure
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Array, Real, inline, subroutine
from ..._simd.grid import free, heap_grid
from ..._simd.lanes import everywhere, like, muladd, zero_lanes
from ..._simd.memory import load, never_inline, rolled, store
from ..._simd.process import release_gil, restore_gil
from ..._simd.views import Floats2, Floats4, Floats5, Out3, column
from .centred import PAUSE
from .series import load_coefficients, round_series


@inline
def enclose_powers(words: Any, n: int, has_low: bool, x: Real) -> Enclosure:
    """`words[0]` has the coefficients, and `words[1]` any low words."""
    value, correction, size = like(x, words[0, n]), like(x, words[1, n]) if has_low else like(x, 0.0), abs(x)
    magnitude = muladd(x, 0.0, abs(value) + 2.0**-900)
    for k in range(n - 1, -1, -1):
        c, product = like(x, words[0, rolled(k)]), value * x
        magnitude, total = muladd(magnitude, size, like(x, abs(words[0, k]))), product + c
        from_term = total - product
        local = residual(value, x, total - from_term) + (c - from_term)
        value, correction = total, muladd(correction, x, local + words[1, k] if has_low else local)
    return value, correction, muladd(magnitude, horner_error(n), TINY)


@subroutine
def _run(coeffs: Any, n: int, x: Array, out: Array, start: int) -> int:
    """For one polynomial of floats: round its values from `start` on, up to the first vector that is in doubt."""
    never_inline()
    zero = zero_lanes(x, WIDTH)
    while start < out.shape[0]:
        result = round_enclosure(enclose_powers(coeffs, n, False, load(x, start, (), zero)), out.is_single)
        if not everywhere(result == result):
            break
        store(out, start, (), result)
        start += WIDTH
    return start


@kernel
def powers_kernel(table: Floats5, granularities: Floats4, whole: Floats2, x: Floats2, out: Out3) -> int:
    """As `series_kernel`. `whole` is the granularity of the powers themselves."""
    n, count, zero, pending = table.shape[4] - 1, out.shape[1], zero_lanes(x, WIDTH), 0
    grid, coeffs, is_shared = heap_grid(zero, 2, n + 1), heap_grid(0.0, 1, n + 1), table.shape[1] == table.shape[3] == 1
    gil = release_gil(10 * (n + 2) * count * out.shape[0] * out.shape[2])
    for row in range(out.shape[0]):
        for component in range(out.shape[2]):
            points, values, start, loaded, resume = x[row], column(out[row], component), 0, 0, 0 if is_shared else count
            for k in range(n + 1):
                coeffs[k] = table[row, 0, component, 0, rolled(k)]
            while start < count:
                if start >= resume:
                    start = _run(coeffs, n, points, values, start)
                    resume = start + PAUSE * WIDTH
                    continue
                if loaded <= start:
                    load_coefficients(grid, table[row], start, component, n, zero)
                    loaded = count if table.shape[1] == 1 else start + WIDTH
                point, own = load(points, start, (), zero), (granularities[row], component, start)
                enclosure = enclose_powers(grid, n, table.shape[3] > 1, point)
                result = round_series(like(zero, math.nan), enclosure, out.is_single, grid, n, own, whole, point)
                store(values, start, (), result)
                start, pending = start + WIDTH, pending | (not everywhere(result == result))
    restore_gil(gil)
    free((grid, coeffs))
    return pending
