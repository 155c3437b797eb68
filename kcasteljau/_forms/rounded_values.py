"""Correct rounding, in stages. This is the first, the ladder, which every point goes through."""

import math
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._compiler.build import gufunc
from .._compiler.decorators import FLOAT64
from .._engine.blocks import Task
from .._engine.threads import Stop
from .._exact.floats import words
from .._exact.polynomial import binomials
from .._kernels.differences import differences
from .._kernels.ladder import MAX_LADDER_DEGREE
from .._kernels.linear_block import linear
from .._kernels.power_basis import MAX_POWER_DEGREE
from . import compensated, hard_points
from .polynomial_items import (
    carried,
    exact_form,
    finite_rows,
    lattice_table,
    nonzero_coefficients,
    without_underflow,
    word_table,
)

_PAIR = np.empty(2)
_NO_LATTICE, _NO_CENTRE = np.empty((1, 0)), np.zeros(())


def cost(n: int) -> float:
    """Nanoseconds per ordinary point."""
    if n <= MAX_POWER_DEGREE:
        return 0.5 + 0.14 * n
    return 1.2 + 0.3 * n if n <= MAX_LADDER_DEGREE else compensated.cost(n, 2)


def task(values: NDArray[Any], dtype: np.dtype[Any], nu: int = 0) -> Task:
    n = values.shape[-1] - 1 - nu
    if n < 0:
        return Task(_zero_block, carried(values), cost(0))
    if values.dtype.hasobject or (nu and n + nu > MAX_LADDER_DEGREE):
        values, nu = exact_form(values, nu), 0
    return Task(partial(round_block, n, nu), values, cost(n))


def _zero_block(polynomials: NDArray[Any], s: NDArray[Any], out: NDArray[Any], stop: Stop) -> None:
    """A derivative above the degree."""
    out[...] = np.where(finite_rows(polynomials) & np.isfinite(s), 0.0, np.nan)


@lru_cache(maxsize=256)
def ladder_weights(n: int, nu: int) -> NDArray[np.float64]:
    """The binomials of degree n, times the factor of a `nu`-th derivative, in one word if that is exact."""
    factor = math.perm(n + nu, nu)
    table = np.array([words(factor * binomial, 1, 2) for binomial in binomials(n)]).T
    return np.ascontiguousarray(table if table[1].any() else table[:1])


def ladder_table(polynomials: NDArray[Any], n: int) -> NDArray[Any]:
    table = word_table(polynomials, n, 2)
    return without_underflow(table, nonzero_coefficients(polynomials, n)) if polynomials.dtype.hasobject else table


def at_point(coeffs: NDArray[np.float64], s: float) -> np.float64:
    """The ladder alone, for one float64 polynomial at one point. NaN means that the full task is needed."""
    n = len(coeffs) - 1
    if not 0 <= n <= MAX_LADDER_DEGREE:
        return np.float64(np.nan)
    kernel = gufunc(linear, False, FLOAT64)
    return kernel(coeffs[None, None], _NO_LATTICE, (s,), ladder_weights(n, 0), _NO_CENTRE)[0][0]


def round_block(n: int, nu: int, polynomials: NDArray[Any], s: NDArray[Any], out: NDArray[Any], stop: Stop) -> None:
    """Round the `nu`-th derivatives, of degree n, into `out`. Exact polynomials come differentiated already."""
    if n > MAX_LADDER_DEGREE:
        out[...] = np.nan
        hard_points.finish(n, nu, polynomials, s, out, stop)
        return

    if nu:
        table = gufunc(differences)(polynomials, nu, _PAIR)[..., : n + 1]
        if polynomials.shape[-2] == 1 and s.shape[-1] > 1 and np.isnan(table).any():
            round_block(n, 0, exact_form(polynomials, nu), s, out, stop)
            return
    else:
        table = ladder_table(polynomials, n)

    kernel = gufunc(linear, False, out.dtype)
    _, pending = kernel(table, lattice_table(polynomials), s, ladder_weights(n, nu), _NO_CENTRE, out)
    if pending.any() if pending.ndim else pending:
        hard_points.finish(n, nu, polynomials, s, out, stop)
