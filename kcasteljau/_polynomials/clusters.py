"""Many hard points of one polynomial: an exact Taylor shift into their midst, and then compensated Horner again."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._exact.floats import nearest, words
from .._exact.polynomial import Polynomial
from .._runtime.stopping import poll
from .kernels.evaluate import evaluate_kernel
from .tables import Holder, as_polynomial, without_underflow

_CLUSTER = 1024
"""From about so many hard points of one polynomial, an exact Taylor shift costs less than multiword Horner."""
_MAX_TAYLOR_DEGREE = 200


def settle_clusters(
    coeffs: NDArray[Any], nu: int, kind: Holder[Polynomial], s: NDArray[Any], out: NDArray[Any]
) -> None:
    """Replace those NaNs in a block that are many, and of one polynomial."""
    coeffs = coeffs[(None,) * (s.ndim + 2 - coeffs.ndim)]
    if coeffs.shape[-3] == 1 and coeffs.shape[-1] - 1 <= _MAX_TAYLOR_DEGREE and s.shape[-1] >= _CLUSTER:
        shared = np.broadcast_to(coeffs[..., 0, :, :], s.shape[:-1] + coeffs.shape[-2:])
        for *row, component in np.ndindex(shared.shape[:-1]):
            points, values = s[(*row, ...)], out[(*row, ..., component)]
            pending = np.isnan(values) & np.isfinite(points)
            if np.count_nonzero(pending) >= _CLUSTER and (p := as_polynomial(shared[(*row, component)], kind)):
                _clusters(p.derivative(nu), points, values, np.flatnonzero(pending))


@np.errstate(all="ignore")
def _clusters(p: Polynomial, s: NDArray[Any], out: NDArray[Any], left: NDArray[np.intp]) -> None:
    """Settle those of the points `left` that cluster around roots.

    Seen from the middle of a cluster, only the points much nearer to the root than that are ill conditioned.
    They make the next, smaller, cluster.
    """
    while left.size >= _CLUSTER:
        poll()
        cluster = left if left.size < s.size else slice(None)
        points = s[cluster].astype(np.float64, copy=False)
        sample = np.sort(points[:: points.size // 64])
        out[cluster] = values = taylor_stage(p, float(sample[sample.size // 2]), points, out.dtype)
        left = left[np.flatnonzero(np.isnan(values))]
        if values.size - left.size < _CLUSTER // 2:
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
    evaluate_kernel.call(*taylor_table(ratios), p.granularity, [1.0] * len(ratios), centre, s, values[:, None])
    values[at_centre] = value
    return values
