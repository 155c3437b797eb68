"""Inputs at which a premise of a proof is all that stands between a stage and a wrong claim."""

import math
from fractions import Fraction

import numpy as np
import pytest
from numba import njit

import kcasteljau as kc
from kcasteljau._kernels.roots.descartes import IN_DOUBT, cut_rows, sign_changes
from kcasteljau._kernels.roots.newton import enclose_near
from kcasteljau._kernels.roots.root_block import UNDECIDED, root_block

from .conftest import ROOT
from .enclosures import proved_degree
from .mutations import MUTATIONS
from .oracles import MORE_CASES


@pytest.mark.parametrize("case", MORE_CASES["premises"], ids=lambda case: case["what"])
def test_known_cases(case):
    is_formula = isinstance(case["coeffs"], str)
    coeffs = [Fraction((-1) ** j, 3 * 2**1060) for j in range(201)] if is_formula else case["coeffs"]
    assert set(kc.evaluate(coeffs, [case["s"]] * case["copies_of_s"], nu=case["nu"])) == {case["value"]}


def test_coefficients_that_round_alike_are_not_a_constant():
    assert proved_degree([2**60 + 1, 2**60]) == 1


@njit
def _changes_after_a_cut(b):
    rows = np.zeros((4, b.size))
    rows[0], rows[1] = b, np.abs(b)
    cut_rows(rows, 0, b.size - 1)
    return sign_changes(rows, 2, 0, b.size - 1, 1, b.size - 1)


def test_signs_that_rounding_or_underflow_may_have_turned_are_in_doubt():
    late = 0.5061
    assert _changes_after_a_cut(np.array([1, -1.5])) == 1
    assert _changes_after_a_cut(np.array([1 - late, -math.nextafter(late, 1)])) == IN_DOUBT
    assert _changes_after_a_cut(np.array([3, -1]) * 5e-324) == IN_DOUBT


_enclose_near = njit(lambda value, slope, bend, x: enclose_near(value, slope, bend, x), error_model="numpy")


@pytest.mark.parametrize("x", [0.5, 1e-3, 1 - 2**-10])
@pytest.mark.parametrize("bend", [0, 1, 30])
@pytest.mark.parametrize(("value_doubt", "slope_doubt"), [(0, 0), (1e-6, 0), (0, 1e-3), (1e-2, 0), (0, 0.9)])
def test_a_root_ball_holds_a_root_of_each_parabola_that_its_premises_allow(x, bend, value_doubt, slope_doubt):
    for value in 1e-9, 1e-4, -1e-4, 2e-3, -2e-3, 0.02:
        centre, shift, radius = _enclose_near(
            (value, 0.0, float(value_doubt)), (1.0, 0.0, float(slope_doubt)), float(bend), x
        )
        if value == 1e-9 and not value_doubt + slope_doubt:
            assert radius < 1e-15
        if not math.isnan(radius):
            ends = [Fraction(shift) + side * Fraction(radius) for side in (-1, 1)]
            assert 0 < Fraction(centre) + ends[0] < Fraction(centre) + ends[1] < 1
            for side, h in zip((-1, 1), ends, strict=True):
                doubt = Fraction(value_doubt) + Fraction(slope_doubt) * abs(h) + bend * h * h
                assert side * (Fraction(value) + h) > doubt


def test_a_coefficient_whose_ball_holds_zero_leaves_the_roots_undecided():
    values, counts = np.empty(2), np.empty(2, np.intp)
    for bound, first in (1e-30, 0), (1e-10, UNDECIDED):
        root_block.call(np.array([[1e-20, 1, 1], [0, 0, 0], [bound, 0, 0]]), 0.0, True, np.empty(0), values, counts)
        assert counts[0] == first


def test_each_mutation_names_one_place_in_the_source():
    for path, rows in MUTATIONS.items():
        source = (ROOT / "kcasteljau" / path).read_text()
        assert [old for old, _, _ in rows if source.count(old) != 1] == []
