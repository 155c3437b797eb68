"""Each family of series is correctly rounded, by each stage, and each stage's bound holds."""

import math
import pickle
from fractions import Fraction

import dask.array as da
import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from numba import njit
from numpy.polynomial import Chebyshev, Legendre, legendre
from scipy import special

import kcasteljau as kc
from kcasteljau._exact.series import Series
from kcasteljau._polynomials.kernels import chebyshev, hard_series, series, shared_series
from kcasteljau._polynomials.kernels import recurrence as columns
from kcasteljau._polynomials.recurrence_tables import float_tables
from kcasteljau._simd.grid import free, heap_grid
from kcasteljau._simd.views import view_of

from ..oracles import people, strategies
from ..oracles.curves import S, as_fraction, rational, real_roots
from ..oracles.polynomials import NEW_CASES, assert_same_bits, full_points, nearest
from ..oracles.series import CLASSES, in_powers

BASES = [
    *CLASSES,
    ("jacobi", 0.3, -0.8),
    ("jacobi", -0.75, -0.9),
    ("jacobi", -0.25, -0.75),
    ("gegenbauer", Fraction(-1, 3)),
    ("gegenbauer", 2.5),
]
LATER = "series_in_three_words", "series_in_bigfloats", "evaluate_kernel", "multiword_kernel", "values_in_bigfloats"
each_basis = pytest.mark.parametrize("basis", BASES, ids=str)


def rounded(p, x, dtype=np.float64):
    return np.array([nearest(as_fraction(p(rational(each))), dtype) for each in x], dtype)


def assert_series(basis, coeffs, x, nu=0, dtype=np.float64):
    x = np.array(x, dtype)
    assert_same_bits(kc.evaluate(coeffs, x, nu=nu, basis=basis), rounded(in_powers(basis, coeffs, nu), x, dtype))


def variable(domain, window):
    (low, high), (start, end) = map(rational, domain), map(rational, window)
    return start + (S - low) * (end - start) / (high - low)


def test_known_cases(each_route):
    case = NEW_CASES["series"][0]
    assert kc.evaluate([0] * case["only_degree"] + [1], case["x"], basis=case["basis"]) == case["value"]


def test_known_roots():
    case = NEW_CASES["series"][1]
    assert kc.roots(Chebyshev(case["coef"], case["domain"])).values.tolist() == case["values"]
    assert kc.roots(Legendre([Fraction(1, 3), 1])).values.tolist() == [-1 / 3]
    assert kc.plot.near_root(Chebyshev.fromroots([0.3] * 5)).lines


def test_the_families_are_scipys():
    assert kc.evaluate([0] * 7 + [1], 0.3, basis=("jacobi", 0.3, -0.8)) == pytest.approx(
        special.eval_jacobi(7, 0.3, -0.8, 0.3)
    )
    assert kc.evaluate([0] * 7 + [1], 0.3, basis=["gegenbauer", 2.5]) == pytest.approx(
        special.eval_gegenbauer(7, 2.5, 0.3)
    )
    assert kc.evaluate([1, 2], 0.25, basis="bernstein") == 1.25


@each_basis
@pytest.mark.parametrize("n", [0, 1, 2, 9])
def test_each_route(each_route, rng, basis, n):
    for nu in 0, 1, 2, 5, 10:
        assert_series(basis, rng.normal(size=n + 1), [*(4 * full_points(rng, 12) - 2), -1, 0, 1, 1e9], nu)


@each_basis
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_ordinary_points_end_in_two_words(without, rng, basis, dtype):
    without(*LATER)
    for n, nu in (3, 0), (40, 0), (40, 2):
        x = np.concatenate([2 * full_points(rng, 160) - 1, 20 * full_points(rng, 32) - 10])
        assert_series(basis, rng.normal(size=n + 1).astype(dtype), x, nu, dtype)


@pytest.mark.parametrize("basis", ["chebyshev", "legendre", "laguerre"])
def test_degree_one_thousand_ends_in_two_words_at_the_ends_and_beyond(without, rng, basis):
    without(*LATER)
    coeffs = np.zeros(1001)
    coeffs[[0, 3, 400, 999, 1000]] = rng.normal(size=5)
    near = 1 - 1e-7 * full_points(rng, 8)
    assert_series(basis, coeffs, [*near, *-near, *full_points(rng, 8), *(2 - near), -1.01, 1.1])


@each_basis
def test_points_at_the_roots_end_in_three_words(without, rng, basis):
    without("series_in_bigfloats", "values_in_bigfloats")
    coeffs = np.append(rng.normal(size=30) * 1e-3, 1) if basis != "power" else np.poly(rng.normal(size=9))[::-1]
    roots = [nearest(root) for root, _ in real_roots(in_powers(basis, coeffs))]
    assert len(roots) > 5
    assert_series(basis, coeffs, roots)


def test_gauss_nodes_of_high_degree_end_in_three_words(without):
    without("series_in_bigfloats")
    assert_series("legendre", [0] * 500 + [1], legendre.leggauss(500)[0][::7])


@pytest.mark.parametrize("basis", ["chebyshev", "legendre", "hermite", "power"])
def test_a_granularity_settles_zeros_and_ties(without, rng, basis):
    without(*LATER[1:])
    for _ in range(30):
        assert_series(basis, rng.normal(size=13), [-1, 0, 1])
        assert_series(basis, rng.integers(-3, 4, 9) * (np.arange(9) % 2), [-1, 0, 1, 0.5, -0.25], rng.integers(3))
    assert_series(basis, [1, 3, 0, 0], full_points(rng, 40))


@each_basis
@pytest.mark.parametrize("kind", people.KINDS)
def test_peoples_data_ends_in_compiled_code(compiled_route, rng, basis, kind):
    coeffs, x = people.KINDS[kind](rng, (30, 5)), 2 * people.parameters(rng, 30) - 1
    for nu in 0, 1 if basis != "power" else 0:
        expected = [rounded(in_powers(basis, row, nu), [each])[0] for row, each in zip(coeffs, x, strict=True)]
        assert_same_bits(kc.evaluate(coeffs, x, nu=nu, basis=basis), expected)
        assert_series(basis, coeffs[0], np.tile(x, 2), nu)


@pytest.mark.parametrize("basis", CLASSES)
@pytest.mark.parametrize("domain", [[0, 10], [0.1, 0.4], [1.7e9 + 0.1, 1.7e9 + 60], [3e-200, -1e-200]])
def test_objects_with_a_domain(rng, basis, domain):
    p = getattr(np.polynomial, CLASSES[basis])(rng.normal(size=9), domain)
    x = domain[0] + (domain[1] - domain[0]) * np.append(full_points(rng, 24), [0, 0.5, 1, -0.3, 7] * 2)
    for nu in 0, 1, 3:
        assert_same_bits(kc.evaluate(p, x, nu=nu), rounded(in_powers(basis, p.coef, nu, variable(domain, p.window)), x))


def test_a_fit_on_time_stamps_ends_in_two_words(without, rng):
    without(*LATER)
    x = 1.7e9 + 3600 * full_points(rng, 200)
    p = Chebyshev.fit(x, rng.normal(size=200), 20)
    x = np.sort(x)[1:-1]
    assert_same_bits(kc.evaluate(p, x), rounded(in_powers("chebyshev", p.coef, 0, variable(p.domain, p.window)), x))


def test_a_window_of_no_width():
    p = Chebyshev([1, 2, 4], [0, 1], [0.5, 0.5])
    assert (kc.evaluate(p, 9.0), kc.evaluate(p, 9.0, nu=1)) == (0, 0)
    assert kc.evaluate(p + 1, 9.0) == 1


@given(st.sampled_from(BASES), strategies.scaled_coefficients(max_size=7), strategies.points, st.integers(0, 2))
def test_any_numbers(basis, coeffs, x, nu):
    assert_series(basis, coeffs, x, nu)


@each_basis
def test_exact_and_complex_coefficients(rng, basis):
    x = [*full_points(rng, 9), 0, 1, 1 / 3]
    for nu in 0, 1:
        assert_series(basis, [Fraction(1, 3), -1, 2**70 + 1, Fraction(1, 10**400)], x, nu)
        assert_series(basis, [Fraction(-1, 3), 1], x, nu)
    c = rng.normal(size=(2, 5))
    assert_same_bits(
        kc.evaluate(c[0] + 1j * c[1], x, basis=basis).view(float).reshape(-1, 2), kc.evaluate(c, np.c_[x], basis=basis)
    )


@pytest.mark.parametrize("basis", ["chebyshev", "power", "laguerre"])
def test_what_is_not_finite(each_route, basis):
    for nu in 0, 1, 5:
        found = kc.evaluate(
            [[math.nan, 1, 2], [1, 1, math.inf], [1, 0, 0]], np.c_[[0.5, math.inf, math.nan]], nu=nu, basis=basis
        )
        assert np.isnan(found).tolist() == [[True, True, False], [True] * 3, [True] * 3]
    assert math.isnan(kc.evaluate([1], math.inf, basis=basis))


def test_batches_threads_and_other_libraries(rng):
    coeffs, x = rng.normal(size=(3, 40)), 2 * full_points(rng, 60_000) - 1
    expected = np.array([kc.evaluate(row, x, basis="legendre", workers=1) for row in coeffs]).T
    assert_same_bits(kc.evaluate(coeffs.T, x[:, None], basis="legendre", axis=0, out=np.empty((60_000, 3))), expected)
    lazy = kc.evaluate(
        xr.DataArray(coeffs, dims=("line", "k")), xr.DataArray(da.from_array(x, 20_000), dims="x"), basis="legendre"
    )
    assert_same_bits(pickle.loads(pickle.dumps(lazy)).transpose("x", "line").values, expected)


@pytest.mark.parametrize(
    ("basis", "message"),
    [
        ("Chebyshev", r"one of 'bernstein', 'power', 'chebyshev', .*\('jacobi', alpha, beta\), \('gegenbauer', lam\)"),
        ("jacobi", "basis must be one of"),
        (("legendre", 1), "basis must be one of"),
        (3, "basis must be one of"),
        (("jacobi", 0, -1), "beta must be above -1"),
        (("gegenbauer", 0), "lam must be above -1/2, and not 0"),
        (("gegenbauer", math.nan), "finite"),
    ],
)
def test_a_bad_basis(basis, message):
    with pytest.raises(ValueError, match=message):
        kc.evaluate([1, 2], 0.5, basis=basis)


def test_an_object_states_its_own_basis():
    with pytest.raises(TypeError, match="states its own; leave it out"):
        kc.evaluate(Chebyshev([1, 2]), 0.5, basis="chebyshev")
    assert kc.evaluate(Chebyshev([1, 2]), 0.5) == 2


@njit(error_model="numpy")
def _enclosures(coeffs, kind, rows, traits, x):
    """With offsets; in two words with the rows' weights, and those for any x; in three words; as Chebyshev's."""
    n, recurrence = coeffs.size - 1, (kind, view_of(rows), view_of(traits), view_of(rows))
    grid = heap_grid(0.0, 6, n + 1)
    for k in range(n + 1):
        grid[0, k] = coeffs[k]
        grid[4, k], grid[5, k] = series.multiply((coeffs[k], 0.0), (rows[k, columns.SIGMA], rows[k, columns.SIGMA + 1]))
    floor = series.FLOOR * rows[:, columns.WEIGHT].sum()
    found = [series.enclose_in_two_words(grid, n, recurrence, is_inside, floor, x) for is_inside in (True, False)]
    found.append(hard_series.enclose_in_three_words(grid, n, 1, recurrence, x))
    shared = heap_grid(0.0, 3, n + 1)
    scale = shared_series.prepare_shared(shared, grid, n, recurrence, 0.0)
    quick = shared_series.enclose_shared(shared, n, recurrence, scale, x)
    if kind == columns.CHEBYSHEV:
        scale = chebyshev.prepare_chebyshev(shared, grid, n, False, 0.0)
        found.append(chebyshev.enclose_chebyshev(shared, n, scale, x))
    free((grid, shared))
    return [quick, *found]


def shares(basis, coeffs, nu, points, offset=0, scale=1):
    """Each stage's true error over its bound."""
    name, *parameters = (basis,) if isinstance(basis, str) else basis
    kind, rows, traits, _ = float_tables(
        Series(name, tuple(map(Fraction, parameters)), offset, scale), nu, len(coeffs) - 1 - nu
    )
    p = in_powers(basis, coeffs, nu, rational(offset) + rational(scale) * S)
    for x in points:
        enclosures = _enclosures(coeffs[nu:], kind, rows, traits, x)
        for high, low, bound in enclosures[0 if traits[columns.INSIDE] <= x <= traits[columns.INSIDE + 1] else 2 :]:
            if math.isfinite(high + low + bound):
                yield abs(as_fraction(p(rational(x))) - Fraction(high) - Fraction(low)) / Fraction(bound)


@each_basis
@pytest.mark.parametrize("n", [2, 5, 60])
def test_the_bounds_hold(rng, basis, n):
    t = np.concatenate([2 * full_points(rng, 9) - 1, 1 - 1e-9 * full_points(rng, 3), [-1, 0, 1e-310, 1.0001, -37.3]])
    for coeffs in rng.normal(size=n + 1), np.eye(n + 1)[-1] * 0.7, np.full(n + 1, 0.3), rng.normal(size=n + 1) * 1e-308:
        for nu in 0, 1:
            assert max(shares(basis, coeffs, nu, t)) <= 1
            offset, scale = Fraction(-(10**9), 3), Fraction(7, 10)
            assert max(shares(basis, coeffs, nu, (t - float(offset)) / 0.7, offset, scale)) <= 1


@njit(error_model="numpy")
def _weight(k, kind, rows, traits, x):
    grid = heap_grid(0.0, 4, k + 1)
    for j in range(k + 1):
        grid[series.SIZES, j] = 1.0 * (j == k)
    weight = series.weighted_sizes(grid, k, (kind, view_of(rows), view_of(traits), view_of(rows)), x)
    free((grid,))
    return weight


@each_basis
def test_each_weight_is_what_the_derivation_needs(rng, basis):
    name, *parameters = (basis,) if isinstance(basis, str) else basis
    kind, rows, traits, _ = float_tables(Series(name, tuple(map(Fraction, parameters))), 0, 12)
    for x in *(2 * full_points(rng, 20) - 1), -1.0, 1.0, 3.3, 4.0, 6.0, 16.0:
        Q = [
            abs(float(as_fraction(in_powers(basis, [0] * k + [1])(rational(x)))) / rows[k, columns.SIGMA])
            for k in (10, 11, 12)
        ]
        needed = 0.999 * (
            Q[2] + 2 * (rows[11, columns.G] * abs(x - rows[11, columns.BETA]) * Q[1] + rows[11, columns.GAMMA] * Q[0])
        )
        assert _weight(12, kind, rows, traits, x) >= needed
        assert rows[12, columns.WEIGHT] >= needed or not traits[columns.INSIDE] <= x <= traits[columns.INSIDE + 1]


def test_the_constants_are_what_the_derivation_needs():
    kind, rows, traits, _ = float_tables(Series("legendre"), 0, 0)
    quick, inside, anywhere, three = (each[2] for each in _enclosures(np.ones(1), kind, rows, traits, 0.5))
    assert min(inside, anywhere) >= 62 * 2.0**-106
    assert quick >= 45 * 512 * 2.0**-106
    assert three >= 10_000 * 2.0**-159
    kind, rows, traits, _ = float_tables(Series("chebyshev"), 0, 6)
    coeffs = np.eye(7)[6]
    assert _enclosures(coeffs, kind, rows, traits, 1.0)[4][2] >= 4 * 8**3 * 2.0**-106 * 3 * 4 * 7
    assert math.isnan(_enclosures(coeffs, kind, rows, traits, 1.001)[4][2])


def test_sums_that_outgrow_their_offsets_are_left():
    """At 1, the sums of Legendre's recurrence grow with the degree, though the polynomials do not."""
    kind, rows, traits, _ = float_tables(Series("legendre"), 0, 500)
    assert math.isnan(_enclosures(np.eye(501)[-1], kind, rows, traits, 1.0)[0][2])
