"""Whatever numbers its operands stand for, the result of each operation holds the exact one."""

import itertools
import math
import operator
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from numba import njit

from kcasteljau._arithmetic import balls as kernels
from kcasteljau._exact.floats import ball

_plus = njit(lambda a, b: kernels.plus(a, b))
_times = njit(lambda a, b: kernels.times(a, b))
_reciprocal = njit(lambda a: kernels.reciprocal(a))
_sign_of = njit(lambda a: kernels.sign_of(a))


@st.composite
def balls(draw):
    exponent = draw(st.sampled_from([0, 0, -1074, -1020, -960, -540, -480, 500, 950]) | st.integers(-1074, 1000))
    high, low, bound = (draw(st.just(0.0) | st.integers(-(2**53), 2**53).map(lambda k: k / 2**53)) for _ in range(3))
    shifts = draw(st.sampled_from([-53, -53, -20, 0, 20])), draw(st.sampled_from([-400, -104, -40, -2]))
    return (
        math.ldexp(high, exponent),
        math.ldexp(low, exponent + shifts[0]),
        abs(math.ldexp(bound, exponent + shifts[1])),
    )


def ends(a):
    return [Fraction(a[0]) + Fraction(a[1]) + side * Fraction(a[2]) for side in (-1, 1)]


def assert_holds(result, function, *operands):
    if all(map(math.isfinite, result)):
        below, above = ends(result)
        assert all(below <= function(*corner) <= above for corner in itertools.product(*map(ends, operands)))


@pytest.mark.parametrize(("kernel", "function"), [(_plus, operator.add), (_times, operator.mul)])
@settings(max_examples=600)
@given(a=balls(), b=balls())
@example(a=(0.0, 0.0, 1.0), b=(0.0, 0.0, 2.0**-60))
@example(a=(0.0, 0.0, 1 / 3), b=(3.0, 2.0**-60, 0.0))
@example(a=(2.0**900 / 3, 0.0, 0.0), b=(0.0, 7 * 2.0**-1074, 0.0))
@example(a=(2.0**-600, 0.0, 0.0), b=(2.0**-600, 0.0, 0.0))
def test_sums_and_products(kernel, function, a, b):
    assert_holds(kernel(a, b), function, a, b)


def test_ordinary_numbers_with_full_words(rng):
    """Here the roundings of the low words count the most, and the result must be finite."""
    for numbers in rng.uniform(1, 2, (3000, 2, 3)) * rng.choice([1, 2.0**-10, 0], (3000, 2, 3)) ** [0, 1, 1]:
        a, b = map(tuple, numbers * [1, 2.0**-53, 0])
        results = _plus(a, b), _times(a, b), _reciprocal(a)
        assert np.array(results)[:, 2].max() < 2.0**-98
        assert_holds(results[0], operator.add, a, b)
        assert_holds(results[1], operator.mul, a, b)
        assert_holds(results[2], lambda x: 1 / x, a)


@settings(max_examples=600)
@given(balls())
@example((1.0, 0.0, 0.25))
@example((1.0, 0.0, 0.75))
@example((3 * 2.0**1000, 0.0, 0.0))
def test_reciprocals(a):
    assert_holds(_reciprocal(a), lambda x: 1 / x, a)


@given(balls())
def test_a_sign_is_that_of_all_that_the_ball_holds(a):
    sign = _sign_of(a)
    assert math.isnan(sign) or set(np.sign(ends(a))) == {sign}
    assert a[2] or sign == sign


@given(balls())
def test_a_product_with_an_exact_zero_is_one(a):
    assert _times(a, (0.0, 0.0, 0.0)) == _times((0.0, 0.0, 0.0), a) == (0, 0, 0)


@given(st.fractions(), st.integers(-1200, 900))
def test_the_ball_of_an_exact_number(x, exponent):
    x *= Fraction(2) ** exponent
    if math.isfinite((found := ball(x.numerator, x.denominator))[0]):
        assert ends(found)[0] <= x <= ends(found)[1]


def test_a_centre_that_has_overflowed_has_no_sign():
    assert math.isnan(_sign_of((math.inf, 0.0, math.inf)))


def test_an_exact_zero_rounds_to_a_positive_one():
    rounded = njit(lambda a, single: kernels.round_ball(a, single))
    assert [math.copysign(1, rounded((-0.0, -0.0, 0.0), single) + -0.0) for single in (False, True)] == [1, 1]
    assert rounded((-0.0, -0.0, 0.0), True) == 0
