"""Inputs at which a premise of a proof is all that stands between a stage and a wrong claim."""

import math
from fractions import Fraction
from operator import mul

import numpy as np
import pytest
from numba import njit
from scipy.interpolate import PPoly

import kcasteljau as kc
from kcasteljau._arithmetic.balls import put_ball
from kcasteljau._arithmetic.expansions import COLUMNS
from kcasteljau._arithmetic.rounding import round_enclosure, round_tie
from kcasteljau._compiler.cpu import WIDTH
from kcasteljau._exact.bernstein import Bernstein
from kcasteljau._polynomials import clusters
from kcasteljau._polynomials.exact_value import rounded_value
from kcasteljau._polynomials.kernels.centred import run_centred
from kcasteljau._polynomials.kernels.horner import take_differences
from kcasteljau._roots import brackets
from kcasteljau._roots.kernels.descartes import IN_DOUBT, cut_rows, sign_changes
from kcasteljau._roots.kernels.newton import enclose_near, enclose_root, slope_of
from kcasteljau._roots.kernels.quadratic import quadratic_kernel
from kcasteljau._roots.kernels.roots import UNDECIDED, _empty_queue, _enqueue, _multiple_root, roots_kernel
from kcasteljau._simd.grid import free, heap_grid, reshaped
from kcasteljau._simd.lanes import zero_lanes
from kcasteljau._simd.views import view_of
from kcasteljau._splines import roots as crossings

from . import curve_oracles
from .enclosures import centred_degree, proved_degree
from .oracles import MORE_CASES, assert_same_bits, nearest, power_value


@pytest.mark.parametrize("case", MORE_CASES["premises"], ids=lambda case: case["what"])
def test_known_cases(case):
    is_formula = isinstance(case["coeffs"], str)
    coeffs = [Fraction((-1) ** j, 3 * 2**1060) for j in range(201)] if is_formula else case["coeffs"]
    assert set(kc.evaluate(coeffs, [case["s"]] * case["copies_of_s"], nu=case["nu"])) == {case["value"]}


def test_coefficients_that_round_alike_are_not_a_constant():
    assert proved_degree([2**60 + 1, 2**60]) == 1
    assert proved_degree([Fraction(k, 3 * 2**1074) for k in (4, 8, 16)]) == 2


@njit
def _changes_after_a_cut(b):
    rows = np.zeros((4, b.size))
    rows[0], rows[1] = b, np.abs(b)
    cut_rows(rows, 0, b.size - 1)
    return sign_changes(rows, 2, 0, b.size - 1, 1, b.size - 1)


def test_signs_that_rounding_or_underflow_may_have_turned_are_in_doubt():
    late = 0.5061
    assert _changes_after_a_cut(np.array([1, -1.5])) == 1
    assert _changes_after_a_cut(np.array([1 - late, -math.nextafter(late, 1)])) == IN_DOUBT
    assert _changes_after_a_cut(np.array([3, -1]) * 5e-324) == IN_DOUBT


_enclose_near = njit(lambda value, slope, bend, x: enclose_near(value, slope, bend, x), error_model="numpy")


@pytest.mark.parametrize("x", [0.5, 1e-3, 1 - 2**-10])
@pytest.mark.parametrize("bend", [0, 1, 30])
@pytest.mark.parametrize(("value_doubt", "slope_doubt"), [(0, 0), (1e-6, 0), (0, 1e-3), (1e-2, 0), (0, 0.9)])
def test_a_root_ball_holds_a_root_of_each_parabola_that_its_premises_allow(x, bend, value_doubt, slope_doubt):
    for value in 1e-9, 1e-4, -1e-4, 2e-3, -2e-3, 0.02:
        centre, shift, radius = _enclose_near(
            (value, 0.0, float(value_doubt)), (1.0, float(slope_doubt)), float(bend), x
        )
        if value == 1e-9 and not value_doubt + slope_doubt:
            assert radius < 1e-15
        if not math.isnan(radius):
            ends = [Fraction(shift) + side * Fraction(radius) for side in (-1, 1)]
            assert 0 < Fraction(centre) + ends[0] < Fraction(centre) + ends[1] < 1
            for side, h in zip((-1, 1), ends, strict=True):
                doubt = Fraction(value_doubt) + Fraction(slope_doubt) * abs(h) + bend * h * h
                assert side * (Fraction(value) + h) > doubt


def test_a_coefficient_whose_ball_holds_zero_leaves_the_roots_undecided():
    values, counts = np.empty(2), np.empty(2, np.intp)
    for bound, first in (1e-30, 0), (1e-10, UNDECIDED):
        roots_kernel.call(np.array([[1e-20, 1, 1], [0, 0, 0], [bound, 0, 0]]), 0.0, True, np.empty(0), values, counts)
        assert counts[0] == first


def test_the_slope_of_a_root_allows_for_its_ball_and_its_roundings():
    slope = njit(lambda ball: slope_of(ball, 7))
    for ball in (1 / 3, 1e-17, 0.0), (1.0, 0.0, 1e-9):
        rise, doubt = map(Fraction, slope(ball))
        assert abs(7 * (Fraction(ball[0]) + Fraction(ball[1]) + Fraction(ball[2])) - rise) <= doubt


@njit(error_model="numpy")
def _root_from(b, guess):
    n = b.size - 1
    balls = heap_grid(0.0, 3 * b.size, 3)
    for j in range(n + 1):
        put_ball(balls, j, (b[j], 0.0, 0.0))
    root = enclose_root(balls, n, guess, reshaped(balls, 3 * b.size, 3), reshaped(balls, 6 * b.size, 3))
    free((balls,))
    return root


def test_the_ball_from_a_rough_guess_allows_for_the_bend():
    """At this end of the interval p'' is near its limit."""
    b = np.array([-1.0, 1, -1, 1, -1, 1, -1, 1]) + 0.9
    (root, _), *_ = (each for each in curve_oracles.real_roots(curve_oracles.polynomial(b)) if each[0] > 0)
    centre, shift, radius = map(Fraction, _root_from(b, float(root) + 1e-12))
    assert 0 < abs(root - centre - shift) <= radius


@njit
def _root_in_bracket(b, low, high):
    n, values, counts = b.size - 1, np.zeros((1, 1, 1)), np.zeros((1, 1, 1), np.intp)
    queue, balls = heap_grid(zero_lanes(b, WIDTH), 1, 99), heap_grid(0.0, b.size, 3)
    for j in range(n + 1):
        put_ball(balls, j, (b[j], 0.0, 0.0))
    _enqueue(queue, 0, balls, n, low, high, True)
    _empty_queue(queue, np.zeros((1, 3), np.intp), 1, n, np.zeros((1, 1, 0)), values, counts)
    free((queue, balls))
    return values[0, 0, 0]


def test_a_root_counts_only_strictly_inside_its_interval():
    """Otherwise two intervals could claim the same one."""
    line = np.array([-1.0, 1.0])
    assert _root_in_bracket(line, 0.4, 0.6) == 0.5
    assert np.isnan([_root_in_bracket(line, 0.4, 0.5), _root_in_bracket(line, 0.5, 0.6)]).all()

    @njit
    def double_root(item, low, high):
        exact = heap_grid(0.0, 9, COLUMNS)
        root = _multiple_root(exact, view_of(item), 0.0, low, high, 2)
        free((exact,))
        return root

    square = np.array([[[1.0, -1, 1]]])
    assert double_root(square, 0.49, 0.51) == 0.5
    assert math.isnan(double_root(square, 0.5, 0.51))


@pytest.mark.parametrize(
    "balls",
    [
        [[1e-20, 1, 1], [0, 0, 0], [1e-10, 0, 0]],
        [[1, -1, 1 + 2.0**-52], [0, 0, 0], [0, 1e-10, 0]],
        [[1, -0.5e-20, 1e-50], [0, 0, 0], [0, 0, 0]],
    ],
    ids=["a sign in doubt", "a discriminant in doubt", "two roots whose guess is 1"],
)
def test_a_parabola_whose_roots_are_not_all_proved_is_left(balls):
    turns = np.empty((1, 2))
    assert quadratic_kernel.call(np.array(balls, float), turns)
    assert turns[0, 1] == math.inf


_round = njit(lambda enclosure, single: round_enclosure(enclosure, single))


def test_the_rounding_test_allows_for_its_own_sums_and_for_the_sign_of_zero():
    assert _round((1.0, 2.0**-54, 2.0**-200), False) == 1
    assert math.isnan(_round((1.0, 2.0**-53, 2.0**-200), False))
    assert math.isnan(_round((1.0, 2.0**-54, 1.1 * 2.0**-54), False))
    assert math.isnan(_round((2.0**-201, 0.0, 2.0**-200), True))


_on_granularity = njit(lambda enclosure, granularity, s: round_tie(math.nan, enclosure, False, granularity, 2, s))


def test_a_granularity_proves_a_zero_only_if_its_next_point_is_out_of_reach():
    assert_same_bits(_on_granularity((-1e-9, -1e-30, 1e-8), (1.0, 1.0), 0.5), 0.0)
    for enclosure, granularity, s in [
        ((1e-3, 0.0, 1e-9), (1.0, 2.0**-10), 1.0),
        ((1.0, 0.0, 1e-9), (1.0, 1.0), 64.0),
        ((0.1, 0.0, 0.95), (1.0, 1.0), 1.0),
    ]:
        assert _on_granularity(enclosure, granularity, s) != 0


def test_a_leading_term_that_two_words_lose_is_not_taken_for_zero():
    line = [Fraction(2**120 + 2**60 + 2**59 * j) for j in range(3)]
    assert centred_degree(line) == 1
    assert centred_degree([0.0] * 8 + [1.0]) == 8
    assert centred_degree([line[0], line[1] + 1, line[2]]) == 2


def test_a_taylor_coefficient_too_small_for_two_words_is_left_out():
    assert np.isnan(clusters.taylor_table([(1, 1), (1, 3 * 2**1040)])[0, 1])


@pytest.mark.parametrize("depth", [0, 7, 40])
def test_the_cells_of_the_exact_route_are_within_their_error(rng, depth):
    b = [int(each) for each in rng.integers(-(2**40), 2**40, 13)]
    weighted = [math.comb(12, j) * each for j, each in enumerate(b)]
    size = max(top.bit_length() - math.comb(12, j).bit_length() for j, top in enumerate(weighted))
    cells = [brackets._cell(weighted, int(rng.integers(2**depth)), depth, size - 9)]
    for _ in range(60):
        cells.append(brackets._halves(cells[-1])[rng.integers(2)])
    assert all(cell.error >= 2 * 12 + 2 + halvings for halvings, cell in enumerate(cells))
    assert brackets._signs(cells[0]._replace(b=[-6, -5, 5, 6], error=5)) == [-1, 0, 0, 1]
    for cell in cells:
        width = curve_oracles.rational(cell.end(1) - cell.end(0))
        part = curve_oracles.polynomial(b)(curve_oracles.rational(cell.end(0)) + width * curve_oracles.S)
        pairs = zip(curve_oracles.bernstein(part, 12), cell.b, strict=True)
        assert all(abs(exact / 2**9 - found) <= cell.error for exact, found in pairs)


@pytest.mark.parametrize(
    ("coeffs", "width"),
    [([0.7, 0.1], 0.3), ([1e-300, 0.0], 1e-300), ([3 * 5e-324] + [0.0] * 30, 1024.1), ([1e-30, 1.0], 1.0)],
)
def test_the_range_of_a_piece_in_powers_holds_its_last_value(coeffs, width):
    spline = kc.Spline.from_scipy(PPoly(np.array(coeffs)[:, None], [0, width]))
    (low,), (high,) = crossings._ranges(spline._pieces)
    assert Fraction(low) <= power_value(coeffs[::-1], width) <= Fraction(high)


def test_differences_that_two_words_do_not_hold_are_nan(rng):
    for b in np.ldexp(rng.normal(size=(300, 3)), rng.choice([0, -30, -60, -120], (300, 3))):
        high, low = _second_difference(b)
        assert math.isnan(high + low) or Fraction(high) + Fraction(low) == sum(map(mul, map(Fraction, b), [1, -2, 1]))


@njit
def _second_difference(b):
    words = np.zeros((2, 3))
    words[0] = b
    take_differences(words, 0, 2, 0.0)
    return words[0, 0], words[1, 0]


@njit
def _settled_in_powers(low, bound, s, out):
    """The constant 1 + low, with that bound and no granularity."""
    return run_centred(np.array([[5.0], [low]]), 0, 4.0, bound, (0.0, 0.0), view_of(s), view_of(out), 0) > 0


def test_the_margin_of_the_power_basis_covers_its_bound():
    s, out = np.full(3, 0.3), np.empty(3)
    assert _settled_in_powers(2.0**-54, 2.0**-60, s, out)
    assert not _settled_in_powers(2.0**-54, 1.1 * 2.0**-54, s, out)


@pytest.mark.parametrize("exponent", [-5000, -1070, 1020, 5000])
def test_the_decimal_stage_at_the_ends_of_the_range(monkeypatch, exponent):
    monkeypatch.delattr(Bernstein, "value")
    s = 1.0000001 * 2 ** (exponent / 400)
    assert_same_bits(rounded_value(Bernstein.of([0] * 400 + [1]), s, False), nearest(Fraction(s) ** 400))


@pytest.mark.parametrize("sign", [1, -1])
def test_the_decimal_stage_does_not_guess_the_sign_of_a_zero(sign):
    s = 0.7 * 2.0**-20
    coeffs = [0] * 399 + [sign * -Fraction(s) / 400, sign * (1 - Fraction(s) + Fraction(1, 10**45))]
    assert_same_bits(rounded_value(Bernstein.of(coeffs), s, False), sign * 0.0)
