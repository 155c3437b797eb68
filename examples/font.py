"""Bound every outline of DejaVu Sans in a few calls, and draw a word with its boxes. It needs matplotlib."""

import sys
import time
from collections import defaultdict
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from fontTools.pens.basePen import BasePen
from fontTools.ttLib import TTFont
from matplotlib import pyplot
from matplotlib.patches import Rectangle

import kcasteljau as kc

Piece = list[tuple[float, float]]


class Pieces(BasePen):
    """Collects the control points of each line and curve that a glyph draws."""

    def __init__(self, glyphs: Any) -> None:
        super().__init__(glyphs)
        self.pieces: list[Piece] = []

    def _moveTo(self, point: tuple[float, float]) -> None:
        self.start = point

    def _add(self, *points: tuple[float, float]) -> None:
        self.pieces.append([self._getCurrentPoint(), *points])

    _lineTo = _qCurveToOne = _curveToOne = _add

    def _closePath(self) -> None:
        if self._getCurrentPoint() != self.start:
            self._add(self.start)


def outlines() -> dict[str, list[Piece]]:
    glyphs = TTFont(Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")).getGlyphSet()
    found = {}
    for name, glyph in glyphs.items():
        glyph.draw(pen := Pieces(glyphs))
        found[name] = pen.pieces
    return found


def main(picture: Path) -> None:
    glyphs = outlines()
    points, owners = defaultdict(list), defaultdict(list)
    for number, pieces in enumerate(glyphs.values()):
        for piece in pieces:
            points[len(piece)].append(piece)
            owners[len(piece)].append(number)
    batches = [(kc.Curve(points[length]), np.array(owners[length])) for length in points]

    began = time.perf_counter()
    low, high = np.full((len(glyphs), 2), np.inf), np.full((len(glyphs), 2), -np.inf)
    for curves, owner in batches:
        corners = curves.bounds()
        np.minimum.at(low, owner, corners[:, 0])
        np.maximum.at(high, owner, corners[:, 1])
    count, seconds = sum(len(curves) for curves, _ in batches), time.perf_counter() - began
    print(f"{count:,} pieces of {len(glyphs):,} glyphs, bounded in {len(batches)} calls and {seconds:.3f} s")

    figure, panels = pyplot.subplots(1, 6, sharey=True, figsize=(10, 2.6), layout="constrained")
    for ax, name in zip(panels, ["B", "eacute", "z", "ampersand", "at", "section"], strict=True):
        number = list(glyphs).index(name)
        for curves, owner in batches:
            curves[owner == number].plot(ax, color="black", linewidth=1)
        width, height = high[number] - low[number]
        ax.add_patch(Rectangle(tuple(low[number]), width, height, fill=False, color="tab:red", linewidth=0.6))
        ax.set(aspect="equal", xlim=(0, 2000))
    picture.parent.mkdir(exist_ok=True)
    figure.savefig(picture, dpi=120)
    print(f"wrote {picture}")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "figures", "font.png"))
