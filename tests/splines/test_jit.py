"""`jit.evaluate` of splines and curves has the bits of their own calls."""

import gc
import math
import weakref
from fractions import Fraction

import numpy as np
import pytest
from numba import njit, typed
from scipy.interpolate import CubicSpline, PPoly, make_interp_spline

import kcasteljau as kc
from kcasteljau._splines import jit, words

from ..oracles.polynomials import assert_same_bits, full_points

fs = kc.Spline.from_scipy


@njit(fastmath=True)
def scalars(f, x, nu):
    out = np.empty_like(x)
    for i in range(x.size):
        out[i] = kc.jit.evaluate(f, x[i], nu)
    return out


@njit
def _tuples(f, x, nu):
    return [kc.jit.evaluate(f, each, nu=nu) for each in x]


def tuples(f, x, nu):
    return np.array(_tuples(f, x, nu))


@pytest.fixture
def no_python(monkeypatch):
    monkeypatch.delattr(jit.Handle, "fill")


@pytest.mark.parametrize("extrapolate", [True, False, "periodic", "zero", "constant"])
@pytest.mark.parametrize("k", [0, 1, 3])
def test_ordinary_points_knots_and_ties_need_no_python(no_python, rng, k, extrapolate):
    knots = np.arange(2.0 * k + 9) / 4
    x = np.concatenate([4 * full_points(rng, 60) - 0.5, knots, knots, [math.nan, math.inf, -math.inf]])
    for coeffs in rng.normal(size=k + 8), rng.integers(-1, 2, k + 8):
        spline = kc.Spline(knots, coeffs, k, extrapolate=extrapolate)
        nurbs = kc.Spline(knots, coeffs, k, rng.integers(1, 3, k + 8), extrapolate=extrapolate)
        for f in spline, spline.derivative(), spline.antiderivative(), nurbs:
            for nu in 0, 1, 5:
                assert_same_bits(scalars(f, x, nu), f(x, nu))


def test_other_kinds_of_spline(rng):
    x, at = np.arange(7.0), np.append(6 * full_points(rng, 20), np.arange(7.0))
    descending, spoilt = fs(PPoly(rng.normal(size=(3, 6)), x[::-1])), kc.Spline(x, [1, 2, math.nan, 4, 5, 6], 0)
    exact, nurbs = kc.Spline([0, 0, 6, 6], [Fraction(-1, 3), 1], 1), kc.Spline([0, 0, 6, 6], [0, 1], 1, [1, 3])
    for f in descending, spoilt, exact, nurbs:
        for nu in 0, 1, 40:
            assert_same_bits(scalars(f, at, nu), f(at, nu))
    table = fs(make_interp_spline(x, rng.normal(size=(7, 2, 2))))
    assert_same_bits(tuples(table, at, 1), table(at, 1).reshape(-1, 4))
    wave = fs(CubicSpline(x, np.exp(1j * x)))
    assert_same_bits(tuples(wave, at, 0), wave(at).view(float).reshape(-1, 2))
    single = kc.Spline(x, np.float32(rng.normal(size=4)), 2)
    assert_same_bits(scalars(single, np.float32(at), 0), single(np.float32(at)))
    assert_same_bits(scalars(single, at, 0), single(at))


@pytest.mark.parametrize("n", [0, 1, 3, 20, 70])
@pytest.mark.parametrize("is_rational", [False, True])
def test_curves(rng, n, is_rational):
    curve = kc.Curve(rng.integers(0, 5, (n + 1, 2)), rng.integers(1, 3, n + 1) if is_rational else None)
    s = np.append(full_points(rng, 9), [0, 0.5, 1, -0.25, math.nan])
    for f, nu in (curve, 0), (curve, 2), (curve.derivative(), 0):
        assert_same_bits(tuples(f, s, nu), f(s, nu))


@pytest.mark.parametrize("is_rational", [False, True])
@pytest.mark.parametrize("nu", [0, 1])
def test_words_that_python_makes_agree_with_the_kernels(rng, is_rational, nu):
    spline = kc.Spline(
        np.sort(rng.normal(size=12)), rng.normal(size=8), 3, rng.uniform(1, 2, 8) if is_rational else None
    )
    compiled = words.words_of(spline._pieces, nu)
    exact = np.array([words._exact_words(spline._pieces, piece, nu) for piece in range(5)])
    assert exact[..., 0] == pytest.approx(compiled[..., 0], rel=1e-15, abs=1e-24)
    n, radius = exact.shape[2] - 2, np.diff(spline.breaks)[:, None, None] / 2
    size = (np.abs(exact[..., :0:-1, 0]) * radius ** np.arange(n + 1)).sum(axis=-1)
    assert (exact[..., 0, 1] >= 0.999 * 40 * (n + 2) ** 2 * 2.0**-106 * size).all()


def test_an_object_lives_as_long_as_compiled_code_can_use_it():
    spline = kc.Spline([0, 0, 1, 1], [1, 3], 1)
    kept, watch = njit(lambda f: typed.List([f]))(spline), weakref.ref(spline)
    assert njit(lambda f: f)(spline) is spline
    del spline
    gc.collect()
    assert njit(lambda held: kc.jit.evaluate(held[0], 0.5))(kept) == 2
    del kept
    gc.collect()
    assert watch() is None


@pytest.mark.parametrize(
    ("f", "message"),
    [
        (kc.Curve(np.ones((3, 2, 2))), "not a batch of shape"),
        (kc.Curve([[Fraction(1, 3)], [1]]), "exact numbers"),
        (kc.Spline([0, Fraction(1, 3)], [1], 0), "knots that floats do not hold"),
    ],
)
def test_what_compiled_code_cannot_take(f, message):
    with pytest.raises(TypeError, match=message):
        tuples(f, np.zeros(1), 0)


def test_an_order_below_zero_and_errors_in_python(monkeypatch, capsys):
    spoilt = kc.Spline([0, 1], [math.nan], 0)
    with pytest.raises(ValueError, match="nu must be at least 0"):
        scalars(spoilt, np.zeros(1), -1)
    for error, raised in (KeyboardInterrupt, KeyboardInterrupt), (MemoryError, RuntimeError):
        monkeypatch.setattr(jit.Handle, "fill", lambda *_, error=error: exec("raise error"))
        with pytest.raises(raised):
            scalars(spoilt, np.zeros(1), 0)
    assert "MemoryError" in capsys.readouterr().err


def test_in_prange_in_a_users_cache_and_without_allocating(python, tmp_path):
    (tmp_path / "user.py").write_text("""
from numba import njit, prange
import kcasteljau as kc

@njit(parallel=True, fastmath=True, cache=True)
def each(f, x, out):
    for i in prange(x.size):
        out[i] = kc.jit.evaluate(f, x[i])
""")
    program = """
        import warnings
        warnings.simplefilter("error")
        import numpy as np
        from numba.core.runtime import rtsys
        from user import each, kc
        f, x = kc.Spline(np.arange(24.0), np.arange(20) % 3 - 1, 3), np.arange(0, 23, 2.0**-8)
        each(f, x, out := np.empty_like(x))
        before = rtsys.get_allocation_stats().alloc
        each(f, x, out)
        allocations = rtsys.get_allocation_stats().alloc - before
        print(allocations < 9, out.tobytes() == f(x).tobytes(), len(each.stats.cache_hits))
    """
    for hits, layer in enumerate(["workqueue", "default"]):
        assert python(program, NUMBA_THREADING_LAYER=layer, NUMBA_NRT_STATS=1)() == f"True True {hits}"


def test_without_the_compiler(python):
    program = """
        import kcasteljau as kc
        f, curve = kc.Spline([0, 0, 1, 1], [1, 3], 1), kc.Curve([0, 2 + 4j])
        print(kc.jit.evaluate(f, 0.5), kc.jit.evaluate(curve, 0.5), kc.jit.evaluate((1, 4), 0.5, 1), f.integrate(0, 1))
    """
    assert python(program, NUMBA_DISABLE_JIT=1)() == "2.0 (1.0, 2.0) 3.0 2.0"
