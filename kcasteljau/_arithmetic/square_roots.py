"""Square roots of balls and of bigfloats. See docs/error-analysis-measures.md, "Square roots"."""

import math

from .._compiler.decorators import inline, subroutine
from .._simd.grid import stack_row
from .._simd.lanes import like, muladd, rint, select, sqrt
from .balls import Ball
from .bigfloats import COLUMNS, Big, add_product, assign, clear, combine, copy, ratio, round_quotient, set_product
from .error_free import residual, two_prod, two_sum
from .rounding import U


@inline
def tidy(a: Ball) -> Ball:
    """The same ball, with a low word that is small. A square needs that."""
    high, low = two_sum(a[0], a[1])
    return high, low, a[2]


@inline
def inverse_root(a: Ball) -> Ball:
    """1 over the square root of a sum of squares. Its bound is NaN unless that is well away from zero, and overflow."""
    near = 1.0 / sqrt(a[0])
    square, error = two_prod(near, near)
    miss, shift = -muladd(a[0], error, residual(a[0], square, like(near, 1.0))), a[1] * square
    doubt = muladd(shift, shift, muladd(a[2], square, muladd(abs(shift), 8.0 * U, 32.0 * U * U)))
    is_valid = (doubt <= 0.125) & (square > 2.0**-800) & (square < 2.0**800)
    return near, 0.5 * near * (miss - shift), select(is_valid, near * doubt, math.nan)


@subroutine
def enclose_root_of_ratio(below: Big, above: Big, top: Big, bottom: Big, rounds: int) -> None:
    """Bounds on the root of top / bottom. Each round finds about 40 bits, and the bounds are equal if that is all."""
    rest, spare, term = stack_row(rounds, COLUMNS), stack_row(rounds, COLUMNS), stack_row(rounds, 4)
    m, k = ratio(top, bottom)
    step = first = sqrt(m * (1 + (k & 1)))
    exponent = half = k >> 1
    copy(rest, top)
    clear(below)
    for _ in range(rounds):
        if not step:
            break
        combine(spare, assign(term, rint(step * 2.0**40), exponent - 40), below, 2.0)
        set_product(spare, spare, term)
        add_product(rest, spare, bottom, -1)
        combine(below, below, term, 1.0)
        m, k = ratio(rest, bottom)
        step, exponent = m / (2.0 * first), k - half
    combine(above, below, assign(term, abs(step), exponent), 2.0)
    combine(below, below, term, -2.0)


@subroutine
def round_root(top: Big, bottom: Big) -> float:
    """The root of top / bottom, correctly rounded; or NaN, if that takes more than 110 bits."""
    below, above, one = stack_row(top[0], COLUMNS), stack_row(top[0], COLUMNS), assign(stack_row(top[0], 4), 1.0, 0)
    enclose_root_of_ratio(below, above, top, bottom, 3)
    result = round_quotient(below, one, False)
    return result if result == round_quotient(above, one, False) else math.nan
