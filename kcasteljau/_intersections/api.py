"""`intersections`, `self_intersections` and their results."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays.numbers import worker_limit
from .._curves.api import Curve
from .._runtime.float_mode import in_default_mode
from .._runtime.limits import MAX_DEGREE_PRODUCT
from .curve_table import CurveTable, check_degrees, count_of, highest_degrees, planar_curves
from .intersections import intersect_all, intersect_selves
from .kernels import OVERLAP, TANGENT

_NO_ROWS = np.empty((0, 5))


class Overlaps(NamedTuple):
    """Each longest stretch of ``a[i]``, from s0 to s1, that lies on ``b[j]``.

    Examples
    --------
    >>> intersections(Curve([0, 4 + 4j]), Curve([3 + 3j, 1 + 1j])).overlaps
    Overlaps(i=array([0]), j=array([0]), s0=array([0.25]), s1=array([0.75]))
    """

    i: NDArray[np.intp]
    j: NDArray[np.intp]
    s0: NDArray[np.float64]
    s1: NDArray[np.float64]


class Intersections(NamedTuple):
    """What `intersections` returns: one entry for each solution of ``a[i](s) = b[j](t)``, sorted by (i, j, s, t).

    Examples
    --------
    >>> i, j, s, t, tangent, overlaps = intersections(Curve([0, 1 + 2j, 2]), Curve([1j, 4 + 1j]))
    >>> s, t, tangent
    (array([0.5]), array([0.25]), array([ True]))
    """

    i: NDArray[np.intp]
    j: NDArray[np.intp]
    s: NDArray[np.float64]
    t: NDArray[np.float64]
    tangent: NDArray[np.bool]
    overlaps: Overlaps


@in_default_mode
def intersections(
    a: Curve | Iterable[Curve], b: Curve | Iterable[Curve] | None = None, *, workers: int | None = None
) -> Intersections:
    """Every point where planar curves meet, ends included: none missed, none invented, and with no tolerance.

    That is between two different curves. For the loops of one, use `self_intersections`.

    Parameters
    ----------
    a, b : Curve, or list of single curves
        Planar curves, with or without weights; a `Curve` may be a 1-D batch. Each curve of `a` meets each of `b`, or
        without `b` each later one of `a`. The product of two degrees is at most 100.
    workers : int, optional
        As for `evaluate`.

    Returns
    -------
    Intersections
        `s` and `t` are the floats nearest to the exact parameters, and t is 0 where ``b[j]`` is a single point.
        `tangent` is True exactly where the two derivatives are parallel, or one is zero. A solution whose s is in one
        of the `overlaps`, its ends included, is not listed again.

    Examples
    --------
    >>> arch, rails = Curve([0, 1 + 2j, 2]), Curve([[0.75j, 2 + 0.75j], [2, 2 + 1j]])
    >>> found = intersections(arch, rails)
    >>> found.j, found.s
    (array([0, 0, 1]), array([0.25, 0.75, 1.  ]))
    """
    workers = worker_limit(workers)
    columns: list[Any] = []
    these, those = planar_curves("a", a, columns), None if b is None else planar_curves("b", b, columns)
    count, rows = count_of(these), _NO_ROWS
    first = 0 if those is None else count
    if count and (those is None or count_of(those)):
        table = CurveTable(these + (those or []))
        if table.degree**2 > MAX_DEGREE_PRODUCT:
            check_degrees(these, those)
        rows = intersect_all(table, count, first, workers)

    return _sorted_out(rows, first)


@in_default_mode
def self_intersections(a: Curve | Iterable[Curve], *, workers: int | None = None) -> Intersections:
    """Every point where a planar curve meets itself. For those where it meets another, use `intersections`.

    Parameters
    ----------
    a : Curve, or list of single curves
        As for `intersections`, up to degree 10.
    workers : int, optional
        As for `evaluate`.

    Returns
    -------
    Intersections
        With i = j: each solution of ``a[i](s) = a[i](t)`` with s < t. A closed curve gives (0, 1), and a cusp nothing.
        `overlaps` has each longest stretch that the curve passes more than once, and solutions within those are not
        listed again.

    Examples
    --------
    >>> found = self_intersections(Curve([[0, 2], [-1, 0], [1, 1], [-0.75, 1.625]]))
    >>> found.s, found.t
    (array([0.127322]), array([0.872678]))
    """
    workers, curves = worker_limit(workers), planar_curves("a", a, [])
    if not count_of(curves):
        return _sorted_out(_NO_ROWS, 0)
    degree, index = highest_degrees(curves)[0]
    if degree**2 > MAX_DEGREE_PRODUCT:
        raise ValueError(
            f"a[{index}] has degree {degree}, which is above the limit of {math.isqrt(MAX_DEGREE_PRODUCT)}"
        )
    return _sorted_out(intersect_selves(CurveTable(curves), workers), 0)


def _sorted_out(rows: NDArray[np.float64], first: int) -> Intersections:
    overlaps, is_overlap = _NO_OVERLAPS, rows[:, 4] == OVERLAP
    if np.count_nonzero(is_overlap):
        rows, overlaps = rows[~is_overlap], Overlaps(*_columns(rows[is_overlap], first))
    return Intersections(*_columns(rows, first), rows[:, 4] == TANGENT, overlaps)


def _columns(rows: NDArray[np.float64], first: int) -> tuple[Any, Any, Any, Any]:
    indices, parameters = rows.T[:2].astype(np.intp, order="C"), rows.T[2:4].copy()
    return indices[0], indices[1] - first if first else indices[1], parameters[0], parameters[1]


_NO_OVERLAPS = Overlaps(*_columns(_NO_ROWS, 0))
