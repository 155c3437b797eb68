"""What a release stored still opens, and what is stored now names nothing private."""

import pickle
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import kcasteljau as kc

from .oracles import assert_same_bits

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
