"""A curve's values. Without weights it is a polynomial whose components are the coordinates."""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arithmetic.big_polynomials import MAX_BIG_DEGREE
from .._arrays.signature import Signature
from .._engine.form import Form, Stage, Unsettled
from .._exact.floats import nearest
from .._kfold.k_fold import Compensated
from .._polynomials.evaluate import BernsteinValues
from .._polynomials.exact_value import exact_cost
from .._polynomials.factors import binomial_factors, factor_words
from .._polynomials.kernels.big_values import values_in_bigfloats
from .._polynomials.tables import ball_table
from .kernels.evaluate import rational_kernel
from .tables import constant_balls, exact_coordinates

_MAX_DEGREE = 850
_MAX_TERMS = 20_000
"""Beyond these the sums leave the range of balls, or take too much memory."""


@lru_cache(maxsize=64)
def _factors(n: int, orders: int) -> NDArray[np.float64]:
    ratios = ((math.comb(n, k) * math.comb(n - k, j), 1) for k in range(orders) for j in range(n + 1))
    return constant_balls(ratios, (orders, n + 1))


class RationalPoints(Form):
    """The `nu`-th derivative, with the quotient rounded once. It is NaN at a pole."""

    def __init__(self, nu: int) -> None:
        self.nu, self.kernels = nu, (rational_kernel,)

    def cost(self, coeffs: NDArray[Any]) -> float:
        return coeffs.shape[-2] * (self.nu + 1) * (1.0 + 0.6 * coeffs.shape[-1])

    def fill(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> None:
        """Equal weights cancel, and a polynomial's stages know more of its ties."""
        if points.size > 64 and not coeffs.dtype.hasobject and coeffs.item(-1) == coeffs.item(-coeffs.shape[-1]):
            weights = coeffs[..., -1, :]
            if (weights == weights[..., :1]).all():
                return BernsteinValues(self.nu).fill(coeffs[..., :-1, :], points, out)
        super().fill(coeffs, points, out)

    def compiled(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> Unsettled | None:
        n, nu = coeffs.shape[-1] - 1, self.nu
        orders = min(n, nu) + 1
        if n > _MAX_DEGREE or orders * n > _MAX_TERMS:
            return self.all_of(points)
        table = ball_table(coeffs)
        if not self.call(
            rational_kernel, coeffs, table, _factors(n, orders), factor_words(binomial_factors, n, 0), nu, points, out
        ):
            return None
        stage = Stage(values_in_bigfloats, partial(values_in_bigfloats.call, table, False, nu, points, out))
        is_short = n <= MAX_BIG_DEGREE and nu <= MAX_BIG_DEGREE
        return Unsettled(lambda: np.isnan(out).any(axis=-1) & np.isfinite(points), [stage] * is_short)

    def exact_cost(self, coeffs: NDArray[Any]) -> float:
        return 3 * coeffs.shape[-2] * (self.nu + 1) * exact_cost(coeffs.shape[-1] - 1)

    def exact(self, coeffs: NDArray[Any], single: bool) -> Callable[[float], list[float]]:
        quotients = exact_coordinates(coeffs, True)

        def point(s: float) -> list[float]:
            ratios = (f.value(s, self.nu) if math.isfinite(s) else None for f in quotients)
            return [nearest(*ratio, single) if ratio else math.nan for ratio in ratios]

        return point


_MANY_COORDINATES = 16


class _AcrossCoordinates(Form):
    """Runs another form's lanes along the coordinates where a single curve has more of them than points."""

    def __init__(self, form: Form) -> None:
        self.form = form
        vars(self).update({name: getattr(form, name) for name in ("kernels", "prepared", "cost", "exact_cost")})

    def fill(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> None:
        if coeffs.size == coeffs.shape[-2] * coeffs.shape[-1] and points.ndim == 1 and points.size < out.shape[-1]:
            coeffs = coeffs.reshape(coeffs.shape[-2], 1, coeffs.shape[-1])
            points, out = np.broadcast_to(points[:, None], out.shape), out[..., None]
        self.form.fill(coeffs, points, out)


@lru_cache(maxsize=256)
def curve_signature(dim: int, is_rational: bool, nu: int, K: int | None) -> Signature:
    form = RationalPoints(nu) if is_rational else BernsteinValues(nu) if K is None else Compensated(K, K, nu=nu)
    has_many = dim > _MANY_COORDINATES and not is_rational
    return Signature(
        _AcrossCoordinates(form) if has_many else form, "s", (dim,), ("coordinate",), is_component_major=True
    )
