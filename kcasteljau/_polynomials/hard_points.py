"""The stages for points that the ladder left unsettled.

Each stage returns the correctly rounded value or NaN. So which stages run, a choice made from estimates of
their cost and from the other points in the block, changes only the time and never a result.
"""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._compiler.build import Kernel
from .._engine.threads import interruptibly
from .._exact.floats import nearest, words
from .._exact.polynomial import Polynomial
from .._runtime.stopping import poll
from .exact_value import exact_cost
from .factors import ladder_weights
from .kernels.evaluate import linear_block
from .kernels.horner import MAX_LADDER_DEGREE
from .kernels.multiword_horner import WORDS, deep_block
from .tables import Basis, exact, finite_rows, lattice_table, without_underflow, word_table

_CROWD = 1024
"""From about so many hard points of one polynomial, an exact Taylor shift costs less than the deep ladder."""
_MAX_TAYLOR_DEGREE = 200
_DEEPEST_NS = 100
"""What a coefficient costs the deep ladder in eight words. One hard point takes a whole vector there."""


@np.errstate(all="ignore")
def finish(items: NDArray[Any], nu: int, basis: Basis, s: NDArray[Any], out: NDArray[Any]) -> Any:
    """Replace the NaNs in a block that have finite input, and return a mask of the points that still have any."""
    items, n = items[(None,) * (s.ndim + 2 - items.ndim)], items.shape[-1] - 1 - nu
    if items.shape[-3] == 1 and items.shape[-1] - 1 <= _MAX_TAYLOR_DEGREE and s.shape[-1] >= _CROWD:
        shared = np.broadcast_to(items[..., 0, :, :], s.shape[:-1] + items.shape[-2:])
        for *row, part in np.ndindex(shared.shape[:-1]):
            points, values = s[(*row, ...)], out[(*row, ..., part)]
            pending = np.isnan(values) & np.isfinite(points)
            if np.count_nonzero(pending) >= _CROWD and (p := exact(shared[(*row, part)], basis)):
                _crowds(p.derivative(nu), points, values, np.flatnonzero(pending))

    if (n <= MAX_LADDER_DEGREE or not basis.is_bernstein) and is_worth(deep_block, items, s, out):
        tables = word_table(items, WORDS), lattice_table(items), ladder_weights(n, nu, basis.is_bernstein, WORDS)
        nanoseconds = min(16 * int(np.count_nonzero(np.isnan(out))), out.size) * n * _DEEPEST_NS
        interruptibly(partial(deep_block.call, *tables, basis.is_bernstein, s, out), nanoseconds)
    left = unsettled(items, s, out)
    return left.any(axis=-1) if left.any() else None


def unsettled(items: NDArray[Any], s: NDArray[Any], out: NDArray[Any]) -> Any:
    """Which results are NaN although their input is finite."""
    pending = np.isnan(out) & np.isfinite(s)[..., None]
    return pending & finite_rows(items) if pending.any() else pending


def is_worth(kernel: Kernel, items: NDArray[Any], s: NDArray[Any], out: NDArray[Any]) -> bool:
    """Whether to run a kernel on what is unsettled, or to leave that to exact arithmetic."""
    if kernel.ready:
        return True
    count = int(np.count_nonzero(unsettled(items, s, out)))
    return count > 0 and kernel.is_worth(count * exact_cost(items.shape[-1] - 1))


def _crowds(p: Polynomial, s: NDArray[Any], out: NDArray[Any], left: NDArray[np.intp]) -> None:
    """Settle those of the points `left` that crowd around roots.

    Seen from the middle of a crowd, only the points much nearer to the root than that are ill conditioned.
    They make the next, smaller, crowd.
    """
    while left.size >= _CROWD:
        poll()
        crowd = left if left.size < s.size else slice(None)
        points = s[crowd].astype(np.float64, copy=False)
        sample = np.sort(points[:: points.size // 64])
        out[crowd] = values = taylor_stage(p, float(sample[sample.size // 2]), points, out.dtype)
        left = left[np.flatnonzero(np.isnan(values))]
        if values.size - left.size < _CROWD // 2:
            break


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
