"""What a call costs beyond its arithmetic: small calls, the bare ufuncs, and new processes."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from typing import Any

import bezier
import numpy as np
from numba import njit

import kcasteljau as kc

from .work import COEFFS, PAPER, Comparison, S, Work, many, on, rng


def _small_calls() -> Iterator[Comparison]:
    points = rng.normal(size=(4, 2))
    curve, peer = kc.Curve(points), bezier.Curve(points.T, 3)
    yield Comparison(
        "planar cubic, a scalar: against bezier", many(partial(curve, 0.3)), many(partial(peer.evaluate, 0.3)), 1
    )
    for count in 10, 100, 1000:
        calls = many(partial(curve, S[:count])), many(partial(peer.evaluate_multi, S[:count]))
        yield Comparison(f"planar cubic, {count:,} points: against bezier", *calls, 1)
    calls = many(partial(kc.comp_de_casteljau_k, COEFFS[8], S[:50], 3)), many(partial(np.polyval, COEFFS[8], S[:50]))
    yield Comparison("K=3, degree 8, 50 points: against np.polyval", *calls, 1)


def _ufuncs() -> Iterator[Comparison]:
    batch = rng.normal(size=(1000, 1, 9))
    for name, more in ("evaluate", ()), ("comp_de_casteljau_k", (2,)):
        for layout, coeffs, s, limit in ("1e6 points", COEFFS[8], S, 1.3), ("1,000 x 1,000", batch, S[:1000], None):
            calls = on(getattr(kc.ufuncs, name), coeffs, s, *more), on(getattr(kc, name), coeffs, s, *more, workers=1)
            yield Comparison(f"ufuncs.{name}, {layout}: time over the function", *calls, at_most=limit)


@njit
def _sum_of_values(coeffs: Any, s: Any, K: int) -> float:
    total = 0.0
    for point in s:
        total += kc.jit.comp_de_casteljau_k(coeffs, point, K) if K else kc.jit.evaluate(coeffs, point)
    return total


def _jit() -> Iterator[Comparison]:
    ours, peer = (on(_sum_of_values, COEFFS[8], S[:20_000], K) for K in (0, 2))
    yield Comparison("jit.evaluate, degree 8: against jit at K=2", ours, peer, 1)


def _process(program: str, cold: bool = False, folder: str | None = None) -> None:
    with tempfile.TemporaryDirectory() as empty:
        subprocess.run(
            [sys.executable, "-c", program],
            cwd=folder,
            env=os.environ | ({"NUMBA_CACHE_DIR": empty} if cold else {}),
            check=True,
        )


def _start_up() -> Iterator[Comparison]:
    numba = Work(partial(_process, "import numba"))
    start = f"import numpy as np, kcasteljau as kc; p = {PAPER.tolist()}; "
    small = (
        "kc.evaluate(p, np.linspace(0.7499, 0.7501, 50)); kc.roots(p); c = kc.Curve([[0, 0], [1, 2], [3, 2], [4, 0]]); "
    )
    large = start + "kc.evaluate(p, np.linspace(0.75 - 1e-5, 0.75 + 1e-5, 10**6))"
    for name, program, cold, limit in [
        ("four small calls, cold cache", start + small + "c(0.3); c.bounds()", True, 4),
        ("1e6 points, warm cache", start + "kc.evaluate(p, np.linspace(0, 0.5, 10**6))", False, 4),
        ("1e6 points at a root, cold cache", large, True, None),
    ]:
        yield Comparison(
            f"{name}: time over import numba", Work(partial(_process, program, cold)), numba, at_most=limit
        )
    for name, subject in ("coefficients", "np.ones(4)"), ("a spline", "kc.Spline(np.arange(9), np.arange(5), 3)"):
        program = start + f"import numba; numba.njit(lambda f: kc.jit.evaluate(f, 3.3))({subject})"
        for cold in True, False:
            row = f"a first jit.evaluate of {name}, {'cold' if cold else 'warm'} cache: time over import numba"
            yield Comparison(row, Work(partial(_process, program, cold)), numba)
    if other := os.environ.get("KCASTELJAU_OTHER"):
        calls = (Work(partial(_process, large, True, folder)) for folder in (None, other))
        yield Comparison(
            "1e6 points at a root, cold cache: time over the other checkout", next(calls), next(calls), at_most=0.5
        )


GROUPS = _small_calls, _ufuncs, _jit, _start_up
