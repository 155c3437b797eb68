"""The forms of a curve's points. Without weights, another form's parts are the coordinates."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._engine.form import Form
from .._kfold.k_fold import Compensated
from .._polynomials.evaluate import Rounded
from .curve_items import OfCurves
from .rational_points import RationalPoints

_MANY_COORDINATES = 16


class _AcrossCoordinates(OfCurves):
    """Runs the lanes along the coordinates where a single curve has more of them than points."""

    def fill(self, items: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> None:
        if items.size == items.shape[-2] * items.shape[-1] and points.ndim == 1 and points.size < out.shape[-1]:
            items = items.reshape(items.shape[-2], 1, items.shape[-1])
            points, out = np.broadcast_to(points[:, None], out.shape), out[..., None]
        super().fill(items, points, out)


class _RoundedPoints(OfCurves, Rounded):
    pass


class _CompensatedPoints(OfCurves, Compensated):
    pass


class _WideRounded(_AcrossCoordinates, Rounded):
    pass


class _WideCompensated(_AcrossCoordinates, Compensated):
    pass


@lru_cache(maxsize=256)
def curve_form(dim: int, is_rational: bool, nu: int, K: int | None) -> Form:
    is_wide = dim > _MANY_COORDINATES
    form: Form
    if is_rational:
        form = RationalPoints(nu)
    elif K is None:
        form = (_WideRounded if is_wide else _RoundedPoints)(nu)
    else:
        form = (_WideCompensated if is_wide else _CompensatedPoints)(K, K, nu=nu)
    form.tail, form.tail_names, form.is_planar = (dim,), ("coordinate",), True
    return form
