"""The numbers of a curve's derivative, exactly."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._exact.bernstein import Bernstein
from .control_points import as_floats_if_exact
from .quotient import Quotient


def derivative_degree(n: int, is_rational: bool, nu: int) -> int:
    return n * (nu + 1) if is_rational else max(n - nu, 0)


@np.errstate(all="ignore")
def derivative_numbers(numbers: NDArray[Any], is_rational: bool, nu: int) -> NDArray[Any]:
    """They are float32 if the curve's are and that holds them, and otherwise float64 if that does."""
    length = derivative_degree(numbers.shape[-2] - 1, is_rational, nu) + 1
    result = None if is_rational or numbers.dtype.hasobject else _in_floats(numbers.astype(np.float64), nu)
    if result is None:
        result = np.empty((*numbers.shape[:-2], length, numbers.shape[-1]), object)
        for index in np.ndindex(numbers.shape[:-2]):
            components = [Bernstein.of(column) for column in numbers[index].T.tolist()]
            result[index].T[...] = (
                _rational(components, nu) if is_rational else [p.derivative(nu).fractions() for p in components]
            )
        result = as_floats_if_exact(result)
    stays_single = numbers.dtype == np.float32 and result.dtype == np.float64 and (np.float32(result) == result).all()
    return result.astype(np.float32) if stays_single else result


def _rational(components: list[Bernstein], nu: int) -> list[list[Fraction]]:
    quotients = [Quotient.of(p, components[-1]).derivative(nu) for p in components[:-1]]
    return [*([Fraction(*ratio) for ratio in f.control_points()] for f in quotients), quotients[0].bottom.fractions()]


def _in_floats(points: NDArray[np.float64], nu: int) -> NDArray[np.float64] | None:
    """None unless every step is exact, as for small integers."""
    if nu >= points.shape[-2]:
        return np.zeros_like(points[..., :1, :])
    for _ in range(nu):
        before, after, n = points[..., :-1, :], points[..., 1:, :], points.shape[-2] - 1
        steps = after - before
        # Of these two, the one that takes away the larger term is exact, and so shows any error.
        is_exact = (steps + before == after) & (after - steps == before)
        # With so many bits to spare, the product is exact.
        is_short = np.ldexp(np.frexp(steps)[0], 53 - n.bit_length()) % 1 == 0
        points = steps * n + 0.0
        if not (is_exact & is_short & np.isfinite(points)).all():
            return None
    return points
