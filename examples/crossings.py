"""Draw a circle and a path, and mark where they cross, touch and overlap. It needs matplotlib."""

import sys
from pathlib import Path

import numpy as np
from matplotlib import pyplot

import kcasteljau as kc

ARC, WEIGHTS = np.array([5, 5 + 5j, 5j]), [1, 1, 2]
circle = kc.Curve([ARC * 1j**quarter for quarter in range(4)], WEIGHTS)
path = [
    kc.Curve([-7 + 1j, 1 + 7j]),
    kc.Curve([1 + 7j, 5 + 10j, 9 + 4j, 2 + 1j]),
    kc.Curve([2 + 1j, -5 - 2j, 1 - 6j, 5]),
    kc.Curve([5, 5 - 2.5j, 3 - 4j], [4, 4, 5]),
    kc.Curve([3 - 4j, -1 - 9j, -7 - 8j, -3 - 2j]),
]
found = kc.intersections(circle, path)
points = circle[found.i](found.s)
shared = circle[found.overlaps.i].segment(found.overlaps.s0, found.overlaps.s1)
print(f"{np.sum(~found.tangent)} crossings, {np.sum(found.tangent)} tangencies, {len(shared)} overlap")

figure, ax = pyplot.subplots(layout="constrained")
shared.plot(ax, color="gold", linewidth=8, label="overlap")
circle.plot(ax, color="tab:blue")
for piece in path:
    piece[None].plot(ax, color="black")
ax.plot(*points[~found.tangent].T, "o", color="tab:red", label="crossing")
ax.plot(*points[found.tangent].T, "s", color="tab:green", label="tangency")
ax.set_aspect("equal")
figure.legend(loc="outside lower center", ncols=3, frameon=False)
picture = Path(sys.argv[1] if len(sys.argv) > 1 else "figures", "crossings.png")
picture.parent.mkdir(exist_ok=True)
figure.savefig(picture, dpi=120)
print(f"wrote {picture}")
