"""Calculus on a cubic with 1,000 uneven pieces, and the same spline inside a user's compiled loop."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numba
import numpy as np
from numba import njit, prange
from scipy.interpolate import CubicSpline

import kcasteljau as kc

from .work import Comparison, S, Work, many, rng

_ENDS = np.append(0, np.cumsum(rng.uniform(0.1, 1.9, 1000)))
PEER = CubicSpline(_ENDS / _ENDS[-1], rng.normal(size=1001))


def _calculus() -> Iterator[Comparison]:
    for name in "antiderivative", "derivative":
        ours = Work(lambda name=name: getattr(kc.Spline.from_scipy(PEER), name)()(S, workers=1), S.size)  # type: ignore[misc]
        peer = Work(lambda name=name: getattr(PEER, name)()(S), S.size)  # type: ignore[misc]
        yield Comparison(f"{name}()(x), making included: against PPoly", ours, peer, 4)
    spline, F = kc.Spline.from_scipy(PEER), PEER.antiderivative()
    for name, b in ("any", S[::-1].copy()), ("short", S + 1e-9):
        calls = Work(partial(spline.integrate, S, b, workers=1), S.size), Work(lambda b=b: F(b) - F(S), S.size)  # type: ignore[misc]
        yield Comparison(f"integrate, {name} intervals: against F(b) - F(a)", *calls, 2)
    calls = many(partial(spline.integrate, 0.2, 0.7)), many(partial(PEER.integrate, 0.2, 0.7))
    yield Comparison("one integrate: against PPoly.integrate", *calls, 1)


def _loop(spline: Any, x: Any, out: Any) -> None:
    for i in prange(x.size):
        out[i] = kc.jit.evaluate(spline, x[i])


@njit
def _plain_loop(breaks: Any, c: Any, x: Any, out: Any) -> None:
    for i in range(x.size):
        j = min(max(np.searchsorted(breaks, x[i], "right") - 1, 0), breaks.size - 2)
        t = x[i] - breaks[j]
        out[i] = ((c[0, j] * t + c[1, j]) * t + c[2, j]) * t + c[3, j]


def _compiled() -> Iterator[Comparison]:
    spline, out, threaded = kc.Spline.from_scipy(PEER), np.empty_like(S), njit(parallel=True)(_loop)
    calls = partial(njit(_loop), spline, S, out), partial(_plain_loop, PEER.x, PEER.c, S, out)
    yield Comparison(
        "jit.evaluate of a spline: against a plain loop", Work(calls[0], S.size), Work(calls[1], S.size), 1
    )
    binary, knots = kc.Spline.from_scipy(CubicSpline(PEER.x, rng.integers(0, 2, 1001))), rng.choice(PEER.x, S.size)

    def on_threads(count: int) -> None:
        before = numba.get_num_threads()
        numba.set_num_threads(count)
        threaded(binary, knots, out)
        numba.set_num_threads(before)

    two, one = (Work(partial(on_threads, count), S.size) for count in (2, 1))
    yield Comparison("jit.evaluate at the knots, in prange on two threads: against one", two, one, 1.7)


GROUPS = _calculus, _compiled
