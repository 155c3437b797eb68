"""No bound is below what docs/error-analysis*.md derives, and each premise of a proof has an input that needs it."""

import math
from fractions import Fraction

import numpy as np
import pytest
from numba import njit

from kcasteljau._arithmetic import bigfloats as big
from kcasteljau._arithmetic.balls import put_ball
from kcasteljau._arithmetic.bigfloats import new_rows
from kcasteljau._compiler.cpu import WIDTH
from kcasteljau._roots import brackets
from kcasteljau._roots.kernels import big_roots, descartes
from kcasteljau._roots.kernels.descartes import IN_DOUBT, cut_rows, sign_changes
from kcasteljau._roots.kernels.newton import enclose_near, enclose_root, slope_of
from kcasteljau._roots.kernels.quadratic import quadratic_kernel
from kcasteljau._roots.kernels.roots import UNDECIDED, _empty_queue, _enqueue, _multiple_root, roots_kernel
from kcasteljau._runtime.stopping import NEVER
from kcasteljau._simd.grid import free, heap_grid, reshaped
from kcasteljau._simd.lanes import zero_lanes
from kcasteljau._simd.views import view_of

from ..oracles import curves as curve_oracles
from ..oracles.polynomials import ETA, U


@pytest.mark.parametrize("cuts", [0, 1, 40])
def test_the_doubt_in_a_sign(cuts):
    rows = np.array([[float((2 * 5 * cuts + 2) * U)] * 6, [1.0] * 6])
    assert _sign_changes(rows, cuts) == descartes.IN_DOUBT


_sign_changes = njit(lambda rows, cuts: descartes.sign_changes(rows, 0, 0, 5, cuts, 5))

_enclose_near = njit(lambda value, slope, bend, x: enclose_near(value, slope, bend, x), error_model="numpy")


@pytest.mark.parametrize(("height", "rise"), [(1e-9, 3.0), (0.0, 2.0**200), (0.0, 2.0**-200)])
def test_the_radius_of_a_root(height, rise):
    radius = _enclose_near((height, 0.0, 0.0), (rise, 0.0), 0.0, 0.5)[2]
    assert radius >= 2 * (2 * U * Fraction(height) + ETA) / Fraction(rise) + ETA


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
        roots_kernel.call(
            np.array([[1e-20, 1, 1], [0, 0, 0], [bound, 0, 0]]), 0.0, True, np.empty(0), values, counts, NEVER
        )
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
        exact = new_rows(9)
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


@njit(error_model="numpy")
def _sign_at_root_of_half(words):
    """That of x less the sum of the words, at the root of 2 x^2 - 1."""
    finder, p = big_roots.new_finder(2), big.new_rows(16)
    for row, number in enumerate((-1.0, 0.0, 2.0, 0.0, 1.0, 1.0)):
        big.assign(big.row_of(p, row), number, 0)
    for word in words:
        big.grow(big.row_of(p, 3), -word)
    big_roots.isolate(finder, p, 2, big.row_of(p, 5))
    side = big_roots.sign_at(finder, 0, big.row_of(p, 3), 1, big.row_of(p, 6))
    free((*finder, p))
    return side


def test_a_sign_at_a_root_waits_for_a_bracket_that_is_narrow_enough():
    below = math.isqrt(2**399)
    for numerator, side in (below, 1), (below + 1, -1):
        words = [math.ldexp(numerator >> shift & 2**50 - 1, shift - 200) for shift in range(0, 200, 50)]
        assert _sign_at_root_of_half(np.array(words)) == side
