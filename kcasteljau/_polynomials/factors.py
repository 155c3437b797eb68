"""What Horner's scheme multiplies each coefficient of a polynomial, or each of its `nu`-th differences, by."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from .._exact.floats import extended_words, words
from .._exact.polynomial import binomials

Factors = Callable[[int, int], list[int]]
"""From the degree n and `nu` to n + 1 whole numbers, which are symmetric."""


def binomial_factors(n: int, nu: int) -> list[int]:
    factor = math.perm(n + nu, nu)
    return [factor * binomial for binomial in binomials(n)]


def unit_factors(n: int, nu: int) -> list[int]:
    return [1] * (n + 1)


@lru_cache(maxsize=256)
def factor_words(factors: Factors, n: int, nu: int, count: int = 2) -> NDArray[np.float64]:
    """A row for each of `count` words, or fewer if they are exact."""
    table = np.array([words(factor, 1, count) for factor in factors(n, nu)]).T
    return np.ascontiguousarray(table[table.any(axis=1)])


@lru_cache(maxsize=64)
def extended_factors(factors: Factors, n: int, nu: int) -> NDArray[np.float64]:
    """The same as `Extended` numbers."""
    half = [extended_words(factor, 1) for factor in factors(n, nu)[: n // 2 + 1]]
    return np.array(half + half[: (n + 1) // 2][::-1]).T.copy()
