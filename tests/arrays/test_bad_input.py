import itertools
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import kcasteljau as kc

from ..oracles.functions import REAL_ONLY, each_function

GOOD = {"coeffs": [1.0, 2.0], "s": [0.1, 0.2, 0.3]}


def assert_refused(f, error, message, coeffs=GOOD["coeffs"], s=GOOD["s"], **keywords):
    out = np.full(np.shape(f(*GOOD.values())), 7.0)
    with pytest.raises(error, match=message) as caught:
        f(coeffs, s, out=out, **keywords)
    assert repr(pickle.loads(pickle.dumps(caught.value))) == repr(caught.value)
    assert (out == 7).all()


@each_function
@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"coeffs": []}, ValueError, "coeffs has no coefficients"),
        ({"coeffs": np.zeros((3, 0))}, ValueError, "coeffs has no coefficients"),
        ({"coeffs": 1.0}, ValueError, "coeffs must have an axis"),
        ({"coeffs": [[1, 2], [3]]}, ValueError, "coeffs is not a rectangular"),
        ({"coeffs": np.zeros(10_002)}, ValueError, "coeffs has degree 10001"),
        ({"coeffs": np.zeros((2, 4))}, ValueError, r"\(2, 4\).*\(3,\).*\[\.\.\., None\].*Curve"),
        ({"coeffs": None}, TypeError, "coeffs .*None"),
        ({"coeffs": [1, None]}, TypeError, "coeffs .*None"),
        ({"coeffs": "12"}, TypeError, "coeffs .*text"),
        ({"coeffs": [Fraction(1), "2"]}, TypeError, "coeffs .*'2'"),
        ({"coeffs": np.ones(2, np.longdouble)}, TypeError, "coeffs .*longdouble"),
        ({"coeffs": [Fraction(1), np.longdouble(1)]}, TypeError, "coeffs .*longdouble"),
        ({"coeffs": np.ones(2, "m8[s]")}, TypeError, "coeffs .*timedelta"),
        ({"s": None}, TypeError, "^[sx] .*None"),
        ({"s": ["0.5"] * 3}, TypeError, "^[sx] .*text"),
        ({"s": 0.5j}, TypeError, "^[sx] .*complex"),
        ({"s": np.longdouble(0.5)}, TypeError, "^[sx] .*longdouble"),
        ({"s": [0.1, 0.2, Fraction(1, 3)]}, TypeError, "^[sx] .*Fraction"),
        ({"s": Decimal("0.1")}, TypeError, "^[sx] .*Decimal"),
        ({"s": [0.5, 0.5, 2**53 + 1]}, TypeError, "^[sx] .*would round"),
        ({"s": np.array([0, 1, 2**53 + 1])}, TypeError, "^[sx] .*would round"),
        ({"s": 10**400}, TypeError, "^[sx] .*would round"),
        ({"coeffs": np.float32([1, 2]), "s": 2**24 + 1}, TypeError, "^[sx] .*float32"),
        ({"coeffs": np.float32([1, 2]), "s": 1e300}, TypeError, "^[sx] .*float32"),
        ({"coeffs": np.float32([1, 2]), "s": 1e-50}, TypeError, "^[sx] .*float32"),
        ({"s": [0.1, 0.2]}, ValueError, "out has shape"),
        ({"axis": 1}, ValueError, "axis 1 is out of range"),
        ({"axis": 0.0}, TypeError, "axis must be an integer"),
        ({"workers": 0}, ValueError, "workers must be at least 1"),
        ({"workers": 1.5}, TypeError, "workers must be an integer"),
    ],
)
def test_bad_arrays_and_keywords(f, arguments, error, message):
    assert_refused(f, error, message, **arguments)


@pytest.mark.parametrize("f", [kc.comp_de_casteljau_k, kc.error_groups, kc.error_bound, kc.horner])
@pytest.mark.parametrize(
    ("K", "error"),
    [(0, ValueError), (65, ValueError), (2.0, TypeError), ("2", TypeError), ([2], TypeError), (True, TypeError)],
)
def test_bad_k(f, K, error):
    assert_refused(lambda *arrays, K=2, **keywords: f(*arrays, K, **keywords), error, "^K must be", K=K)


@pytest.mark.parametrize("f", [kc.comp_de_casteljau_k, kc.error_groups, kc.error_bound])
def test_only_horner_takes_no_k(f):
    with pytest.raises(TypeError, match=r"^K must be"):
        f([1, 2], 0.5, None)


@pytest.mark.parametrize(("nu", "error"), [(-1, ValueError), (1.0, TypeError), (None, TypeError)])
def test_bad_nu(nu, error):
    assert_refused(kc.evaluate, error, "^nu must be", nu=nu)


@pytest.mark.parametrize("f", REAL_ONLY)
def test_complex_coefficients_where_they_have_no_meaning(f):
    assert_refused(f, TypeError, "coeffs must be real", coeffs=[1, 1j])


@pytest.mark.parametrize(
    ("coeffs", "out", "error", "message"),
    [
        ([1, 2], [0.0], TypeError, "out must be a NumPy array"),
        ([1, 2], np.zeros(1, int), TypeError, "out has dtype int64"),
        ([1, 2j], np.zeros(1), TypeError, "out has dtype float64"),
        ([1, 2], np.broadcast_to(0.0, 1), ValueError, "out is read-only"),
        ([1, 2], np.zeros(()), ValueError, "out has shape"),
    ],
)
def test_bad_out(coeffs, out, error, message):
    with pytest.raises(error, match=message):
        kc.evaluate(coeffs, [0.5], out=out)


def test_a_bound_is_not_rounded_into_a_narrower_out():
    with pytest.raises(TypeError, match="out has dtype float32"):
        kc.error_bound([0, 1e-60], 0.1, 1, out=np.zeros((), np.float32))


def test_the_advice_on_broadcasting_has_a_new_axis_for_each_of_the_batch():
    with pytest.raises(ValueError, match=r"s\[\.\.\., None, None\]"):
        kc.evaluate(np.ones((2, 4, 3)), np.ones(5))


@pytest.mark.parametrize("endless", [itertools.count, lambda: (1.5 for _ in itertools.count()), lambda: range(10**12)])
@pytest.mark.parametrize(
    "call",
    [
        lambda numbers: kc.evaluate(numbers, 0.5),
        lambda numbers: kc.horner(numbers, 0.5),
        lambda numbers: kc.Curve((x, x) for x in numbers),
        kc.roots,
        kc.from_roots,
        kc.from_power,
        kc.plot.near_root,
    ],
)
def test_too_many_numbers_are_refused_before_their_end(call, endless):
    with pytest.raises(ValueError, match="degree above the limit of 10000"):
        call(endless())


def test_a_long_iterator_is_read_where_there_is_no_limit():
    assert kc.evaluate(([x, x] for x in range(10_005)), 0.5)[-1] == 10_004
    assert kc.Spline(range(10_006), iter(range(10_005)), 0)(10_004.5) == 10_004
    with pytest.raises(ValueError, match="without end"):
        kc.intersections(itertools.repeat(kc.Curve([0, 1j])))
