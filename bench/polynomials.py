"""Polynomials at many points."""

import threading
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any

import bezier
import numpy as np
from numba import njit
from scipy.interpolate import BPoly

import kcasteljau as kc

from . import native
from .work import COEFFS, PAPER, Comparison, S, Work, evaluate, k_fold, many, on, rng

OPERATIONS_PER_NODE = {2: 18, 3: 59, 4: 130}


def _paper() -> Iterator[Comparison]:
    peak = partial(native.peak, 500_000)
    for K, operations in OPERATIONS_PER_NODE.items():
        for n in 3, 8, 20:
            b, s = COEFFS[n], S[: 2**25 // (n * n * K * K)]
            ours, name = on(k_fold, b, s, K), f"K={K}, degree {n}"
            # At -O3 gcc vectorises along the rows of the triangle, so only the second build is really scalar.
            for peer, flags in ("C", ()), ("C, not vectorised", ("-fno-tree-vectorize",)):
                in_c = on(partial(native.evaluate, "scalar.c"), b, s, K, *flags)
                assert np.array_equal(ours.call(), in_c.call())
                yield Comparison(f"{name}: against {peer}", ours, in_c, 5.5 if flags and K == 2 and n >= 8 else None)
            at_peak = Work(peak, peak() / (operations * n * (n + 1) / 2))
            yield Comparison(f"{name}: share of peak", ours, at_peak, 0.7 if n >= 8 else None)
            if native.HAS_QD and K != 3 and n == 8:
                yield Comparison(f"{name}: against QD", ours, on(partial(native.evaluate, "qd.cpp"), b, s, K))


@njit
def _horner(a: Any, x: Any) -> Any:
    out = np.empty_like(x)
    for i in range(x.size):
        value = 0.0
        for k in range(a.size - 1, -1, -1):
            value = value * x[i] + a[k]
        out[i] = value
    return out


def _libraries() -> Iterator[Comparison]:
    for n in 3, 8, 20:
        b, name = COEFFS[n], f"evaluate, degree {n}"
        ours = on(evaluate, b, S)
        yield Comparison(f"{name}: against np.polyval", ours, on(np.polyval, b, S), 2.5 if n == 3 else 3)
        yield Comparison(
            f"{name}: against bezier", ours, on(bezier.Curve.evaluate_multi, bezier.Curve(b[None], n), S), 5
        )
        yield Comparison(f"{name}: against a plain Horner loop", ours, on(_horner, b, S))
        yield Comparison(f"{name}: against BPoly", ours, on(BPoly.__call__, BPoly(b[:, None], [0, 1]), S[:50_000]), 8)
    for K in 1, 2, 4:
        ours = on(kc.horner, COEFFS[8], S, K, workers=1)
        yield Comparison(f"horner, K={K}, degree 8: against np.polyval", ours, on(np.polyval, COEFFS[8], S))

    scalar, peer = partial(kc.evaluate, COEFFS[8], 0.3), partial(BPoly(COEFFS[8][:, None], [0, 1]), 0.3)
    yield Comparison("one scalar evaluate: against BPoly", many(scalar), many(peer), 1)
    for n in 3, 8, 20:
        exact = kc.from_roots((np.arange(n) + rng.uniform(0.2, 0.8, n)) / n)
        simple = np.array(exact, float)
        assert kc.roots(simple).values.size == n
        calls = many(partial(kc.roots, simple)), many(partial(np.roots, np.poly(kc.roots(simple).values)))
        yield Comparison(f"roots, {n} simple ones: time over np.roots", *calls, at_most=5)


def _hard_points() -> Iterator[Comparison]:
    grid, cubic = np.linspace(0, 1, 2**19 + 1), np.array([3.0, -1, 4, 2])
    s = S[: grid.size]
    full_root = np.array(kc.from_roots([0.3] * 3 + [Fraction(1, 3)] * 5))
    for name, b, points in [
        ("integer cubic on a grid", cubic, grid),
        ("straight line, a third ties", np.arange(4.0), s),
        ("zero polynomial", np.zeros(9), s),
        ("all at the root 0.75", PAPER, np.full(s.size, 0.75)),
        ("all at the root 0.3", full_root, np.full(s.size, 0.3)),
    ]:
        ordinary = on(evaluate, COEFFS[b.size - 1], s)
        yield Comparison(f"{name}: time over ordinary points", on(evaluate, b, points), ordinary, at_most=10)
    near = 0.75 + (2 * S - 1) * 1e-5
    yield Comparison("evaluate on 3/4 +- 1e-5: against K=4", on(evaluate, PAPER, near), on(k_fold, PAPER, near, 4), 2)


def _hard_batches() -> Iterator[Comparison]:
    """Each polynomial is (s - root)^n. Rounding its coefficients leaves a condition of about 1e17 at the root."""
    s = S[:100_000]
    for n in 3, 8, 20:
        ordinary, j = on(evaluate, rng.normal(size=(s.size, n + 1)), s), np.arange(n + 1)
        floats, quarters = rng.uniform(0.2, 0.8, s.size), rng.integers(1, 4, s.size) / 4
        for name, roots, points in [
            ("1e17", floats, floats),
            *((f"1e{power}", quarters, quarters + (1 + s) / 4 * 10 ** (-power / n)) for power in (25, 40)),
        ]:
            ours = on(evaluate, (-roots[:, None]) ** (n - j) * (1 - roots[:, None]) ** j, points)
            yield Comparison(f"a batch of degree {n}, condition {name}: time over ordinary", ours, ordinary, at_most=20)


def _scaling() -> Iterator[Comparison]:
    s, batch = S[:200_000], rng.normal(size=(200_000, 9))
    for name, f, limit in ("K=3", partial(k_fold, K=3), 1.5), ("evaluate", evaluate, 3):
        yield Comparison(
            f"{name}, 200,000 polynomials: time over one", on(f, batch, s), on(f, COEFFS[8], s), at_most=limit
        )
    high, low = on(evaluate, COEFFS[200], s), on(evaluate, COEFFS[20], s)
    yield Comparison("evaluate, degree 200: time over degree 20", high, low, at_most=20)
    for dim in 2, 3:
        curve = Work(partial(kc.Curve(rng.normal(size=(4, dim))), S, workers=1), dim * S.size)
        yield Comparison(f"cubic Curve in {dim}-D: time per coordinate", curve, on(evaluate, COEFFS[3], S), at_most=1)


def _side_by_side(call: Callable[[], object]) -> None:
    helper = threading.Thread(target=call)
    helper.start()
    call()
    helper.join()


def _threads() -> Iterator[Comparison]:
    both, one = partial(_side_by_side, partial(native.peak, 10**6)), partial(native.peak, 2 * 10**6)
    yield Comparison("this machine's peak: two threads against one", Work(both), Work(one))
    twice = np.tile(S, 2)
    for name, f, s, target in [
        ("K=3, 2e6 points", partial(k_fold, K=3), twice, 1.8),
        ("evaluate, 1e6 points", evaluate, S, 1.8),
        ("evaluate, 1e7 points", evaluate, np.tile(S, 10), 1.8),
        # The last is just large enough to get a second thread.
        *((f"evaluate, {count:,} points", evaluate, S[:count], None) for count in (1000, 100_000, 320_000)),
    ]:
        yield Comparison(
            f"{name}: two threads against one", on(f, COEFFS[8], s, workers=2), on(f, COEFFS[8], s, workers=1), target
        )


GROUPS = _paper, _libraries, _hard_points, _hard_batches, _scaling, _threads
