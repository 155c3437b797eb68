"""Every public call gives its usual bits in any floating-point mode, and leaves the mode as it was."""

import pickle
from fractions import Fraction
from functools import partial

import dask.array as da
import numpy as np
import pytest

import kcasteljau as kc
from kcasteljau._runtime import float_mode

from ..oracles import modes
from ..oracles import polynomials as oracles
from ..oracles.functions import FUNCTIONS
from ..oracles.polynomials import PAPER, PAPER_POINTS, assert_same_bits, full_points

pytestmark = pytest.mark.skipif(not (modes.LIBM and modes.MODES), reason="the tests set the mode through glibc")
each_mode = pytest.mark.parametrize("name", modes.MODES)

S = np.concatenate([PAPER_POINTS, full_points(np.random.default_rng(0), 300), [1e-310, 5e-324]])
TINY = [[1e-310, 0.1], [-3e-320, 0.7], [2e-308, 0.3]]
TINY_SINGLE = np.float32(TINY) + np.float32(1e-42)
CALLS = {
    **{name: partial(f, PAPER, S) for name, f in FUNCTIONS.items()},
    "subnormal s": partial(kc.evaluate, [0, 1e300], 1e-310),
    "subnormal float32": partial(kc.evaluate, TINY_SINGLE, np.float64(0.3)),
    "exact": partial(kc.evaluate, [Fraction(1, 3), Fraction(1, 10**310)], S),
    "threads": partial(kc.comp_de_casteljau_k, PAPER, np.tile(S, 200), 3, workers=2),
    "one long call": partial(kc.comp_de_casteljau_k, np.sin(np.arange(400)), 0.3, 12),
    "dask": lambda: kc.evaluate(PAPER, da.from_array(S, 200)).compute(scheduler="synchronous"),
    "ufunc": lambda: kc.ufuncs.evaluate(PAPER[:4], S[-200:-2]),
    "k-fold ufunc": lambda: kc.ufuncs.comp_de_casteljau_k(PAPER, S, 2),
    "roots": partial(kc.roots, [-1e-310, 0.3, -2, 0.7]),
    "from_power": partial(kc.from_power, TINY_SINGLE[:, 0]),
    "from_roots": partial(kc.from_roots, TINY_SINGLE[:, 0]),
    "curve": lambda: kc.Curve(TINY)(S),
    "derivative": lambda: kc.Curve(TINY_SINGLE).derivative().points,
    "split": lambda: [part.points for part in kc.Curve(TINY).split(0.3)],
    "bounds": lambda: [kc.Curve([[1], [-2], [4]]).bounds(), kc.Curve(TINY).bounds()],
    "batches of roots": partial(kc.roots, np.transpose(TINY), [1e-311, 0.4]),
    "rational": lambda: kc.Curve(TINY, [0.3, 0.7, 1.1])(S, 1),
    "segment": lambda: kc.Curve([TINY] * 2, [0.3, 0.7, 1.1]).segment([0.1, 1e-310], 0.7).points,
    "nearest": lambda: kc.Curve(TINY).nearest([[0.1, 0.4], [1e-310, 0.2]]),
    "intersections": lambda: kc.intersections(
        [kc.Curve(TINY), kc.Curve([[-1, 0.4], [1, 0.41]]), kc.Curve([0j, 0.1 + 0.7j])]
    ),
    "spline": lambda: kc.Spline([0, 0, 1e-310, 0.7, 0.7], TINY, 1, extrapolate="periodic")(S),
    "spline's roots": lambda: kc.Spline([0, 0, 0.3, 0.7, 0.7], [0.1, 0.7, 0.3], 1).roots([0.4, 0.5]),
    "repr": lambda: repr(kc.Curve(TINY_SINGLE)),
    "near_root": lambda: kc.plot.near_root(PAPER).lines[2].get_xydata(),
}


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_the_usual_bits_in_every_mode(call):
    call()
    expected = pickle.dumps(call())
    for name in modes.MODES:
        with modes.mode(name):
            before, result, after = modes.current(), call(), modes.current()
        assert before == after != modes.current()
        assert pickle.dumps(result) == expected, name


@each_mode
def test_the_exact_route(exact_route, name):
    expected = oracles.rounded([0.3, 1e-310, 0.1], S)
    with modes.mode(name):
        result = kc.evaluate([0.3, 1e-310, 0.1], S)
    assert_same_bits(result, expected)


def test_an_error_leaves_the_mode_as_it_was():
    with modes.mode("all"):
        before = modes.current()
        with pytest.raises(ValueError, match="no coefficients"):
            kc.evaluate([], 0.5)
        assert modes.current() == before


@each_mode
def test_a_mode_that_cannot_be_set_is_an_error(monkeypatch, name):
    monkeypatch.setattr(float_mode, "_register", lambda: None)
    with pytest.raises(FloatingPointError, match="floating-point mode"), modes.mode(name):
        kc.evaluate([1, 2], 0.5)


def test_importing_and_starting_threads_in_another_mode(python):
    output = python(
        f"""
        import numba, numpy as np
        from tests.oracles.modes import mode

        s, p = np.tile({S.tolist()}[86:], 3000), [0.3, 1e-310, 0.1]
        with mode("all"):
            import kcasteljau as kc
            first = kc.evaluate(p, s, workers=2), kc.error_bound([0, 5e-324], 0.5, 1)
        for values in first[0], kc.evaluate(p, s, workers=2):
            print(*{{row.tobytes().hex() for row in values.reshape(3000, -1)}})
        print(first[1])
        """,
    )
    expected = oracles.rounded([0.3, 1e-310, 0.1], S[86:]).tobytes().hex()
    assert output().split() == [expected, expected, str(kc.error_bound([0, 5e-324], 0.5, 1))]
