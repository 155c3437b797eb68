"""Real outlines: the Twemoji pictures and the font EB Garamond, which `make art` unpacks into .art."""

import json
import re
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from fontTools.svgLib.path import parse_path
from fontTools.ttLib import TTFont

import kcasteljau as kc
from examples.font import Piece, Pieces
from kcasteljau._compiler.budget import BUDGET

from .data import best_seconds, counting_python
from .kinds import normal

ROOT = Path(__file__).parent.parent


def pictures() -> Iterator[list[Piece]]:
    """Each path of every sixth picture."""
    for path in sorted(ROOT.glob(".art/package/*.svg"))[::6]:
        for outline in re.findall(r' d="([^"]*)"', path.read_text()):
            parse_path(outline, pen := Pieces(None))
            yield pen.pieces


def glyphs() -> Iterator[list[Piece]]:
    (path,) = ROOT.glob(".art/**/EBGaramond12-Regular.otf")
    for glyph in (glyph_set := TTFont(path).getGlyphSet()).values():
        glyph.draw(pen := Pieces(glyph_set))
        yield pen.pieces


def _report(name: str, outlines: list[list[Piece]]) -> None:
    cubics = kc.Curve(np.array([piece for outline in outlines for piece in outline if len(piece) == 4], float))
    for operation in "bounds", "length":
        both = cubics, kc.Curve(normal(len(cubics), 4))
        ours, random = (best_seconds(partial(getattr(each, operation), workers=1)) for each in both)
        print(f"{name}: {operation} of {len(cubics):,} cubics, over random ones: {ours / random:.2f} (target: 3)")
    lists = [[kc.Curve(piece) for piece in outline] for outline in outlines if outline]
    for _ in range(2):
        with counting_python() as python:
            began = time.perf_counter()
            for curves in lists:
                kc.intersections(curves, workers=1)
            seconds = time.perf_counter() - began
    print(
        f"  intersections within each of {len(lists):,} outlines take {seconds:.2f} s, of which Python takes "
        f"{python[1] / seconds:.0%}, for {python[0]} pairs (target: under 20%)"
    )


def _hard_pairs() -> None:
    def call(a: Any, b: Any) -> float:
        return best_seconds(partial(kc.intersections, kc.Curve(a), kc.Curve(b)), 0.002)

    ordinary = np.mean([call(*normal(2, 4)) for _ in range(100)])
    print(f"One call on a hard pair, over the {ordinary * 1e6:.0f} µs of an ordinary one (target: 4)")
    for case in json.loads((ROOT / "tests/oracles/new-cases.json").read_text())["slow_intersections"]:
        print(f"  {case['what']:42} {call(case['a'], case['b']) / ordinary:.1f}")


if __name__ == "__main__":
    BUDGET.compile_ns = 0
    _hard_pairs()
    _report("Twemoji", list(pictures()))
    _report("EB Garamond", list(glyphs()))
