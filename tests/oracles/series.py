"""The classical polynomials by their explicit sums, not their recurrences."""

from functools import cache
from math import comb, factorial, prod

import flint

from .curves import S, as_fraction, rational

Q = flint.fmpq


def _hermite(n, x, base):
    return sum(
        Q((-1) ** m * factorial(n), factorial(m) * factorial(n - 2 * m) * base**m) * x ** (n - 2 * m)
        for m in range(n // 2 + 1)
    )


FAMILIES = {
    "Polynomial": lambda n, x: x**n,
    "Chebyshev": lambda n, x: sum(comb(n, 2 * m) * (x * x - 1) ** m * x ** (n - 2 * m) for m in range(n // 2 + 1)),
    "Legendre": lambda n, x: sum(comb(n, m) * comb(n + m, m) * ((x - 1) / 2) ** m for m in range(n + 1)),
    "Laguerre": lambda n, x: sum(Q(comb(n, m) * (-1) ** m, factorial(m)) * x**m for m in range(n + 1)),
    "Hermite": lambda n, x: _hermite(n, 2 * x, 1),
    "HermiteE": lambda n, x: _hermite(n, x, 2),
}


def series_polynomial(name, coeffs):
    return sum((rational(c) * FAMILIES[name](n, S) for n, c in enumerate(coeffs) if c), 0 * S)


def series_value(name, coeffs, x):
    return as_fraction(series_polynomial(name, coeffs)(rational(x)))


def _rising(a, n):
    return prod((a + k for k in range(n)), start=Q(1))


def _jacobi(alpha, beta, n, x):
    factors = (comb(n, m) * _rising(alpha + m + 1, n - m) * _rising(alpha + beta + n + 1, m) for m in range(n + 1))
    return sum(factor * ((x - 1) / 2) ** m for m, factor in enumerate(factors)) / factorial(n)


def _gegenbauer(lam, n, x):
    return sum(
        _rising(lam, n - m) * Q((-1) ** m, factorial(m) * factorial(n - 2 * m)) * (2 * x) ** (n - 2 * m)
        for m in range(n // 2 + 1)
    )


CLASSES = dict(zip(["power", "chebyshev", "legendre", "laguerre", "hermite", "hermite_e"], FAMILIES, strict=True))


@cache
def member(basis, n):
    """`basis` is as `evaluate` takes it."""
    if isinstance(basis, str):
        return 0 * S + FAMILIES[CLASSES[basis]](n, S)
    return 0 * S + {"jacobi": _jacobi, "gegenbauer": _gegenbauer}[basis[0]](*map(rational, basis[1:]), n, S)


def in_powers(basis, coeffs, nu=0, t=S):
    p = sum((rational(c) * member(basis, n) for n, c in enumerate(coeffs) if c), 0 * S)(t)
    for _ in range(nu):
        p = p.derivative()
    return p
