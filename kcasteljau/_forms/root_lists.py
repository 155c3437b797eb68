"""Roots: certified floating point for the usual case, exact arithmetic for the rest."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._exact.algebraic import inner_roots
from .._exact.polynomial import Polynomial
from .._kernels.simple_roots import UNDECIDED, simple_roots
from .._kernels.triangle_constants import triangle_factor


def compiled_roots(words: NDArray[Any], at_0: int, at_1: int) -> list[float] | None:
    """The roots in (0, 1), or None unless floating point proves that they are all simple, and which floats."""
    n = words.shape[1] - 1
    if not simple_roots.is_worth(1e5 * n):
        return None
    values = np.empty(n + 1)
    count = simple_roots.call(words, at_0, at_1, triangle_factor(n, 2), values)
    return None if count == UNDECIDED else values[:count].tolist()


def all_roots(coefficients: NDArray[Any]) -> list[tuple[float, int]]:
    """The roots in [0, 1], ascending, with their multiplicities. The coefficients are finite, and not all zero."""
    values = coefficients.tolist()
    nonzero = [j for j, value in enumerate(values) if value]
    at_0, at_1 = nonzero[0], len(values) - 1 - nonzero[-1]
    inner: list[tuple[float, int]] = []
    if len(nonzero) > 1:
        p = Polynomial.of(values) if coefficients.dtype.hasobject else None
        simple = compiled_roots(np.array(p.words(2)).T if p else coefficients[None], at_0, at_1)
        if simple is None:
            inner = [(root.nearest, root.multiplicity) for root in sorted(inner_roots(p or Polynomial.of(values)))]
        else:
            inner = [(value, 1) for value in simple]
    return [root for root in [(0.0, at_0), *inner, (1.0, at_1)] if root[1]]
