"""`split` and `segment`. A point of their form is one cut, for two pieces, or the two ends of one piece."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arithmetic.big_polynomials import MAX_BIG_DEGREE
from .._arrays import rules
from .._arrays.labels import Axes, Axis, axes_of, matched
from .._arrays.numbers import check_finite, first_index, real_points
from .._arrays.several import common_shape
from .._engine.form import Form, Stage, Unsettled
from .._engine.run import run, run_several
from .._exact.bernstein import Bernstein
from .._exact.floats import nearest
from .._polynomials.tables import ball_table
from .._runtime.dtypes import FLOAT32, FLOAT64, DType
from .kernels.split import split_in_bigfloats, split_kernel
from .quotient import Quotient
from .tables import exact_components


class Segments(Form):
    """A result's axes are the pieces, the control points and the components. A point needs a positive weight."""

    point_ndim = 1

    def __init__(self, is_rational: bool) -> None:
        self.is_rational, self.kernels = is_rational, (split_kernel,)

    def cost(self, coeffs: NDArray[Any]) -> float:
        return coeffs.shape[-2] * coeffs.shape[-1] * (4.0 + coeffs.shape[-1])

    def compiled(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> Unsettled | None:
        table = ball_table(coeffs)
        if not self.call(split_kernel, coeffs, table, self.is_rational, points, out):
            return None
        stage = Stage(split_in_bigfloats, partial(split_in_bigfloats.call, table, self.is_rational, points, out))
        is_short = coeffs.shape[-1] <= MAX_BIG_DEGREE + 1
        return Unsettled(lambda: np.isnan(out).any(axis=(-3, -2, -1)), [stage] * is_short)

    def exact_cost(self, coeffs: NDArray[Any]) -> float:
        length = coeffs.shape[-1]
        return coeffs.shape[-2] * length * (8000.0 + length * (100 + length))

    def exact(self, coeffs: NDArray[Any], single: bool) -> Callable[[list[float]], Any]:
        components = exact_components(coeffs)
        if self.is_rational:
            components[:-1] = [Quotient.of(p, components[-1]).top for p in components[:-1]]

        def rounded(piece: tuple[Bernstein, ...]) -> Any:
            ratios = [p.ratios() for p in piece]
            if self.is_rational:
                ratios[:-1] = [Quotient(p, piece[-1]).control_points() for p in piece[:-1]]
            return np.transpose(
                [[nearest(*each, single) if each[1] > 0 else math.nan for each in row] for row in ratios]
            )

        def cut(cuts: list[float]) -> list[Any]:
            if len(cuts) == 2:
                return [rounded(tuple(p.segment(cuts[0], cuts[1]) for p in components))]
            return [rounded(piece) for piece in zip(*(p.split(cuts[0]) for p in components), strict=True)]

        return cut


_FORMS = Segments(False), Segments(True)


def pieces(
    coeffs: NDArray[Any], is_rational: bool, cuts: dict[str, Any], batch: Axes, workers: int | None
) -> tuple[NDArray[Any], Axes]:
    """Shape (..., pieces, n + 1, components), and the cuts' labelled axes.

    `cuts` has the arguments by name: one for two pieces, or two for one.
    """
    axes: Axes = ()
    values, value_shape = [*cuts.values()], (3 - len(cuts), coeffs.shape[-1], coeffs.shape[-2])
    if coeffs.dtype is FLOAT64 and coeffs.ndim == 2 and all(type(x) is float and 0 <= x <= 1 for x in values):
        # There is nothing to check, before or after.
        run(_FORMS[is_rational], coeffs, np.array(values), out := np.empty(value_shape), (), workers)
    else:
        arrays, dtype = _checked(coeffs.dtype, cuts)
        arrays, axes = _lined_up(cuts, arrays, batch)
        shape = common_shape({"curves": coeffs.shape[:-2]} | dict(zip(cuts, map(np.shape, arrays), strict=True)))
        run_several(_FORMS[is_rational], coeffs, arrays, out := np.empty(shape + value_shape, dtype), shape, workers)
        if out.size and (coeffs.dtype.hasobject or any(x.min() < 0 or x.max() > 1 for x in arrays)):
            _check_pieces(out, is_rational, " and ".join(cuts))
    out.setflags(write=False)
    return out, axes


def _checked(stored: DType, cuts: dict[str, Any]) -> tuple[list[NDArray[Any]], DType]:
    """The cuts as arrays, and the working precision."""
    arrays = {}
    for name, x in cuts.items():
        label = name if name == "s" else f"the end {name}"
        arrays[name] = real_points(label, x)
        check_finite(label, arrays[name])
    if any(
        rules.working_type(stored, x if rules.is_weak(x) else arrays[name].dtype) is FLOAT64 for name, x in cuts.items()
    ):
        return [*arrays.values()], FLOAT64
    return [rules.narrowed(name, x) if rules.is_weak(x) else arrays[name] for name, x in cuts.items()], FLOAT32


def _lined_up(cuts: dict[str, Any], arrays: list[NDArray[Any]], batch: Axes) -> tuple[list[NDArray[Any]], Axes]:
    """Two ends must agree in their dimensions, but not in their labels: they are often slices of one array."""
    axes = [axes_of(x) for x in cuts.values()]
    most = max(axes, key=len)
    wanted = (*(Axis(name, None) for name, _ in most if name not in [None, *(own.name for own in batch)]), *batch)
    is_whole = len(wanted) == max(len(most), len(batch))
    each = zip(cuts, arrays, axes, strict=True)
    return [matched(*cut, wanted if is_whole else batch, has_core=False) for cut in each], most


def _check_pieces(out: NDArray[Any], is_rational: bool, names: str) -> None:
    if is_rational and not out[..., -1].min() > 0:
        where = first_index(~(out[..., -1] > 0).all(axis=(-2, -1)))
        raise ValueError(f"cutting at {names} gives a weight that is not a positive {out.dtype}{where}")
    if math.isinf(out.min()) or math.isinf(out.max()):
        where = first_index(np.isinf(out).any(axis=(-3, -2, -1)))
        raise OverflowError(f"cutting at {names} gives control points too large for {out.dtype}{where}")
