"""The last stage of `evaluate`: it has no limits of range or precision, and always ends."""

from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context, Decimal, localcontext

from .._exact.bernstein import Bernstein
from .._exact.floats import nearest
from .._exact.polynomial import Polynomial
from .._exact.power import Power
from .._runtime.stopping import poll

_FIRST_DIGITS = 38
_EXACT_IS_CHEAP_BITS = 20_000
_BEYOND_FLOATS = 400


def exact_cost(n: int) -> float:
    """Nanoseconds for `rounded_value` at degree n."""
    return 4000 + 1200 * n


def rounded_value(p: Polynomial, s: float, single: bool) -> float:
    """p(s) rounded once.

    The exact value has about degree times the bits of s. Where that is a lot, a few dozen digits of it, with
    a bound, nearly always decide the rounding, so they are tried first.
    """
    exact_bits = p.degree * max(part.bit_length() for part in s.as_integer_ratio())
    if exact_bits > _EXACT_IS_CHEAP_BITS and not any(p.derivative(3).numerators):
        # A line or a parabola with many coefficients has many ties, which no number of digits settles.
        return nearest(*Power(p.power_basis, p.denominator).value(s), single)
    if exact_bits > _EXACT_IS_CHEAP_BITS and max(map(int.bit_length, p.numerators)) ** 2 > 50 * exact_bits:
        # Making a Decimal takes quadratic time, which for numerators this long is more than the exact value takes.
        return nearest(*p.value(s), single)
    digits = _FIRST_DIGITS
    while exact_bits > _EXACT_IS_CHEAP_BITS and 200 * digits < exact_bits and digits < 5000:
        below, above = (_nearest(end, single) for end in enclose(p, s, digits))
        if below.hex() == above.hex():
            return above
        digits *= 3
    return nearest(*p.value(s), single)


def enclose(p: Polynomial, s: float, digits: int) -> tuple[Decimal, Decimal]:
    """Bounds on p(s) from decimal floating point. See docs/error-analysis.md, "The last stage"."""
    n, binomial = p.degree, isinstance(p, Bernstein)
    with localcontext(Context(digits, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX, clamp=0, traps=[])):
        r, x = 1 - Decimal(s if binomial else 0), +Decimal(s)
        r_size = abs(r)
        value = magnitude = Decimal(0)
        weight = 1 / Decimal(p.denominator)
        for j, numerator in enumerate(p.numerators):
            poll()
            term = weight * numerator
            value = value * r + term
            magnitude = magnitude * r_size + abs(term)
            weight = weight * x * (n - j) / (j + 1) if binomial else weight * x
        bound = (magnitude * (4 * n + 5)).scaleb(1 - digits)
        return value - bound, value + bound


def _nearest(value: Decimal, single: bool) -> float:
    if value and abs(value.adjusted()) > _BEYOND_FLOATS:
        # Rounds as the value does, without an integer of millions of digits.
        value = Decimal((value.is_signed(), (1,), _BEYOND_FLOATS if value.adjusted() > 0 else -_BEYOND_FLOATS))
    return nearest(*value.as_integer_ratio(), single) if value else 0.0
