"""The stages for points that the ladder left unsettled.

Each stage returns the correctly rounded value or NaN. So which stages run, a choice made from estimates of
their cost and from the other points in the block, changes only the time and never a result.
"""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._compiler.build import Together
from .._dtypes import FLOAT64
from .._engine.form import Poll
from .._engine.threads import Stop, check, interruptibly
from .._exact.floats import nearest, words
from .._exact.last_stage import exact_cost
from .._exact.polynomial import Polynomial
from .._kernels.kfold_block import k_fold_kernel
from .._kernels.ladder import MAX_LADDER_DEGREE
from .._kernels.linear_block import linear_block
from .._kernels.triangle_block import triangle_block
from .._kernels.triangle_constants import triangle_factor
from . import compensated
from .polynomial_items import Basis, exact, exact_form, finite_rows, lattice_table, without_underflow, word_table

_CROWD = 256
"""From about so many hard points of one polynomial, an exact Taylor shift costs less than the triangle."""
_MAX_TAYLOR_DEGREE = 200
_TRIANGLE_START_NS = 2e5
"""What a run of the triangle costs in Python."""


def poller(stop: Stop) -> Poll:
    return partial(check, stop)


@np.errstate(all="ignore")
def finish(items: NDArray[Any], nu: int, basis: Basis, s: NDArray[Any], out: NDArray[Any], stop: Stop) -> Any:
    """Replace the NaNs in a block that have finite input, and return a mask of the points that still have any."""
    items = items[(None,) * (s.ndim + 2 - items.ndim)]
    left = np.zeros(s.shape, bool)
    for part in range(out.shape[-1]):
        polynomials, values = items[..., part, :], out[..., part]
        pending = np.isnan(values) & np.isfinite(s)
        if polynomials.shape[-2] == 1 and polynomials.shape[-1] - 1 <= _MAX_TAYLOR_DEGREE and s.shape[-1] >= _CROWD:
            shared = np.broadcast_to(polynomials[..., 0, :], s.shape[:-1] + polynomials.shape[-1:])
            for row in np.ndindex(s.shape[:-1]):
                if np.count_nonzero(pending[row]) >= _CROWD and (p := exact(shared[row], basis)):
                    _crowds(p.derivative(nu), s[row], values[row], pending[row], stop)
        if not basis.is_bernstein:
            left |= pending & finite_rows(polynomials)
        elif pending.any():
            where = np.nonzero(pending)
            values[where], unsettled = _packed(polynomials, nu, where, s[where].astype(np.float64), out.dtype, stop)
            left[tuple(axis[unsettled] for axis in where)] = True
    return left if left.any() else None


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
    table = np.array([words(*ratio, 2) for ratio in ratios]).T
    return without_underflow(table, np.array([numerator != 0 for numerator, _ in ratios]))


def taylor_stage(p: Polynomial, centre: float, s: NDArray[Any], dtype: np.dtype[Any]) -> NDArray[Any]:
    ratios = p.taylor(centre)
    at_centre, value = s == centre, nearest(*ratios[0], dtype == np.float32)
    if at_centre.all():
        return np.full(s.shape, value, dtype)
    values = np.empty(s.size, dtype)
    linear_block.call(*taylor_table(ratios), p.lattice, [1.0] * len(ratios), centre, s, values[:, None])
    values[at_centre] = value
    return values


def triangle_stage(
    polynomials: NDArray[Any], K: int, s: NDArray[Any], dtype: np.dtype[Any], stop: Stop
) -> NDArray[Any]:
    table, n = word_table(polynomials, K), polynomials.shape[-1] - 1
    groups, values = np.empty((K, s.size)).T, np.empty(s.size, dtype)
    compensated.run_k_fold(table, s, K, 1, groups, stop)
    arguments = table, lattice_table(polynomials)[..., None, :], s, groups, triangle_factor(n, K), values
    interruptibly(partial(triangle_block.call, *arguments), s.size * compensated.cost(n, 1), stop)
    return values


def _packed(
    polynomials: NDArray[Any],
    nu: int,
    where: tuple[NDArray[np.intp], ...],
    s: NDArray[Any],
    dtype: np.dtype[Any],
    stop: Stop,
) -> tuple[NDArray[Any], NDArray[np.intp]]:
    """The values at the points `s`, which were gathered from `where`, by rising K; and which are not settled."""
    n, batch = polynomials.shape[-1] - 1 - nu, polynomials.shape[:-1]
    needed, owner = np.unique(np.ravel_multi_index(where, batch, mode="clip"), return_inverse=True)
    rows = polynomials[np.unravel_index(needed, batch)]
    values = np.full(s.size, np.nan, dtype)
    left = np.flatnonzero(finite_rows(rows)[owner])
    for K in (3, 4, 8) if n <= MAX_LADDER_DEGREE else (2, 3, 4):
        saving = left.size * exact_cost(n) - _TRIANGLE_START_NS - max(left.size, 16) * compensated.cost(n, K)
        if saving < 0 or not Together(k_fold_kernel(False, K, FLOAT64), triangle_block).is_worth(saving):
            break
        if nu:
            rows, nu = exact_form(rows, nu, poller(stop)), 0
        values[left] = triangle_stage(rows if len(rows) == 1 else rows[owner[left]], K, s[left], dtype, stop)
        left = left[np.isnan(values[left])]
    return values, left
