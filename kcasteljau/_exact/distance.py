"""The point of a curve that is nearest to another, exactly."""

from collections.abc import Iterable
from fractions import Fraction
from functools import reduce

from .._roots.algebraic import inner_roots
from .quotient import Quotient, combination, product


class Distance:
    """From one curve, as a function of its parameter."""

    def __init__(self, coordinates: list[Quotient]) -> None:
        self._quotients, self._slopes = coordinates, [f.slope() for f in coordinates]

    def _offsets(self, target: list[float]) -> list[Quotient]:
        pairs = zip(self._quotients, target, strict=True)
        return [Quotient(f.excess(level), f.bottom) for f, level in pairs]

    def stationary(self, target: list[float]) -> list[float]:
        """The floats nearest to the parameters in (0, 1) where it is; none if it is constant."""
        terms = (product(f.top, slope) for f, slope in zip(self._offsets(target), self._slopes, strict=True))
        return [root.nearest for root in inner_roots(reduce(lambda p, q: combination(p, 1, q), terms))]

    def least(self, target: list[float], inner: Iterable[float]) -> float:
        """Of 0, 1 and these parameters, the first where it is least."""
        offsets = self._offsets(target)

        def square(s: float) -> Fraction:
            return sum(Fraction(*f.top.value(s)) ** 2 for f in offsets) / Fraction(*offsets[0].bottom.value(s)) ** 2

        return min(sorted({0.0, 1.0, *inner}), key=square)
