"""Check every operation but `evaluate` in Bernstein's basis against the tests' oracles, for so many seconds."""

import argparse
import time
from collections import Counter

import numpy as np

import kcasteljau as kc
from kcasteljau._compiler.budget import BUDGET

from .curves import test_bounds, test_nearest, test_rational_curves
from .curves import test_split as test_segments
from .intersections import test_intersections, test_self_intersections
from .measures import test_frames, test_lengths
from .oracles import intersections as intersection_oracles
from .oracles import people
from .oracles import splines as spline_oracles
from .oracles.polynomials import assert_same_bits, full_points
from .oracles.surfaces import Surface
from .polynomials import test_series
from .roots import test_batches as test_root_batches
from .splines import test_curves as test_spline_curves
from .splines import test_evaluate as test_spline_values
from .splines import test_roots as test_spline_roots
from .surfaces import test_evaluate as test_surfaces


def numbers(rng, *shape):
    """Floats, a few values again and again, or one of the kinds that people make."""
    if rng.random() < 0.5:
        return rng.normal(size=shape) if rng.random() < 0.6 else rng.choice(rng.normal(size=3), shape)
    return rng.choice([*people.KINDS.values()])(rng, shape if len(shape) == 3 else (1, *shape)).reshape(shape)


def parameters(rng, count):
    return full_points(rng, count) if rng.random() < 0.6 else rng.choice([0, 0.1, 0.25, 0.3, 1 / 3, 0.5, 1], count)


def weights(rng, *shape):
    return [None, rng.uniform(0.2, 5, shape), rng.integers(1, 4, shape)][rng.integers(3)]


def roots(rng):
    test_root_batches.assert_lists(numbers(rng, 40, rng.integers(2, 7), 1)[..., 0], numbers(rng, 40))
    return 40


def bounds(rng):
    length = rng.integers(2, 6)
    test_bounds.assert_bounds(numbers(rng, 20, length, 2), weights(rng, 20, length))
    return 20


def segments(rng):
    length = rng.integers(2, 6)
    test_segments.assert_batch(
        numbers(rng, 20, length, 2), weights(rng, 20, length), parameters(rng, 20), parameters(rng, 20)
    )
    return 20


def rational_points(rng):
    length = rng.integers(2, 7)
    test_rational_curves.assert_points(
        numbers(rng, length, 2), abs(numbers(rng, length)) + 0.5, parameters(rng, 300), rng.choice([0, 0, 1, 2])
    )
    return 300


def splines(rng):
    k = rng.integers(6)
    knots = np.cumsum(rng.choice([[0, 1, 1, 2], [1e-13, 0.3, 0.7, 1.1]][rng.integers(2)], 2 * k + 12)) + np.arange(
        2 * k + 12
    ) // (k + 1)
    x, extrapolate = knots[-1] * (1.25 * parameters(rng, 200) - 0.125), [True, False, "periodic"][rng.integers(3)]
    arguments, x = (knots, numbers(rng, k + 11), k, weights(rng, k + 11)), np.append(x, np.tile(knots, 3))
    test_spline_values.assert_values(*arguments, x, rng.choice([0, 0, 1, 2]), extrapolate)
    spline, oracle, y = kc.Spline(*arguments), spline_oracles.b_spline(*arguments), rng.choice([0, *arguments[1]])
    assert test_spline_roots.pairs(spline, y) == oracle.roots(y)
    test_spline_curves.assert_curves(spline, oracle, k)
    return x.size


def pair(rng):
    """Apart, or joined, or one ending on the other, or one a part or a near copy of the other."""
    m, n = rng.integers(2, 5, 2)
    a, b = np.split(numbers(rng, m + n, 2), [m])
    first, second = kc.Curve(a, weights(rng, m)), weights(rng, n)
    match rng.integers(12):
        case 0 | 1:
            b[0] = a[-1]
        case 2:
            b[0], b[1] = a[-1], 2 * a[-1] - a[-2]
        case 3 | 4:
            b[0] = first(parameters(rng, 1)[0])
        case 5:
            part = first.segment(*parameters(rng, 2))
            b, second = part.points, part.weights
        case 6:
            b, second = a + rng.normal(size=a.shape) * 2.0 ** rng.integers(-50, -5), first.weights
    return [(a.tolist(), first.weights), (b.tolist(), second)][:: rng.choice([1, -1])]


def intersections(rng):
    for _ in range(10):
        a, b = pair(rng)
        assert test_intersections.meet(a, b) == intersection_oracles.solve(a, b), (a, b)
    return 10


def nearest(rng):
    length = rng.integers(2, 5)
    test_nearest.assert_nearest(numbers(rng, length, 2), weights(rng, length), numbers(rng, 20, 2))
    return 20


def series(rng):
    basis, x = test_series.BASES[rng.integers(len(test_series.BASES))], 2 * parameters(rng, 200) - 1
    test_series.assert_series(
        basis, numbers(rng, rng.integers(1, 40)), x * rng.choice([1, 1, 7]), rng.choice([0, 0, 2])
    )
    return 200


def lengths(rng):
    length = rng.integers(2, 6)
    test_lengths.assert_curve(numbers(rng, length, 2), weights(rng, length), parameters(rng, 4), parameters(rng, 4))
    return 4


def frames(rng):
    length = rng.integers(2, 6)
    test_frames.assert_curve(numbers(rng, length, rng.integers(2, 4)), weights(rng, length), parameters(rng, 100))
    return 100


def loops(rng):
    for length in rng.choice([3, 4, 4, 4, 5, 6], 5):
        test_self_intersections.assert_loops(numbers(rng, length, 2), weights(rng, length))
    return 5


def surfaces(rng):
    degrees = rng.choice([1, 2, 3, 3], 2).tolist()
    knots = [np.pad(np.cumsum(rng.choice([1, 1, 0.3, 1e-9], 3)), k, "edge") for k in degrees]
    shape, nu = [k + 2 for k in degrees], [(0, 0), (0, 0), (1, 0), (1, 1), (0, 2)][rng.integers(5)]
    x, y = (np.append(t[0] + (t[-1] - t[0]) * (1.125 * parameters(rng, 12)), t[-4:]) for t in knots)
    arguments = knots, numbers(rng, *shape, 1), degrees, weights(rng, *shape)
    test_surfaces.assert_values(*arguments, [x[:, None], y] if rng.random() < 0.5 else np.meshgrid(x, y), nu)
    return 256


def patches(rng):
    shape = rng.choice([2, 3, 4, 4], 2)
    arguments, x = (numbers(rng, *shape, 2), weights(rng, *shape)), (parameters(rng, 200), parameters(rng, 200))
    assert_same_bits(kc.Patch(*arguments)(*x), Surface.of_patch(*arguments)(*x))
    return 200


KINDS = (
    surfaces,
    patches,
    lengths,
    frames,
    loops,
    series,
    roots,
    bounds,
    segments,
    rational_points,
    splines,
    intersections,
    nearest,
)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seconds", type=float)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", nargs="+", choices=[kind.__name__ for kind in KINDS])
    arguments = parser.parse_args()
    kinds = [kind for kind in KINDS if not arguments.only or kind.__name__ in arguments.only]
    BUDGET.compile_ns = 0
    checked, end, turn = Counter(), time.monotonic() + arguments.seconds, 0
    while time.monotonic() < end or turn < len(kinds):
        kind = kinds[turn % len(kinds)]
        try:
            checked[kind.__name__] += kind(np.random.default_rng([arguments.seed, turn]))
        except AssertionError as error:
            error.add_note(f"from {kind.__name__}(np.random.default_rng([{arguments.seed}, {turn}]))")
            raise
        turn += 1
    print("all right:", dict(checked))


if __name__ == "__main__":
    main()
