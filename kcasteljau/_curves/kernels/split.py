"""Control points of the pieces of curves. See docs/error-analysis-curves.md, "Segments".

A rational curve is cut as the polynomial curve of its w_j P_j and w_j, and the one is then divided by the other.
"""

import math
from typing import Any

from ..._arithmetic.balls import (
    ball_at,
    ball_of,
    cut,
    difference,
    either,
    load_balls,
    put_ball,
    reciprocal,
    round_ball,
    times,
)
from ..._arithmetic.big_polynomials import load_bernstein, reduce_row
from ..._arithmetic.bigfloats import assign, new_rows, round_quotient, row_of
from ..._arithmetic.rounding import round_multiple, round_tie, spacing_of, true_degree
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Real, inline, subroutine
from ..._simd.grid import free, heap_grid, reshaped
from ..._simd.lanes import everywhere, like, lowest_bit, select, smaller, zero_lanes
from ..._simd.memory import load, rolled, store
from ..._simd.process import release_gil, restore_gil, stopped
from ..._simd.views import Flag, Floats3, Floats5, Out5


@inline
def _halves(pieces: Any, n: int, s: Real, stop: Any) -> None:
    """`pieces` has room for two polynomials of balls, and the second is given."""
    cut(reshaped(pieces, 3 * (n + 1), 3), pieces, n, difference(like(s, 1.0), s), ball_of(s), stop)


@subroutine
def _between(pieces: Any, n: int, a: Real, b: Real, stop: Any) -> None:
    """As `_halves`, but the first becomes the piece from a to b: from 0 to the further, cut at the nearer."""
    is_reversed = abs(b) < abs(a)
    near, far = select(is_reversed, b, a), select(is_reversed, a, b)
    _halves(pieces, n, far, stop)
    far = select(far == 0.0, 1.0, far)
    over_far = reciprocal(ball_of(far))
    rest, ratio = times(difference(far, near), over_far), times(ball_of(near), over_far)
    cut(pieces, reshaped(pieces, 3 * (n + 1), 3), n, rest, ratio, stop)
    for j in range((n + 1) // 2):
        first, last = ball_at(pieces, j), ball_at(pieces, n - j)
        put_ball(pieces, j, either(is_reversed, last, first))
        put_ball(pieces, n - j, either(is_reversed, first, last))


@inline
def _fill_spacings(grid: Any, first: int, n: int, a: Real, b: Real) -> None:
    """Control point j from a to b is of degree n - j in a, and j in b."""
    power = like(a, 1.0)
    for j in range(n + 1):
        grid[first + rolled(j)], power = power, power * spacing_of(b)
    power = like(a, 1.0)
    for j in range(n, -1, -1):
        grid[first + j], power = grid[first + rolled(j)] * power, power * spacing_of(a)


@kernel
def split_kernel(table: Floats5, is_rational: bool, cuts: Floats3, out: Out5, stop: Flag) -> int:
    """Round each control point and weight where balls can tell how. NaN marks the rest; the result says if any.

    `table` is as for `rational_kernel`. The last axis of `cuts` holds a and b for one piece, or s for two. After the
    block's, the axes of `out` are the pieces, the control points, and the components.
    """
    count, length, components = out.shape[1], out.shape[3], out.shape[4]
    n, points, zero, pending = length - 1, out.shape[2] * length, zero_lanes(cuts, WIDTH), 0
    pieces, powers = heap_grid(zero, 5 * length, 3), heap_grid(zero, 1, points)
    given, over_weights = reshaped(pieces, 3 * length, 3), reshaped(pieces, 6 * length, 3)
    weights, plain, is_even = reshaped(pieces, 12 * length, 3), heap_grid(zero, 2, length), zero == zero
    gil = release_gil(40 * length * length * count * out.shape[0] * components)
    for row in range(out.shape[0]):
        for start in range(0, count, WIDTH):
            a, b = load(cuts[row], start, (0,), zero), load(cuts[row], start, (1,), zero)
            if not start or cuts.strides[1]:
                for piece in range(out.shape[2]):
                    is_whole = out.shape[2] == 1
                    begin, end = a if is_whole or piece else zero, like(a, 1.0) if piece else b
                    _fill_spacings(powers, piece * length, n, begin, end)
            for component in range(components - 1, -1, -1):
                if stopped(stop):
                    break
                is_weight = is_rational and component == components - 1
                is_quotient = is_rational and not is_weight
                load_balls(given, table[row], start, component, zero)
                # Only floats have a granularity that is known here, and a quotient only if its weights are equal.
                spacing = like(zero, 0.0 if table.shape[3] > 1 else math.inf)
                spacing, degree = select(is_even, spacing, 0.0) if is_quotient else spacing, like(zero, math.nan)
                for j in range(length):
                    spacing, plain[0, j] = smaller(lowest_bit(given[rolled(j), 0]), spacing), given[j, 0]
                    if is_weight:
                        put_ball(weights, j, ball_at(given, j))
                        is_even = (is_even if j else zero == zero) & (given[j, 0] == given[0, 0])
                    elif is_quotient:
                        put_ball(given, j, times(ball_at(given, j), ball_at(weights, j)))
                if out.shape[2] == 1:
                    _between(pieces, n, a, b, stop)
                else:
                    _halves(pieces, n, a, stop)

                for place in range(points):
                    value = ball_at(pieces, place)
                    if is_weight:
                        put_ball(over_weights, place, reciprocal(value))
                    elif is_quotient:
                        value = times(value, ball_at(over_weights, place))
                    result = round_ball(value, out.is_single)
                    if not everywhere(result == result):
                        result = round_multiple(result, value, out.is_single, (spacing * powers[place], like(a, 1.0)))
                    if not everywhere(result == result):
                        if not everywhere(degree == degree):
                            degree = true_degree(reshaped(plain, length, 1), plain, n, spacing)
                        bit = smaller(spacing_of(a), spacing_of(b))
                        result = round_tie(result, value, out.is_single, (spacing, like(a, 1.0)), degree, bit)
                        pending |= not everywhere(result == result)
                    piece = int(place >= length)
                    store(out[row], start, (piece, place - piece * length, component), result)
    restore_gil(gil)
    free((pieces, powers, plain))
    return pending


@subroutine
def _blossom(rows: Any, n: int, j: int, a: float, b: float) -> None:
    """Control point j from a to b takes j rows of the triangle at b, and the others at a."""
    for degree in range(n, 0, -1):
        reduce_row(rows, degree, b if degree <= j else a, 1.0)


@kernel
def split_in_bigfloats(table: Floats5, is_rational: bool, cuts: Floats3, out: Out5) -> int:
    """Replace each NaN in `out` that bigfloats can. The result says if any is left."""
    n, last, pending = out.shape[3] - 1, out.shape[4] - 1, 0
    top = new_rows(2 * (n + 1))
    bottom = row_of(top, n + 1)
    gil = release_gil(100 * n * out.shape[0] * out.shape[1])
    for row in range(out.shape[0]):
        for index in range(out.shape[1]):
            for piece in range(out.shape[2]):
                a = cuts[row, index, 0] if out.shape[2] == 1 or piece else 0.0
                b = 1.0 if piece else cuts[row, index, 1]
                for j in range(n + 1):
                    for component in range(last + 1):
                        if not math.isnan(out[row, index, piece, j, component]):
                            continue
                        is_quotient = is_rational and component < last
                        load_bernstein(top, table[row, index], component, 0.0, is_quotient)
                        _blossom(top, n, j, a, b)
                        assign(bottom, 1.0, 0)
                        if is_quotient:
                            load_bernstein(bottom, table[row, index], last, 0.0, False)
                            _blossom(bottom, n, j, a, b)
                        out[row, index, piece, j, component] = result = round_quotient(top, bottom, out.is_single)
                        pending |= math.isnan(result)
    restore_gil(gil)
    free((top,))
    return pending
