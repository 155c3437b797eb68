"""Intersections against the `bezier` package, which is not exact, and nearest points."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import combinations
from typing import Any

import bezier
import numpy as np
from scipy.interpolate import BPoly, PPoly

import kcasteljau as kc
from examples.font import outlines

from .work import Comparison, Work, rng


def _peer(points: Any) -> Any:
    return bezier.Curve(np.asfortranarray(np.transpose(points), float), len(points) - 1)


def _loop(pairs: list[tuple[Any, Any]]) -> None:
    for a, b in pairs:
        # It gives up on some tangencies.
        with suppress(NotImplementedError, ValueError):
            a.intersect(b)


def _random() -> Iterator[Comparison]:
    a, b = rng.normal(size=(2, 300, 4, 2))
    peer = Work(partial(_loop, [(_peer(p), _peer(q)) for p in a[:30] for q in b[:30]]), 900)
    ours = Work(partial(kc.intersections, kc.Curve(a), kc.Curve(b), workers=1), 300 * 300)
    yield Comparison("intersections, 300 cubics with 300: against bezier", ours, peer, 10)
    pairs = [(kc.Curve(p), kc.Curve(q)) for p in a[:30] for q in b[:30]]
    yield Comparison(
        "intersections, one pair: against bezier",
        Work(lambda: [kc.intersections(*pair) for pair in pairs], 900),
        peer,
        1,
    )


def _font() -> Iterator[Comparison]:
    glyphs, touching = list(outlines().values())[::10], []
    for glyph in glyphs:
        boxes = [(np.min(piece, axis=0), np.max(piece, axis=0), _peer(piece)) for piece in glyph]
        touching += [(p[2], q[2]) for p, q in combinations(boxes, 2) if (p[0] <= q[1]).all() and (q[0] <= p[1]).all()]
    lists = [[kc.Curve(piece) for piece in glyph] for glyph in glyphs]
    ours = Work(lambda: [kc.intersections(each, workers=1) for each in lists], len(lists))
    yield Comparison(
        "every tenth glyph with itself: against bezier on touching pairs",
        ours,
        Work(partial(_loop, touching), len(lists)),
        1,
    )


def _nearest() -> Iterator[Comparison]:
    ours = Work(partial(kc.Curve(rng.normal(size=(4, 2))).nearest, rng.normal(size=(10**6, 2)), workers=1), 10**6)
    quintics = PPoly.from_bernstein_basis(BPoly(rng.normal(size=(6, 20_000)), np.arange(20_001.0)))
    peer = Work(partial(quintics.roots, discontinuity=False, extrapolate=False), 20_000)
    yield Comparison("nearest, a cubic and 1e6 points: against PPoly.roots on a quintic", ours, peer, 2)


GROUPS = _random, _font, _nearest
