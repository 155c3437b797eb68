"""Check as many values of polynomials as asked against python-flint's exact rationals, bit for bit."""

import argparse
import math
import sys
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import flint
import numpy as np
from numba import njit
from numpy.typing import NDArray

import kcasteljau as kc
from kcasteljau._compiler.budget import BUDGET

Case = tuple[Any, NDArray[Any]]
Rng = np.random.Generator


def ordinary(rng: Rng, count: int) -> Case:
    return rng.normal(size=rng.integers(1, 28)), rng.random(count) * rng.random(count) ** 0.5


def high_degree(rng: Rng, count: int) -> Case:
    return rng.normal(size=rng.integers(50, 250)), rng.random(count // 50 + 1) / 1.00001


def cluster(rng: Rng, count: int) -> Case:
    centre = rng.choice([rng.random(), 0.5, 0.75])
    spread = Fraction(1, 3 ** int(rng.integers(3, 45)))
    exact = kc.from_roots([Fraction(centre) + spread * int(k) for k in rng.integers(-1, 2, rng.integers(2, 10))])
    offsets = rng.normal(size=count) * 2.0 ** rng.uniform(-55, -5, rng.choice([1, count]))
    return exact if rng.random() < 0.5 else np.array(exact, float), centre + offsets


def grid(rng: Rng, count: int) -> Case:
    steps = 2 ** int(rng.integers(3, 28))
    return rng.integers(-9, 10, rng.integers(2, 7)), rng.integers(0, steps + 1, count) / steps


def line(rng: Rng, count: int) -> Case:
    """Straight, or bent by one unit. Either way, many of its values are ties or nearly so."""
    size, scale = rng.integers(2, rng.choice([10, 40])), rng.choice([1, 2**30])
    coeffs = scale * (rng.integers(-9, 10) + rng.integers(1, 9) * np.arange(size))
    coeffs[-1] += rng.integers(2)
    return coeffs, rng.random(count)


def extreme(rng: Rng, count: int) -> Case:
    size = rng.integers(1, 9)
    exponents = np.minimum(rng.choice([-1060, -1000, -950, -500, 500, 990, 1020]) + rng.integers(-30, 30, size), 1023)
    s = np.ldexp(rng.uniform(-1, 1, count), rng.integers(-rng.choice([3, 60, 1074]), rng.choice([1, 60]), count))
    return np.ldexp(rng.uniform(-1, 1, size), exponents), s


def single(rng: Rng, count: int) -> Case:
    coeffs, s = [ordinary, cluster, grid][rng.integers(3)](rng, count)
    return np.array(coeffs, float).astype(np.float32), s.astype(np.float32)


KINDS: list[Callable[[Rng, int], Case]] = [ordinary, high_degree, cluster, grid, line, extreme, single]


def _rational(x: Any) -> Any:
    return flint.fmpq(*x.as_integer_ratio())


def _is_nearest(exact: Any, below: float, result: float, above: float, is_even: bool, infinity: Any) -> bool:
    """Whether `exact` lies between the midpoints around `result`. inf counts as `infinity`."""
    if math.isnan(result) or (math.copysign(1, result) < 0) != (exact < 0):
        return False
    low, middle, high = (
        infinity * (1 if x > 0 else -1) if math.isinf(x) else _rational(x) for x in (below, result, above)
    )
    if math.isinf(result):
        return abs(2 * exact) >= abs(middle + (low if result > 0 else high))
    return low + middle <= 2 * exact <= middle + high if is_even else low + middle < 2 * exact < middle + high


@njit
def _in_a_loop(coeffs: Any, s: Any) -> Any:
    return np.array([kc.jit.evaluate(coeffs, point) for point in s])


def _polynomial(coeffs: Any, nu: int = 0) -> Any:
    numbers = np.asarray(coeffs).tolist()
    n, x = len(numbers) - 1, flint.fmpq_poly([0, 1])
    p: Any = sum(_rational(b) * math.comb(n, j) * x**j * (1 - x) ** (n - j) for j, b in enumerate(numbers))
    for _ in range(nu):
        p = p.derivative()
    return p


def computed(route: str, coeffs: Any, s: NDArray[Any], nu: int) -> tuple[NDArray[Any], Any]:
    """The results by that route, and the polynomial that they are values of."""
    if route in ("one", "batch"):
        return kc.evaluate(coeffs if route == "one" else np.tile(coeffs, (s.size, 1)), s, nu=nu), _polynomial(
            coeffs, nu
        )
    floats = np.array(coeffs, s.dtype)
    if route == "horner":
        if abs(floats).max() < 1e10 and len(floats) < 30:
            # The same polynomial but for rounding, so that a cluster of roots stays ill conditioned.
            floats = np.array([int(a.p) / int(a.q) for a in _polynomial(coeffs).coeffs()] or [0], s.dtype)
        return kc.horner(floats, s, None), flint.fmpq_poly([_rational(a) for a in floats.tolist()])
    return (kc.ufuncs.evaluate if route == "ufunc" else _in_a_loop)(floats, s), _polynomial(floats)


ROUTES = {"one": 0.5, "batch": 0.25, "horner": 0.1, "ufunc": 0.1, "jit": 0.05}


def wrong_points(results: NDArray[Any], p: Any, s: NDArray[Any]) -> list[float]:
    infinity = flint.fmpq(2) ** int(np.finfo(results.dtype).maxexp)
    with np.errstate(all="ignore"):
        columns = [s, np.nextafter(results, -np.inf), results, np.nextafter(results, np.inf)]
    columns.append(results.view(f"u{results.itemsize}") % 2 == 0)
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return [
        at
        for at, below, result, above, even in rows
        if not _is_nearest(p(_rational(at)), below, result, above, even, infinity)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("points", type=lambda text: int(float(text)))
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    BUDGET.compile_ns = 0  # It is the kernels that need soaking.
    rng = np.random.default_rng(arguments.seed)
    checked: Counter[str] = Counter()
    by_route: Counter[str] = Counter()
    while checked.total() < arguments.points:
        kind = KINDS[rng.integers(len(KINDS))]
        coeffs, s = kind(rng, int(rng.choice([20, 200, 3000])))
        nu, route = int(rng.choice([0, 0, 0, 1, 2])), str(rng.choice([*ROUTES], p=[*ROUTES.values()]))
        if wrong := wrong_points(*computed(route, coeffs, s, nu), s):
            sys.exit(f"wrong: coeffs={np.asarray(coeffs).tolist()}, s={wrong[0]!r} ({s.dtype}), {nu=}, {route=}")
        checked[kind.__name__] += s.size
        by_route[route] += s.size
    print(f"{checked.total():,} points, all correctly rounded:", dict(checked), dict(by_route))


if __name__ == "__main__":
    main()
