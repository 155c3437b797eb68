"""The Gauss-Legendre rule that the kernels of lengths use."""

from fractions import Fraction
from functools import cache

import numpy as np
from numpy.typing import NDArray

from .._exact.floats import words

NODES = 16
_BITS = 256


def _legendre(x: Fraction) -> tuple[Fraction, Fraction]:
    """Its value and its derivative."""
    this, before = x, Fraction(1)
    for k in range(1, NODES):
        this, before = ((2 * k + 1) * x * this - k * before) / (k + 1), this
    return this, NODES * (before - x * this) / (1 - x * x)


@cache
def gauss_rule() -> NDArray[np.float64]:
    """On [0, 1]: a row for each node, with two words of it and two of its weight. A test checks them against Arb's."""
    rows = []
    for x in map(Fraction, np.polynomial.legendre.leggauss(NODES)[0][NODES // 2 :].tolist()):
        for _ in range(2):
            value, slope = _legendre(x)
            x = Fraction(round((x - value / slope) * 2**_BITS), 2**_BITS)
        weight = words(*(1 / ((1 - x * x) * _legendre(x)[1] ** 2)).as_integer_ratio(), 2)
        rows += [words(*((1 + side * x) / 2).as_integer_ratio(), 2) + weight for side in (-1, 1)]
    return np.array(rows, order="F")
