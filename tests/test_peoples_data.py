"""On data as people make it, each operation is right, and ends in compiled code."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.interpolate import CubicSpline, PchipInterpolator, PPoly, make_interp_spline

import kcasteljau as kc
from kcasteljau._intersections import intersections

from .curves.test_bounds import assert_bounds
from .curves.test_nearest import assert_nearest
from .curves.test_rational_curves import assert_points
from .curves.test_split import assert_batch
from .intersections.test_intersections import assert_intersections
from .oracles import people
from .oracles import splines as spline_oracles
from .oracles.curves import as_fraction, polynomial, rational
from .oracles.polynomials import NEW_CASES, assert_same_bits, full_points, nearest
from .roots.test_batches import assert_lists
from .splines.test_curves import assert_curves
from .splines.test_evaluate import assert_values
from .splines.test_roots import pairs

pytestmark = pytest.mark.usefixtures("compiled_route")
fs = kc.Spline.from_scipy
ARCH = np.array([[0, 0], [1, 2], [2, 2], [3, 0.0]])


@pytest.fixture(params=people.KINDS)
def numbers(request, rng):
    return lambda *shape: people.KINDS[request.param](rng, shape)


@pytest.mark.parametrize("nu", [0, 1])
def test_values_of_a_batch(numbers, rng, nu):
    coeffs, s = numbers(400, 4), people.parameters(rng, 400)
    exact = (polynomial(row).derivative() if nu else polynomial(row) for row in coeffs)
    expected = [nearest(as_fraction(p(rational(x)))) for p, x in zip(exact, s, strict=True)]
    assert_same_bits(kc.evaluate(coeffs, s, nu=nu), expected)


def test_rational_curves(numbers, rng):
    s = np.append(people.parameters(rng, 50), full_points(rng, 50))
    for weights in [2, 2, 2, 2], [1, 2, 2, 1], [2, 1, 1, 2]:
        assert_points(numbers(1, 4, 2)[0], weights, s, rng.integers(3))


@pytest.mark.parametrize("length", [2, 4, 6])
def test_roots(numbers, rng, length):
    coeffs = numbers(60, length)
    assert_lists(coeffs, np.where(rng.random(60) < 0.5, coeffs[:, 1], rng.integers(-9, 10, 60) / 10))
    assert_lists([[-1.0, 1.0]] * 40, rng.random(40))


@pytest.mark.parametrize("length", [3, 4, 6])
def test_bounds(numbers, rng, length):
    assert_bounds(numbers(40, length, 2))
    assert_bounds(numbers(12, length, 2), rng.integers(1, 3, (12, length)))


def test_cuts(numbers, rng):
    for weights in None, np.full((20, 4), 3), rng.integers(1, 3, (20, 4)):
        assert_batch(numbers(20, 4, 2), weights, people.parameters(rng, 20), full_points(rng, 20))


def test_nearest_points(numbers, rng):
    for points in numbers(4, 4, 2):
        assert_nearest(points, None, np.concatenate([points, numbers(1, 4, 2)[0]]))


def test_nearest_points_with_equal_candidates(rng):
    targets = np.column_stack([np.full(6, 1.5), rng.normal(size=6)])
    for order in [0, 1, 2, 3], [0, 1, 2, 0], [0, 1, 1, 0], [1, 1, 1, 1]:
        assert_nearest(ARCH[order], None, targets)
    for weights in [1, 0.5**0.5, 1], [1, 1, 2]:
        assert_nearest([[1, 0], [1, 1], [0, 1]], weights, [[0, 0]])


def test_known_slow_cases(monkeypatch):
    monkeypatch.delattr(intersections, "solve")
    for case in NEW_CASES["slow_bounds"]:
        assert kc.Curve(case["points"]).bounds().tolist() == case["bounds"]
    for case in NEW_CASES["slow_intersections"]:
        assert assert_intersections(case["a"], case["b"])[0] == [
            *zip(case["s"], case["t"], case["tangent"], strict=True)
        ]


@pytest.mark.parametrize("lengths", [(4, 2), (3, 3), (4, 4)])
def test_intersections(numbers, rng, lengths):
    for _ in range(4):
        a, b = (numbers(1, length, 2)[0] for length in lengths)
        assert_intersections(a, b)


def test_hard_pairs_need_no_algebra(monkeypatch, rng):
    monkeypatch.delattr(intersections, "solve")
    for _ in range(5):
        a, b = rng.normal(size=(2, 4, 2))
        curve = kc.Curve(a)
        assert_intersections(a, [curve(rng.random()), b[0]])
        assert_intersections(a, [a[3], 2 * a[3] - a[2], *b[2:]])
        assert_intersections(a, [a[0], a[1], *b[2:]])
        assert_intersections(a, [np.nextafter(a[3], 9), *b[1:]])
        assert_intersections(a, curve.segment(0.3, 0.7).points)
        assert_intersections(a, a + 1e-9 * b[0])
        assert_intersections(a * [1e3, 1e-12] + [1.7e12, 0], b * [1e3, 1e-12] + [1.7e12, 0])
    assert_intersections(ARCH, [[0, 1.5], [3, 1.5]])
    assert_intersections(ARCH, [[0, 3], [1, 1], [2, 1], [3, 3]])
    assert_intersections((ARCH.tolist(), [1, 2, 2, 1]), ([[0, 0], [1, 2], [5, 1]], [1, 3, 1]))
    assert_intersections([[0, 0], [4, 4], [1, 1], [3, 3]], [[0, 4], [3, 1], [1, 3], [4, 0]])


@pytest.mark.parametrize("k", [1, 2, 3])
@pytest.mark.parametrize("step", [1, 0.1])
def test_splines(numbers, rng, k, step):
    knots, coeffs = np.pad(np.cumsum(rng.integers(1, 3, 13)), k, "edge") * step, numbers(1, 12 + k)[0]
    x = np.append(np.arange(1, 19, 0.5) * step, knots[-1] * full_points(rng, 12))
    for weights in None, rng.integers(1, 3, 12 + k):
        for nu in range(3):
            assert_values(knots, coeffs, k, weights, np.tile(x[(x >= knots[0]) & (x <= knots[-1])], 3), nu)
        spline, oracle = kc.Spline(knots, coeffs, k, weights), spline_oracles.b_spline(knots, coeffs, k, weights)
        for y in 0, coeffs[3]:
            assert pairs(spline, y) == oracle.roots(y)
        assert_curves(spline, oracle, k)


@pytest.mark.parametrize("make", [CubicSpline, PchipInterpolator, make_interp_spline])
def test_interpolants(numbers, rng, make):
    x, data = np.arange(20.0), numbers(1, 20)[0]
    with np.errstate(all="ignore"):
        obj = make(x, data)
    spline, oracle = fs(obj), spline_oracles.of_scipy(obj)
    for nu in 0, 1, 2:
        points = np.tile(np.append(x, 19 * full_points(rng, 20)), 3)
        assert_same_bits(spline(points, nu), oracle(points, nu))
    assert_curves(spline, oracle, 3)
    if make is not make_interp_spline:
        assert pairs(fs(PPoly(obj.c, x)), data[5]) == oracle.roots(data[5])


@pytest.mark.parametrize("make", [CubicSpline, make_interp_spline])
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_tails_that_underflow(rng, make, dtype):
    x = np.arange(620.0)
    obj, points = make(x, x > 600), np.tile(np.append(20 + 30 * full_points(rng, 60), x[:600:7]), 3)
    assert_same_bits(fs(obj)(points), spline_oracles.of_scipy(obj)(points))
    assert any(0 < abs(value) < 2.0**-1022 for value in fs(obj)(points))
    knots, coeffs = np.arange(24.0), (np.cumprod(np.full(20, -(2.0**-8))) * 0.7).astype(dtype)
    assert_values(knots, coeffs, 3, None, np.tile(3 + 17 * rng.random(60), 3), dtype=dtype)


@pytest.mark.parametrize("nu", [0, 1])
def test_both_routes_join_an_interpolant_alike(request, numbers, monkeypatch, nu):
    x, data = np.arange(16) * 0.3, numbers(1, 16)[0]
    with np.errstate(all="ignore"):
        splines = [fs(make(x, data).derivative(nu)) for make in (CubicSpline, PchipInterpolator)]
    levels = [0, *(splines[0](x[[3, 8]]) if nu else data[[3, 8, 15]])]
    compiled = [pairs(spline, y) for spline in splines for y in levels]
    monkeypatch.undo()
    request.getfixturevalue("exact_route")
    assert compiled == [pairs(spline, y) for spline in splines for y in levels]
    assert any(compiled) and all(a <= b for found in compiled for (a, _), (b, _) in pairwise(found))
