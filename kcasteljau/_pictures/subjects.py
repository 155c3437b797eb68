"""The polynomial that `near_root` draws, in either basis."""

import math
from abc import ABC, abstractmethod
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays.rules import working_type
from .._arrays.stated_basis import power_coefficients
from .._evaluate import condition_number, evaluate
from .._exact.polynomial import Polynomial
from .._exact.power_polynomial import PowerPolynomial
from .._kfold import comp_de_casteljau_k, horner
from .._roots import Roots, roots
from .._typing import Coefficients
from .canvas import one_polynomial


class Subject(ABC):
    variable: str
    algorithm: str
    roots_sought: str

    def __init__(self, coeffs: Coefficients) -> None:
        self.coefficients = one_polynomial(coeffs)
        self.dtype = working_type(self.coefficients.dtype, 0.0)

    @abstractmethod
    def values(self, points: NDArray[Any], K: int | None = None) -> Any:
        """In K times the working precision, or correctly rounded."""

    @abstractmethod
    def condition(self, points: NDArray[Any]) -> Any: ...

    @abstractmethod
    def roots(self, nu: int) -> Roots:
        """Those of the `nu`-th derivative."""

    @abstractmethod
    def is_constant(self) -> bool: ...

    @abstractmethod
    def scales(self, centre: float) -> tuple[float, float]:
        """As binary exponents: the size of the numbers near the centre, and the width of the widest useful window."""


class InBernsteinBasis(Subject):
    variable, algorithm, roots_sought = "s", "de Casteljau", "root in [0, 1]"

    def values(self, points: NDArray[Any], K: int | None = None) -> Any:
        return evaluate(self.coefficients, points) if K is None else comp_de_casteljau_k(self.coefficients, points, K)

    def condition(self, points: NDArray[Any]) -> Any:
        return condition_number(self.coefficients, points)

    def roots(self, nu: int) -> Roots:
        return roots(Polynomial.of(self.coefficients.tolist()).derivative(nu).fractions())

    def is_constant(self) -> bool:
        return len(set(self.coefficients.tolist())) == 1

    def scales(self, centre: float) -> tuple[float, float]:
        return math.log2(abs(centre) or 1), math.log2(max(abs(centre), 1)) - 1


class InPowerBasis(Subject):
    variable, algorithm, roots_sought = "x", "Horner", "real root"

    def values(self, points: NDArray[Any], K: int | None = None) -> Any:
        return horner(self.coefficients, points, K)

    def condition(self, points: NDArray[Any]) -> Any:
        sizes = np.array([abs(a) for a in self.coefficients.tolist()], object)
        return horner(sizes, np.abs(points), None) / np.abs(self.values(points))

    def roots(self, nu: int) -> Roots:
        a = PowerPolynomial.of(self.coefficients.tolist()).derivative(nu).fractions()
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


def subject_of(coeffs: Any) -> Subject:
    stated = power_coefficients(coeffs)
    return InBernsteinBasis(coeffs) if stated is None else InPowerBasis(stated)
