"""The stages for points that the ladder left unsettled.

Each stage returns the correctly rounded value or NaN. So which stages run, a choice made from estimates of
their cost and from the other points in the block, changes only the time and never a result.
"""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._compiler.build import gufunc
from .._engine.threads import Stop, check, interruptibly
from .._exact.floats import nearest, words
from .._exact.last_stage import rounded_value
from .._exact.polynomial import Polynomial
from .._kernels.ladder import MAX_LADDER_DEGREE
from .._kernels.linear_block import linear
from .._kernels.triangle_block import certify
from . import compensated
from .polynomial_items import exact, exact_form, finite_rows, lattice_table, without_underflow, word_table
from .triangle_constants import triangle_factor

_CROWD = 256
"""From about so many hard points of one polynomial, an exact Taylor shift costs less than the triangle."""
_MAX_TAYLOR_DEGREE = 200
_TRIANGLE_START_NS = 2e5
"""Charged to each run of the triangle, so that a few stragglers never wait for it to be compiled."""


def finish(n: int, nu: int, polynomials: NDArray[Any], s: NDArray[Any], out: NDArray[Any], stop: Stop) -> None:
    """Replace each NaN in `out` that has finite input. The arguments are those of `round_block`."""
    pending = np.isnan(out) & np.isfinite(s)
    if polynomials.shape[-2] == 1 and n <= _MAX_TAYLOR_DEGREE and s.shape[-1] >= _CROWD:
        for index in np.ndindex(s.shape[:-1]):
            if np.count_nonzero(pending[index]) >= _CROWD and (p := exact(polynomials[index][0])):
                _crowds(p.derivative(nu), s[index], out[index], pending[index], stop)
    if pending.any():
        where = np.nonzero(pending)
        out[where] = _packed(n, nu, polynomials, where, s[where].astype(np.float64), out.dtype, stop)


def _crowds(p: Polynomial, s: NDArray[Any], out: NDArray[Any], pending: NDArray[np.bool], stop: Stop) -> None:
    """Settle points that crowd around roots, and clear them from `pending`.

    Seen from the middle of a crowd, only the points much nearer to the root than that are ill conditioned.
    They make the next, smaller, crowd.
    """
    left = np.flatnonzero(pending)
    pending[...] = False
    while left.size >= _CROWD:
        check(stop)
        crowd = left if left.size < s.size else slice(None)
        points = s[crowd].astype(np.float64, copy=False)
        sample = np.sort(points[:: points.size // 64])
        out[crowd] = values = taylor_stage(p, float(sample[sample.size // 2]), points, out.dtype)
        left = left[np.flatnonzero(np.isnan(values))]
        if values.size - left.size < _CROWD // 2:
            break
    pending[left] = True


def taylor_table(ratios: list[tuple[int, int]]) -> NDArray[Any]:
    table = np.array([words(*ratio, 2) for ratio in ratios]).T[None]
    return without_underflow(table, np.array([numerator != 0 for numerator, _ in ratios]))


def taylor_stage(p: Polynomial, centre: float, s: NDArray[Any], dtype: np.dtype[Any]) -> NDArray[Any]:
    ratios = p.taylor(centre)
    at_centre, value = s == centre, nearest(*ratios[0], dtype == np.float32)
    if at_centre.all():
        return np.full(s.shape, value, dtype)
    values, _ = gufunc(linear, True, dtype)(taylor_table(ratios), [p.lattice], s, [[1.0] * len(ratios)], centre)
    values[at_centre] = value
    return values


def triangle_stage(
    polynomials: NDArray[Any], n: int, K: int, s: NDArray[Any], dtype: np.dtype[Any], stop: Stop
) -> NDArray[Any]:
    table = word_table(polynomials, n, K)
    groups, values = np.empty((K, s.size)).T, np.empty(s.size, dtype)
    compensated.run_k_fold(table, s, K, 1, groups, stop)
    arguments = table, lattice_table(polynomials), s, groups, triangle_factor(n, K), stop, values
    interruptibly(partial(gufunc(certify, dtype), *arguments), s.size * compensated.cost(n, 1), stop)
    return values


def _packed(
    n: int,
    nu: int,
    polynomials: NDArray[Any],
    where: tuple[NDArray[np.intp], ...],
    s: NDArray[Any],
    dtype: np.dtype[Any],
    stop: Stop,
) -> NDArray[Any]:
    """The values at the points `s`, which were gathered from `where`: by rising K, and then exactly."""
    poll = partial(check, stop)
    batch = polynomials.shape[:-1]
    needed, owner = np.unique(np.ravel_multi_index(where, batch, mode="clip"), return_inverse=True)
    rows = polynomials[np.unravel_index(needed, batch)]
    if nu:
        rows = exact_form(rows, nu, poll)
    values = np.full(s.size, np.nan, dtype)
    left = np.flatnonzero(finite_rows(rows)[owner])

    exact_ns = 4000 + 1200 * n
    for K in (3, 4, 8) if n <= MAX_LADDER_DEGREE else (2, 3, 4):
        if left.size * exact_ns < _TRIANGLE_START_NS + max(left.size, 16) * compensated.cost(n, K):
            break
        values[left] = triangle_stage(rows if len(rows) == 1 else rows[owner[left]], n, K, s[left], dtype, stop)
        left = left[np.isnan(values[left])]

    known: dict[int, Any] = {}
    for point, row in zip(left.tolist(), owner[left].tolist(), strict=True):
        poll()
        if row not in known:
            known[row] = exact(rows[row])
        values[point] = rounded_value(known[row], float(s[point]), dtype == np.float32, poll)
    return values
