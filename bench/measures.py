"""Lengths, tangents, curvature and loops of planar cubics."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import bezier
import kurbopy
import numpy as np

import kcasteljau as kc

from .work import Comparison, S, Work, rng

COUNT = 100_000


def _kurbo(points: Any) -> Any:
    return kurbopy.CubicBez(*(kurbopy.Point(*point) for point in points.tolist()))


def _lengths() -> Iterator[Comparison]:
    points = rng.normal(size=(COUNT, 4, 2))
    ours = Work(partial(kc.Curve(points).length, workers=1), COUNT)
    peers, kurbo = [bezier.Curve(each.T, 3) for each in points[:2000]], [*map(_kurbo, points[:10_000])]
    yield Comparison(
        "lengths of 100,000 cubics: against bezier", ours, Work(lambda: [p.length for p in peers], 2000), 8
    )
    peer = Work(lambda: [each.arclen(1e-12) for each in kurbo], len(kurbo))
    yield Comparison("lengths of 100,000 cubics: against kurbopy at 1e-12", ours, peer)
    curve = kc.Curve(points[0])
    d = curve.length() * S[:COUNT]
    peer = Work(lambda: [kurbo[0].inv_arclen(each, 1e-12) for each in d[:5000].tolist()], 5000)
    ours = Work(partial(curve.parameter_at_length, d, workers=1), COUNT)
    yield Comparison("100,000 distances on one cubic: against kurbopy at 1e-12", ours, peer, 5)
    for n, weights in (20, None), (10, rng.uniform(0.5, 2, (100, 11))):
        calls = Work(partial(kc.Curve(rng.normal(size=(100, n + 1, 2)), weights).length, workers=1), 100)
        name = f"a length at degree {n}{', with weights' * (weights is not None)}: time over a cubic's"
        yield Comparison(name, calls, Work(partial(kc.Curve(points[:1000]).length, workers=1), 1000))


def _frames() -> Iterator[Comparison]:
    curve = kc.Curve(rng.normal(size=(4, 2)))

    def tangent() -> Any:
        velocity = curve(S, 1, workers=1)
        return velocity / np.linalg.norm(velocity, axis=-1, keepdims=True)

    def curvature() -> Any:
        (dx, dy), (ddx, ddy) = curve(S, 1, workers=1).T, curve(S, 2, workers=1).T
        return (dx * ddy - dy * ddx) / (dx * dx + dy * dy) ** 1.5

    for peer in tangent, curvature:
        ours = Work(partial(getattr(curve, peer.__name__), S, workers=1), S.size)
        yield Comparison(f"{peer.__name__} at a million points: against NumPy's formula", ours, Work(peer, S.size), 1)


def _loops() -> Iterator[Comparison]:
    a, b, curves = (kc.Curve(rng.normal(size=(count, 4, 2))) for count in (200, 200, 40_000))
    ours, peer = partial(kc.self_intersections, curves, workers=1), partial(kc.intersections, a, b, workers=1)
    yield Comparison("self_intersections of a cubic: against a pair", Work(ours, 40_000), Work(peer, 40_000), 1)


GROUPS = _lengths, _frames, _loops
