"""A spline's values are the exact ones rounded once, by every stage."""

import math
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba import njit
from scipy.interpolate import PPoly

import kcasteljau as kc
from kcasteljau._arithmetic.balls import put_ball
from kcasteljau._arithmetic.error_free import two_sum
from kcasteljau._simd.gathering import last_lane
from kcasteljau._simd.grid import free, heap_grid
from kcasteljau._simd.lanes import zero_lanes
from kcasteljau._simd.views import view_of
from kcasteljau._splines import evaluate
from kcasteljau._splines.kernels import big_values, piece_words
from kcasteljau._splines.kernels.evaluate import enclose_piece

from ..oracles import splines as spline_oracles
from ..oracles import strategies
from ..oracles.curves import as_fraction, rational
from ..oracles.polynomials import MORE_CASES, assert_same_bits, full_points, power_value
from ..oracles.splines import beside


def assert_values(knots, coeffs, k, weights, x, nu=0, extrapolate=True, dtype=np.float64):
    """In any order, and with whole vectors in one piece."""
    spline, x = kc.Spline(knots, coeffs, k, weights, extrapolate=extrapolate), np.array(x, dtype)
    expected = spline_oracles.b_spline(knots, coeffs, k, weights, extrapolate)(x, nu, dtype)
    assert_same_bits(spline(x, nu), expected)
    assert_same_bits(spline(np.repeat(x[:6], 48), nu), np.repeat(expected[:6], 48))


def uneven(rng, k, pieces=12):
    knots = np.sort(rng.uniform(-1, 3, pieces + 2 * k + 1))
    return knots, rng.normal(size=pieces + k), k


def within(rng, knots, k, count=60):
    return knots[k] + (knots[-k - 1] - knots[k]) * full_points(rng, count)


@pytest.mark.parametrize("case", [case for case in MORE_CASES["splines"] if "x" in case], ids=lambda case: case["what"])
def test_known_cases(each_route, case):
    spline = kc.Spline(case["knots"], case["coeffs"], case["degree"], case.get("weights"))
    assert spline(case["x"]).tolist() == case["values"]


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("extrapolate", [True, False, "periodic"])
@pytest.mark.parametrize(("k", "nu"), [(0, 0), (0, 1), (1, 0), (3, 0), (3, 1), (3, 3), (3, 9), (7, 0), (7, 2)])
def test_ordinary_points_end_in_the_first_stage(without, rng, k, nu, extrapolate, dtype):
    without("spline_in_balls", "spline_in_bigfloats")
    knots, coeffs, k = uneven(rng, k)
    x = [*within(rng, knots, k), *beside(knots), -50.3, 1e4 / 3, math.nan, math.inf]
    assert_values(knots, coeffs.astype(dtype), k, None, x, nu, extrapolate, dtype)
    if nu < 2 and k:
        weights = rng.uniform(0.5, 2, coeffs.size).astype(dtype)
        assert_values(knots, coeffs.astype(dtype), k, weights, x[:60], nu, extrapolate, dtype)


@pytest.mark.parametrize(("k", "nu"), [(0, 1), (1, 3), (3, 1), (3, 2), (3, 25)])
def test_the_derivatives_of_a_nurbs_end_in_balls(without, rng, k, nu):
    without("spline_in_bigfloats")
    knots, coeffs, k = uneven(rng, k)
    coeffs[:6] = 0.3
    assert_values(knots, coeffs, k, rng.uniform(0.5, 2, coeffs.size), within(rng, knots, k, 30), nu)


@pytest.mark.parametrize("k", [3, 12, 30])
def test_a_basis_function_ends_in_balls_however_small_it_gets(without, rng, k):
    without("spline_in_bigfloats")
    knots = np.sort(rng.uniform(1, 2, 3 * k + 4))
    x = [knots[k + 1], knots[k + 1] + 1e-7, knots[k + 1] - 1e-7, knots[k + 2] - 1e-3, knots[2 * k + 2] - 1e-7]
    assert_values(knots, np.eye(2 * k + 3)[k + 1], k, None, x)


@pytest.mark.parametrize("nu", [0, 1, 2])
@pytest.mark.parametrize("k", [0, 1, 2, 3, 5])
@pytest.mark.parametrize("weights", [None, "equal", "integers"])
def test_zeros_constants_and_ties_on_integer_knots_end_in_compiled_code(compiled_route, rng, k, nu, weights):
    knots = np.array([0] * k + [*range(20), 22, 22, 25] + [26] * (k + 1))
    count = knots.size - k - 1
    x = [*np.arange(-1, 27, 0.5), *(26 * full_points(rng, 30))]
    w = weights and (np.full(count, 3) if weights == "equal" else rng.integers(1, 4, count))
    for coeffs in rng.uniform(1, 2, count), rng.integers(-2, 3, count), np.repeat([0, 0.3, -7], 12)[:count]:
        assert_values(knots, coeffs, k, w, x if weights is None else x[2:55], nu)


@given(
    strategies.splines(),
    st.lists(strategies.parameters, max_size=4),
    st.integers(0, 2),
    st.sampled_from([True, False, "periodic"]),
)
def test_any_numbers(spline, s, nu, extrapolate):
    knots, k = spline[0], spline[2]
    x = [*(knots[k] + (knots[-k - 1] - knots[k]) * each for each in s), *beside(knots[k : k + 2]), 1e300, 0.0, -5e-324]
    assert_values(*spline, x, nu, extrapolate)


@given(strategies.splines(), st.integers(0, 5), st.sampled_from([True, False, "periodic"]))
def test_the_exact_route_alone(exact_route, spline, nu, extrapolate):
    knots, coeffs, k, weights = spline
    x = np.array([*beside(knots), knots[0] / 3 + knots[-1] / 3, math.inf])
    expected = spline_oracles.b_spline(*spline, extrapolate)(x, nu)
    assert_same_bits(kc.Spline(knots, coeffs, k, weights, extrapolate=extrapolate)(x, nu), expected)


def test_whole_periods_are_taken_off_exactly(compiled_route, rng):
    for first in 0.0, 0.1, -1e-9:
        knots = first + np.array([0, 0, 1.3, 2.9, 2 * math.pi, 2 * math.pi])
        period = knots[-1] - first
        x = [*beside(np.outer(np.arange(-9, 10), [period]).ravel() + first), *rng.normal(size=30) * 1e9]
        assert_values(knots, [1, -2, 0.7, 5], 1, None, [each for each in x if abs(each) > 1e-8], 0, "periodic")


def test_a_periodic_point_just_before_a_jump():
    """Its high word is the break itself."""
    assert_values([-1, 0.75, 1], [1, 2], 0, None, [0.75 - 2**-53, -1 - 2**-52], 0, "periodic")
    assert_values([2.0**-70, 1, 2], [1, 2], 0, None, [-1, 3, 2, 0, -(2.0**-200)], 0, "periodic")
    assert_values([2.0**-70] * 2 + [1, 2, 2], [1, 0, 1], 1, None, [-1, 3, 5, 1e40], 1, "periodic")
    assert_values([2.0**-70] * 2 + [1, 2, 2], [1, 0, 1], 1, None, [1, 1, 1, -1, 3, 5] * 3, 0, "periodic")
    assert_values([-(2.0**-70)] * 2 + [1, 2, 2], [1, 0, 1], 1, [1, 2, 1], [-1, 3, 5], 1, "periodic")


def test_knots_and_coefficients_that_floats_do_not_hold():
    x = [0.1, 1 / 3, math.nextafter(1 / 3, 1), 0.9]
    assert_values([0, 0, Fraction(1, 3), 1, 1], [1, 0, 1], 1, None, x, 1)
    assert_values([0, 0, 0.5, 1, 1], [Fraction(1, 3), 2**70 + 1, -(10**400)], 1, [1, Fraction(1, 7), 2], x)
    assert_values([2**60 + 1, 2**60 + 257, 2**61], [1, 2], 0, None, [2.0**60 + 256, 2.0**60 + 512])


def test_a_coefficient_that_is_not_finite_spoils_only_its_own_pieces(each_route):
    with pytest.warns(UserWarning, match="the last 1 of 7"):
        spline = kc.Spline(np.arange(9), [[1, 1]] * 5 + [[1, math.inf], [math.nan] * 2], 2)
    for nu, value in (0, 1), (3, 0):
        assert_same_bits(spline([2, 4.5, 5, 6], nu), np.float64([[value, value]] * 2 + [[value, math.nan]] * 2))
    assert math.isnan(kc.Spline.from_scipy(PPoly([[1], [math.nan]], [0, 1]))(0.5, 1))


@pytest.mark.parametrize(
    "knots", [np.geomspace(1e-200, 1, 300), -np.geomspace(1, 1e-9, 300), [-1.7e308, 0, 1, 1.7e308], [0, 5e-324, 1e-323]]
)
def test_every_point_finds_its_piece(compiled_route, rng, knots):
    x = rng.permutation(beside(knots))
    assert_same_bits(kc.Spline(knots, np.arange(1.0, len(knots)), 0)(x), 1.0 + np.searchsorted(knots[1:-1], x, "right"))


@njit
def _enclose(words, piece, x, end):
    zero = zero_lanes(words, 2)
    high, low, bound = enclose_piece(view_of(words), piece, 0, (zero + x, zero), False, zero + end, False)
    return last_lane(high), last_lane(low), last_lane(bound)


def shares(knots, coeffs, k, nu, s):
    """The first stage's true error over its bound, on each piece and beyond the last, where it claims anything."""
    spline, oracle = kc.Spline(knots, coeffs, k), spline_oracles.b_spline(knots, coeffs, k)
    spline(0.0, nu)
    breaks = spline.breaks.tolist()
    places = [(i, min(a * (1 - t) + b * t, b)) for i, (a, b) in enumerate(pairwise(breaks)) for t in s]
    for piece, x in [*places, (len(breaks) - 2, breaks[-1] + 9.7 * (breaks[-1] - breaks[-2]))]:
        enclosure, p = (
            _enclose(spline._pieces.words[min(nu, k + 1)], piece, x, min(x, breaks[-1])),
            oracle.piece(piece)[0],
        )
        if all(map(math.isfinite, enclosure)) and math.isfinite(x):
            for _ in range(nu):
                p = p.derivative()
            error = abs(as_fraction(p(rational(x))) - Fraction(enclosure[0]) - Fraction(enclosure[1]))
            yield error and error / Fraction(enclosure[2])


@given(strategies.splines(), st.integers(0, 2), st.lists(strategies.unit, min_size=1, max_size=2))
def test_the_bound_of_the_prepared_words(spline, nu, s):
    assert all(share <= 1 for share in shares(*spline[:3], nu, [0, 1, *s]))


@pytest.mark.parametrize("k", [1, 3, 10])
@pytest.mark.parametrize("nu", [0, 1])
def test_that_bound_where_knots_are_close_and_coefficients_alike(rng, k, nu):
    knots = 1 + np.cumsum(rng.choice([1e-13, 0.37], 2 * k + 9))
    found = list(shares(knots, 1 + 1e-9 * rng.normal(size=k + 8), k, nu, full_points(rng, 4).tolist()))
    assert len(found) == 33
    assert 0 < max(found) <= 1


def test_that_bound_where_the_coefficients_errors_outweigh_the_rest(rng):
    coeffs = [Fraction(1, 3) + Fraction(int(step), 7 * 10**12) for step in rng.integers(1, 99, 9)]
    assert 0 < max(shares(np.cumsum(rng.uniform(0.5, 1, 13)), coeffs, 3, 1, [0.3])) <= 1


@njit
def _exact_words(a):
    """For the polynomial in x with these coefficients, on [-1, 1]."""
    balls, words = heap_grid(0.0, a.size, 3), np.zeros((1, 1, a.size + 1, 2))
    for order in range(a.size):
        put_ball(balls, order, (a[order], 0.0, 0.0))
    words[0, 0, 0, 1], words[0, 0, 1:, 0] = piece_words._bound(balls, a.size - 1, 1.0), a[::-1]
    free((balls,))
    return words


@pytest.mark.parametrize("exponent", [0, -1040])
def test_that_bound_where_the_coefficients_have_no_error(rng, exponent):
    for x in full_points(rng, 50):
        a = np.ldexp(rng.normal(size=9), exponent)
        high, low, bound = map(Fraction, _enclose(_exact_words(a), 0, x, x))
        assert abs(power_value(a, x) - high - low) <= bound


def test_a_periodic_point_that_two_words_do_not_hold(rng):
    first = 2.0**-130 / 3
    assert_values([first, first, 1, 2, 2], [0, 0.7, 0], 1, None, -(2.0**-100) * full_points(rng, 40), 0, "periodic")


def skip_first_stage(monkeypatch):
    evaluate.spline_kernel.load()
    monkeypatch.setattr(evaluate.spline_kernel, "call", lambda *arguments: arguments[-1].fill(math.nan) or 1)


def test_a_periodic_point_just_before_a_piece_that_is_not_finite(monkeypatch):
    skip_first_stage(monkeypatch)
    evaluate.spline_in_bigfloats.load()
    monkeypatch.setattr(evaluate.spline_in_bigfloats, "call", lambda *arguments: 1)
    spline = kc.Spline([2.0**-70, 1, 2], [7, math.nan], 0, extrapolate="periodic")
    assert_same_bits(spline([-1, 3]), [7, math.nan])


def records_alone(monkeypatch, spline, x, nu=0):
    """The values from records, and NaN where they cannot tell. The first calls fill them."""
    skip_first_stage(monkeypatch)
    spline(np.repeat(x, 300), nu)
    breaks, records = spline.breaks, spline._pieces.records[nu]
    for point, piece in zip(x, np.searchsorted(breaks[1:-1], x, "right"), strict=True):
        a, b = breaks[piece : piece + 2]
        side = np.abs(point - np.array([a, a / 2 + b / 2, b])).argmin()
        yield records[piece, side, 0], point, [a, a / 2 + b / 2, b][side], math.frexp(b - a)[1] - 1


@njit(error_model="numpy")
def _from_record(record, x, centre, unit):
    t = two_sum(x, -centre)
    step, n = 2.0**-unit, int(record[big_values._DEGREES])
    enclosure = big_values._enclose(view_of(record), big_values._WORDS, n, (t[0] * step, t[1] * step))
    return big_values._from_record(view_of(record), t, unit, False), enclosure, record[big_values._EXPONENT]


@pytest.mark.parametrize("k", [1, 3, 5])
@pytest.mark.parametrize("scale", [1, 1e-300, 1e300])
def test_a_record_encloses_its_piece_and_settles_what_is_small_in_it(monkeypatch, compiled_route, rng, k, scale):
    knots, coeffs = np.cumsum(rng.integers(1, 4, 2 * k + 9)) / 10, rng.normal(size=k + 8) * scale
    coeffs[:k] = 0
    spline, oracle = kc.Spline(knots, coeffs, k), spline_oracles.b_spline(knots, coeffs, k)
    x = np.append(within(rng, knots, k, 40), [knots[k] + 1e-13, knots[k] - 1e-9, 99.1])
    for record, point, centre, unit in records_alone(monkeypatch, spline, x):
        value, (high, low, bound), exponent = _from_record(record, point, centre, float(unit))
        exact = as_fraction(oracle.piece(np.searchsorted(spline.breaks[1:-1], point, "right"))[0](rational(point)))
        assert abs(exact / Fraction(2) ** int(exponent) - Fraction(high) - Fraction(low)) <= bound
        assert value == oracle([point])[0]


@pytest.mark.parametrize("width", [1, 3, 0.375])
def test_a_record_settles_ties_and_only_those(monkeypatch, compiled_route, rng, width):
    x = np.append(width * full_points(rng, 60), [2.0**-53, 2.0**-53 + 2.0**-105, 2.0**-53 - 2.0**-106])
    spline, oracle = (make([0, 0, width, width], [1, 4], 1) for make in (kc.Spline, spline_oracles.b_spline))
    found = np.array([_from_record(*each[:3], float(each[3]))[0] for each in records_alone(monkeypatch, spline, x)])
    assert not np.isnan(found[:60]).any()
    assert ((found == oracle(x)) | np.isnan(found)).all()
    assert_values([-1, -1, 3, 3], [2, 2 + 2.0**-50], 1, None, [-0.5, 0.5] * 3 + [0.5 + 2.0**-53, 0.5 - 2.0**-54] * 3)
    assert_values([-1, -1, 2, 2], [2, 2 + 3 * 2.0**-51], 1, None, [0.5] * 3 + [-0.5, 2.0**-200, -(2.0**-200)] * 3)
    assert_values([-1.5, -1.5, 2.5, 2.5], [2, 2 + 2.0**-49], 1, None, [0.0] * 3 + [2.0**-200, -(2.0**-200)] * 3)


def test_a_record_with_a_large_odd_denominator_claims_no_tie(monkeypatch):
    """The value misses a tie by 2^-104 of its size."""
    width = 2.0**52 + 1
    assert_values([0, 0, width, width], [1, 1 + 2.0**-50], 1, None, [3 * 2.0**49] * 4)
    record, *_ = next(records_alone(monkeypatch, kc.Spline([0, 0, width, width], [1, 2], 1), [3 * 2.0**49]))
    assert 0 < record[big_values._SHARE] <= 1 / Fraction(width)


def test_in_bigfloats_too_a_constant_that_is_not_finite_spoils_the_slope(monkeypatch):
    skip_first_stage(monkeypatch)
    spline = kc.Spline.from_scipy(PPoly([[1, 2], [math.nan, 0]], [0, 1, 2]))
    assert_same_bits(spline([0.5, 1.5] * 3, 1), [math.nan, 2.0] * 3)
