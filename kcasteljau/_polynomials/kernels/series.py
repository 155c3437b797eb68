"""Clenshaw's recurrence, compensated: the first kernel for every family of series."""

import math
from typing import Any

from ..._arithmetic.double_words import multiply
from ..._arithmetic.error_free import residual, two_prod, two_sum
from ..._arithmetic.rounding import TINY, Enclosure, U, load_granularity, round_enclosure, round_tie
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Array, Real, inline, subroutine
from ..._simd.grid import free, heap_grid, reshaped
from ..._simd.lanes import everywhere, like, muladd, select, smaller, zero_lanes
from ..._simd.memory import load, never_inline, rolled, store
from ..._simd.process import release_gil, restore_gil
from ..._simd.views import Floats2, Floats4, Floats5, Out3, column
from .centred import PAUSE
from .chebyshev import enclose_chebyshev, prepare_chebyshev, run_chebyshev
from .recurrence import (
    CENTRED,
    CHEBYSHEV,
    GAMMA,
    GENERAL,
    INSIDE,
    KAPPA,
    SIGMA,
    SPREAD,
    WEIGHT,
    G,
    Recurrence,
    from_centre,
    times_first,
)
from .shared_series import MAX_SHARED_DEGREE, enclose_shared, prepare_shared

SIZES = 3
"""The row of a kernel's grid that gets each step's z. Those before it have the coefficients' words."""
FLOOR = 2.0**-940


@inline
def load_coefficients(grid: Any, table: Array, start: int, component: int, n: int, zero: Real) -> Real:
    """The last n + 1 of them. Returns zero, or NaN in the lanes where any is not finite."""
    zero_or_nan, nu = zero, table.shape[3] - 1 - n
    for word in range(table.shape[2]):
        for j in range(table.shape[3]):
            c = (
                like(zero, table[0, component, word, rolled(j)])
                if table.shape[0] == 1
                else load(table, start, (component, word, j), zero)
            )
            grid[word, max(j - nu, 0)], zero_or_nan = c, muladd(c, zero, zero_or_nan)
    return zero_or_nan


@subroutine
def _scale_terms(grid: Any, n: int, has_low: bool, recurrence: Recurrence, zero: Real) -> None:
    """Rows 4 and 5 get each c_k sigma_k."""
    for k in range(n + 1):
        c, row = (grid[0, rolled(k)], grid[1, k] if has_low else zero), recurrence[1][k]
        sigma = like(zero, row[SIGMA]), like(zero, row[SIGMA + 1])
        grid[4, k], grid[5, k] = multiply(c, sigma) if recurrence[0] >= CENTRED else c


@subroutine
def weighted_sizes(grid: Any, n: int, recurrence: Recurrence, x: Real) -> Real:
    """The sum of each z_k W_k, at any x. |Q_k(x)| is at most |Q_k(x + iy)|, which floats can be trusted with."""
    kind, rows, traits, _ = recurrence
    high, zero = from_centre(x, rows[0])[0], like(x, 0.0)
    y = (abs(high) + traits[SPREAD]) * 2.0**-24
    real, imaginary, size, least, total = zero + 1.0, zero, zero + 1.0, zero + 1.0, grid[SIZES, 0] + FLOOR
    real_before = imaginary_before = size_before = zero
    for k in range(n):
        row = rows[rolled(k)]
        if kind == GENERAL:
            high = from_centre(x, row)[0]
        a, b, gamma = high * row[G], y * row[G], like(x, row[GAMMA])
        next_real = muladd(a, real, muladd(-b, imaginary, -gamma * real_before))
        next_imaginary = muladd(a, imaginary, muladd(b, real, -gamma * imaginary_before))
        reach = muladd(abs(a) + row[KAPPA], size, gamma * size_before)
        real_before, imaginary_before, size_before, real, imaginary = real, imaginary, size, next_real, next_imaginary
        size = abs(real) + abs(imaginary)
        total, least = muladd(muladd(reach, 2.0, size), grid[SIZES, k + 1] + FLOOR, total), smaller(size, least)
    return select(least > 2.0**-900, total, math.nan)


@subroutine
def _clenshaw(grid: Any, n: int, rows: Array, kind: int, is_inside: bool, x: Real) -> Enclosure:
    """The bound is the sum of each z_k W_k if the rows' weights hold. Otherwise the grid gets the z_k."""
    never_inline()
    zero, t = like(x, 0.0), from_centre(x, rows[0]) if kind >= CENTRED else (x, x)
    b, e, b_later, e_later = grid[4, n], grid[5, n], zero, zero
    grid[SIZES, n] = z = muladd(abs(b), U, abs(e))
    total = z * rows[n, WEIGHT]
    for k in range(n - 1, -1, -1):
        row, gamma = rows[rolled(k)], like(x, rows[k + 1, GAMMA])
        if kind == GENERAL:
            t = from_centre(x, row)
        a, back, rest = t[0] * row[G], b_later, grid[5, k] - e_later
        if kind != CHEBYSHEV:
            back, lost = two_prod(gamma, b_later)
            rest = muladd(-gamma, e_later, grid[5, k] - lost)
        if kind >= CENTRED:
            rest = muladd(t[1] * row[G], b, muladd(b_later, -rows[k + 1, GAMMA + 1], rest))
        term, lost = two_sum(grid[4, k], -back)
        product = a * b
        new = product + term
        from_term = new - product
        local = residual(a, b, new - from_term) + (term - from_term)
        b, e, b_later, e_later = new, muladd(a, e, local + (lost + rest)), b, e
        z = muladd(abs(b), U, abs(e))
        if is_inside:
            total = muladd(z, row[WEIGHT], total)
        else:
            grid[SIZES, k] = z
    return b, e, total


@subroutine
def round_series(
    result: Real,
    enclosure: Enclosure,
    single: bool,
    grid: Any,
    n: int,
    own: tuple[Array, int, int],
    table: Array,
    x: Real,
) -> Real:
    """Fill in the NaNs of `result`. `own` says where the coefficients' granularity is, and `table` has the family's."""
    result = select(result == result, result, round_enclosure(enclosure, single))
    if everywhere(result == result):
        return result
    spacing, share = load_granularity(grid, 1, n, own[0], own[1], own[2], like(x, 0.0))
    degree = like(x, 0.0)
    for k in range(1, n + 1):
        degree = select(grid[0, rolled(k)] == 0.0, degree, float(k))
    finer, smaller_share = like(x, table[0, 1]), like(x, table[0, 2])
    for row in range(1, table.shape[0]):
        is_there = x == table[rolled(row), 0]
        finer, smaller_share = select(is_there, table[row, 1], finer), select(is_there, table[row, 2], smaller_share)
        degree = select(is_there, 0.0, degree)
    return round_tie(result, enclosure, single, (smaller(spacing, 2.0**900) * finer, share * smaller_share), degree, x)


@inline
def enclose_in_two_words(
    grid: Any, n: int, recurrence: Recurrence, is_inside: bool, floor: float, x: Real
) -> Enclosure:
    """Rows 4 and 5 of the grid have each c_k sigma_k. `floor` is `FLOOR` times the sum of the rows' weights."""
    kind, rows, traits, _ = recurrence
    high, low, sizes = _clenshaw(grid, n, rows, kind, is_inside, x)
    sizes = sizes + floor if is_inside else weighted_sizes(grid, n, recurrence, x)
    return times_first((high, low, muladd(sizes, 128.0 * U, TINY)), traits)


@kernel
def series_kernel(table: Floats5, granularities: Floats4, recurrence: Recurrence, n: int, x: Floats2, out: Out3) -> int:
    """Round the series of the last n + 1 coefficients where two words can tell how. NaN marks the rest.

    The result says if there is any. `table` and `granularities` are as for `multiword_kernel`.
    """
    (kind, rows, traits, family), count, zero, pending = recurrence, out.shape[1], zero_lanes(x, WIDTH), 0
    is_shared, floor = table.shape[1] == 1 and count >= 8 * WIDTH and n <= MAX_SHARED_DEGREE, 0.0
    grid, shared, has_low = heap_grid(zero, 6, n + 1), heap_grid(0.0, 5, n + 1), table.shape[3] > 1
    terms, lane_terms = reshaped(shared, 3 * (n + 1), n + 1), reshaped(grid, 4 * (n + 1), n + 1)
    scale = fixed = 0.0, 0.0
    for k in range(n + 1):
        floor += FLOOR * rows[rolled(k), WEIGHT]
    gil = release_gil(15 * (n + 2) * count * out.shape[0] * out.shape[2])
    for row in range(out.shape[0]):
        for component in range(out.shape[2]):
            points, values, zero_or_nan, start, resume = x[row], column(out[row], component), zero, 0, count
            while start < count:
                if not start or table.shape[1] > 1:
                    zero_or_nan = load_coefficients(grid, table[row], start, component, n, zero)
                    if kind == CHEBYSHEV and table.shape[1] > 1:
                        own_scale = prepare_chebyshev(lane_terms, grid, n, has_low, zero_or_nan)
                        t = rows[0, G] * load(points, start, (), zero)
                        result = round_enclosure(enclose_chebyshev(lane_terms, n, own_scale, t), out.is_single)
                        if everywhere(result == result):
                            store(values, start, (), result)
                            start += WIDTH
                            continue
                    _scale_terms(grid, n, has_low, recurrence, zero)
                    if is_shared:
                        scale = prepare_shared(shared, grid, n, recurrence, zero_or_nan)
                    if is_shared and kind == CHEBYSHEV:
                        fixed, resume = prepare_chebyshev(terms, grid, n, has_low, like(0.0, zero_or_nan)), 0
                if start >= resume:
                    began, start = start, run_chebyshev(terms, n, fixed, rows[0, G], points, values, start)
                    resume = start + (WIDTH if start > began else PAUSE * WIDTH)
                    if start >= count:
                        break
                point, result = load(points, start, (), zero), like(zero, math.nan)
                is_inside = everywhere((point >= traits[INSIDE]) & (point <= traits[INSIDE + 1]))
                if is_shared and is_inside:
                    result = round_enclosure(enclose_shared(shared, n, recurrence, scale, point), out.is_single)
                if not everywhere(result == result):
                    high, low, bound = enclose_in_two_words(grid, n, recurrence, is_inside, floor, point)
                    enclosure = high, low, bound + muladd(point, zero, zero_or_nan)
                    own = granularities[row], component, start
                    result = round_series(result, enclosure, out.is_single, grid, n, own, family, point)
                    pending |= not everywhere(result == result)
                store(values, start, (), result)
                start += WIDTH
    restore_gil(gil)
    free((grid, shared))
    return pending
