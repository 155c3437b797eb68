"""The forms of `length` and `parameter_at_length`."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arithmetic.big_tables import written_table
from .._engine.form import NO_COEFFS, Stage, Unsettled
from .._engine.threads import interruptibly
from .._exact.floats import nearest
from .exact_length import ExactLengths
from .gauss import gauss_rule
from .kernels.cells import cells_kernel
from .kernels.length import length_kernel, parameter_kernel
from .kernels.polygons import polygon_sums, polygons_kernel
from .kernels.quadrature import CELL_COLUMNS
from .paths import OfPath, Path

_MANY = 4
"""With so many points on each curve, the tight table is made at once."""


def _cells(path: Path, is_tight: bool) -> tuple[Any, ...]:
    """The kernels' `Table`. The loose one has about 60 bits, and the tight one 90."""

    def make() -> tuple[Any, ...]:
        H, W, _ = path.arms(False)
        firsts, room = np.zeros(len(H) + 1, np.intp), len(H) * 4 * H.shape[2] + 200
        while True:
            table = H, W, gauss_rule(), path.breaks, firsts, (cells := np.empty((room, CELL_COLUMNS)))
            call = partial(cells_kernel.call, table, is_tight, firsts, cells)
            if (room := interruptibly(call, len(H) * 500.0 * H.shape[2] ** 2)) <= len(cells):
                return *table[:-1], cells[:room]

    return path.kept(("cells", is_tight), make)


def _by_polygons(
    path: Path, owners: NDArray[np.intp], given: NDArray[np.float64], is_inverse: bool
) -> NDArray[np.float64]:
    (path, owners), found = path.some(owners), np.full(len(given), math.nan)
    table, sums = path.whole_big_table(), np.zeros((1, 2, 2), np.intp)
    nanoseconds = 1000.0 * path.degree**2

    def write(sums: NDArray[np.intp]) -> int:
        return interruptibly(partial(polygon_sums.call, table, path.breaks, sums), len(sums) * nanoseconds)

    if len(path.breaks) > 2:
        sums = path.kept("sums", lambda: written_table((path.pieces, 2), write))
    interruptibly(
        partial(polygons_kernel.call, table, sums, path.breaks, owners, given, is_inverse, found),
        len(given) * nanoseconds,
    )
    return found


class _OfLengths(OfPath):
    def cost(self, coeffs: NDArray[Any]) -> float:
        return (
            (20.0 if self.path.count == 1 else 100.0)
            * self.path.dim
            * (self.path.degree + 1)
            * (1 + 2 * self.path.is_rational)
        )

    def exact_cost(self, coeffs: NDArray[Any]) -> float:
        return 1.2e6 * (self.path.degree + 1) ** 2

    def exact_outlay(self, coeffs: NDArray[Any]) -> float:
        """It adds up all earlier pieces."""
        return (len(self.path.breaks) - 2) * self.exact_cost(coeffs)

    def exact_lengths(self, point: list[float]) -> ExactLengths:
        path = self.single(point)
        return path.kept("exact", lambda: ExactLengths(path))

    def in_stages(
        self,
        path: Path,
        owners: NDArray[np.intp],
        found: NDArray[np.float64],
        is_valid: Any,
        in_balls: Callable[[tuple[Any, ...], NDArray[np.intp], Any], int],
        for_polygons: NDArray[np.float64],
    ) -> Unsettled | None:
        """`in_balls` fills those of `found` at an index, from a table and their curves in it."""
        is_tight = len(found) >= _MANY * path.count or path.has_kept(("cells", True))
        if not in_balls(_cells(path, is_tight), owners, slice(None)):
            return None

        def left() -> Any:
            return np.isnan(found) & is_valid

        if not is_tight:
            some, numbers = path.some(owners[where := np.flatnonzero(left())])
            if not in_balls(_cells(some, True), numbers, where):
                return None

        def in_bigfloats() -> bool:
            where = np.flatnonzero(left())
            found[where] = _by_polygons(path, owners[where], for_polygons[where], isinstance(self, Parameters))
            return bool(left().any())

        return Unsettled(left, [Stage(polygons_kernel, in_bigfloats)])


class Lengths(_OfLengths):
    """A point is two limits. Those that are not `given` stand for the ends."""

    def __init__(self, path: Path, given: tuple[bool, bool]) -> None:
        super().__init__(path, cells_kernel, length_kernel)
        self.given = given

    def compiled(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> Unsettled | None:
        if not self.kernels:
            return self.all_of(points)
        (path, owners), found = self.owners(points), out[:, 0]
        (first, last), found[:] = path.ends, math.nan
        a, b = (
            points[:, k] * path.direction if self.given[k] else np.full(len(found), x)
            for k, x in enumerate([first, last])
        )
        limits = np.stack([np.minimum(a, b), np.maximum(a, b), found], 1)

        def in_balls(table: tuple[Any, ...], owners: NDArray[np.intp], where: Any) -> int:
            pending = length_kernel.call(table, owners, own := limits[where], some := found[where])
            found[where], limits[where] = some, own
            return pending

        is_valid = (first <= limits[:, 0]) & (limits[:, 1] <= last)
        return self.in_stages(path, owners, found, is_valid, in_balls, limits)

    def exact(self, coeffs: NDArray[Any], single: bool) -> Callable[[list[float]], float]:
        first, last = map(Fraction, self.path.ends)

        def length(point: list[float]) -> float:
            ends = [
                x * self.path.direction if is_given else end
                for x, is_given, end in zip(point, self.given, (first, last), strict=False)
            ]
            if not all(first <= x <= last for x in ends):
                return math.nan
            return self.exact_lengths(point).length(Fraction(min(ends)), Fraction(max(ends)))

        return length


class Parameters(_OfLengths):
    """A point is a length from the start."""

    def __init__(self, path: Path) -> None:
        super().__init__(path, cells_kernel, length_kernel, parameter_kernel)

    def _wholes(self, path: Path) -> NDArray[np.float64]:
        """The length of each curve."""

        def make() -> NDArray[np.float64]:
            Lengths(path, (False, False)).fill(
                NO_COEFFS, np.arange(path.count)[:, None] * [0.0, 1], out := np.empty((path.count, 1))
            )
            return out[:, 0]

        return path.kept("wholes", make)

    def compiled(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> Unsettled | None:
        if not self.kernels:
            return self.all_of(points)
        (path, owners), found, doubts = self.owners(points), out[:, 0], np.full((len(out), 3), math.nan)
        (first, last), d, wholes = path.ends, points[:, 0], self._wholes(path)[owners]
        found[:] = np.where(d == 0, first, np.where(d == wholes, last, math.nan))
        doubts[:, 2] = d = np.where(d < wholes, d, 0)

        def in_balls(table: tuple[Any, ...], owners: NDArray[np.intp], where: Any) -> int:
            pending = parameter_kernel.call(table, owners, d[where], some := found[where], own := doubts[where])
            found[where], doubts[where] = some, own
            return pending

        return self.in_stages(path, owners, found, d > 0, in_balls, doubts)

    def fill(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> None:
        super().fill(coeffs, points, out)
        if points.ndim == 2:
            out[...] = out * self.path.direction + 0.0

    def exact(self, coeffs: NDArray[Any], single: bool) -> Callable[[list[float]], float]:
        first, last = (nearest(*x.as_integer_ratio()) for x in self.path.ends)

        def parameter(point: list[float]) -> float:
            d, whole = point[0], float(self._wholes(self.single(point))[0])
            if 0 < d < whole:
                return self.exact_lengths(point).parameter(d, whole)
            return first if d == 0 else last if d == whole else math.nan

        return parameter
