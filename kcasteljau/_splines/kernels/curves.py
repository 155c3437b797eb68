"""The control points of a spline's pieces, or of a derivative's: in balls, and then in bigfloats.

`out[index, j, component]` has any weights last. With weights nu = 0, and without, nu <= k.
"""

import math

from ..._arithmetic.balls import ball_at, ball_of, difference, put_ball, reciprocal, round_ball, times
from ..._arithmetic.big_polynomials import differentiate, to_bernstein
from ..._arithmetic.bigfloats import COLUMNS, Big, assign, distance, new_rows, round_quotient, row_of, scale
from ..._arithmetic.binomials import BINOMIALS
from ..._arithmetic.rounding import round_multiple
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._compiler.decorators import Real, inline, subroutine
from ..._simd.grid import free, heap_grid, stack_row
from ..._simd.lanes import (
    anywhere,
    everywhere,
    exponent_of,
    larger,
    like,
    lowest_bit,
    power_of_two,
    select,
    smaller,
    zero_lanes,
)
from ..._simd.memory import rolled, store
from ..._simd.process import release_gil, restore_gil
from ..._simd.views import Indices1, Out3
from . import Spline
from .big_pieces import Part, big_piece, piece_rows
from .taylor import (
    PLAIN,
    WEIGHTED,
    Work,
    coefficient_spacing,
    differentiated,
    load_ends,
    move_to,
    new_work,
    next_coefficient,
    taylor,
    to_differences,
)


@inline
def _share(work: Work, spline: Spline, a: Real, b: Real) -> Real:
    """After `move_to`: a power of two, at most 1 / M, where M times a control point is a whole sum of coefficients."""
    T, k, is_power = work[2], spline[4], not spline[2].shape[0]
    bit, product = smaller(lowest_bit(a), lowest_bit(b)), like(a, 1.0)
    for place in range(0 if is_power else 2 * k):
        bit = smaller(lowest_bit(T[rolled(place)]), bit)
    over_bit = 1.0 / bit
    for m in range(1, k + 1):
        for j in range(1 if is_power else m):
            product = product * (
                larger(over_bit, 1.0) * float(m) if is_power else (T[k + rolled(j)] - T[k - m + j]) * over_bit
            )
    return select(product < 2.0**50, power_of_two(-1.0 - exponent_of(product)), 0.0)


@kernel
def curves_kernel(spline: Spline, is_rational: bool, order: tuple[int, float], pieces: Indices1, out: Out3) -> int:
    """NaN marks what is in doubt, and the result says if anything is."""
    (nu, factor), k, last, zero, pending = order, spline[4], out.shape[2] - 1, zero_lanes(spline[0], WIDTH), 0
    work, found, over_weights = new_work(zero, k), heap_grid(zero, k + 1, 3), heap_grid(zero, k + 1, 3)
    gil = release_gil(50 * k * k * pieces.shape[0])
    for start in range(0, pieces.shape[0], WIDTH):
        a, b = load_ends(work, spline, pieces, start)
        move_to(work, spline, a, ball_of(a))
        share = zero if is_rational or nu or spline[3].shape[2] > 1 else _share(work, spline, a, b)
        for component in range(last, -1, -1):
            taylor(found, work, spline, component, (nu, k), WEIGHTED if is_rational and component < last else PLAIN)
            for r in range(k - nu + 1 if nu or factor != 1.0 else 0):
                put_ball(found, r, differentiated(ball_at(found, r + nu), r, nu, factor))
            to_differences(found, k - nu, difference(b, a))
            for j in range(k - nu + 1):
                value = ball_at(found, 0)
                if is_rational and component == last:
                    put_ball(over_weights, j, reciprocal(value))
                elif is_rational:
                    value = times(value, ball_at(over_weights, j))
                result = round_ball(value, out.is_single)
                if anywhere(~(result == result) & (share > 0.0)):
                    spacing = coefficient_spacing(work, spline, component) * share
                    result = round_multiple(result, value, out.is_single, (spacing, share))
                pending |= not everywhere(result == result)
                store(out, start, (j, component), result)
                next_coefficient(found, k - nu - j)
    restore_gil(gil)
    free((*work, found, over_weights))
    return pending


@subroutine
def _control_points(p: Big, bottom: Big, spline: Spline, part: Part, nu: int) -> None:
    """Each times `bottom` and its binomial."""
    k, start, end = spline[4], spline[0][part[0]], spline[0][part[0] + 1]
    big_piece(p, bottom, spline, part, assign(stack_row(k, 4), start, 0), k)
    for done in range(nu):
        differentiate(p, p, k - done)
    to_bernstein(p, k - nu, distance(stack_row(k, COLUMNS), end, start))


@kernel
def curves_in_bigfloats(
    spline: Spline, is_rational: bool, order: tuple[int, float], pieces: Indices1, out: Out3
) -> int:
    """Replace each NaN that bigfloats can. The result says if any is left."""
    (nu, factor), k, last, pending = order, spline[4], out.shape[2] - 1, 0
    p, W = new_rows(piece_rows(k, 0)), new_rows(piece_rows(k, 0))
    bottom, divisor = stack_row(k, COLUMNS), stack_row(k, COLUMNS)
    gil = release_gil(1000 * pieces.shape[0])
    for index in range(pieces.shape[0]):
        for component in range(last + 1):
            is_made, is_quotient = False, is_rational and component < last
            for j in range(k - nu + 1):
                if not math.isnan(out[index, j, component]):
                    continue
                if not is_made:
                    _control_points(p, bottom, spline, (pieces[index], component, is_quotient), nu)
                    if is_quotient:
                        _control_points(W, bottom, spline, (pieces[index], last, False), 0)
                scale(divisor, row_of(W, j) if is_quotient else bottom, 1.0 if is_quotient else BINOMIALS[k - nu, j])
                scale(row_of(p, j), row_of(p, j), factor)
                out[index, j, component] = result = round_quotient(row_of(p, j), divisor, out.is_single)
                is_made, pending = True, pending | math.isnan(result)
    restore_gil(gil)
    free((p, W))
    return pending
