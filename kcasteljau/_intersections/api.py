"""`intersections` and its results."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays.numbers import worker_limit
from .._curves.api import Curve
from .._runtime.float_mode import in_default_mode
from .._runtime.limits import MAX_DEGREE_PRODUCT
from .curve_table import CurveTable, check_degrees, count_of, planar_curves
from .intersections import intersect_all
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

    overlaps, is_overlap = _NO_OVERLAPS, rows[:, 4] == OVERLAP
    if np.count_nonzero(is_overlap):
        rows, overlaps = rows[~is_overlap], Overlaps(*_columns(rows[is_overlap], first))
    return Intersections(*_columns(rows, first), rows[:, 4] == TANGENT, overlaps)


def _columns(rows: NDArray[np.float64], first: int) -> tuple[Any, Any, Any, Any]:
    indices, parameters = rows.T[:2].astype(np.intp, order="C"), rows.T[2:4].copy()
    return indices[0], indices[1] - first if first else indices[1], parameters[0], parameters[1]


_NO_OVERLAPS = Overlaps(*_columns(_NO_ROWS, 0))
