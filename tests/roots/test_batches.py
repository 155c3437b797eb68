"""`roots` with many polynomials, many targets, or both."""

import math
from fractions import Fraction

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import kcasteljau as kc

from ..oracles import polynomials as oracles
from ..oracles import strategies
from ..oracles.polynomials import MORE_CASES, assert_same_bits
from .test_roots import flint_pairs


def assert_lists(coeffs, y):
    """Each row of `coeffs` with its own y."""
    found = kc.roots(coeffs, y)
    length = max(len(coeffs[0]) - 1, 1)
    for row, level, values, counts in zip(coeffs, np.broadcast_to(y, len(coeffs)), *found, strict=True):
        pairs = [(math.nan, -1)] if all(b == level for b in row) else flint_pairs(row, level)
        pairs += [(math.nan, 0)] * (length - len(pairs))
        assert_same_bits(values, [value for value, _ in pairs])
        assert counts.tolist() == [count for _, count in pairs]


@pytest.mark.parametrize("case", MORE_CASES["solve"], ids=lambda case: case["what"])
def test_known_cases(case):
    assert [array.tolist() for array in kc.roots(case["coeffs"], case["y"])] == [case["values"], case["multiplicities"]]
    assert_lists([case["coeffs"]] * 2, case["y"])


@pytest.mark.parametrize("n", [0, 1, 2, 3, 5, 12])
def test_floats(each_route, rng, n):
    assert_lists(rng.normal(size=(70, n + 1)), rng.normal(size=70) / 3)


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_small_integers_with_their_double_roots_and_roots_at_the_ends(compiled_route, rng, n):
    coeffs = rng.integers(-4, 5, (600, n + 1))
    assert_lists(coeffs, rng.integers(-1, 2, 600))
    assert n == 1 or (kc.roots(coeffs).multiplicities > 1).sum() > 10


@pytest.mark.parametrize(
    "roots", [[Fraction(5, 37)] * 2, [Fraction(2, 3)] * 3, [0.5, 0.5, 0.25, 0.25], [0.2, 0.75, 0.75]]
)
def test_multiple_rational_roots_end_in_compiled_code(compiled_route, roots):
    coeffs = oracles.with_roots([Fraction(root).limit_denominator(100) for root in roots])
    scale = math.lcm(*(b.denominator for b in coeffs))
    assert_lists([[float(b * scale + 7) for b in coeffs]], 7)


@pytest.mark.parametrize("gap", [2.0**-52, -(2.0**-52), 2.0**-300, -(2.0**-300), 5e-324])
def test_nearly_double_roots_are_not_taken_for_double(gap):
    assert_lists([[1.0, -2.0, 4.0], [1.0, -1.0, 1.0]], gap)
    assert_lists([[1 + Fraction(gap) / 3, -2, 4]], 0)


def test_an_easing_curve_is_inverted_in_compiled_code(compiled_route):
    y = np.linspace(0, 1, 1001)
    assert_lists([[0, 1, 0, 1]] * y.size, y)
    assert_same_bits(kc.roots([0, 1, 0, 1], y).values, kc.roots([[0, 1, 0, 1]] * y.size, y).values)


@given(strategies.coefficients, st.lists(strategies.any_float | st.integers(-3, 3).map(float), min_size=1, max_size=3))
def test_any_numbers(coeffs, y):
    coeffs = [oracles.fraction(b) for b in coeffs[:6]]
    assert_lists([coeffs] * (len(y) + 1), [*y, float(oracles.nearest(coeffs[-1] / 2**200) * 2.0**100)])


def test_exact_coefficients_whose_two_words_equal_y():
    """Only the bound of the first coefficient's ball tells on which side of y it lies."""
    for side in 1, -1:
        assert_lists([[1 + side * Fraction(1, 10**400), 2, 2], [1 + Fraction(1, 3**700), 1 + side * 2**-52, 1]], 1)
        assert_lists([[Fraction(1, 3) * 2**-1000 + side * Fraction(1, 2**1200), 0, 1]], 2.0**-1000 / 3)


def test_where_there_is_no_list(each_route):
    values, counts = kc.roots(
        [[1, 1, 1], [0, math.nan, 2], [0, math.inf, 2], [0, 1, 2], [0, 1, 2]], [1, 1, 1, math.inf, 5]
    )
    assert np.isnan(values).all()
    assert counts.tolist() == [[-1, 0]] * 4 + [[0, 0]]


def test_nan_beside_exact_numbers():
    assert kc.roots([[Fraction(1, 3), math.nan], [-(10**400), 10**400]]).multiplicities.tolist() == [[-1], [1]]


def test_shapes_axes_and_threads(rng):
    coeffs, y = rng.normal(size=(4, 3000)), rng.normal(size=(7, 1))
    found = kc.roots(coeffs, y, axis=0)
    assert (found.values.shape, found.multiplicities.shape) == ((7, 3000, 3),) * 2
    assert (found.values.dtype, found.multiplicities.dtype) == (np.float64, np.intp)
    for one, all_ in zip(kc.roots(coeffs.T.copy(), y[5, 0], workers=1), found, strict=True):
        assert_same_bits(one, all_[5])
    assert kc.roots(np.empty((0, 4))).values.shape == (0, 3)


def test_y_is_never_rounded():
    assert kc.roots(np.float32([[0, 1]]), 0.1).values.tolist() == [[0.1]]
    assert kc.roots([0, 2**60], 2**59 + 2**7 + 1).values.tolist() == [0.5 + 2**-53]
    assert [array.tolist() for array in kc.roots([0, 1, 0, 0], Fraction(4, 9))] == [[1 / 3], [2]]
    with pytest.raises(TypeError, match=r"^y holds .* round"):
        kc.roots([[0, 1]], Fraction(1, 3))


def test_a_power_series_with_many_targets():
    found = kc.roots(np.poly1d([1, 0, 0]), [4, 0, -1])
    assert_same_bits(found.values, [[-2, 2], [0, math.nan], [math.nan] * 2])
    assert found.multiplicities.tolist() == [[1, 1], [2, 0], [0, 0]]


def test_one_lazy_polynomial_of_unknown_length_is_computed():
    lazy = da.from_array(np.array([-1.0, 7, 3]), 2)
    for coeffs in lazy[lazy != 7], dd.from_pandas(pd.Series([-1.0, 3]), 2):
        assert kc.roots(coeffs).values.tolist() == [0.25]


def test_other_libraries(rng):
    coeffs, y = rng.normal(size=(6, 4)), rng.normal(size=6) / 4
    labelled = xr.DataArray(coeffs, dims=("curve", "j"), coords={"curve": list("abcdef")})
    for index, expected in enumerate(kc.roots(coeffs, y)):
        assert_same_bits(kc.roots(da.from_array(coeffs, 2), da.from_array(y, 3))[index].compute(), expected)
        for given_ in labelled, labelled.chunk(curve=2):
            found = kc.roots(given_, labelled[:, 0].copy(data=y))[index]
            assert (found.dims, found.curve[2], found.chunks is None) == (("curve", "root"), "c", given_ is labelled)
            assert_same_bits(found.values, expected)
        frame, series = pd.DataFrame(coeffs, index=range(3, 9)), pd.Series(y, index=range(3, 9))
        assert kc.roots(frame, series)[index].equals(pd.DataFrame(expected, frame.index))
        lazy = kc.roots(coeffs[0], dd.from_pandas(series, 2))[index]
        assert lazy.compute().equals(kc.roots(coeffs[0], series)[index])
        masked = kc.roots(coeffs, np.ma.masked_array(y, np.arange(6) == 2))[index]
        assert masked.mask.all(axis=1).tolist() == [False, False, True, False, False, False]
        assert_same_bits(masked.data, expected)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((np.ones((3, 2)), [1, 2]), ValueError, r"does not broadcast with y of shape \(2,\)"),
        ((np.ones((3, 202)),), ValueError, "degree 201"),
        (([[1j, 2]],), TypeError, "coeffs must be real"),
        (([1, 2], [1j]), TypeError, "^y must"),
        (([1, 2], math.nan), ValueError, "^y must be finite"),
        (([2, 2], 2), ValueError, "equal to y everywhere"),
    ],
)
def test_bad_input(arguments, error, message):
    with pytest.raises(error, match=message):
        kc.roots(*arguments)


def test_a_cluster_of_simple_roots_and_irrational_double_ones_end_in_compiled_code(compiled_route):
    for nudge in 0, 2.0**-70, -(2.0**-70), 2.0**-45, -(2.0**-20):
        assert_lists([[1.0, -2.0, 4.0]], nudge)
        assert_lists([[6.0, -3.0, 0.0, 3.0, 6.0], [3.0, 3.0, 1.0, -3.0, 3.0], [3.0, -6.0, 11.0, -6.0, 3.0]], nudge)


def test_a_cluster_beside_a_double_root_is_not_taken_for_one(compiled_route):
    coeffs = kc.from_power(np.polynomial.Polynomial([-1, 0, 2]) ** 2 * [-30, 100] * [-301, 1000])
    assert_lists([[float(60 * b) for b in coeffs]], 0)


def test_roots_that_all_but_tie(compiled_route, rng):
    for nudge in 2.0**-200, -(2.0**-200):
        assert_lists([[-1, nudge, 1]] * 20, rng.random(20))
