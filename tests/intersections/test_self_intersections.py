"""Where a curve meets itself."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kcasteljau as kc
from kcasteljau._intersections import intersections

from ..oracles import people
from ..oracles.curves import S, bernstein
from ..oracles.intersections import solve
from ..oracles.polynomials import NEW_CASES
from .test_intersections import listed


@pytest.fixture
def no_algebra(monkeypatch):
    monkeypatch.delattr(intersections, "solve_self")


@pytest.fixture(params=["no_algebra", "exact_route"])
def each_stage(request):
    request.getfixturevalue(request.param)


def assert_loops(points, weights=None):
    found = listed(kc.self_intersections(kc.Curve(points, weights)))
    assert found == solve((np.asarray(points).tolist(), weights))
    return found


@pytest.mark.parametrize("case", NEW_CASES["self_intersections"], ids=lambda case: case["what"])
def test_known_cases(each_stage, case):
    assert assert_loops(case["points"]) == ([(s, t, False) for s, t in case["pairs"]], [])


@pytest.mark.parametrize("n", [1, 2, 3, 4, 5])
def test_random_curves(each_stage, rng, n):
    for k in range(40 if n == 3 else 6):
        points = rng.normal(size=(n + 1, 2))
        points[1] = points[0 if k % 3 == 1 and n > 1 else 1]
        points[-1] = points[0 if k % 3 == 2 else -1]
        assert_loops(points, rng.uniform(0.5, 2, n + 1) if k % 2 and points[0, 0] != points[-1, 0] else None)


@pytest.mark.parametrize("kind", people.KINDS)
def test_peoples_cubics_need_no_algebra(no_algebra, rng, kind):
    for k, points in enumerate(people.KINDS[kind](rng, (24, 4, 2))):
        assert_loops(points, rng.integers(1, 3, 4) if k % 3 == 0 else None)


def test_straight_curves_that_double_back(each_stage, rng):
    assert assert_loops([[0, 0], [4, 4], [0, 0]]) == ([], [(0, 1)])
    assert assert_loops([[0, 1], [2, 1], [1, 1]]) == ([], [(1 / 3, 1)])
    for k in range(40):
        assert_loops(np.outer(rng.integers(-4, 5, 4), [k % 2, 1]), rng.integers(1, 3, 4) if k % 3 == 0 else None)


def test_closed_curves_and_cusps(each_stage):
    assert assert_loops([[0, 0], [1, 2], [2, 1], [0, 0]]) == ([(0, 1, False)], [])
    assert assert_loops([[0, 0], [2, 0], [0, 3], [-2, 0], [0, 0]]) == ([(0, 1, True)], [])
    assert assert_loops([[0, 0], [3, 3], [0, 3], [3, 0]]) == ([], [])
    assert len(assert_loops([[0, 0], [3, 3], [-1e-40, 3], [3, 0]])[0]) == 1


def test_a_crossing_of_a_stretch_that_is_passed_twice():
    t = ((4 * S - 3) ** 2 - 3) / 4
    points = np.transpose([bernstein(t * t, 6), bernstein(t**3 - t / 4, 6)])
    for each in points, points[::-1]:
        solutions, overlaps = assert_loops(each)
        assert len(solutions) == 2 and len(overlaps) == 1


@settings(max_examples=60)
@given(st.lists(st.tuples(*[st.integers(-2, 2)] * 2), min_size=1, max_size=6))
def test_any_small_curve(points):
    assert_loops(points)


def test_lists_and_batches(no_algebra, rng):
    curves = [kc.Curve(rng.normal(size=(n + 1, 2))) for n in rng.integers(1, 11, 400)]
    found = kc.self_intersections(curves)
    alone = [(i, s, t) for i, curve in enumerate(curves) for s, t, _ in listed(kc.self_intersections(curve))[0]]
    assert [*zip(found.i, found.s, found.t, strict=True)] == alone and (found.i == found.j).all() and len(alone) > 50
    assert kc.self_intersections([curves[found.i[0]], kc.Curve([0, 1j, 0j + 2])]).i[0] == 0
    assert kc.self_intersections([]).s.size == 0


def test_bad_input():
    with pytest.raises(ValueError, match=r"a\[1\] has degree 11, which is above the limit of 10"):
        kc.self_intersections([kc.Curve([0, 1j]), kc.Curve(np.zeros((12, 2)))])
    with pytest.raises(ValueError, match="not planar"):
        kc.self_intersections(kc.Curve(np.eye(3)))
