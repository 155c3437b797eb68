"""Series in the classical families of polynomials: their recurrence, their values, and their coefficients in powers."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from math import prod
from typing import NamedTuple

from .._runtime.stopping import poll
from .floats import twos
from .polynomial import common_denominator
from .power import Power

HALF = Fraction(1, 2)
Monic = Callable[[int, int], tuple[Fraction | int, Fraction | int]]
"""From k and nu, b and c in p_(k+1) = (t - b) p_k - c p_(k-1), where the p are the monic `nu`-th derivatives."""


class Envelope(NamedTuple):
    """Between two ends, no polynomial exceeds a factor times its largest size at some points, or else its norm."""

    ends: tuple[int, int]
    factor: float
    points: tuple[int, ...] = ()


class Family(NamedTuple):
    growth: Callable[[int], Fraction | int]
    """From k, the leading coefficient of P_(k+1) over that of P_k. P_0 is 1."""
    monic: Monic
    envelope: Callable[[int], Envelope | None]
    """From nu, a bound on the size of those derivatives."""


def _on_interval(growth: Callable[[int], Fraction | int], alpha: Fraction, beta: Fraction) -> Family:
    def monic(k: int, nu: int) -> tuple[Fraction, Fraction | int]:
        a, b, s = alpha + nu, beta + nu, alpha + beta + 2 * (k + nu)
        if not k:
            return (b - a) / (s + 2), 0
        return (b * b - a * a) / (s * (s + 2)), 4 * k * (k + a) * (k + b) / (s * s * (s + 1)) * (
            (s - k) / (s - 1) if k > 1 else 1
        )

    return Family(growth, monic, lambda nu: Envelope((-1, 1), 1.0, (-1, 1)) if max(alpha, beta) + nu >= -HALF else None)


def _jacobi(alpha: Fraction, beta: Fraction) -> Family:
    def growth(k: int) -> Fraction:
        s = alpha + beta + 2 * k
        return (s + 2) / (2 * k + 2) * ((s + 1) / (s + 1 - k) if k else 1)

    return _on_interval(growth, alpha, beta)


FAMILIES: dict[str, Callable[..., Family]] = {
    "power": lambda: Family(lambda k: 1, lambda k, nu: (0, 0), lambda nu: Envelope((-1, 1), 1.0, (1,))),
    "chebyshev": lambda: _on_interval(lambda k: 2 if k else 1, -HALF, -HALF),
    "legendre": lambda: _jacobi(Fraction(0), Fraction(0)),
    "laguerre": lambda: Family(
        lambda k: Fraction(-1, k + 1),
        lambda k, nu: (2 * k + nu + 1, k * (k + nu)),
        lambda nu: Envelope((0, 16), 2981.0, (0,)),
    ),
    "hermite": lambda: Family(lambda k: 2, lambda k, nu: (0, k * HALF), lambda nu: Envelope((-4, 4), 1.09 * 2981)),
    "hermite_e": lambda: Family(lambda k: 1, lambda k, nu: (0, k), lambda nu: Envelope((-6, 6), 1.09 * 8104)),
    "jacobi": _jacobi,
    "gegenbauer": lambda lam: _on_interval(lambda k: 2 * (k + lam) / (k + 1), lam - HALF, lam - HALF),
}


class Step(NamedTuple):
    """P_(k+1) = ((slope x + constant) P_k - back P_(k-1)) / divisor"""

    slope: int
    constant: int
    back: int
    divisor: int


class Series(NamedTuple):
    """The sum of c_k P_k(offset + scale x). Like a subclass of `Polynomial`, it makes one `of` the coefficients."""

    name: str
    parameters: tuple[Fraction, ...] = ()
    offset: Fraction | int = 0
    scale: Fraction | int = 1

    @property
    def family(self) -> Family:
        return FAMILIES[self.name](*self.parameters)

    def of(self, coefficients: Iterable[Fraction | float]) -> Power:
        return _in_powers(self, tuple(coefficients))


@lru_cache(maxsize=32)
def recurrence(series: Series, nu: int, n: int) -> tuple[Fraction, list[Step]]:
    """The `nu`-th derivatives of the family, in x, are a family too: its first member, and n steps for the others."""
    (growth, monic, _), steps, before = series.family, [], Fraction(0)
    for k in range(n):
        poll()
        (b, c), A = monic(k, nu), growth(k + nu) * Fraction(k + nu + 1, k + 1)
        numerators, divisor = common_denominator([A * series.scale, A * (series.offset - b), A * before * c])
        steps.append(Step(*numerators, divisor))  # type: ignore[call-arg]
        before = A
    return Fraction(prod(growth(k) * (k + 1) * series.scale for k in range(nu))), steps


def series_value(series: Series, nu: int, coefficients: Power, x: float) -> tuple[int, int]:
    """The `nu`-th derivative, as a numerator and a positive denominator. A `Power` only holds the coefficients."""
    c, (top, bottom) = coefficients.numerators[nu:] or [0], x.as_integer_ratio()
    (first, steps), shift = recurrence(series, min(nu, coefficients.degree), len(c) - 1), twos(bottom)
    total, this, before, denominator = c[0], 1, 0, 1
    for coefficient, (slope, constant, back, divisor) in zip(c[1:], steps, strict=True):
        poll()
        this, before = (slope * top + (constant << shift)) * this - (back * before << shift), divisor * this << shift
        total, denominator = (total * divisor << shift) + coefficient * this, denominator * divisor
    return total * first.numerator, denominator * first.denominator * coefficients.denominator << shift * len(steps)


def members(steps: list[Step]) -> Iterator[tuple[list[int], int]]:
    """Each polynomial after the first, over that one, in powers of x: its numerators and their denominator."""
    this, before, denominator = [1], [0], 1
    for slope, constant, back, divisor in steps:
        row = [
            constant * a + slope * lower - back * b
            for (lower, a), b in zip(pairwise([0, *this, 0]), [*before, 0, 0], strict=False)
        ]
        this, before, denominator = row, [divisor * a for a in this], denominator * divisor
        yield this, denominator


@lru_cache(maxsize=8)
def _in_powers(series: Series, coefficients: tuple[Fraction | float, ...]) -> Power:
    numerators, common = common_denominator(coefficients)
    total, before = numerators[:1], 1
    for c, (row, denominator) in zip(
        numerators[1:], members(recurrence(series, 0, len(numerators) - 1)[1]), strict=True
    ):
        poll()
        divisor, before = denominator // before, denominator
        total = [a * divisor + c * b for a, b in zip([*total, 0], row, strict=True)]
    return Power(total, before * common)
