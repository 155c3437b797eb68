"""A cubic with 1,000 uneven pieces at a million points, against SciPy and splinepy."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import splinepy
from scipy.interpolate import BPoly, BSpline, CubicSpline, PPoly, make_interp_spline

import kcasteljau as kc

from .work import Comparison, S, Work, many, rng

ORDERS = {"sorted": np.sort(S), "unsorted": S}


def _uneven(pieces: int) -> Any:
    ends = np.cumsum(rng.uniform(0.1, 1.9, pieces))
    return np.append(0, ends / ends[-1])


def _at(call: Callable[..., Any], x: Any, **keywords: Any) -> Work:
    return Work(partial(call, x, **keywords), len(x))


def _compared(name: str, ours: Work, peer: Work, target: float) -> Comparison:
    return Comparison(name, ours, peer, target, note=f" ({np.mean(ours.call() == peer.call()):.0%} of it right)")


def _scipy() -> Iterator[Comparison]:
    x, y = _uneven(1000), rng.normal(size=1001)
    cubic = CubicSpline(x, y)
    for name, peer, targets in [
        ("BSpline", make_interp_spline(x, y, bc_type="natural"), (10, 10)),
        ("PPoly", cubic, (1.5, 5)),
        ("BPoly", BPoly.from_power_basis(cubic), (5, 5)),
    ]:
        spline = kc.Spline.from_scipy(peer)
        for (order, points), target in zip(ORDERS.items(), targets, strict=True):
            yield _compared(
                f"spline, {order}: against {name}", _at(spline, points, workers=1), _at(peer, points), target
            )
        yield Comparison(f"spline, a scalar: against {name}", many(partial(spline, 0.3)), many(partial(peer, 0.3)), 1)


def _nurbs() -> Iterator[Comparison]:
    knots, points, weights = np.pad(_uneven(1000), 3, "edge"), rng.normal(size=(1003, 2)), rng.uniform(0.5, 2, 1003)
    spline = kc.Spline(knots, points, 3, weights)
    peer = splinepy.NURBS(degrees=[3], knot_vectors=[knots], control_points=points, weights=weights[:, None])
    for order, x in ORDERS.items():
        calls = _at(spline, x, workers=1), _at(peer.evaluate, x[:, None], nthreads=1)
        yield _compared(f"planar NURBS, {order}: against splinepy", *calls, 5)


def _knots() -> Iterator[Comparison]:
    peer, x = BSpline(np.pad(_uneven(100_000), 3, "edge"), rng.normal(size=100_003), 3), ORDERS["sorted"]
    ours = _at(lambda points: kc.Spline.from_scipy(peer)(points, workers=1), x)
    yield _compared("100,000 pieces, with from_scipy: against BSpline", ours, _at(peer, x), 1)
    coeffs = rng.normal(size=1003)
    uneven, clustered = (
        kc.Spline(np.pad(t, 3, "edge"), coeffs, 3) for t in (_uneven(1000), np.geomspace(1e-12, 1, 1001))
    )
    for order, x in ORDERS.items():
        calls = _at(clustered, 1e-12**x, workers=1), _at(uneven, x, workers=1)
        yield Comparison(f"spline on a log scale, {order}: time over uneven knots", *calls, at_most=3)


def _derived() -> Iterator[Comparison]:
    nurbs = kc.Spline(np.pad(_uneven(1000), 3, "edge"), rng.normal(size=(1003, 2)), 3, rng.uniform(0.5, 2, 1003))
    calls = _at(nurbs, S, nu=1, workers=1), _at(nurbs, S, workers=1)
    yield Comparison("a NURBS's derivative: time over its values", *calls, at_most=4)
    for name, x in {"uneven": _uneven(9999), "whole": np.arange(1e4), "linspace": np.linspace(0, 1, 10**4)}.items():
        peer = make_interp_spline(x, rng.normal(size=10**4))
        calls = Work(kc.Spline.from_scipy(peer).curves, 1e4), Work(partial(PPoly.from_spline, peer), 1e4)
        yield Comparison(f"Spline.curves on {name} knots: against PPoly.from_spline", *calls, 1)


GROUPS = _scipy, _nurbs, _knots, _derived
