"""A surface's values and derivatives are the exact ones rounded once, on a grid and off it."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numba import njit

import kcasteljau as kc
from kcasteljau._compiler.cpu import WIDTH
from kcasteljau._simd.grid import free, heap_grid, reshaped
from kcasteljau._simd.lanes import like, zero_lanes
from kcasteljau._simd.views import sliced, view_of
from kcasteljau._surfaces import evaluate
from kcasteljau._surfaces.kernels import evaluate as kernels
from kcasteljau._surfaces.kernels import locate
from kcasteljau._surfaces.kernels.basis import ROOM, basis

from ..oracles import people
from ..oracles.curves import as_fraction, rational
from ..oracles.polynomials import NEW_CASES, assert_same_bits, full_points
from ..oracles.splines import b_spline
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
    assert_values([[0, 0, 1, 1]] * 2, [[[0], [1]]] * 2, (1, 1), [[1, 1], [1, 1 + 2.0**-52]], [0.3, 1e-20], (1, 0))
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
def _balls(c, steps, axes, variables, nu, x):
    """The first variable's B-splines, and their sum with the coefficients c."""
    axes = view_of(axes[0]), view_of(axes[1]), view_of(axes[2]), view_of(axes[3])
    variables, zero = view_of(variables), zero_lanes(c, WIDTH)
    grid, place = heap_grid(zero, 5, ROOM), locate(axes, variables[0], 1, zero + x)
    basis(grid, reshaped(grid, ROOM, 1), axes, variables[0], nu, place)
    stencil = reshaped(grid, 3 * ROOM, 1)
    kernels._load_stencil(stencil, view_of(c), view_of(steps), zero)
    high, low, size = kernels._contract(stencil, 1, grid, reshaped(grid, 4 * ROOM, 1), sliced(variables, 0, 1), 0)
    found = like(0.0, high), like(0.0, low), like(0.0, size)
    free((grid,))
    return found


@pytest.mark.parametrize("k", [1, 3, 12])
@pytest.mark.parametrize("scale", [1.0, 1e-300, 1e-320])
def test_the_error_in_one_variable_is_within_what_the_derivation_allows(rng, k, scale):
    knots, c = np.sort(full_points(rng, 2 * k + 2)), rng.normal(size=(k + 1, 1)) * scale
    surface, oracle = kc.NdSpline([knots, knots], np.eye(k + 1), k)._surface, b_spline(knots, c[:, 0], k).piece(0)[0]
    for nu in 0, 1:
        for x in *(knots[k] + (knots[k + 1] - knots[k]) * full_points(rng, 9)), knots[k], -3.3:
            high, low, size = map(
                Fraction, _balls(c, np.arange(k + 1), surface.axes, surface.plan((nu, 0), ())[0], nu, x)
            )
            exact = as_fraction((oracle.derivative() if nu else oracle)(rational(x)))
            assert abs(exact - high - low) <= 128 * (k + 1) ** 2 * size / 2**106
            assert abs(exact) <= size * Fraction(1001, 1000)


def test_a_size_that_overflows_gives_no_enclosure():
    """Held at the largest size, it would be too small once a derivative's norm has scaled it down."""
    knots, c = [0, 0, 2.0**20, 2.0**20], np.array([[1.7e308], [-1.7e308]])
    surface = kc.NdSpline([knots, knots], np.eye(2), 1)._surface
    assert np.isnan(_balls(c, np.arange(2), surface.axes, surface.plan((1, 0), ())[0], 1, 0.3)[0])


def test_sizes_whose_sum_overflows(rng):
    coeffs, knots = (
        rng.uniform(1.6, 1.79, (31, 31, 1)) * 1e308 * (-1) ** np.arange(31)[:, None, None],
        np.repeat([0, 2.0**20], 31),
    )
    assert_values(
        [knots, [0, 0, 2.0**20, 2.0**20]], coeffs[:, :2], (30, 1), None, [2.0**19 * full_points(rng, 8), 0.3], (1, 0)
    )


def test_a_product_with_a_weight_that_underflows(rng):
    knots, coeffs, degrees = made(rng, (1, 1))
    assert_values(knots, coeffs * 1e-200, degrees, rng.uniform(1, 2, (4, 4)) * 1e-150, [[0.3, 1.7], 2.2])


def test_derivatives_far_from_the_origin_end_in_the_first_stage(without, rng):
    without("surface_in_bigfloats")
    points, x = rng.normal(size=(4, 4, 3)) * [1, 1, 0] + [1.7e12, -5e14, 0.1], full_points(rng, 80).reshape(2, -1)
    for weights in None, rng.uniform(1, 1.5, (4, 4)):
        assert_same_bits(kc.Patch(points, weights)(*x, nu=(1, 0)), Surface.of_patch(points, weights)(*x, nu=(1, 0)))


def test_a_first_interval_of_no_width(each_route):
    assert kc.NdSpline([[0, 0, 1], [0, 1]], [[1], [2]], 0)([-1, 0], 0.5).tolist() == [1, 2]


def test_a_pole_of_a_flat_patch():
    assert np.isnan(kc.Patch(np.ones((2, 2, 1)), [[1, 1], [2, 2]])(-1, 0.5, nu=(1, 0))).all()
