"""The arguments of `intersections`, checked, as one table of control points."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays.containers import listed
from .._arrays.labels import order_of
from .._arrays.libraries import type_name
from .._curves.api import Curve
from .._curves.control_points import transposing
from .._exact.bernstein import Bernstein
from .._exact.floats import nearest
from .._runtime.limits import MAX_DEGREE_PRODUCT
from .algebra import PowerCurve


def planar_curves(name: str, given: Any, columns: list[Any]) -> list[NDArray[Any]]:
    """The numbers of one batch, or of each single curve. Coordinates take the order of the first in `columns`."""
    if isinstance(given, Curve):
        if given._numbers.ndim > 3:
            raise ValueError(f"{name} must be one curve or a 1-D batch, got a batch of shape {given.shape}")
        curves = [given]
    elif isinstance(given, Iterable) and not isinstance(given, str):
        curves = listed(name, given)
    else:
        hint = "; for the pieces of a spline, pass its curves()" * hasattr(given, "curves")
        raise TypeError(f"{name} must be a Curve or a list of them, got a {type_name(given)}{hint}")
    for index, curve in enumerate(curves):
        if not isinstance(curve, Curve):
            raise TypeError(f"{name}[{index}] must be a Curve, got a {type_name(curve)}; use Curve(points)")
        if curve._signature.value_shape != (2,):
            hint = transposing(curve.degree, curve.dim)
            raise ValueError(f"{name}[{index}] is not planar: it has {curve.dim} coordinates{hint}")
        if curve._numbers.ndim > 2 and curve is not given:
            raise ValueError(
                f"{name}[{index}] must be a single curve, got a batch; pass the batch itself, or its curves"
            )
    return [
        _in_order(f"{name}[{index}]", each, columns) if each._labels else each._numbers
        for index, each in enumerate(curves)
    ]


def _in_order(name: str, curve: Curve, columns: list[Any]) -> NDArray[Any]:
    if (labels := curve._labels and curve._labels.coordinates.labels) is None:
        return curve._numbers
    columns.append(labels)
    order = order_of(name, labels, columns[0])
    return curve._numbers[..., order + [2] * curve._is_rational] if order else curve._numbers


def highest_degrees(groups: list[NDArray[Any]]) -> list[tuple[int, int]]:
    """The two highest, each with its curve's index."""
    if len(groups) == 1 and groups[0].ndim > 2:
        return [(groups[0].shape[1] - 1, index) for index in range(min(len(groups[0]), 2))]
    return sorted(((len(each) - 1, index) for index, each in enumerate(groups)), key=lambda pair: -pair[0])[:2]


def check_degrees(a: list[NDArray[Any]], b: list[NDArray[Any]] | None) -> None:
    highest = highest_degrees(a) if b is None else highest_degrees(a)[:1] + highest_degrees(b)[:1]
    if len(highest) == 2 and highest[0][0] * highest[1][0] > MAX_DEGREE_PRODUCT:
        (m, i), (n, j) = highest
        raise ValueError(
            f"a[{i}] has degree {m} and {'a' if b is None else 'b'}[{j}] has degree {n}, "
            f"whose product is above the limit of {MAX_DEGREE_PRODUCT}"
        )


def count_of(groups: list[NDArray[Any]]) -> int:
    return len(groups[0]) if groups and groups[0].ndim > 2 else len(groups)


def _in_floats(rows: NDArray[Any]) -> NDArray[Any]:
    """Rounding keeps the order of numbers, so boxes that touch still do. A weight of NaN says that it was needed."""
    if rows.shape[1] == 3 and not rows.dtype.hasobject:
        return rows
    table = np.full((len(rows), 3), np.nan if rows.dtype.hasobject else 1.0)
    table[:, :2] = (
        [[nearest(*x.as_integer_ratio()) for x in row] for row in rows[:, :2]] if rows.dtype.hasobject else rows
    )
    return table


class CurveTable:
    """`vertices` has a row for each control point: x, y and, unless no curve needs it, the weight."""

    def __init__(self, groups: list[NDArray[Any]]) -> None:
        self._groups = groups
        self.degree = max([each.shape[-2] for each in groups]) - 1
        if any([each.ndim > 2 for each in groups]):
            counts = [len(each) if each.ndim > 2 else 1 for each in groups]
            self.starts = np.cumsum(np.repeat([0, *(each.shape[-2] for each in groups)], [1, *counts]))
            self._firsts: Any = list(accumulate(counts, initial=0))
            groups = [each.reshape(-1, each.shape[-1]) for each in groups]
        else:
            self.starts, self._firsts = np.array([0, *accumulate(map(len, groups))]), range(len(groups))
        if any([each.shape[1] > 2 or each.dtype.hasobject for each in groups]):
            groups = [_in_floats(each) for each in groups]
        self.vertices = np.concatenate(groups, dtype=np.float64)

    def boxes(self) -> NDArray[np.float64]:
        """For each curve, the least x and y, and the greatest."""
        return np.hstack([each.reduceat(self.vertices[:, :2], self.starts[:-1]) for each in (np.minimum, np.maximum)])

    def curve_at(self, index: int) -> PowerCurve:
        place = bisect_right(self._firsts, index) - 1
        numbers = self._groups[place]
        numbers = numbers[index - self._firsts[place]] if numbers.ndim > 2 else numbers
        return PowerCurve.of([Bernstein.of(column) for column in numbers.T.tolist()])
