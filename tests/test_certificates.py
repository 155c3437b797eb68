"""Each certificate of `intersections` holds for all that its margins allow."""

import math
from fractions import Fraction

import numpy as np
import pytest
from numba import njit

from kcasteljau._kernels.arithmetic.expansions import COLUMNS
from kcasteljau._kernels.contacts import cells
from kcasteljau._kernels.contacts.crossing_ball import enclose_crossing
from kcasteljau._kernels.contacts.predicates import turn
from kcasteljau._vectors.grid import free, heap_grid

from . import meeting_oracle


@njit
def _turn(p, q, r, s):
    exact = heap_grid(0.0, 3, COLUMNS)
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
        cells._are_apart(p, q, error),
        cells._leave_apart(p, q, 1, 0, 1, 1, error),
        cells._are_transversal(p, q, error),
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
    side = njit(lambda x, piece: cells._side(x, 0.0, 0.0, piece))
    assert {side(0.3 + step, np.array(piece)) for step in (-1e-15, 0, 1e-15) for piece in ([0, 0.3], [0.3, 1])} == {
        cells._ON_THE_EDGE
    }
    assert side(0.0, np.array([0, 0.3])) == side(1.0, np.array([0.3, 1])) == cells._INSIDE


@njit
def _enclose(a, b, s, t):
    balls = heap_grid(0.0, 99, 3)
    found = enclose_crossing((a, len(a) - 1), (b, len(b) - 1), s, t, balls)
    free((balls,))
    return found


@pytest.mark.parametrize("error", [0, 1e-13, 1e-9])
def test_the_ball_around_a_crossing(monkeypatch, rng, error):
    monkeypatch.setattr(meeting_oracle, "nearest", lambda x: x)
    shares = []
    for a, b in rng.uniform(0.5, 2, (12, 2, 4, 3)):
        solutions, _ = meeting_oracle.meetings(*((each[:, :2].tolist(), each[:, 2].tolist()) for each in (a, b)))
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
    monkeypatch.setattr(meeting_oracle, "nearest", lambda x: x)
    a, b = [[0, 2.0**-60], [0.5, 2.0**-200], [1, 2]], [[1, 2.0**-60], [0.5, 0], [0, 2]]
    ((s, _, _),), _ = meeting_oracle.meetings((a, None), (b, None))
    ds, _, radius, _ = _enclose(np.column_stack([a, [1] * 3]), np.column_stack([b, [1] * 3]), 0.5, 0.5)
    assert 0 < abs(s - Fraction(0.5) - Fraction(ds)) <= radius
