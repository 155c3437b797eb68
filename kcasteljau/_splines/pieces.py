"""`Pieces`: a spline as its forms see it. Their `coeffs` is an object array that holds one."""

import math
import os
import threading
from bisect import bisect_right
from contextlib import AbstractContextManager
from fractions import Fraction
from functools import cached_property, reduce
from operator import and_
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._curves.derivative import derivative_degree
from .._curves.quotient import Quotient
from .._exact.bernstein import Bernstein
from .._exact.floats import ball
from .._polynomials.conversions import from_power
from .._polynomials.tables import NOTHING, as_polynomial
from .._runtime.stopping import holding
from .de_boor import bernstein_piece
from .kernels.piece_search import bucket_table


class ExactPiece(NamedTuple):
    """Each component as a polynomial in (x - start) / width, or None if it has a coefficient that is not finite."""

    start: Fraction
    width: Fraction
    components: list[Bernstein | None]
    """With weights, the numerators."""
    weights: Bernstein | None


class Pieces:
    """Immutable; what is derived from it is kept. The arrays are those that `kernels/__init__.py` describes.

    With `direction` -1 they stand for the spline of -x, so that the breaks ascend and each piece owns its first.
    A piece in powers, or of degree 0, may have no width, and then counts only at either end.
    """

    ARGUMENTS = "knots", "coeffs", "degree", "is_power", "is_rational", "direction", "is_interpolant"
    """Pickles of a `Spline` hold them under these names. Older ones lack the last."""

    def __init__(
        self,
        knots: NDArray[Any],
        coeffs: NDArray[Any],
        degree: int,
        is_power: bool,
        is_rational: bool,
        direction: int,
        is_interpolant: bool = False,
    ) -> None:
        """`coeffs` has a row for each coefficient. If it `is_power`, the knots are the breaks."""
        given = knots, coeffs, degree, is_power, is_rational, direction, is_interpolant
        self.arguments: dict[str, Any] = dict(zip(self.ARGUMENTS, given, strict=True))
        self.is_interpolant = is_interpolant
        self.coeffs, self.degree, self.is_rational, self.direction = coeffs, degree, is_rational, direction
        self.is_compiled = not knots.dtype.hasobject
        self.precision = np.dtype(np.float32 if coeffs.dtype == np.float32 else np.float64)
        self.components = coeffs.shape[1]
        self.cost = 3.0 + 0.3 * self.components * (degree + 2)
        """Nanoseconds for an ordinary point."""
        self.words: dict[int, NDArray[np.float64]] = {}
        """For each `nu`. They are made under a lock, once the time `forgone` without them would have made them."""
        self.records: dict[int, NDArray[np.float64]] = {}
        self.integrals: dict[tuple[int, int, int | None], Any] = {}
        self._locks: dict[int, threading.RLock] = {}
        self.forgone = 0
        if is_power:
            self.knots, self.breaks, self.firsts = NOTHING, knots, np.arange(len(knots) - 1) * (degree + 1)
        else:
            inner = knots[degree : len(knots) - degree]
            is_piece = inner[:-1] < inner[1:]
            is_piece[[0, -1]] |= degree == 0
            self.knots, self.firsts = knots, np.flatnonzero(is_piece)
            self.breaks = np.append(inner[self.firsts], inner[-1:])

    def __reduce__(self) -> tuple[type["Pieces"], tuple[Any, ...]]:
        """Without what is derived, so that Dask's token for it stays the same."""
        return Pieces, tuple(self.arguments.values())

    def lock(self) -> AbstractContextManager[None]:
        """One thread makes what is derived, and the others wait. A forked child has a lock of its own."""
        return holding(self._locks.setdefault(os.getpid(), threading.RLock()))

    def is_ready(self, count: int) -> bool:
        """Whether kernels may have its `arrays`, for so many points."""
        return self.is_compiled

    @property
    def has_exact_arrays(self) -> bool:
        """Whether `exact_arrays` costs nothing."""
        return True

    def exact_arrays(self) -> tuple[Any, ...]:
        """The spline as kernels in bigfloats take it."""
        return self.arrays

    @cached_property
    def arrays(self) -> tuple[Any, ...]:
        """The spline as kernels take it."""
        coeffs = self.coeffs[..., None]
        if coeffs.dtype.hasobject:
            balls = [[x, 0.0, 0.0] if isinstance(x, float) else ball(*x.as_integer_ratio()) for x in coeffs.flat]
            coeffs = np.reshape(balls, (*self.coeffs.shape, 3))
        return self.breaks, self.firsts, self.knots, coeffs.astype(np.float64, copy=False), self.degree

    @cached_property
    @np.errstate(all="ignore")
    def has_single_knots(self) -> bool:
        """Whether float32 holds them all."""
        knots = self.arguments["knots"]
        return self.is_compiled and bool((knots.astype(np.float32) == knots).all())

    @cached_property
    def buckets(self) -> NDArray[np.float64]:
        return bucket_table(self.breaks)

    @cached_property
    def _is_all_finite(self) -> bool:
        return not self.coeffs.dtype.hasobject and bool(np.isfinite(self.coeffs).all())

    @np.errstate(all="ignore")
    def is_finite(self, pieces: NDArray[np.intp]) -> Any:
        """For each of these pieces and each component."""
        if self._is_all_finite:
            return np.ones((len(pieces), self.components), bool)
        firsts = self.firsts[pieces]
        return reduce(and_, (np.asarray(self.coeffs.take(firsts + j, 0) * 0 == 0) for j in range(self.degree + 1)))

    def check_finite(self, what: str) -> None:
        if not (is_finite := self.is_finite(np.arange(len(self.firsts))).all(axis=1)).all():
            raise ValueError(f"{what} needs finite coefficients, but piece {is_finite.argmin()} has NaN or inf")

    def degree_of(self, nu: int) -> int:
        """That of a derivative."""
        return derivative_degree(self.degree, self.is_rational, nu)

    def order_of(self, nu: int) -> tuple[int, float]:
        """A derivative as kernels take it: an order and a factor. Beyond the degree, it is zero times the last one."""
        if nu > self.degree and not self.is_rational:
            return self.degree, 0.0
        return nu, float(self.direction**nu)

    def locate(self, x: Fraction) -> int:
        return bisect_right(self.breaks, x, 1, len(self.breaks) - 1, key=Fraction) - 1

    def exact_piece(self, piece: int) -> ExactPiece:
        """A piece of no width is given one of 1."""
        start, end = map(Fraction, self.breaks[piece : piece + 2].tolist())
        first, k, width = int(self.firsts[piece]), self.degree, end - start or Fraction(1)
        components = [as_polynomial(column, Bernstein) for column in self.coeffs[first : first + k + 1].T]
        if not self.knots.size:
            powers = (p and Bernstein.of(from_power(p.fractions(), Fraction(0), width)) for p in components)
            return ExactPiece(start, width, list(powers), None)
        knots = self.knots[first + 1 : first + 2 * k + 1].tolist()
        if weights := components.pop() if self.is_rational else None:
            components = [p and Quotient.of(p, weights).top for p in components]
        *components, weights = (p and bernstein_piece(knots, p) for p in (*components, weights))
        return ExactPiece(start, width, components, weights)

    def exact_derivative(self, piece: int, nu: int) -> ExactPiece:
        """The same for a derivative in x."""
        start, width, components, weights = found = self.exact_piece(piece)
        if not nu:
            return found
        if weights:
            quotients = [Quotient(p or weights, weights).derivative(nu) for p in components]
            tops, weights = [p and f.top for p, f in zip(components, quotients, strict=True)], quotients[0].bottom
        else:
            tops, nu = [p and p.derivative(nu) for p in components], min(nu, self.degree)
        return ExactPiece(start, width, [p and p.times((self.direction / width) ** nu) for p in tops], weights)

    def exact_cost(self) -> float:
        """Nanoseconds for `exact_piece`."""
        return self.components * (2e4 + 2e3 * self.degree**2 + math.pow(self.degree, 5))

    def exact_outlay(self) -> float:
        """Nanoseconds that `exact_piece` may need for other pieces."""
        return 0.0
