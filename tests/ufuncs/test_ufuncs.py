"""The bare ufuncs, with short lines going through Python and through the compiled loops."""

import pickle
from types import SimpleNamespace

import numpy as np
import pytest

import kcasteljau as kc
from kcasteljau._ufuncs import python_loops
from kcasteljau._ufuncs.trampoline import COMPILED

from ..oracles import polynomials as oracles
from ..oracles import pseudocode
from ..oracles.polynomials import PAPER, PAPER_POINTS, assert_same_bits, full_points

each_type = pytest.mark.parametrize(
    ("coeffs", "dtype"),
    [
        (np.repeat(PAPER, 2)[::2], np.float64),
        (np.float32(PAPER) * 2**60, np.float32),
        (np.array([2**63 - 1, -(2**62) - 1, 3]), np.float64),
        (np.array([2**64 - 1, 2**53 + 1], np.uint64), np.float64),
    ],
)


@pytest.fixture(params=["python", "compiled"])
def by_route(request, monkeypatch):
    """Makes a call with every line in Python, or with none there."""

    def call(ufunc, *arguments, **keywords):
        with monkeypatch.context() as patch:
            if request.param == "compiled":
                ufunc(*arguments, **keywords)
                np.asarray(keywords.get("out", 0.0))[...] = 0
            for loop in python_loops._kept:
                if request.param == "compiled":
                    patch.delattr(loop, "line")
                else:
                    loop.state[COMPILED] = 0
                    patch.setattr(loop, "compiled", SimpleNamespace(is_loaded=True, address=0))
            return ufunc(*arguments, **keywords)

    return call


@each_type
def test_k_fold_follows_the_pseudocode(rng, by_route, coeffs, dtype):
    s, K = np.append(PAPER_POINTS, full_points(rng, 20)).astype(dtype), np.array([1, 2, 2, 3, 5])
    expected = np.array([pseudocode.comp_de_casteljau_k(coeffs, s, k) for k in K])
    ufunc, batch = kc.ufuncs.comp_de_casteljau_k, np.tile(coeffs, (K.size, 1))
    assert_same_bits(by_route(ufunc, coeffs, s, K[:, None]), expected)
    assert_same_bits(by_route(ufunc, batch, s[:, None], K), expected.T)
    assert_same_bits(by_route(ufunc, np.tile(coeffs, (s.size, 1)), s[::-1], 3), expected[3, ::-1])


@each_type
def test_evaluate_rounds_once(rng, by_route, coeffs, dtype):
    s = (full_points(rng, 300) / 2).astype(dtype)
    batch = np.array([np.roll(coeffs, shift) for shift in range(3)])
    expected = np.array([oracles.rounded(row, s, dtype=dtype) for row in batch])
    assert_same_bits(by_route(kc.ufuncs.evaluate, batch[:, None], s), expected)
    assert_same_bits(by_route(kc.ufuncs.evaluate, batch, s[:, None]), expected.T)
    out = np.zeros((3, 600), dtype)
    by_route(kc.ufuncs.evaluate, batch.T[:, :, None], s[::-1], out=out[:, ::-2], axes=[(0,), (), ()])
    assert_same_bits(out[:, 1::2], expected)
    assert not out[:, ::2].any()


@pytest.mark.parametrize("copies", [1, 3000])
def test_hard_points_get_the_exact_answer_even_in_place(copies):
    s, expected = np.tile(PAPER_POINTS, copies), np.tile(oracles.rounded(PAPER, PAPER_POINTS), copies)
    assert_same_bits(kc.ufuncs.evaluate(PAPER, s), expected)
    assert_same_bits(kc.ufuncs.evaluate(PAPER, s, out=s), expected)


@pytest.mark.parametrize("n", [56, 57])
def test_evaluate_on_both_sides_of_the_table_of_binomials(rng, n):
    coeffs, s = rng.normal(size=(2, n + 1)), full_points(rng, 9)
    assert_same_bits(kc.ufuncs.evaluate(coeffs[:, None], s), np.array([oracles.rounded(row, s) for row in coeffs]))


@pytest.mark.parametrize(
    ("name", "signature", "more"), [("evaluate", "(n),()->()", ""), ("comp_de_casteljau_k", "(n),(),()->()", ", 2")]
)
def test_they_are_real_and_pickle_into_a_fresh_process(python, name, signature, more):
    ufunc = getattr(kc.ufuncs, name)
    assert (type(ufunc), ufunc.signature, ufunc.__name__) == (np.ufunc, signature, name)
    program = f"import pickle, sys; print(pickle.loads(bytes.fromhex(sys.argv[1]))([1.0, 2.0, 1.0], 0.5{more}))"
    assert python(program, pickle.dumps(ufunc).hex())() == "1.5"


@pytest.mark.parametrize(("name", "more"), [("evaluate", ()), ("comp_de_casteljau_k", (4,))])
def test_bad_input_gives_nan_and_nothing_warns(name, more):
    ufunc = getattr(kc.ufuncs, name)
    with np.errstate(all="raise"):
        assert np.isnan(ufunc(np.empty((3, 0)), 0.5, *more)).all()
        assert np.isnan(ufunc(np.ones(10_002), 0.5, *more))
        assert np.isnan(ufunc([[1, 2], [1, np.inf]], [np.inf, 0.5], *more)).all()
        assert ufunc(PAPER, [], *more).shape == (0,)
        for coeffs in [1e-300, 0.0], [1e-280, 0.0], [1e-320, 1e-310]:
            assert ufunc(coeffs, 0.3, *more) == getattr(kc, name)(coeffs, 0.3, *more)


def test_a_bad_k_gives_nan_there_only():
    values = kc.ufuncs.comp_de_casteljau_k([1.0, 2.0], 0.5, [0, -1, 65, 2**62, -(2**63), 2])
    assert_same_bits(values, np.array([np.nan] * 5 + [1.5]))


def test_ctrl_c_comes_out_of_a_ufunc_as_itself(monkeypatch):
    lines = []

    def interrupted(*_, **__):
        lines.append(1)
        raise KeyboardInterrupt

    monkeypatch.setattr(python_loops, "evaluate", interrupted)
    with pytest.raises(KeyboardInterrupt):
        kc.ufuncs.evaluate(np.ones((3, 1, 99)), np.ones(1000))
    assert lines == [1]
