"""Hypothesis strategies for inputs that break evaluators."""

import math
from fractions import Fraction
from itertools import accumulate

from hypothesis import strategies as st

from . import polynomials as oracles

any_float = st.floats(allow_nan=False, allow_infinity=False)
any_single = st.floats(allow_nan=False, allow_infinity=False, width=32)
unit = st.floats(0, 1)
points = st.lists(unit | st.floats(-3, 4) | any_float, min_size=1, max_size=5)


@st.composite
def scaled_coefficients(draw, exponents=(-1074, 1020), max_size=10):
    """Of like size, anywhere in the range, so that they cancel."""
    exponent = draw(st.integers(*exponents) | st.sampled_from([*exponents, 0]))
    return [math.ldexp(b, exponent) for b in draw(st.lists(st.floats(-8, 8), min_size=1, max_size=max_size))]


coefficients = (
    scaled_coefficients()
    | st.lists(any_float, min_size=1, max_size=7)
    | st.lists(st.integers(-9, 9), min_size=1, max_size=12)
    | st.lists(st.fractions() | st.integers() | st.decimals(-9, 9, places=30) | any_float, min_size=1, max_size=6)
)


@st.composite
def clusters(draw):
    """A polynomial with a cluster of roots, exact or rounded, and points at every distance from it."""
    centre = draw(st.floats(0.01, 0.99) | st.sampled_from([0.5, 0.75, Fraction(1, 3), Fraction(1, 10), 1.5, -0.25]))
    spread = Fraction(1, 2 ** draw(st.integers(5, 70)))
    roots = [Fraction(centre) + spread * k for k in draw(st.lists(st.integers(-2, 2), min_size=2, max_size=9))]
    coeffs = oracles.with_roots(roots)
    if draw(st.booleans()):
        coeffs = [float(b) for b in coeffs]
    offsets = draw(st.lists(st.tuples(st.floats(-1, 1), st.integers(-56, -3)), min_size=1, max_size=6))
    return coeffs, [float(centre) + math.ldexp(*offset) for offset in offsets]


@st.composite
def curves(draw, max_degree=5, dim=2, min_degree=0):
    """Control points and weights, or None for those: floats of any size, small integers, and degenerate shapes."""
    length = draw(st.integers(min_degree + 1, max_degree + 1))
    exponent = draw(st.sampled_from([0, 0, 0, -1060, -990, -500, 500, 1015]))
    pool = draw(st.lists(st.floats(-8, 8), min_size=1, max_size=3))
    numbers = draw(
        st.sampled_from(
            [
                st.floats(-8, 8).map(lambda x: math.ldexp(x, exponent)),
                st.integers(-4, 4),
                st.sampled_from([*pool, -pool[0], 0.0, math.nextafter(pool[0], 9)]),
                st.fractions(-3, 3, max_denominator=7),
            ]
        )
    )
    sizes = st.sampled_from([st.integers(1, 4), st.floats(0.1, 10), st.floats(1e-300, 1e300), st.just(Fraction(2, 3))])
    points = draw(st.lists(st.lists(numbers, min_size=dim, max_size=dim), min_size=length, max_size=length))
    return points, draw(st.none() | st.lists(draw(sizes), min_size=length, max_size=length))


parameters = st.integers(0, 8).map(lambda k: k / 8) | st.sampled_from([0.1, 0.3, 1 / 3]) | unit | st.floats(-2, 3)


@st.composite
def splines(draw, max_degree=4):
    """Knots, scalar coefficients, a degree and weights or None: even, uneven, repeated, close, and of any size."""
    k, spare = draw(st.integers(0, max_degree)), draw(st.integers(1, 4))
    exponent = draw(st.sampled_from([0, 0, 0, -1070, -920, -300, 300, 1015]))
    steps = draw(st.sampled_from([st.integers(0, 2), st.floats(0, 1), st.sampled_from([0, 1e-13, 0.1, 1])]))
    gaps = draw(st.lists(steps, min_size=2 * k + spare, max_size=2 * k + spare))
    gaps[k] = gaps[k] if gaps[k] > 0.1 else 1
    knots = [math.ldexp(x, exponent) for x in accumulate(gaps, initial=draw(st.sampled_from([0, -2, 0.7])))]
    points, weights = draw(curves(k + spare - 1, 1, k + spare - 1))
    return knots, [x for (x,) in points], k, weights
