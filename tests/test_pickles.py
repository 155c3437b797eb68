"""What a release stored still opens, and what is stored now names nothing private."""

import pickle
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import kcasteljau as kc

from .conftest import ROOT
from .oracles import curves as curve_oracles
from .oracles import splines as spline_oracles
from .oracles.polynomials import assert_same_bits

RELEASED = Path(__file__).with_name("released")


def test_curves_roots_and_functions_of_format_1():
    stored = pickle.loads((RELEASED / "fbaefb3.pickle").read_bytes())
    assert_same_bits(stored["float64"].points, np.array([[0, 0], [1, 2.5], [2, 0.1]]))
    assert_same_bits(stored["float32"].points, np.float32([[0, 0, 1], [1, 2.5, 3]]))
    assert stored["exact"].points.tolist() == [[Fraction(1, 3), 0], [1, 2**70 + 1]]
    assert stored["exact"](0.5).tolist() == [2 / 3, 2**69]
    assert type(stored["roots"]) is kc.Roots
    assert [field.tolist() for field in stored["roots"]] == [[0.75], [3]]
    assert (stored["function"], stored["paper"]) == (kc.evaluate, kc.comp_de_casteljau_k)
    assert stored["ufunc"] is kc.ufuncs.comp_de_casteljau_k


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="Numba stored bytecode, which only that Python reads")
def test_every_function_of_format_1():
    stored = pickle.loads((RELEASED / "fbaefb3-functions-py311.pickle").read_bytes())
    p = np.array([1.0, 1e20, -1e20])
    arguments = {"split": [0.1], "vec_sum": [p], "sum_k": [p, 2], "comp_de_casteljau_k": [p, 0.3, 3]}
    assert len(stored) == 21
    for path, function in stored.items():
        module, _, name = path.rpartition(".")
        current = getattr(getattr(kc, module, kc), name)
        if module in ("eft", "jit"):
            given = arguments.get(name, [0.1, 0.7])
            assert_same_bits(function(*given), current(*given))
        else:
            assert function is current


@pytest.mark.parametrize("module", [kc, kc.eft, kc.jit, kc.plot, kc.ufuncs])
def test_functions_pickle_under_their_public_names(module):
    for name in module.__all__:
        if callable(function := getattr(module, name)):
            assert pickle.dumps(function, 0).startswith(f"c{module.__name__}\n{name}\n".encode())
            assert pickle.loads(pickle.dumps(function)) is function


@pytest.mark.parametrize("make", [lambda: kc.Curve([[Fraction(1, 3)], [2]]), lambda: kc.roots([-1, 1])])
def test_objects_name_no_private_module(make):
    stored = pickle.dumps(make())
    assert b"kcasteljau." not in stored
    assert repr(pickle.loads(stored)) == repr(make())


def test_batches_weights_splines_and_intersections_of_format_2():
    stored = pickle.loads((RELEASED / "format-2.pickle").read_bytes())
    assert (stored["batch"].shape, stored["batch"][1](0.5).tolist()) == ((2,), [1.2, 1.6])
    assert list(stored["labelled"](pd.Series([0.5])).columns) == ["east", "north"]
    assert stored["nurbs"]([0.5, 1.5]).tolist() == [0.6 + 0.8j] * 2
    assert stored["descending"]([1.5, 0.5]).tolist() == [[0.5, 2.5], [0.5, 2.5]]
    assert (stored["found"].s.tolist(), stored["found"].overlaps.s1.tolist()) == ([0.5], [1])


def test_all_that_the_release_of_format_2_stored():
    stored = pickle.loads((RELEASED / "bdfd6a1.pickle").read_bytes())
    points, s = np.array([[0, 0], [1, 2.1], [3, -2], [4, 0.3]]), [0.1, 0.5, 0.9]
    assert_same_bits(stored["batch"].points[0], points)
    assert_same_bits(stored["rational"](s), curve_oracles.points_at(points, [1, 0.3, 2, 1], s))
    assert list(stored["named"](pd.Series(s)).columns) == ["east", "north"]
    knots, numbers = [0] * 4 + [0.3] + [1] * 4, [1 / 3, -2.7, 0.1, 5, -1 / 7]
    assert_same_bits(stored["spline"]([*s, 2]), spline_oracles.b_spline(knots, numbers, 3, None, False)([*s, 2]))
    periodic = spline_oracles.b_spline(knots, [0, 1, 3, 4, 5], 3, np.abs(numbers), "periodic")
    assert_same_bits(stored["nurbs"]([*s, 2.2])[:, 0], periodic([*s, 2.2]))
    assert stored["cubic"]([0, 0.2, 0.7]).tolist() == [1, -2, 0.5]
    assert (stored["bpoly"].breaks.tolist(), stored["bpoly"]([1, 0]).tolist()) == ([1, 0.4, 0], [0, 0.3])
    assert_same_bits(stored["intersections"].s, kc.intersections(stored["batch"], stored["batch"]).s)
    assert stored["roots"].multiplicities.tolist() == [[1, 1, 1, 0]] * 2
    assert (stored["ufunc"], stored["jit"], stored["eft"]) == (kc.ufuncs.evaluate, kc.jit.evaluate, kc.eft.two_sum)


def test_calculus_patches_and_tables_of_format_3():
    stored = pickle.loads((RELEASED / "format-3.pickle").read_bytes())
    assert stored["derivative"]([0, 1]).tolist() == [2 / 3, 2 / 9]
    assert stored["antiderivative"]([1, 2]).tolist() == [0.5, 3]
    assert stored["constant"]([-1, 2, 9]).tolist() == [0, 0, -3]
    assert stored["patches"](0.5, 0.25).tolist() == [[0.5, 0.25], [1, 0.5]]
    assert stored["rational"](0.5, 0.5).tolist() == [23 / 8]
    assert stored["table"]([0.5, -1], [1, 9]).tolist() == [3 + 0.5j, 2j]
    assert_same_bits(stored["descending"]([0.25, 9], 1), np.array([2.25, np.nan]))


def test_the_names_in_the_cache_of_a_users_function_are_found():
    for module in "arithmetic.balls", "deep_ladder", "enclosure", "error_free", "ladder", "triangle":
        __import__(f"kcasteljau._kernels.{module}")
    assert pickle.loads(b"ckcasteljau._polynomials.jit\nin_python\n.")(np.array([1.0, 2.0]), 0.5, False) == 1.5


def test_a_users_function_that_was_cached_under_the_last_release_runs(python, tmp_path):
    archive = subprocess.run("git archive bdfd6a1 kcasteljau", shell=True, cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip("the last release is not in the git history here")
    (release := tmp_path / "release").mkdir()
    subprocess.run(["tar", "-x"], cwd=release, input=archive.stdout, check=True)
    (tmp_path / "user.py").write_text(
        "import numba, kcasteljau as kc\n@numba.njit(cache=True)\ndef f(b, s): return kc.jit.evaluate(b, s)"
    )
    program = """
        import numpy as np, user
        print(user.f(np.arange(3.0), 0.25), user.f(np.arange(81.0), 0.25), "release" in user.kc.__path__[0].split("/"))
        print(sum(user.f.stats.cache_hits.values()))
    """
    assert python(program, PYTHONPATH=release)().split() == ["0.5", "20.0", "True", "0"]
    assert python(program)().split() == ["0.5", "20.0", "False", "1"]
