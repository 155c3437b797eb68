"""A surface's values and derivatives are the exact ones rounded once, on a grid and off it."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numba import njit

import kcasteljau as kc
from kcasteljau._simd.grid import free, heap_grid
from kcasteljau._surfaces import evaluate
from kcasteljau._surfaces.kernels import evaluate as kernels

from ..oracles import people
from ..oracles.polynomials import NEW_CASES, assert_same_bits, full_points
from ..oracles.surfaces import Surface


def uneven(rng, k, pieces=3):
    return np.pad(np.append(0, np.cumsum(rng.uniform(0.7, 1.3, pieces))), k, "edge")


def assert_values(knots, coeffs, degrees, weights, x, nu=None, extrapolate=True, dtype=np.float64):
    found = kc.NdSpline(knots, coeffs, degrees, weights, extrapolate=extrapolate)(*x, nu=nu)
    assert_same_bits(found, Surface(knots, coeffs, degrees, weights, extrapolate)(*x, nu=nu, dtype=dtype))


def made(rng, degrees, components=2):
    coeffs = rng.normal(size=(*(k + 3 for k in degrees), components))
    return [uneven(rng, k) for k in degrees], coeffs, degrees


def test_known_case(each_route):
    (case,) = NEW_CASES["surfaces"]
    f = kc.NdSpline(case["knots"], case["coeffs"], case["degrees"])
    assert f(*np.transpose(case["at"]), nu=case["nu"]).tolist() == case["values"]


@pytest.mark.parametrize("degrees", [(3, 3), (1, 1), (0, 2), (5, 2), (2, 1, 3), (1, 0, 2, 1)], ids=str)
@pytest.mark.parametrize("extrapolate", [True, False, "constant"])
def test_each_route(each_route, rng, degrees, extrapolate):
    knots, coeffs, _ = made(rng, degrees)
    x, rest = [np.append(4 * full_points(rng, 10) - 0.4, rng.choice(t, 3)) for t in knots], (0,) * (len(degrees) - 2)
    for nu in (0, 0), (1, 0), (1, 1), (0, 2):
        for weights in None, rng.uniform(0.5, 2, coeffs.shape[:-1]):
            assert_values(knots, coeffs, degrees, weights, x, nu + rest, extrapolate)
    assert_values(knots, coeffs, degrees, None, x, (2, 7, *rest), extrapolate)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_ordinary_points_end_in_the_first_stage(without, rng, dtype):
    without("surface_in_bigfloats")
    knots, coeffs, degrees = made(rng, (3, 2))
    coeffs[:4, :3] = 0
    x = [(3 * full_points(rng, 150)).astype(dtype) for _ in degrees]
    assert_values(knots, coeffs.astype(dtype), degrees, None, x, None, True, dtype)
    assert_values(knots, coeffs.astype(dtype), degrees, rng.uniform(1, 2, (6, 5)).astype(dtype), x, (1, 1), True, dtype)


def test_the_second_stage_alone(compiled_route, monkeypatch, rng):
    def give_up(*arguments):
        arguments[-1][...] = math.nan
        return 1

    evaluate.surface_kernel.load()
    monkeypatch.setattr(evaluate.surface_kernel, "call", give_up)
    knots, coeffs, degrees = made(rng, (3, 2, 1))
    x = [np.tile(4 * full_points(rng, 5) - 0.4, 2) for _ in degrees]
    for nu in (0, 0, 0), (1, 0, 1), (0, 2, 0), (0, 0, 2):
        for weights in None, rng.uniform(0.5, 2, coeffs.shape[:-1]):
            assert_values(knots, coeffs, degrees, weights, x, nu, "constant")
            assert_values(knots, coeffs, degrees, weights, [x[0][:, None], 0.3, x[2][:5]], nu, False)


@pytest.mark.parametrize("shape", [(70, 19), (4, 300), (300, 5)])
def test_a_grid_has_the_bits_of_scattered_points(rng, shape):
    knots, coeffs, degrees = made(rng, (3, 1, 2))
    x, y = np.sort(4 * full_points(rng, shape[0]))[:, None] - 0.4, 3 * full_points(rng, shape[1])
    z = 3 * full_points(rng, 5)[:, None, None]
    for weights, nu in (None, (0, 0, 0)), (None, (2, 0, 1)), (rng.uniform(1, 2, (6, 4, 5)), (1, 1, 0)):
        f = kc.NdSpline(knots, coeffs, degrees, weights, extrapolate=False)
        for grid in (x, y, z), (y, x, 0.5), (z, x + 0 * y, y), (y, y, x), (x, x, y), (z, z + y, x), (1, 2, x + y / 9):
            scattered = [each.ravel() for each in np.broadcast_arrays(*grid)]
            assert_same_bits(f(*grid, nu=nu).reshape(-1, 2), f(*scattered, nu=nu))


def test_a_grid_on_the_exact_route(exact_route, rng):
    assert_values(*made(rng, (2, 1)), None, [full_points(rng, 4)[:, None], 3 * full_points(rng, 5)])


@pytest.mark.parametrize("kind", people.KINDS)
@pytest.mark.parametrize("k", [1, 3])
def test_peoples_data_ends_in_compiled_code(compiled_route, rng, kind, k):
    knots, coeffs = (
        [np.pad(np.arange(4) * step, k, "edge") for step in (1, 0.1)],
        people.KINDS[kind](rng, (k + 3, k + 3, 1)),
    )
    x = [np.round(3 * people.parameters(rng, 40), 1), rng.choice([*knots[1], 0.05, 0.123], 40)]
    for nu in (0, 0), (1, 0), (0, 2):
        for weights in None, rng.integers(1, 3, (k + 3, k + 3)):
            assert_values(knots, coeffs, (k, k), weights, x, nu)


def test_flat_along_one_variable(each_route, rng):
    knots, coeffs, degrees = made(rng, (2, 3), 1)
    x, along = 3 * full_points(rng, 20).reshape(2, -1), np.broadcast_to(coeffs[:1], coeffs.shape)
    for weights in None, 2 + abs(along[..., 0]), 2 + abs(coeffs[..., 0]):
        for nu in (1, 0), (0, 1), (1, 1):
            assert_values(knots, along, degrees, weights, x, nu)
            assert_values(knots, 0 * along + 0.1, degrees, weights, x, nu)


@settings(max_examples=80)
@given(st.data())
def test_any_sizes(data):
    numbers = st.one_of(st.floats(allow_nan=False, allow_infinity=False), st.floats(-2, 2))
    coeffs = np.reshape(data.draw(st.lists(numbers, min_size=6, max_size=6)), (3, 2, 1))
    scale, weight = (2.0 ** data.draw(st.sampled_from([0, 0, -1060, -500, 30, 500, 1020])) for _ in range(2))
    knots, x = (
        [np.array([0, 0, 0, 3, 3, 3]) * scale, [-1, 0, 1, 5]],
        data.draw(st.lists(numbers, min_size=2, max_size=2)),
    )
    weights = data.draw(st.sampled_from([None, np.array([[1, 2], [weight, 1], [1, 3]])]))
    assert_values(
        knots,
        coeffs,
        (2, 1),
        weights,
        [[x[0], 0.7 * scale], x[1]],
        data.draw(st.sampled_from([(0, 0), (1, 0), (1, 1)])),
    )


def test_cancellation(rng):
    """Each power of two further from a root leaves the first stage a bit less to spare."""
    points = np.outer([0.027, -0.063, 0.147, -0.343], [1, -2, 4])[..., None] * np.ones(1)
    x = 0.3 + np.append(2.0 ** -np.arange(5, 56), 0), 1 / 3 + 2.0 ** -np.arange(5, 31, 5)[:, None]
    assert_same_bits(kc.Patch(points)(*x), Surface.of_patch(points)(*x))
    knots = [np.repeat([0.1, 1.3], k + 1) for k in (3, 2)]
    assert_values(knots, points, (3, 2), None, [0.1 + 1.2 * each for each in x])


def test_what_is_not_finite(each_route):
    coeffs = np.ones((4, 2, 2))
    coeffs[0, 0, 0], coeffs[3, 1, 1] = math.nan, math.inf
    f = kc.NdSpline([[0, 0, 1, 2, 3, 3], [0, 0, 1, 1]], coeffs, 1, extrapolate="constant")
    x = [0.5, 1, 2, math.nan, -math.inf]
    expected = np.array([[math.nan, 1], [1, 1], [1, math.nan], [math.nan] * 2, [math.nan, 1]])
    assert_same_bits(f(x, 0.5), expected)
    assert_same_bits(f(x, 0.5, nu=(0, 2)), 0 * expected)
    assert np.isnan(kc.Patch(np.ones((1, 1, 1)))([math.inf, 0], [0, math.nan])).all()


def test_exact_numbers(rng):
    coeffs = np.array([[[Fraction(1, 3)], [Fraction(1, 10**400)]], [[2**70 + 1], [-1]]])
    x = [[0, 0.5, 0.3, 0], [1, 0.5, 0.7, 0]]
    for knots in [[0, 0, 1, 1]] * 2, [[0, 0, Fraction(1, 3), 1], [0, 0, 1, 1]]:
        for weights in None, [[1, Fraction(2, 3)], [3, 1]]:
            assert_values(knots, coeffs, (1, 1), weights, x, (0, 0))
            assert_values(knots, coeffs + Fraction(1, 7), (1, 1), weights, x, (1, 0))


def test_the_limits_of_degree(compiled_route, rng):
    points = rng.normal(size=(31, 31, 1))
    assert_same_bits(kc.Patch(points)([0.3, 1], [0.6, 0.2]), Surface.of_patch(points)([0.3, 1], [0.6, 0.2]))
    f = kc.NdSpline([np.repeat([0, 1], 8)] * 4, np.broadcast_to(points[:8, 0, 0], (8,) * 4), 7)
    assert_same_bits(f(0.1, 0.2, [[0.3]] * 5, x := full_points(rng, 9))[3], kc.evaluate(points[:8, 0, 0], x))


def test_a_patchs_edge_has_the_bits_of_its_curve(rng):
    points, s = rng.normal(size=(4, 3, 3)), full_points(rng, 500)
    for weights in None, rng.uniform(0.5, 2, (4, 3)):
        patch = kc.Patch(points, weights)
        assert_same_bits(patch(s, 1), kc.Curve(points[:, -1], None if weights is None else weights[:, -1])(s))
        assert_same_bits(patch(0, s, nu=(0, 2)), kc.Curve(points[0], None if weights is None else weights[0])(s, 2))


@njit(error_model="numpy")
def _dot(terms, factors):
    grid = heap_grid(0.0, 2, 3 * len(terms))
    for place in range(terms.size):
        grid[0, place], grid[1, place] = terms.flat[place], factors.flat[place]
    found = kernels._dot(grid, 3, kernels.reshaped(grid, terms.size, 3), 1, len(terms), 0.0)
    free((grid,))
    return found


@pytest.mark.parametrize("size", [1.0, 1e-300, 1e-320])
def test_a_dot_product_is_within_what_the_derivation_allows(rng, size):
    for count in 1, 4, 31:
        a, b = rng.normal(size=(2, count))
        terms, factors = (
            np.column_stack([a * size, 0 * a, abs(a) * size]),
            np.column_stack([b, 0 * b, abs(b) * 2.0**200]),
        )
        high, low, magnitude = map(Fraction, _dot(terms, factors))
        exact = sum(Fraction(x) * Fraction(y) for x, y in zip(terms[:, 0], b, strict=True))
        assert abs(exact - high - low) <= 15 * count**2 * magnitude / 2**106
