"""Batches of roots and of curves, and rational curves. No peer here is exact."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import bezier
import kurbopy
import numpy as np
import splinepy
from fontTools.misc.bezierTools import calcCubicBounds, splitCubicAtT
from scipy.interpolate import BPoly, PPoly

import kcasteljau as kc

from .work import Comparison, S, Work, many, rng

COUNT = 100_000
_LOOPED = 5000
"""A loop in Python is timed on so many of the curves."""


def _each(function: Callable[..., Any], arguments: list[Any], *more: float) -> Work:
    return Work(lambda: [function(*each, *more) for each in arguments], len(arguments))


def _tuples(points: Any) -> list[list[tuple[float, float]]]:
    return [[(x, y) for x, y in curve] for curve in points.tolist()]


def _roots() -> Iterator[Comparison]:
    for n, name in (3, "cubics"), (5, "quintics"):
        coeffs = rng.normal(size=(COUNT, n + 1))
        peer = PPoly.from_bernstein_basis(BPoly(coeffs.T, np.arange(COUNT + 1.0)))
        calls = partial(kc.roots, coeffs, workers=1), partial(peer.roots, discontinuity=False, extrapolate=False)
        yield Comparison(
            f"roots of 100,000 {name}: against PPoly.roots", Work(calls[0], COUNT), Work(calls[1], COUNT), 5
        )


def _batches() -> Iterator[Comparison]:
    for name, points in ("float", rng.normal(size=(COUNT, 4, 2))), ("integer", rng.integers(-9, 10, (COUNT, 4, 2))):
        curves, some = kc.Curve(points), _tuples(points[:_LOOPED].astype(float))
        bounds = Work(partial(curves.bounds, workers=1), COUNT)
        kurbo = [[kurbopy.CubicBez(*(kurbopy.Point(*point) for point in curve))] for curve in some]
        yield Comparison(
            f"bounds of 100,000 {name} cubics: against fontTools", bounds, _each(calcCubicBounds, some), 10
        )
        yield Comparison(
            f"bounds of 100,000 {name} cubics: against kurbopy", bounds, _each(kurbopy.CubicBez.bounding_box, kurbo)
        )
        split = Work(partial(curves.split, 0.3, workers=1), COUNT)
        yield Comparison(
            f"split of 100,000 {name} cubics: against fontTools", split, _each(splitCubicAtT, some, 0.3), 20
        )


def _single() -> Iterator[Comparison]:
    points = rng.normal(size=(200, 4, 2))
    curves, tuples = [[curve] for curve in kc.Curve(points)], _tuples(points)
    yield Comparison(
        "one bounds(): time over fontTools", _each(kc.Curve.bounds, curves), _each(calcCubicBounds, tuples), at_most=3
    )
    yield Comparison(
        "one split(): time over fontTools",
        _each(kc.Curve.split, curves, 0.3),
        _each(splitCubicAtT, tuples, 0.3),
        at_most=3,
    )


def _points() -> Iterator[Comparison]:
    curves, s = kc.Curve(rng.normal(size=(COUNT, 1, 4, 2))), np.resize(S, 16 * COUNT)
    calls = partial(curves, np.linspace(0, 1, 16), workers=1), partial(curves[0, 0], s, workers=1)
    yield Comparison(
        "100,000 cubics at 16 parameters: time over one", Work(calls[0], s.size), Work(calls[1], s.size), at_most=2
    )
    points, weights = rng.normal(size=(4, 2)), rng.uniform(0.5, 2, 4)
    peer = splinepy.RationalBezier(degrees=[3], control_points=points, weights=weights[:, None])
    ours = Work(partial(kc.Curve(points, weights), S, workers=1), S.size)
    yield Comparison(
        "a rational cubic: against splinepy", ours, Work(partial(peer.evaluate, S[:, None], nthreads=1), S.size), 5
    )


def _made() -> Iterator[Comparison]:
    curves, s, points = kc.Curve(rng.normal(size=(COUNT, 4, 2))), S[:COUNT], rng.normal(size=(4, 2))
    calls = Work(lambda: curves.derivative()(s, workers=1), COUNT), Work(partial(curves, s, 1, workers=1), COUNT)
    yield Comparison("curves.derivative()(s): time over curves(s, 1)", *calls, at_most=3)
    for name, make in ("an array", np.asfortranarray), ("a list", np.ndarray.tolist):
        ours, peer = partial(kc.Curve, make(points)), partial(bezier.Curve, make(points.T), 3)
        yield Comparison(f"Curve of {name}: against bezier.Curve", many(ours), many(peer), 1)


GROUPS = _roots, _batches, _single, _points, _made
