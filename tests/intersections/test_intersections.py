"""Every intersection, none missed and none invented, with tangency and overlap decided exactly."""

import math
import pickle
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kcasteljau as kc
from kcasteljau._intersections import intersections

from ..oracles import curves as curve_oracles
from ..oracles import intersections as intersection_oracles
from ..oracles.polynomials import MORE_CASES, assert_same_bits


@pytest.fixture
def no_algebra(monkeypatch):
    monkeypatch.delattr(intersections, "solve")


@pytest.fixture(params=["no_algebra", "exact_route"])
def each_stage(request):
    request.getfixturevalue(request.param)


def as_pair(curve):
    return curve if isinstance(curve, tuple) else (np.asarray(curve).tolist(), None)


def listed(found):
    solutions = list(zip(found.s.tolist(), found.t.tolist(), found.tangent.tolist(), strict=True))
    return solutions, list(zip(found.overlaps.s0.tolist(), found.overlaps.s1.tolist(), strict=True))


def meet(a, b):
    return listed(kc.intersections(kc.Curve(*as_pair(a)), kc.Curve(*as_pair(b))))


def assert_intersections(a, b):
    """In both orders. Returns the first."""
    assert meet(b, a) == intersection_oracles.solve(as_pair(b), as_pair(a))
    found = meet(a, b)
    assert found == intersection_oracles.solve(as_pair(a), as_pair(b))
    return found


@pytest.mark.parametrize("case", MORE_CASES["intersections"], ids=lambda case: case["what"])
def test_known_cases(case):
    solutions = list(zip(case["s"], case["t"], case["tangent"], strict=True))
    assert meet(case["a"], case["b"]) == (solutions, [*map(tuple, case["overlaps"])])


def test_the_pairs_of_the_bezier_package():
    curves, pairs = curve_oracles.bezier_curves(), curve_oracles.bezier_data("curve_intersections")
    answers = {each["id"]: each.get("expected") for each in curve_oracles.bezier_data("exact_intersections")}
    assert len(pairs) == 53
    for pair in pairs:
        a, b = (curves[pair["curve1"]], None), (curves[pair["curve2"]], None)
        solutions, _ = assert_intersections(a, b)
        if expected := answers.get(pair["id"]):
            assert solutions == sorted(zip(expected["s"], expected["t"], expected["tangent"], strict=True))
        if pair["id"] == 46:
            assert any(1e-9 < later[0] - earlier[0] < 2e-9 for earlier, later in combinations(solutions, 2))


@pytest.mark.parametrize("is_rational", [False, True])
@pytest.mark.parametrize(("m", "n"), [(1, 1), (1, 3), (2, 3), (3, 3), (5, 4)])
def test_floats(each_stage, rng, m, n, is_rational):
    count = 0
    while count < (8 if m < 5 else 3):
        a, b = (
            (rng.normal(size=(k + 1, 2)).tolist(), rng.uniform(0.3, 3, k + 1).tolist() if is_rational else None)
            for k in (m, n)
        )
        count += len(assert_intersections(a, b)[0])


def on_a_grid(size):
    points = st.lists(st.tuples(st.integers(0, size), st.integers(0, size)), min_size=1, max_size=4)
    return points.flatmap(
        lambda p: st.tuples(st.just(p), st.none() | st.lists(st.integers(1, 3), min_size=len(p), max_size=len(p)))
    )


@settings(max_examples=400)
@given(st.sampled_from([1, 2, 4]).flatmap(lambda size: st.tuples(on_a_grid(size), on_a_grid(size))))
def test_a_small_grid(pair):
    assert_intersections(*pair)


@given(st.sampled_from([1, 2, 4]).flatmap(lambda size: st.tuples(on_a_grid(size), on_a_grid(size))))
def test_a_small_grid_by_algebra_alone(exact_route, pair):
    assert_intersections(*pair)


@settings(max_examples=60)
@given(st.lists(st.integers(-3, 3), min_size=1, max_size=5), st.lists(st.integers(-3, 3), min_size=1, max_size=4))
def test_curves_that_double_back_along_one_line(a, b):
    assert_intersections([(x, 2 * x + 1) for x in a], [(x, 2 * x + 1) for x in b])


ARCH, CUSP = [[0, 0], [1, 2], [2, 0]], [[0, 0], [2, 2], [0, 2], [2, 0]]
LOOP = [[0, 0], [4, 3], [-1, 3], [3, 0]]
CIRCLE = [[1, 0], [1, 1], [0, 1]], [1, 1, 2]


@pytest.mark.parametrize(
    ("a", "b", "count"),
    [
        (CUSP, [[1, 0], [1, 3]], 1),
        (CUSP, [[0, 1.5], [2, 1.5]], 1),
        (CUSP, [[0, 3], [2, 1], [0, 1], [2, 3]], 1),
        (LOOP, [[1.5, 0], [1.5, 1.5]], 2),
        (LOOP, [[1.5, 2.25]], 1),
        ([[0, 0], [4, 0], [0, 0]], [[1, -1], [1, 1]], 2),
        (ARCH, [[0, 0], [Fraction(2, 3), Fraction(4, 3)], [Fraction(4, 3), Fraction(4, 3)], [2, 0]], 0),
        (CIRCLE, ([[2, 0], [2, 2], [0, 2]], [1, 1, 2]), 0),
        (CIRCLE, ([[1, 0], [1, 0.5], [0.5, 1], [0, 1]], [3, 4, 5, 6]), 2),
        (CIRCLE, ([[0, 1], [1, 1], [1, 0]], [8, 2, 1]), 0),
        (CIRCLE, [[-1, 2], [3, -1]], 1),
        (([[0, 0], [1, 1], [2, 0]], [1, 3, 1]), ([[0, 1.5], [1, 1.5], [2, 1.5]], [1, 2, 1]), 0),
    ],
)
def test_cusps_loops_points_and_conics(a, b, count):
    assert (
        len(assert_intersections(a if isinstance(a, tuple) else (a, None), b if isinstance(b, tuple) else (b, None))[0])
        == count
    )


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ([[0, 0], [1, 1], [2, 1]], [[2, 1], [3, 1], [4, 0]]),
        ([[0, 0], [1, 3], [2, 4]], [[2, 4], [4, 6], [7, 7]]),
        ([[0, 0], [1, 3], [2, 4], [2, 4]], [[2, 4], [2, 4], [4, 6], [3, 9]]),
        ([[5, 5], [0, 4], [0, 1], [1, 0]], [[1, 0], [2, -1], [6, 2], [1, 7]]),
        ([[0, 0], [3, 3], [3, 9]], [[0, 0], [5, 5]]),
        ([[1, 1], [3, 3], [3, 9]], [[0, 0], [5, 5]]),
        ([[0.3, 0], [0.3, 0.7], [1, 1]], [[0.1, 0], [0.9, 0]]),
        ([[0.3, 0.1], [0.4, 0.7], [0.5, -2], [0.7, 1]], [[0.1, 0.1], [0.2, 0.1], [0.8, 0.1], [0.9, 0.1]]),
        ([[1, 1], [1, 4]], ARCH),
        ([[0, 0], [3, 1]], [[6, 2], [1.5, 0.5]]),
        ([[0, 0], [3, 1]], [[6, 2], [3, 1]]),
        ([[0, 0.1], [0, 0.2], [0, 0.6], [0, 0.7]], ([[0, 0.3], [0, 0.65]], [1, 3])),
        (([[0, 0], [7, 0]], [2, 1]), [[3, 0], [3, 1]]),
        ([[0, 0], [4, 4]], [[1, 0], [5, 4]]),
        ([[1, 1], [1, 1]], [[0, 0], [3, 3]]),
        ([[0, 0]], ARCH),
        (LOOP, LOOP[::-1]),
        (ARCH, [[0, 0], [1, -2], [2, 0]]),
    ],
)
def test_joints_junctions_and_collinear_lines_need_no_algebra(no_algebra, a, b):
    assert_intersections(a, b)


def test_an_end_that_is_rounded_onto_a_curve(no_algebra, rng):
    """It falls short, or it crosses at a t that is too small for two words to round."""
    counts = set()
    for a, b in rng.normal(size=(25, 2, 4, 2)):
        b[0] = kc.Curve(a)(0.3)
        counts.add(sum(t < 1e-12 for _, t, _ in assert_intersections(a, b)[0]))
    assert counts == {0, 1}


@pytest.mark.parametrize("seed", range(6))
def test_a_tangency_moved_by_one_float(seed):
    a = np.random.default_rng(seed).integers(-9, 10, (4, 2)) * 1.0
    point, slope = kc.Curve(a)(0.375), kc.Curve(a)(0.375, 1)
    counts = []
    for direction in -math.inf, None, math.inf:
        b = np.array([point - slope + [0, 9], point - [0, 9], point + slope + [0, 9]])
        b[1, 1] = b[1, 1] if direction is None else math.nextafter(b[1, 1], direction)
        counts.append([flag for s, _, flag in assert_intersections(a, b)[0] if abs(s - 0.375) < 1e-5])
    assert sorted(counts) == [[], [False, False], [True]]


@pytest.mark.parametrize("weights", [None, [1, 2, 4, 8]])
def test_a_curve_against_a_part_of_itself(rng, weights):
    """These weights only change the speed along the curve."""
    solutions, overlaps = assert_intersections((LOOP, weights), kc.Curve(LOOP).segment(0.125, 0.5).points)
    assert len(solutions) == len(overlaps) == 1
    rough = kc.Curve(rng.normal(size=(4, 2)), weights)
    part = rough.segment(0.1, 0.7)
    pairs = [(each.points.tolist(), weights and each.weights.tolist()) for each in (rough, part)]
    assert assert_intersections(*pairs)[1] == []


def test_reversing_a_curve(rng):
    a, b = rng.normal(size=(2, 60, 4, 2))
    forwards, backwards = (kc.intersections(kc.Curve(each), kc.Curve(b)) for each in (a, a[:, ::-1]))
    order = np.lexsort([-backwards.s, backwards.j, backwards.i])
    assert_same_bits(backwards.t[order], forwards.t)
    early, late = np.sort([forwards.s, backwards.s[order]], axis=0)
    is_exact = 1 - (1 - early) == early
    assert is_exact.sum() > 500
    assert_same_bits(late[is_exact], 1 - early[is_exact])


@pytest.mark.parametrize("scale", [2.0**-1060, 2.0**-520, 2.0**-199, 2.0**198, 2.0**520, 2.0**1020])
def test_any_scale(scale):
    for a, b in (LOOP, [[0, 1], [1, 3], [3, 1]]), (ARCH, [[0, 0], [3, 1]]), ([[0, 0], [3, 1]], [[1, 1], [2, 0]]):
        assert meet(np.multiply(a, scale), np.multiply(b, scale)) == meet(a, b)
        assert meet((a, [scale] * len(a)), b) == meet(a, b)


def test_a_tie_and_numbers_that_floats_do_not_hold():
    assert meet([[0, 0], [2**54, 0]], [[2**53, -1], [2**53 + 2, 1]]) == ([(0.5, 0.5, False)], [])
    assert_intersections(([[Fraction(1, 3), 0], [Fraction(1, 3), 10**400]], None), ARCH)
    assert meet(([[Fraction(1, 3), 0], [1, 1]], None), [[1 / 3, 0], [0, 0]]) == ([], [])


def test_the_limit_of_degree(each_stage, rng):
    """On this wave x = 100 s, so s and t are both the roots of y."""
    y = rng.normal(size=101)
    wave, line = np.column_stack([np.arange(101), y]), [[0, 0.01], [100, 0.01]]
    roots = curve_oracles.real_roots(curve_oracles.polynomial(y) - curve_oracles.rational(0.01))
    assert meet(wave, line) == meet(line, wave) == ([(float(s), float(s), False) for s, _ in roots if 0 < s < 1], [])


def test_a_point_on_a_curve_of_any_degree():
    assert meet(np.arange(400).reshape(200, 2), [[2, 3]]) == ([(1 / 199, 0, True)], [])


@pytest.mark.parametrize("workers", [1, 2])
def test_every_pair_is_found_once_and_in_order(rng, workers):
    starts = rng.integers(0, 40, (300, 1, 2))
    curves = [kc.Curve(start + rng.integers(0, 4, (rng.integers(2, 5), 2)), None) for start in starts]
    curves[7] = kc.Curve(*CIRCLE)
    boxes = [(each.points.min(axis=0), each.points.max(axis=0)) for each in curves]
    near = [
        (i, j)
        for i, j in combinations(range(300), 2)
        if (boxes[i][0] <= boxes[j][1]).all() and (boxes[j][0] <= boxes[i][1]).all()
    ]
    one_by_one = [(i, j, listed(kc.intersections(curves[i], curves[j]))) for i, j in near]
    for found, offset in (
        (kc.intersections(curves, workers=workers), 0),
        (kc.intersections(curves[:90], curves[90:], workers=workers), 90),
    ):
        wanted = [(i, j - offset, each) for i, j, each in one_by_one if not offset or i < offset <= j]
        assert list(zip(*found[:5], strict=True)) == [(i, j, *row) for i, j, (rows, _) in wanted for row in rows] != []
        assert list(zip(*found.overlaps, strict=True)) == [(i, j, *row) for i, j, (_, rows) in wanted for row in rows]


def test_more_crossings_than_one_call_of_the_kernel_holds(no_algebra):
    across = np.array([[[-1, k], [200, k]] for k in range(150)])
    found = kc.intersections(kc.Curve(across), kc.Curve(across[..., ::-1]))
    assert list(zip(found.i, found.j, strict=True)) == list(product(range(150), repeat=2))
    assert_same_bits(found.s, (found.j + 1) / 201)


def test_empty_input_types_and_pickles():
    arch = kc.Curve(ARCH)
    for found in (
        kc.intersections([]),
        kc.intersections(arch),
        kc.intersections(arch, arch[None][:0]),
        kc.intersections([], arch),
    ):
        assert [field.size for field in (*found[:5], *found.overlaps)] == [0] * 9
    found = kc.intersections(iter([arch, arch]), kc.Curve(np.float32([ARCH, [[0, 0], [1, 0], [2, 0]]])))
    assert [field.dtype for field in found[:5]] == [np.intp, np.intp, np.float64, np.float64, np.bool]
    assert b"kcasteljau." not in pickle.dumps(found)
    assert repr(pickle.loads(pickle.dumps(found))) == repr(found)


LINE, HIGH = kc.Curve([0, 1j]), kc.Curve(np.ones((12, 2)))


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (([LINE, kc.Curve(np.eye(3))],), ValueError, r"a\[1\] is not planar: it has 3"),
        ((LINE, kc.Curve([[0], [1]])), ValueError, r"b\[0\] is not planar"),
        (([HIGH, LINE, HIGH],), ValueError, r"a\[0\] has degree 11 and a\[2\] has degree 11, .* limit of 100"),
        (([LINE, HIGH], HIGH[None]), ValueError, r"a\[1\] has degree 11 and b\[0\] has degree 11"),
        ((LINE[None, None],), ValueError, r"1-D batch, got a batch of shape \(1, 1\)"),
        (([LINE, LINE[None]],), ValueError, r"a\[1\] must be a single curve"),
        ((ARCH, LINE), TypeError, r"a\[0\] must be a Curve, got a list"),
        ((LINE, 3), TypeError, "b must be a Curve or a list"),
    ],
)
def test_bad_input(arguments, error, message):
    with pytest.raises(error, match=message):
        kc.intersections(*arguments)
