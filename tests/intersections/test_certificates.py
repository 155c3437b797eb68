"""Each certificate of `intersections` holds for all that its margins allow."""

import math
from fractions import Fraction

import numpy as np
import pytest
from numba import njit

import kcasteljau as kc
from kcasteljau._arithmetic.bigfloats import new_rows
from kcasteljau._intersections.kernels import crossing, subdivision
from kcasteljau._intersections.kernels.crossing import enclose_crossing
from kcasteljau._intersections.kernels.predicates import turn
from kcasteljau._simd.grid import free, heap_grid

from ..oracles import intersections as intersection_oracles
from .test_intersections import listed


@njit
def _turn(p, q, r, s):
    exact = new_rows(3)
    sign = turn(p, q, r, s, exact)
    free((exact,))
    return sign


@pytest.mark.parametrize("scale", [1, 2.0**-515, 2.0**-520])
def test_turns_of_legs_that_are_all_but_parallel(rng, scale):
    for p, step, factor in zip(rng.normal(size=(3000, 2)), rng.normal(size=(3000, 2)), rng.random(3000), strict=True):
        points = [
            tuple((each * scale).tolist()) for each in (p * 1e-3, step, p * 1e-3, p * 1e-3 + (step - p * 1e-3) * factor)
        ]
        (px, py), (qx, qy), (rx, ry), (sx, sy) = (map(Fraction, each) for each in points)
        sign = _turn(*points)
        assert sign == np.sign((qx - px) * (sy - ry) - (qy - py) * (sx - rx)) or (scale < 1 and math.isnan(sign))


def test_a_turn_whose_products_underflow_the_wrong_way_round():
    """The first is a little under 1.5 times the smallest float and rounds up. The second is larger, and rounds down."""
    unit = 2.0**-537
    q, s = (1.5 * unit, 1.5 * (1 + 2.0**-51) * unit), ((1 - 2.0**-51) * unit, unit)
    assert not _turn((2.0**-54 * unit, 0.0), q, (0.0, 0.0), s) > 0


@njit
def _certificates(a, b, error):
    p, q = (a, len(a) - 1), (b, len(b) - 1)
    return (
        subdivision._are_apart(p, q, error),
        subdivision._leave_apart(p, q, 1, 0, 1, 1, error),
        subdivision._are_transversal(p, q, error),
    )


@pytest.mark.parametrize(
    ("which", "a", "b"),
    [
        (0, [[0, 0], [1, 0]], [[0, 1e-6], [1, 1e-6]]),
        (1, [[1, 1e-6], [0, 0]], [[0, 0], [1, -1e-6]]),
        (2, [[0, 0], [1, 0]], [[0, -1e-6], [1, 1e-6]]),
    ],
    ids=["apart", "at a joint", "transversal"],
)
def test_a_cell_is_not_settled_if_errors_of_that_size_could_close_the_gap(which, a, b):
    assert _certificates(np.float64(a), np.float64(b), 1e-8)[which]
    assert not _certificates(np.float64(a), np.float64(b), 1.1e-6)[which]


def test_a_solution_at_a_rounded_cut_belongs_to_neither_piece():
    side = njit(lambda x, piece: subdivision._side(x, 0.0, 0.0, piece))
    assert {side(0.3 + step, np.array(piece)) for step in (-1e-15, 0, 1e-15) for piece in ([0, 0.3], [0.3, 1])} == {
        subdivision._ON_THE_EDGE
    }
    assert side(0.0, np.array([0, 0.3])) == side(1.0, np.array([0.3, 1])) == subdivision._INSIDE


@njit
def _enclose(a, b, s, t):
    balls = heap_grid(0.0, 99, 3)
    found = enclose_crossing((a, len(a) - 1), (b, len(b) - 1), s, t, balls)
    free((balls,))
    return found


@pytest.mark.parametrize("error", [0, 1e-13, 1e-9])
def test_the_ball_around_a_crossing(monkeypatch, rng, error):
    monkeypatch.setattr(intersection_oracles, "nearest", lambda x: x)
    shares = []
    for a, b in rng.uniform(0.5, 2, (12, 2, 4, 3)):
        solutions, _ = intersection_oracles.solve(*((each[:, :2].tolist(), each[:, 2].tolist()) for each in (a, b)))
        for s, t, _ in solutions:
            x, y = float(s) + error, float(t) - error
            ds, dt, radius, reach = _enclose(a, b, x, y)
            if not (error and math.isnan(radius)):
                shares.append(
                    max(abs(s - Fraction(x) - Fraction(ds)), abs(t - Fraction(y) - Fraction(dt))) / Fraction(radius)
                )
                assert sum(max(abs(each[0] - s), abs(each[1] - t)) < reach for each in solutions) == 1
    assert 0 < max(shares) <= 1


def test_the_reach_stops_short_of_a_second_crossing():
    arch, line = np.array([[0, 0, 1], [1, 2, 1], [2, 0, 1.0]]), np.array([[0, 1 - 2.0**-10, 1], [2, 1 - 2.0**-10, 1]])
    *_, radius, reach = _enclose(arch, line, 0.5 - 2.0**-6, 0.5 - 2.0**-6)
    assert radius < 1e-25
    assert 0 < reach < 2.0**-5


def test_a_crossing_that_two_words_cannot_tell_from_the_guess(monkeypatch):
    monkeypatch.setattr(intersection_oracles, "nearest", lambda x: x)
    a, b = [[0, 2.0**-60], [0.5, 2.0**-200], [1, 2]], [[1, 2.0**-60], [0.5, 0], [0, 2]]
    ((s, _, _),), _ = intersection_oracles.solve((a, None), (b, None))
    ds, _, radius, _ = _enclose(np.column_stack([a, [1] * 3]), np.column_stack([b, [1] * 3]), 0.5, 0.5)
    assert 0 < abs(s - Fraction(0.5) - Fraction(ds)) <= radius


def test_a_ball_across_an_end_of_a_piece_is_on_its_edge():
    side = njit(lambda shift, piece: subdivision._side(0.25, shift, 1e-6, piece))
    for piece in np.array([0, 0.25]), np.array([0.25, 1]):
        assert side(9e-7, piece) == side(-9e-7, piece) == subdivision._ON_THE_EDGE


@pytest.mark.parametrize(("size", "weight"), [(2.0**-260, 1), (2.0**260, 1), (1, 2.0**-130), (1, 2.0**130)])
def test_cells_are_only_for_numbers_far_inside_the_range(size, weight):
    scale, a = njit(lambda a, b: subdivision._error_scale((a, 1), (b, 1))), np.array([[0, -3, 1], [1, 2, 1.0]])
    assert scale(a, a) == 3
    assert math.isnan(scale(a * [size, size, 1], a * [size, size, weight]))


_newton_ball = njit(lambda first, second, bend: crossing._newton_ball(first, second, bend), error_model="numpy")


def newton_ball(values, jacobian, doubt=0.0, bend=0.0):
    return _newton_ball(
        *(((x, 0.0), (xs, doubt), (xt, 0.0)) for x, (xs, xt) in zip(values, jacobian, strict=True)), bend
    )


@pytest.mark.parametrize("doubt", [0.0, 1e-4])
@pytest.mark.parametrize(("size", "slope"), [(1e-9, 1), (2.0**-1060, 2.0**-500), (2.0**-900, 2.0**200)])
def test_the_ball_of_a_linear_system(rng, size, slope, doubt):
    """With no bend and exact numbers, only rounding and underflow are left to cover."""
    for values, jacobian in zip(rng.normal(size=(300, 2)) * size, rng.normal(size=(300, 2, 2)) / 8, strict=True):
        jacobian = (jacobian + np.eye(2)) * slope
        ds, dt, radius, _ = newton_ball(values, jacobian, doubt * slope)
        x, y, a, b, c, d = map(Fraction, [*values, *jacobian.flat])
        a, c = a + Fraction(doubt * slope), c - Fraction(doubt * slope)
        s, t = (b * y - d * x) / (a * d - b * c), (c * x - a * y) / (a * d - b * c)
        assert max(abs(s - Fraction(ds)), abs(t - Fraction(dt))) <= radius


@pytest.mark.parametrize(
    ("value", "doubt", "bend"), [(0.0, 0.6, 1.0), (1e-5, 0.0, 1.0), (1e-8, 0.0, 1e7)], ids=["defect", "margin", "reach"]
)
def test_no_ball_where_newtons_map_need_not_contract(value, doubt, bend):
    assert newton_ball([1e-8, 0.0], np.eye(2), 0.0, 1.0)[2] < 1e-14
    assert math.isnan(newton_ball([value, 0.0], np.eye(2), doubt, bend)[2])


def test_a_minor_allows_for_its_rounding_to_one_float():
    third, zero = (1 / 3, 0.0, 0.0), (0.0, 0.0, 0.0)
    value, error = njit(lambda p, r: crossing._minor(p, p, r, r))(third, zero)
    assert 0 < abs(Fraction(1 / 3) ** 2 - Fraction(value)) <= error


@njit
def _junction(end, other):
    exact = new_rows(9)
    t = subdivision._junction((end, 0), 0.0, (other, len(other) - 1), 0.5, exact)
    free((exact,))
    return t


def test_a_junction_is_proved_and_not_just_near():
    arch = np.array([[0, 0, 1], [1, 2, 1], [2, 0, 1.0]])
    assert _junction(np.ones((1, 3)), arch) == 0.5
    assert np.isnan([_junction(np.array([end]), arch) for end in ([1 + 2.0**-52, 1, 1], [1, 1 + 2.0**-52, 1])]).all()


@njit(error_model="numpy")
def _settles(a, b, a_piece, b_piece, error):
    scratch, found = (new_rows(9), heap_grid(0.0, 99, 3)), (np.zeros((1, 3)), np.zeros(1, np.intp))
    first, second, legs = (a, len(a) - 1), (b, len(b) - 1), np.array([[0.0, 0.0], [1e-3, 0.0]])
    cell = a_piece, b_piece, (legs, 1), (legs[:, ::-1].copy(), 1), error, 2.0
    verdict = subdivision._settle(found, 0, first, second, cell, scratch)
    free(scratch)
    return verdict == subdivision._DONE


def test_a_crossing_outside_a_cell_settles_it_if_it_is_the_only_one_in_reach_or_in_the_stretched_cell():
    arch, line = np.array([[0, 0, 1], [1, 2, 1], [2, 0, 1.0]]), np.array([[0, 0.75, 1], [2, 0.75, 1]])
    small, large = np.array([0.25 + 1e-9, 0.25 + 1e-6]), np.array([0.25 + 1e-9, 0.7])
    assert _settles(arch, line, small, small, math.inf)
    assert not _settles(arch, line, large, large, math.inf)
    assert _settles(arch, line, large, large, 0.0)
    further = np.array([0.25 + 9e-7, 0.7])
    assert not _settles(arch, line, further, large, 0.0)
    assert not _settles(arch, line, large, further, 0.0)


def test_how_far_a_stretched_piece_moves():
    moved = njit(lambda grid, piece, x, doubt: subdivision._stretch_error((grid, 2), piece, x, doubt, 3.0))
    curve, piece = np.array([[0, 0, 1], [1, 3, 4], [2, 0, 1.0]]), np.array([0.25, 0.5])
    for x, doubt in (0.25 - 2**-20, 0), (0.5 + 2**-20, 0), (0.3, 2**-20):
        assert moved(curve, piece, x, doubt) >= 2 * 14.6 * (2 * 2**-18 * 4) * 3
    assert math.isnan(moved(curve, piece, 0.24, 0.0))


@pytest.mark.parametrize(
    ("x", "is_moved"), [([1e9, 1e9 + 1, 1e9 + 3], True), ([0.1, 0.7, 5.3], False), ([0, 1e300, 1e-300], False)]
)
def test_moving_and_scaling_an_axis_is_exact(x, is_moved):
    a, b = np.array([[x[0], 0, 1], [x[1], 1, 1.0]]), np.array([[x[2], 0, 1.0]])
    njit(lambda a, b: subdivision._normalise((a, 1), (b, 0), 0))(a, b)
    (p, q, r), (first, second, third) = map(Fraction, (*a[:, 0], b[0, 0])), map(Fraction, x)
    assert (r - p) / (q - p) == (third - first) / (second - first)
    assert not is_moved or (p, q) == (0, 0.5)


def test_a_meeting_at_a_node_has_both_of_its_parameters():
    """The cubic passes through the origin at its start, and again at 1/2."""
    looped = [[0, 0], [1, 1], [-2, 1], [3, -6]]
    for other in (
        [[0, 0], [1, 1], [3, 0], [4, 5]],
        [[-1, -1], [-1, -1], [1, 1], [1, 1]],
        [[-3, 0], [-1, -2], [1, 0], [3, 6]],
    ):
        for a, b in (other, looped), (looped, other):
            found = kc.intersections(kc.Curve(a), kc.Curve(b))
            assert listed(found) == intersection_oracles.solve((a, None), (b, None))
            assert len(found.s) >= 2
