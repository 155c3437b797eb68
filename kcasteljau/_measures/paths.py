"""`Path`: a curve, a batch of curves or a spline, as its measures see it."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, partial
from itertools import cycle
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._compiler.build import Kernel
from .._engine.form import NO_COEFFS, Form
from .._engine.threads import interruptibly
from .._exact.bernstein import Bernstein
from .._polynomials.tables import NOTHING
from .._roots.squarefree import trimmed
from .kernels.big_frames import exact_arms

_T = TypeVar("_T")
MAX_COMPILED_DEGREE = 30


class Piece(NamedTuple):
    """Polynomials in (x - start) / width: each coordinate times W, and W."""

    start: Fraction
    width: Fraction
    coordinates: list[Bernstein]
    weight: Bernstein

    def in_powers(self) -> list[list[int]]:
        """All of them, over one denominator."""
        polynomials = *self.coordinates, self.weight
        common = math.lcm(*(p.denominator for p in polynomials))
        return [trimmed([c * (common // p.denominator) for c in p.power_basis]) for p in polynomials]

    def is_still(self) -> bool:
        weights = self.weight.numerators
        pairs = ((p.numerators[0], zip(p.numerators, cycle(weights), strict=False)) for p in self.coordinates)
        return all(a * weights[0] == first * w for first, row in pairs for a, w in row)


class Path:
    """`kernels/__init__.py` describes its tables. Its x is the caller's times `direction`, so its breaks ascend."""

    count = direction = 1
    """The curves in it; and 1 or -1."""
    breaks: NDArray[Any]
    dim: int
    degree: int
    is_rational: bool
    is_compiled: bool
    has_exact_arms = True
    kernels: tuple[Kernel, ...] = (exact_arms,)
    """Those that `arms` calls."""

    @cached_property
    def _kept(self) -> dict[Any, Any]:
        return {}

    def __getstate__(self) -> dict[str, Any]:
        """Without what is derived, so that Dask's token for it stays the same."""
        return {name: value for name, value in vars(self).items() if name != "_kept"}

    def kept(self, key: Any, make: Callable[[], _T]) -> _T:
        """Two threads may both make it."""
        return self._kept[key] if key in self._kept else self._kept.setdefault(key, make())

    def has_kept(self, key: Any) -> bool:
        return key in self._kept

    @property
    def pieces(self) -> int:
        """Of all its curves."""
        return self.count * (len(self.breaks) - 1)

    @property
    def ends(self) -> list[Any]:
        return self.breaks[[0, -1]].tolist()

    def some(self, owners: NDArray[np.intp]) -> tuple[Path, NDArray[np.intp]]:
        """A path with at least these curves, and their numbers in it."""
        return self, owners

    def locate(self, x: NDArray[np.float64]) -> tuple[Any, Any, Any, Any]:
        """Once any extension is applied: the pieces, x in two words, and x, or NaN where it stands still or ends.

        The pieces are floats. They and the low words may be empty, for zeros.
        """
        return NOTHING, x, NOTHING, x

    def exact_point(self, x: float) -> Fraction | None:
        """The same for one x."""
        return Fraction(x) if math.isfinite(x) else None

    def piece_at(self, x: Fraction) -> int:
        return bisect_right(self.breaks, x, 1, len(self.breaks) - 1, key=Fraction) - 1

    def exact_piece(self, piece: int) -> Piece:
        raise NotImplementedError

    def big_table(self, pieces: NDArray[np.intp]) -> NDArray[np.intp]:
        """Its degree is at least 1."""
        raise NotImplementedError

    def whole_big_table(self) -> NDArray[np.intp]:
        return self.kept("big table", lambda: self.big_table(np.arange(self.pieces)))

    def fill_arms(self, tables: tuple[Any, ...], is_exact: bool) -> None:
        """Unless `is_exact`, a subclass may have a quicker way."""
        call = partial(exact_arms.call, self.big_table(np.arange(self.pieces)), self.breaks, tables)
        interruptibly(call, 30.0 * sum(table.size for table in tables) * self.degree)

    def arms(self, has_minors: bool, is_exact: bool = False) -> tuple[Any, ...]:
        """Exact ones, once they are made, serve for all."""
        n = max(self.degree, 1)
        orders = 2 * n - 1 if self.is_rational else n
        minors = math.comb(self.dim, 2) * (has_minors and orders > 1)
        shapes = (self.dim, orders), (int(self.is_rational), n + 1), (minors, max(2 * orders - 3, 1))

        def make() -> tuple[Any, ...]:
            self.fill_arms(tables := tuple(np.empty((self.pieces, 2, *shape, 3)) for shape in shapes), is_exact)
            return tuple(table.reshape(2 * self.pieces, *table.shape[2:]) for table in tables)

        return self.kept(("arms", has_minors, is_exact or self.has_kept(("arms", has_minors, True))), make)


class OfPath(Form):
    """A form that holds its path. The last number of a point is its curve, if there are several."""

    point_ndim = 1

    def __init__(self, path: Path, *kernels: Kernel) -> None:
        self.path, self.kernels = path, (*path.kernels, *kernels) * path.is_compiled
        self._latest = -1.0, path

    def fill(self, coeffs: NDArray[Any], points: NDArray[Any], out: NDArray[Any]) -> None:
        if points.ndim == 2:
            return super().fill(coeffs, points.astype(np.float64, copy=False), out)
        flat = np.empty((out.size // out.shape[-1], out.shape[-1]))
        self.fill(NO_COEFFS, points.reshape(-1, points.shape[-1]), flat)
        out[...] = flat.reshape(out.shape)

    def owners(self, points: NDArray[Any]) -> tuple[Path, NDArray[np.intp]]:
        """The block's own path, and each point's curve in it."""
        if self.path.count == 1:
            return self.path, np.broadcast_to(np.intp(0), len(points))
        return self.path.some(points[:, -1].astype(np.intp))

    def single(self, point: list[float]) -> Path:
        """For the exact route. The points of one curve mostly come together, so the latest is kept."""
        owner, path = self._latest
        if self.path.count > 1 and owner != point[-1]:
            self._latest = point[-1], (path := self.owners(np.array([point]))[0])
        return path
