"""Polynomials of bigfloats: a row for each coefficient, in powers and lowest first unless stated, and a degree."""

import math

from .._compiler.decorators import Array, inline, subroutine
from .._simd.grid import stack_row
from .._simd.views import column
from .bigfloats import (
    COLUMNS,
    Big,
    add_product,
    assign,
    clear,
    combine,
    copy,
    distance,
    divide,
    grow,
    is_one,
    is_zero,
    row_of,
    scale,
    set_product,
    set_product_sum,
    sign,
)
from .binomials import BINOMIALS

MAX_BIG_DEGREE = 32
"""Above this, Python's integers are about as quick."""


@inline
def assign_words(e: Big, words: Array, level: float) -> Big:
    """From one float, or from the three numbers of a ball if that is exact; less the level."""
    distance(e, words[0], level)
    if words.shape[0] > 1:
        grow(e, words[1] if words[2] == 0.0 else math.nan)
    return e


@subroutine
def load_bernstein(p: Big, coeffs: Array, component: int, level: float, is_weighted: bool) -> None:
    """Row j gets Bernstein coefficient j of a component, less `level`, and then perhaps times that of the last one.

    The axes of `coeffs` are the components, a float or the three numbers of a ball, and the coefficients.
    """
    weight = stack_row(component, COLUMNS)
    for j in range(coeffs.shape[2]):
        assign_words(row_of(p, j), column(coeffs[component], j), level)
        if is_weighted:
            set_product(row_of(p, j), row_of(p, j), assign_words(weight, column(coeffs[coeffs.shape[0] - 1], j), 0.0))


@subroutine
def load_vertices(p: Big, vertices: Array, n: int, axis: int, level: float) -> None:
    """The same, from a grid with a row of x, y and the weight for each control point."""
    for j in range(n + 1):
        distance(row_of(p, j), vertices[j, axis], level)
        if vertices[j, 2] != 1.0 and axis < 2:
            scale(row_of(p, j), row_of(p, j), vertices[j, 2])


@subroutine
def reduce_row(p: Big, degree: int, top: float, bottom: float) -> None:
    """One row of de Casteljau's triangle at s = top / bottom, times `bottom`. It lowers the degree by one."""
    rest, s = distance(stack_row(degree, COLUMNS), bottom, top), assign(stack_row(degree, 4), top, 0)
    for j in range(degree):
        set_product(row_of(p, j), row_of(p, j), rest)
        add_product(row_of(p, j), row_of(p, j + 1), s, 1)


@subroutine
def has_root(p: Big, n: int, top: float, bottom: float, multiplicity: int) -> bool:
    """Whether Bernstein coefficients have the root top / bottom so often: the triangle's row of that length is zero."""
    for degree in range(n, multiplicity - 1, -1):
        reduce_row(p, degree, top, bottom)
    return multiplicity <= n + 1 and degree_of(p, multiplicity - 1) < 0


@subroutine
def fraction_within(low: float, high: float) -> tuple[float, float]:
    """A guess at a rational root: the first convergent of the middle that lies between these two. Else the middle."""
    rest = middle = 0.5 * (low + high)
    top, bottom, earlier_top, earlier_bottom = 1.0, 0.0, 0.0, 1.0
    while bottom < 2.0**26:
        whole = rest // 1.0
        top, earlier_top = whole * top + earlier_top, top
        bottom, earlier_bottom = whole * bottom + earlier_bottom, bottom
        if low <= top / bottom <= high:
            return top, bottom
        rest = 1.0 / (rest - whole)
    return middle, 1.0


@inline
def degree_of(p: Big, n: int) -> int:
    """That of its last coefficient that is not zero, or -1."""
    while n >= 0 and is_zero(row_of(p, n)):
        n -= 1
    return n


@subroutine
def is_lost(p: Big, n: int) -> bool:
    total = 0.0
    for k in range(n + 1):
        total += sign(row_of(p, k))
    return total != total


@subroutine
def fill(p: Big, n: int, q: Big, m: int) -> None:
    """p gets q, of degree m, and zeros up to the degree n."""
    for k in range(n + 1):
        clear(row_of(p, k))
        if k <= m:
            copy(row_of(p, k), row_of(q, k))


@subroutine
def to_powers(p: Big, n: int) -> int:
    """From Bernstein coefficients, in place. Returns the true degree."""
    for k in range(1, n + 1):
        for j in range(n, k - 1, -1):
            combine(row_of(p, j), row_of(p, j), row_of(p, j - 1), -1.0)
    for k in range(1, n):
        scale(row_of(p, k), row_of(p, k), BINOMIALS[n, k])
    return degree_of(p, n)


@subroutine
def to_bernstein(p: Big, n: int, width: Big) -> None:
    """In place, to the Bernstein coefficients from 0 to `width`, each times its binomial."""
    power = stack_row(n, COLUMNS)
    copy(power, width)
    for k in range(1, 0 if is_one(width) else n + 1):
        set_product(row_of(p, k), row_of(p, k), power)
        set_product(power, power, width)
    for last in range(n, 0, -1):
        for j in range(1, last + 1):
            combine(row_of(p, j), row_of(p, j), row_of(p, j - 1), 1.0)


@subroutine
def evaluate(e: Big, p: Big, n: int, x: Big) -> Big:
    """e = p(x), which it returns."""
    fill(e, 0, row_of(p, max(n, 0)), min(n, 0))
    for k in range(n - 1, -1, -1):
        set_product_sum(e, e, x, row_of(p, k))
    return e


@subroutine
def shift(p: Big, n: int, x: Big, orders: int) -> None:
    """The Taylor shift: p(t) becomes p(x + t), but only so many of its coefficients are finished."""
    for done in range(0 if is_zero(x) else min(orders, n)):
        for k in range(n - 1, done - 1, -1):
            add_product(row_of(p, k), row_of(p, k + 1), x, 1)


@subroutine
def differentiate(slope: Big, p: Big, n: int) -> int:
    """It may be in place. Returns the degree."""
    for k in range(n):
        scale(row_of(slope, k), row_of(p, k + 1), float(k + 1))
    return max(n - 1, -1)


@subroutine
def add_products(total: Big, p: Big, n: int, q: Big, m: int, signed: int) -> None:
    """total += p q, or with `signed` -1, total -= p q"""
    for i in range(n + 1):
        for j in range(m + 1):
            add_product(row_of(total, i + j), row_of(p, i), row_of(q, j), signed)


@subroutine
def quotient_slope(slope: Big, top: Big, n: int, bottom: Big, m: int, power: int) -> int:
    """The derivative of top / bottom^power, times bottom^(power + 1). Returns its true degree."""
    term = stack_row(n, COLUMNS)
    fill(slope, n + m - 1, top, -1)
    for i in range(n + 1):
        for j in range(m + 1):
            if i != power * j:
                scale(term, row_of(bottom, j), float(i - power * j))
                add_product(row_of(slope, i + j - 1), row_of(top, i), term, 1)
    return degree_of(slope, n + m - 1)


@subroutine
def common_divisor(p: Big, n: int, q: Big, m: int) -> int:
    """p gets a greatest common divisor, and q is overwritten. Returns its degree; 0 also if a number is lost.

    Each remainder is divided by what the one before was multiplied by, as in Collins's reduced sequence.
    """
    divisor, factor = assign(stack_row(n, COLUMNS), 1.0, 0), stack_row(n, COLUMNS)
    a, b, n, m = (p, q, n, m) if n >= m else (q, p, m, n)
    while m > 0 and not is_lost(b, m):
        assign(factor, 1.0, 0)
        for top in range(n, m - 1, -1):
            set_product(factor, factor, row_of(b, m))
            for k in range(top):
                set_product(row_of(a, k), row_of(a, k), row_of(b, m))
                if k >= top - m:
                    add_product(row_of(a, k), row_of(a, top), row_of(b, k - top + m), -1)
        for k in range(m if m > 1 else 0):
            divide(row_of(a, k), divisor)
        copy(divisor, factor)
        a, b, n, m = b, a, m, degree_of(a, m - 1)
    if m >= 0 or is_lost(a, n):
        return 0
    for k in range(n + 1):
        copy(row_of(p, k), row_of(a, k))
    return n
