"""What the ladders multiply each coefficient of a polynomial, or each of its `nu`-th differences, by."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from .._exact.floats import scaled_words, words
from .._exact.polynomial import binomials


def _integers(n: int, nu: int, is_bernstein: bool) -> list[int]:
    factor = math.perm(n + nu, nu)
    return [factor * binomial for binomial in binomials(n)] if is_bernstein else [1] * (n + 1)


@lru_cache(maxsize=256)
def ladder_weights(n: int, nu: int, is_bernstein: bool = True, count: int = 2) -> NDArray[np.float64]:
    """The binomials of degree n, times the factor of a `nu`-th derivative, in `count` words, or fewer if exact."""
    table = np.array([words(weight, 1, count) for weight in _integers(n, nu, is_bernstein)]).T
    return np.ascontiguousarray(table[table.any(axis=1)])


@lru_cache(maxsize=64)
def wide_weights(n: int, nu: int, is_bernstein: bool) -> NDArray[np.float64]:
    """The same as `Scaled` numbers. They are symmetric."""
    half = [scaled_words(weight, 1) for weight in _integers(n, nu, is_bernstein)[: n // 2 + 1]]
    return np.array(half + half[: (n + 1) // 2][::-1]).T.copy()
