"""Exact arithmetic in compiled code, for the zeros, ties and near misses that no bound settles.

A bigfloat is a row of a grid of integers: a count, an exponent, and so many signed digits in base 2^60, lowest first.
The first and the last are not zero, so the last has the number's sign. One that would be too long, or that stands for
NaN or inf, has the count -1, and so has all that is made from it. See docs/error-analysis.md, "Bigfloats".
"""

import math
from typing import Any

from .._compiler.decorators import inline, subroutine
from .._simd.grid import heap_grid, reshaped, stack_row
from .._simd.integers import DIGIT_BITS, accumulate, bits_of, no_carry, take_digit
from .._simd.lanes import bit_length, exponent_of, nearest_single, next_up, power_of_two, rint
from .._simd.memory import rolled

Big = Any
"""A bigfloat, or the grid of them that starts with it."""
COLUMNS = 131
_LOST = -1
_LARGEST = 1.7976931348623157e308


@inline
def new_rows(count: int) -> Big:
    """The caller must `free` them."""
    return heap_grid(count, count, COLUMNS)


@inline
def row_of(grid: Big, row: int) -> Big:
    return reshaped(grid, row * COLUMNS, COLUMNS)


@inline
def clear(e: Big) -> None:
    e[0] = 0


@inline
def is_zero(e: Big) -> bool:
    return e[0] == 0


@inline
def is_one(e: Big) -> bool:
    return e[0] == 1 and e[1] == 0 and e[2] == 1


@inline
def sign(e: Big) -> float:
    """1, -1, 0, or NaN if it is lost."""
    return (1.0 if e[1 + e[0]] > 0 else -1.0) if e[0] > 0 else math.nan if e[0] else 0.0


@inline
def assign(e: Big, x: float, shift: int) -> Big:
    """e = x 2^shift, which it returns."""
    field = bits_of(x) >> 52 & 0x7FF
    mantissa, exponent = bits_of(x) & 2**52 - 1 | (2**52 if field else 0), max(field, 1) - 1075 + shift
    place = exponent // DIGIT_BITS
    low, rest = take_digit(accumulate(no_carry(), -mantissa if x < 0 else mantissa, 1 << exponent - place * DIGIT_BITS))
    high = take_digit(rest)[0]
    e[0] = _LOST if field == 0x7FF else (low != 0) + (high != 0)
    e[1], e[2], e[3] = place + (low == 0), low if low else high, high
    return e


@inline
def copy(e: Big, a: Big) -> None:
    for place in range(a[0] + 2):
        e[place] = a[rolled(place)]


@subroutine
def _fused(e: Big, a: Big, b: Big, signed: int, c: Big, count: int) -> None:
    """e = signed a b + c, where c has so many digits. Any of them may be e itself."""
    m, n = a[0], b[0]
    if min(m, n, count) < 0 or not (m and n):
        for place in range(1, count + 2):
            e[place] = c[rolled(place)]
        e[0] = _LOST if min(m, n) < 0 else count
        return
    start = a[1] + b[1]
    other = c[1] if count else start
    low, high = min(start, other), max(start + m + n, other + count)
    if high - low > COLUMNS - 3:
        e[0] = _LOST
        return
    digits, total, first, last = stack_row(m, COLUMNS), no_carry(), COLUMNS, -1
    for place in range(high - low + 1):
        k, j = place + low - start, place + low - other
        for i in range(max(0, k - n + 1), min(m, k + 1)):
            total = accumulate(total, signed * a[2 + rolled(i)], b[2 + k - i])
        digit, total = take_digit(accumulate(total, c[2 + j] if 0 <= j < count else 0, 1))
        digits[place], first, last = digit, min(first, place if digit else COLUMNS), place if digit else last
    e[0], e[1] = max(last - first + 1, 0), low + first
    for place in range(first, last + 1):
        e[2 + place - first] = digits[rolled(place)]


@inline
def set_product_sum(e: Big, a: Big, b: Big, c: Big) -> None:
    """e = a b + c"""
    _fused(e, a, b, 1, c, c[0])


@inline
def set_product(e: Big, a: Big, b: Big) -> None:
    """e = a b"""
    _fused(e, a, b, 1, e, 0)


@inline
def add_product(e: Big, a: Big, b: Big, signed: int) -> None:
    """e += a b, or with `signed` -1, e -= a b"""
    _fused(e, a, b, signed, e, e[0])


@subroutine
def combine(e: Big, c: Big, a: Big, factor: float) -> None:
    """e = c + a factor"""
    _fused(e, a, assign(stack_row(e[0], 4), factor, 0), 1, c, c[0])


@subroutine
def scale(e: Big, a: Big, factor: float) -> None:
    """e = a factor"""
    _fused(e, a, assign(stack_row(e[0], 4), factor, 0), 1, e, 0)


@subroutine
def grow(e: Big, x: float) -> None:
    """e += x"""
    if x != 0.0:
        combine(e, e, assign(stack_row(e[0], 4), x, 0), 1.0)


@subroutine
def distance(e: Big, a: float, b: float) -> Big:
    """e = a - b, which it returns."""
    near = a - b
    if near + b == a and a - near == b:  # One of these two sums is exact, and would show any error.
        return assign(e, near, 0)
    grow(assign(e, a, 0), -b)
    return e


@subroutine
def are_equal(a: Big, b: Big) -> bool:
    rest = stack_row(a[0], COLUMNS)
    combine(rest, a, b, -1.0)
    return is_zero(rest)


@inline
def approximate(e: Big) -> tuple[float, int]:
    """m and k, with m 2^k within 5u of e. The size of m is from 1 to 2, unless it is 0 or NaN."""
    if e[0] <= 0:
        return sign(e), 0
    top = float(e[1 + e[0]]) * 2.0**DIGIT_BITS + float(e[e[0]] if e[0] > 1 else 0)
    return top * power_of_two(-exponent_of(top)), int(exponent_of(top)) + DIGIT_BITS * (e[1] + e[0] - 2)


@inline
def twos(e: Big) -> int:
    """The exponent of the largest power of two that divides it. It is not zero."""
    return DIGIT_BITS * e[1] + bit_length(e[2] & -e[2]) - 1


@subroutine
def ratio(a: Big, b: Big) -> tuple[float, int]:
    """The same for a / b, within 12u. The size of m is from 1/2 to 2."""
    (top, up), (bottom, down) = approximate(a), approximate(b)
    return top / bottom, up - down


@inline
def as_float(m: float, k: int) -> float:
    """m 2^k, for m near 1 in size. It may be rounded twice among the subnormals."""
    half = float(min(max(k, -1100), 1100) >> 1)
    return m * power_of_two(half) * power_of_two(min(max(k, -1100), 1100) - half)


@subroutine
def round_quotient(numerator: Big, denominator: Big, single: bool) -> float:
    """Correctly rounded, ties, subnormals and infinities included. NaN for a denominator of zero."""
    side, (m, k) = sign(numerator) * sign(denominator), ratio(numerator, denominator)
    if not abs(m) > 0.0 or math.isinf(m):
        return 0.0 if m == 0.0 else math.nan
    # x and the gap are sizes, and `rest` is the numerator less what they stand for.
    rest, x = stack_row(numerator[0], COLUMNS), min(abs(as_float(m, k)), _LARGEST)
    while True:
        combine(rest, numerator, denominator, -side * x)
        step = sign(rest) * sign(numerator)
        if step == 0.0:
            return side * (nearest_single(x, 0.0) if single else x)
        other = next_up(x) if step > 0.0 else -next_up(-x)
        gap = other - x if other < math.inf else 2.0**971
        scale(rest, rest, 2.0)
        combine(rest, rest, denominator, -side * gap)
        beyond = sign(rest) * sign(numerator) * step
        if beyond != beyond:
            return math.nan
        if beyond < 0.0 or (beyond == 0.0 and not bits_of(x) & 1):
            return side * (nearest_single(x, step) if single else x)
        if other == math.inf:
            return side * other
        x = other


@subroutine
def divide(e: Big, divisor: Big) -> None:
    """e /= divisor, where that is a bigfloat. Each round finds 40 bits, and the last finds all that are left."""
    if is_one(divisor):
        return
    rest, term = stack_row(e[0], COLUMNS), stack_row(e[0], 4)
    copy(rest, e)
    clear(e)
    while rest[0] > 0 and e[0] >= 0:
        m, k = ratio(rest, divisor)
        combine(e, e, assign(term, rint(m * 2.0**42), k - 42), 1.0)
        add_product(rest, term, divisor, -1)
    e[0] = _LOST if rest[0] else e[0]
