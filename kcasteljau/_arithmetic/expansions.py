"""Exact arithmetic on short numbers, to prove the zeros and ties that no bound can.

An expansion is a row of a grid: a count, and then so many floats whose exact sum it is. Zero has none. One that
would be too long, overflow or underflow holds NaN or inf, and so does all that is made from it.
"""

import math
from typing import Any

from .._compiler.decorators import inline, subroutine
from .._simd.grid import reshaped
from .._simd.lanes import next_up, rint
from .balls import Ball, ball_of, plus, reciprocal, round_ball, sign_of, size_of, times
from .error_free import two_prod, two_sum
from .rounding import nearest_sum

COLUMNS = 24

_LEAST_PRODUCT = 2.0**-960
"""From here up, TwoProd is exact."""


@inline
def row_of(grid: Any, row: int) -> Any:
    """An expansion, or the grid that starts with it."""
    return reshaped(grid, row * COLUMNS, COLUMNS)


@inline
def clear(e: Any) -> None:
    e[0] = 0.0


@inline
def is_zero(e: Any) -> bool:
    return e[0] == 0.0


@subroutine
def grow(e: Any, x: float) -> None:
    """e += x"""
    if x == 0.0:
        return
    count = 0
    for place in range(1, int(e[0]) + 1):
        x, error = two_sum(x, e[place])
        e[count + 1] = error
        count += error != 0.0
    if count == COLUMNS - 1:
        count, x = 0, math.nan
    e[count + 1] = x
    e[0] = float(count + (x != 0.0))


@inline
def distance(e: Any, a: float, b: float, rest: float) -> Any:
    """e = a - b + rest, which it returns."""
    clear(e)
    grow(e, rest)
    grow(e, a)
    grow(e, -b)
    return e


@inline
def _compress(e: Any) -> None:
    """Merge neighbours, from the largest down. The sum stays the same."""
    count = int(e[0])
    if count < 3:
        return
    x, place = e[count], count
    for source in range(count - 1, 0, -1):
        total, x = two_sum(x, e[source])
        e[place] = total
        place -= x != 0.0
        x = x if x != 0.0 else total
    e[place] = x
    for target in range(1, count - place + 2):
        e[target] = e[place + target - 1]
    e[0] = float(count - place + 1)


@subroutine
def add_multiple(e: Any, a: Any, factor: float) -> None:
    """e += a * factor, where `a` is another expansion."""
    for place in range(1, int(a[0]) + 1 if factor != 0.0 else 0):
        product, error = two_prod(a[place], factor)
        grow(e, error)
        grow(e, product if abs(product) >= _LEAST_PRODUCT else math.nan)
    _compress(e)


@subroutine
def add_product(e: Any, a: Any, b: Any, sign: float) -> None:
    """e += a * b * sign"""
    for place in range(1, int(b[0]) + 1):
        add_multiple(e, a, b[place] * sign)


@inline
def copy(e: Any, a: Any) -> None:
    for place in range(int(a[0]) + 1):
        e[place] = a[place]


@subroutine
def scale(e: Any, factor: Any, spare: Any) -> None:
    """e *= factor"""
    copy(spare, e)
    clear(e)
    add_product(e, spare, factor, 1.0)


@subroutine
def enclose(e: Any) -> Ball:
    total = ball_of(0.0)
    for place in range(1, int(e[0]) + 1):
        total = plus(total, ball_of(e[place]))
    return total


@subroutine
def round_quotient(numerator: Any, denominator: Any, single: bool) -> float:
    """Correctly rounded, ties included, or NaN. Overwrites the numerator."""
    inverse = reciprocal(enclose(denominator))
    quotient = times(enclose(numerator), inverse)
    result = round_ball(quotient, single)
    if result == result:
        return result
    # Every tie near here is a multiple of the unit. Take off the nearest such multiple, and see what is left.
    high, low = two_sum(quotient[0], quotient[1])
    if math.isnan(inverse[2]):
        return math.nan
    unit = 0.25 * (next_up(abs(high)) - abs(high))
    low = rint(low / unit) * unit
    add_multiple(numerator, denominator, -high)
    add_multiple(numerator, denominator, -low)
    if is_zero(numerator):
        return nearest_sum(high, low, single)
    rest = times(enclose(numerator), inverse)
    return nearest_sum(high, low + 0.5 * unit * sign_of(rest), single) if size_of(rest) < 0.5 * unit else math.nan
