"""Each bound of the kernels of lengths holds against the true error."""

from fractions import Fraction

import flint
import numpy as np
import pytest
from numba import njit

from kcasteljau._arithmetic import bigfloats as big
from kcasteljau._arithmetic.big_tables import write_big
from kcasteljau._arithmetic.square_roots import enclose_root_of_ratio, inverse_root
from kcasteljau._curves.path import CurvePath
from kcasteljau._measures import exact_length, length
from kcasteljau._measures.gauss import NODES, gauss_rule
from kcasteljau._measures.kernels import cells, quadrature
from kcasteljau._measures.kernels.length import speed_near
from kcasteljau._simd.grid import free, heap_grid, reshaped
from kcasteljau._simd.views import view_of

from ..oracles.curves import as_fraction, rational
from ..oracles.measures import Path

CURVES = [
    ([[0, 0], [3, 3], [0.01, 3], [3, 0]], None),
    ([[0, 0], [3, 3], [0, 3], [3, 0]], None),
    ([[0, 0], [1e-13, 0], [1, 3], [3, 0]], None),
    ([[0, 0], [0, 0], [1, 3], [3, 0]], None),
    ([[0, 0], [1, 0], [1, 1]], [1, 40, 0.1]),
    ([[0, 0], [1, 1]], [1, 30]),
    ([[0, 0], [1, 1], [-1.3, -1.3]], None),
    ([[0, 0], [0.1, 0.7]], None),
]


def path_of(points, weights):
    return CurvePath(
        (np.array(points, float) if weights is None else np.column_stack([points, weights]) * 1.0).T, bool(weights)
    )


def holds(ball, exact):
    return abs(Fraction(ball[0]) + Fraction(ball[1]) - exact) <= ball[2]


def test_the_rule_is_arbs():
    with flint.ctx.workprec(300):
        pairs = sorted(tuple(map(as_fraction, flint.arb.legendre_p_root(NODES, k, weight=True))) for k in range(NODES))
    for row, (x, weight) in zip(sorted(gauss_rule().tolist()), pairs, strict=True):
        assert holds([*row[:2], row[0] * 2.0**-106], (1 + x) / 2) and holds([*row[2:], row[2] * 2.0**-106], weight / 2)


@njit(error_model="numpy")
def _inverse_root(high, low, bound):
    return inverse_root((high, low, bound))


def test_an_inverse_root_holds_those_of_its_ball(rng):
    for high in *rng.uniform(1, 4, 300), 1e-305, 1e305:
        for low, bound in (1e-16, 0.0), (0.0, 0.0), (0.0, 1e-20), (1e-9, 0.0), (-0.3, 0.0), (0.2, 0.08), (0.0, 0.9):
            ball = _inverse_root(high, low * high, bound * high)
            assert np.isfinite(ball[2]) == (bound < 0.5 and 0.5 < high < 5)
            for side in (-1, 1) if np.isfinite(ball[2]) else ():
                (near, rest, error), square = (
                    map(Fraction, ball),
                    Fraction(high) + Fraction(low * high) + side * Fraction(bound * high),
                )
                assert (near + rest - error) ** 2 <= 1 / square <= (near + rest + error) ** 2


@pytest.mark.parametrize(("points", "weights"), CURVES)
@pytest.mark.parametrize("is_tight", [False, True])
def test_the_table_holds_the_length_to_each_cell(points, weights, is_tight):
    *_, firsts, rows = length._cells(path_of(points, weights), is_tight)
    oracle = Path.of_curve(points, weights)
    for cell in range(len(rows) - 1, -1, -1 - len(rows) // 6):
        end = Fraction(rows[cell, quadrature.END]) + (cell >= firsts[1])
        assert holds(rows[cell, quadrature.LENGTH :], oracle.exact_length(0, end))


@njit(error_model="numpy")
def _one_cell(H, W, rule, a, b, rho, tolerance):
    H, W, longest = view_of(H), view_of(W), max(H.shape[1], W.shape[1])
    rows = heap_grid(0.0, 2 * cells.ROWS, longest)
    cells.describe(rows, H)
    cells.describe(reshaped(rows, cells.ROWS * longest, W.shape[1]), W)
    density = cells.cell_density(H, W, rows, a, b, rho, -tolerance - 1e-300)[0]
    free((rows,))
    return quadrature.length_within(H, W, view_of(rule), density, (a, 0.0, 0.0), (b, 0.0, 0.0)), density


@pytest.mark.parametrize(("points", "weights"), CURVES)
def test_the_bound_holds_on_cells_that_are_too_wide(points, weights):
    (H, W, _), oracle = path_of(points, weights).arms(False), Path.of_curve(points, weights)
    for a, b in (0, 1), (0, 0.45), (0.3, 0.49), (0.45, 0.6), (0, 0.1), (0, 0.01), (0.1, 0.2), (0.02, 0.1):
        exact = oracle.exact_length(a, b)
        for rho, tolerance in (2.0, 0.0), (64.0, 0.0), (4.0, 0.0), (8.0, 0.0), (8.0, 1e-9), (8.0, 2.0):
            ball, _ = _one_cell(H[0], W[0], gauss_rule(), float(a), float(b), rho, tolerance)
            assert np.isnan(ball).any() or holds(ball, exact)


@pytest.mark.parametrize("rho", [2.0, 4.0, 8.0])
def test_the_density_is_what_the_derivation_needs(rho):
    """For the speed t (1 + t / 100) / (1 + t / 10)^2 on [0, 1]."""
    H, W = np.zeros((1, 3, 3)), np.zeros((1, 2, 3))
    H[0, :, 0], W[0, :, 0], far = (0, 1, 0.01), (1, 0.1), 0.5 + (rho + 1 / rho) / 4
    largest = far * (1 + far / 100) / (1 + (1 - far) / 10) ** 2
    assert _one_cell(H, W, gauss_rule(), 0.0, 1.0, rho, 0.0)[1] >= 2.7 * largest * rho ** (-2 * NODES)


@pytest.mark.parametrize(("points", "weights"), CURVES)
def test_the_exact_routes_bound_holds(points, weights):
    speed, oracle = exact_length._Speed(path_of(points, weights).exact_piece(0)), Path.of_curve(points, weights)
    for a, b in (Fraction(0), Fraction(1)), (Fraction(1, 3), Fraction(7, 20)):
        for bits in 0, 10, 100:
            found, error = speed.between(a, b, bits)
            assert abs(found - oracle.exact_length(a, b) * 2**bits) <= error


@njit(error_model="numpy")
def _root_of_ratio(top, bottom, rounds, table):
    rows = big.new_rows(4)
    a, b = big.assign(big.row_of(rows, 2), top, 0), big.assign(big.row_of(rows, 3), bottom, 0)
    enclose_root_of_ratio(rows, big.row_of(rows, 1), a, b, rounds)
    write_big(view_of(table)[0], rows)
    write_big(view_of(table)[1], big.row_of(rows, 1))
    free((rows,))


def test_the_root_of_a_ratio(rng):
    for top, bottom in *rng.lognormal(size=(100, 2)) ** 40, (0.0, 3.0), (6.75, 3.0):
        _root_of_ratio(top, bottom, 7, table := np.zeros((2, 30), np.intp))
        below, above = (
            sum(digit * Fraction(2) ** (60 * (row[1] + k)) for k, digit in enumerate(row[2 : 2 + row[0]]))
            for row in table.tolist()
        )
        assert below**2 <= Fraction(top) / Fraction(bottom) <= above**2
        assert above - below <= below / 2**250 * (bottom != 3)


@njit(error_model="numpy")
def _speed_near(H, W, t, radius):
    return speed_near(view_of(H), view_of(W), t, radius)


@pytest.mark.parametrize(("points", "weights"), CURVES)
def test_the_speed_near_a_point(points, weights):
    (H, W, _), (velocity, weight) = path_of(points, weights).arms(False), Path.of_curve(points, weights).velocity(0)
    for radius in 0.0, 1e-9, 1e-4:
        speed, doubt = map(Fraction, _speed_near(H[0], W[0], 0.3, radius))
        for x in rational(0.3) - rational(radius), rational(0.3) + rational(radius):
            square = as_fraction(sum(p(x) ** 2 for p in velocity) / weight(x) ** 4)
            assert (speed * (1 - doubt)) ** 2 <= square <= (speed * (1 + doubt)) ** 2


def test_the_density_covers_the_roundings_of_the_rule():
    H, W = np.array([[[1.0, 0, 0]]]), np.zeros((0, 2, 3))
    assert _one_cell(H, W, gauss_rule(), 0.0, 1.0, 64.0, 0.0)[1] >= 1300 * 2.0**-106
