"""A piece of a spline, or of its derivative, as polynomials of bigfloats.

The nodes are those of `taylor.py`. Nothing is divided: each level multiplies one denominator by its nodes' widths.
"""

from ..._arithmetic.big_polynomials import (
    add_products,
    assign_words,
    degree_of,
    differentiate,
    fill,
    quotient_slope,
    shift,
)
from ..._arithmetic.bigfloats import (
    COLUMNS,
    Big,
    add_product,
    assign,
    combine,
    distance,
    row_of,
    scale,
    set_product,
    sign,
)
from ..._arithmetic.error_free import two_sum
from ..._compiler.decorators import Array, inline, subroutine
from ..._simd.grid import stack_row
from ..._simd.integers import bits_of
from ..._simd.memory import rolled
from . import Spline

Part = tuple[int, int, bool]
"""A piece, a component, and whether that has weights."""


@inline
def piece_rows(k: int, nu: int) -> int:
    """The room for one polynomial of `big_piece`, or of `big_derivative`."""
    return (k + 1) * (max(k, nu) + 1)


@subroutine
def _level(d: Big, room: int, degree: int, bottom: Big, knots: Array, place: int, m: int, centre: Big) -> None:
    """Node j spans from knot `place + j` to knot `place + m + j`. It is a polynomial in x - centre, of that degree."""
    before, after, is_even = stack_row(m, COLUMNS), stack_row(m, COLUMNS), True
    for j in range(m):
        low, high = knots[place + j], knots[place + m + j]
        this, following = row_of(d, j * room), row_of(d, (j + 1) * room)
        is_even &= two_sum(high, -low) == two_sum(knots[place + m], -knots[place])
        combine(before, assign(before, high, 0), centre, -1.0)
        combine(after, centre, assign(after, low, 0), -1.0)
        for r in range(degree, -1, -1):
            term = row_of(this, r)
            set_product(term, term, before)
            add_product(term, row_of(following, r), after, 1)
            if r:
                combine(term, term, row_of(following, r - 1), 1.0)
                combine(term, term, row_of(this, r - 1), -1.0)
    for i in range(1 if is_even else m):
        set_product(bottom, bottom, distance(before, knots[place + m + i], knots[place + i]))
        for j in range(0 if is_even else m):
            for r in range(0 if j == i else degree + 1):
                set_product(row_of(d, j * room + r), row_of(d, j * room + r), before)


@subroutine
def _coefficient(e: Big, words: Array) -> Big:
    if words.shape[0] <= 3:
        return assign_words(e, words, 0.0)
    for place in range(bits_of(words[0]) + 2):
        e[place] = bits_of(words[rolled(place)])
    return e


@subroutine
def big_piece(p: Big, bottom: Big, spline: Spline, part: Part, centre: Big, last: int) -> None:
    """Up to order `last`, p over `bottom` is that part in powers of x - centre. All components have one `bottom`."""
    (breaks, firsts, knots, coeffs, k), (piece, component, is_weighted) = spline, part
    first, room, spare = firsts[piece], last + 1 if knots.shape[0] else 1, stack_row(k, COLUMNS)
    whole = 0.0
    for j in range(k + 1):
        fill(row_of(p, j * room), room - 1, p, -1)
        c = _coefficient(row_of(p, j * room), coeffs[first + j, component])
        if is_weighted:
            set_product(c, c, assign_words(spare, coeffs[first + j, coeffs.shape[1] - 1], 0.0))
        whole += sign(c)
    assign(bottom, 1.0 + 0.0 * whole, 0)  # A coefficient that is not finite spoils every order.
    if coeffs.shape[2] > 3:
        set_product(bottom, bottom, _coefficient(spare, coeffs[first + k + 1, component]))
    if not knots.shape[0]:
        combine(spare, centre, assign(spare, breaks[piece], 0), -1.0)
        shift(p, k, spare, last + 1)
    for m in range(k if knots.shape[0] else 0, 0, -1):
        _level(p, room, min(k - m + 1, last), bottom, knots, first + 1 + k - m, m, centre)


@subroutine
def big_derivative(rows: Big, spline: Spline, part: Part, nu: int, centre: Big, last: int) -> tuple[int, Big, int]:
    """Up to order `last`, the `nu`-th derivative is `rows` over another polynomial, which is positive on the piece.

    Returns the degree of the one, the other, and its degree. `rows` has room for four polynomials.
    """
    room, n = piece_rows(spline[4], nu), min(spline[4], last + nu)
    bottom, W, spare = row_of(rows, room), row_of(rows, 2 * room), row_of(rows, 3 * room)
    big_piece(rows, bottom, spline, part, centre, n)
    if not part[2]:
        for _ in range(nu):
            n = differentiate(rows, rows, n)
        return degree_of(rows, n), bottom, 0
    one_or_nan = sign(bottom)
    big_piece(W, bottom, spline, (part[0], spline[3].shape[1] - 1, False), centre, n)
    degree = m = max(degree_of(W, n), 0)
    fill(bottom, m, W, m)
    scale(bottom, bottom, one_or_nan)
    for power in range(1, nu + 1):
        n = min(quotient_slope(spare, rows, n, W, m, power), last + nu)
        fill(rows, n, spare, n)
        fill(spare, degree + m, spare, -1)
        add_products(spare, bottom, degree, W, m, 1)
        degree = min(degree + m, last)
        fill(bottom, degree, spare, degree)
    return degree_of(rows, n), bottom, degree
