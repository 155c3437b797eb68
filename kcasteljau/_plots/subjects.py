"""What `near_root` draws: a polynomial in either basis, or a spline."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays.annotations import Coefficients
from .._arrays.rules import check_degree, working_type
from .._exact.bernstein import Bernstein
from .._exact.power import Power
from .._kfold.api import comp_de_casteljau_k, condition_number, horner
from .._polynomials.api import evaluate
from .._polynomials.numpy_objects import in_powers, stated_basis
from .._roots.api import Roots, roots
from .._runtime.limits import MAX_ROOTS_DEGREE
from .._splines.api import Spline
from .._splines.roots import crossings
from .canvas import one_polynomial


class Subject(ABC):
    variable: str
    algorithm: str
    roots_sought: str
    dtype: np.dtype[Any]

    @abstractmethod
    def values(self, points: NDArray[Any], K: int | None = None) -> Any:
        """In K times the working precision, or correctly rounded."""

    @abstractmethod
    def condition(self, points: NDArray[Any]) -> Any: ...

    @abstractmethod
    def roots(self, nu: int) -> Roots:
        """Those of the `nu`-th derivative."""

    @cached_property
    def real_roots(self) -> Roots:
        return self.roots(0)

    def roots_between(self, low: float, high: float) -> NDArray[np.float64]:
        """None above the degree that `roots` takes, or if it is zero throughout."""
        with suppress(ValueError):
            values, multiplicities = self.real_roots
            return values[(low <= values) & (values <= high) & (multiplicities > 0)]
        return np.empty(0)

    @abstractmethod
    def is_constant(self) -> bool: ...

    @abstractmethod
    def scales(self, centre: float) -> tuple[float, float]:
        """As binary exponents: the size of the numbers near the centre, and the width of the widest useful window."""


class _OnePolynomial(Subject):
    def __init__(self, coeffs: Coefficients) -> None:
        self.coefficients = one_polynomial(coeffs)
        self.dtype = working_type(self.coefficients.dtype, 0.0)


class InBernsteinBasis(_OnePolynomial):
    variable, algorithm, roots_sought = "s", "de Casteljau", "root in [0, 1]"

    def values(self, points: NDArray[Any], K: int | None = None) -> Any:
        return evaluate(self.coefficients, points) if K is None else comp_de_casteljau_k(self.coefficients, points, K)

    def condition(self, points: NDArray[Any]) -> Any:
        return condition_number(self.coefficients, points)

    def roots(self, nu: int) -> Roots:
        return roots(Bernstein.of(self.coefficients.tolist()).derivative(nu).fractions())

    def roots_between(self, low: float, high: float) -> NDArray[np.float64]:
        """A window may reach beyond [0, 1]."""
        if (low >= 0 and high <= 1) or len(self.coefficients) > MAX_ROOTS_DEGREE:
            return super().roots_between(low, high)
        return InPowerBasis(_in_powers(Bernstein.of(self.coefficients.tolist()), Fraction(1))).roots_between(low, high)

    def is_constant(self) -> bool:
        return len(set(self.coefficients.tolist())) == 1

    def scales(self, centre: float) -> tuple[float, float]:
        return math.log2(abs(centre) or 1), math.log2(max(abs(centre), 1)) - 1


class InPowerBasis(_OnePolynomial):
    variable, algorithm, roots_sought = "x", "Horner", "real root"

    def values(self, points: NDArray[Any], K: int | None = None) -> Any:
        return horner(self.coefficients, points, K)

    def condition(self, points: NDArray[Any]) -> Any:
        sizes = np.array([abs(a) for a in self.coefficients.tolist()], object)
        return horner(sizes, np.abs(points), None) / np.abs(self.values(points))

    def roots(self, nu: int) -> Roots:
        a = Power.of(self.coefficients.tolist()).derivative(nu).fractions()
        return roots(np.poly1d(np.array(a[::-1], object)))

    def is_constant(self) -> bool:
        return not np.count_nonzero(self.coefficients[1:])

    def scales(self, centre: float) -> tuple[float, float]:
        """Roots other than 0 lie about where the lowest term stops leading, where the highest starts, or between."""
        exact = map(Fraction, self.coefficients.tolist())
        terms = [(k, math.log2(abs(a.numerator)) - math.log2(a.denominator)) for k, a in enumerate(exact) if a]
        least = min(((terms[0][1] - size) / (k - terms[0][0]) for k, size in terms[1:]), default=0)
        most = max(((size - terms[-1][1]) / (terms[-1][0] - k) for k, size in terms[:-1]), default=0)
        near = math.log2(abs(centre)) if centre else least
        return near, max(near, most) + 2


class OfSpline(Subject):
    """Its inexact values are Horner's, in powers of the distance from each piece's first break, as in a `PPoly`."""

    variable, algorithm, roots_sought = "x", "Horner", "root in its base interval"

    def __init__(self, spline: Spline) -> None:
        self.spline, (self.pieces, self.nu) = spline, spline._scalar_pieces("near_root")
        self.dtype = self.pieces.precision if self.pieces.has_single_knots else np.dtype(np.float64)

    def _by_piece(self, points: NDArray[Any], function: Callable[[Any, Any, Any], Any]) -> Any:
        """`function` takes a piece's numerator and denominator in powers, and the distances of its points."""
        breaks, x = self.pieces.breaks.astype(np.float64), points * self.dtype.type(self.pieces.direction)
        if self.spline.extrapolate == "periodic":
            x = np.where((x < breaks[0]) | (x >= breaks[-1]), breaks[0] + (x - breaks[0]) % np.ptp(breaks), x)
        owners, result = np.searchsorted(breaks[1:-1], x, "right"), np.empty(x.shape)
        for piece in np.unique(owners).tolist():
            start, width, (p,), weights = self.pieces.exact_derivative(piece, self.nu)
            top, bottom = (_in_powers(each or Bernstein([1], 1), width) for each in (p, weights))
            result[owners == piece] = function(top, bottom, x[owners == piece] - float(start))
        return np.where(np.isnan(self.values(points)), np.nan, result)

    def values(self, points: NDArray[Any], K: int | None = None) -> Any:
        if K is None:
            return self.spline(points).reshape(points.shape)
        return self._by_piece(points, lambda top, bottom, t: horner(top, t, K) / horner(bottom, t, K))

    def condition(self, points: NDArray[Any]) -> Any:
        sizes = self._by_piece(points, lambda top, bottom, t: horner(np.abs(top), np.abs(t)) / horner(bottom, t))
        return np.abs(sizes / self.values(points))

    def roots(self, nu: int) -> Roots:
        return Roots(*crossings(self.pieces, np.zeros(1), self.nu + nu, self.spline.extrapolate == "periodic")[1:])

    def is_constant(self) -> bool:
        return not self.spline.degree

    def scales(self, centre: float) -> tuple[float, float]:
        first, last = self.spline.breaks[[0, -1]].astype(np.float64).tolist()
        length, room = abs(last - first) or 1, min(abs(centre - first), abs(last - centre))
        return math.log2(abs(centre) or length), math.log2(max(room, length / 16))


def _in_powers(p: Bernstein, width: Fraction) -> NDArray[Any]:
    return np.array([Fraction(top, p.denominator) / width**k for k, top in enumerate(p.power_basis)], object)


def subject_of(coeffs: Any, needs_roots: bool) -> Subject:
    if isinstance(coeffs, Spline):
        return OfSpline(coeffs)
    stated = stated_basis(coeffs)
    if stated and needs_roots:
        check_degree("coeffs", len(stated[0]), MAX_ROOTS_DEGREE)
    return InBernsteinBasis(coeffs) if stated is None else InPowerBasis(in_powers("coeffs", *stated))
