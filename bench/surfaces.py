"""Tables and patches at a million points."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import interpn
import numpy as np
import splinepy
from scipy.interpolate import NdBSpline, RectBivariateSpline, RegularGridInterpolator

import kcasteljau as kc

from .work import Comparison, S, Work, many, rng

fs = kc.NdSpline.from_scipy
_SOME = 200_000
"""A slow peer is timed on so many of the points."""


def _compared(name: str, f: Any, x: Any, peer: Callable[[], Any], target: float | None) -> Comparison:
    ours, theirs = f(*x), peer()
    note = f" ({np.mean(ours[: len(theirs)] == theirs):.0%} of it right)"
    count = np.broadcast(*x).size
    return Comparison(
        name, Work(partial(f, *x, workers=1), count), Work(peer, count * len(theirs) / len(ours)), target, note=note
    )


def _tables() -> Iterator[Comparison]:
    for size in 64, 2000:
        grid, values = np.cumsum(rng.uniform(0.5, 1.5, size)), rng.normal(size=(size, size))
        peer, x = RectBivariateSpline(grid, grid, values), rng.uniform(grid[0], grid[-1], (2, S.size))
        f, some, name, is_small = fs(peer), x[:, :_SOME], f"{size} x {size}", size == 64
        general = NdBSpline(peer.get_knots(), peer.get_coeffs().reshape(size, size), 3)
        yield _compared(f"bicubic, {name}: against ev", f, x, partial(peer.ev, *some), 3 * is_small)
        yield _compared(f"bicubic, {name}: against NdBSpline", f, x, partial(general, some.T.copy()), 3 * is_small)
        other = partial(interpn.interpn, [*x], [grid, grid], values, method="cubic", max_threads=1)
        yield Comparison(
            f"bicubic, {name}: against interpn", Work(partial(f, *x, workers=1), S.size), Work(other, S.size)
        )
        line = np.sort(x[0, :1000])
        yield _compared(
            f"bicubic, {name}, on a grid", f, (line[:, None], line), partial(peer, line, line), 2 * is_small
        )
        linear = RegularGridInterpolator((grid, grid), values)
        yield _compared(f"bilinear, {name}", fs(linear), x, partial(linear, some.T.copy()), 2 * is_small)
        if is_small:
            yield Comparison(
                "one point: against RectBivariateSpline", many(partial(f, 9.5, 8.3)), many(partial(peer, 9.5, 8.3)), 1
            )
            yield Comparison(
                "one point: against NdBSpline", many(partial(f, 9.5, 8.3)), many(partial(general, [9.5, 8.3])), 1
            )
            yield Comparison(
                "one point: against RegularGridInterpolator",
                many(partial(fs(linear), 9.5, 8.3)),
                many(partial(linear, [9.5, 8.3])),
                1,
            )
    peer, x = (
        NdBSpline((np.pad(np.linspace(0, 1, 22), 3, "edge"),) * 3, rng.normal(size=(24,) * 3), 3),
        rng.random((3, S.size)),
    )
    yield _compared("tricubic, 24^3: against NdBSpline", fs(peer), x, partial(peer, x[:, :_SOME].T.copy()), 3)


def _patches() -> Iterator[Comparison]:
    points, weights, x = rng.normal(size=(4, 4, 3)), rng.uniform(0.5, 2, (4, 4)), (S, S[::-1].copy())
    some, net = np.column_stack(x)[:_SOME], points.swapaxes(0, 1).reshape(-1, 3)
    for name, w, peer in [
        ("a bicubic patch", None, splinepy.Bezier([3, 3], net)),
        ("with weights", weights, splinepy.RationalBezier([3, 3], net, weights.T.reshape(-1, 1))),
    ]:
        yield _compared(
            f"{name}: against splinepy", kc.Patch(points, w), x, partial(peer.evaluate, some, nthreads=1), 5
        )


GROUPS = _tables, _patches
