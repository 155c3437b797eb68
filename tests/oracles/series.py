"""The classical polynomials by their explicit sums, not their recurrences."""

from math import comb, factorial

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
