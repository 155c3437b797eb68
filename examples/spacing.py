"""Draw equal steps along a looped curve, its curvature comb and its crossing. It needs matplotlib."""

import sys
from pathlib import Path

import numpy as np
from matplotlib import pyplot

import kcasteljau as kc

curve = kc.Curve([[0, 0], [14, 9], [-6, 9], [8, 0]])
steps = curve.parameter_at_length(np.linspace(0, curve.length(), 25))
loop = kc.self_intersections(curve)
print(f"length {curve.length():.6f}, of which the loop has {curve.length(loop.s[0], loop.t[0]):.6f}")
print(f"24 steps, each {np.ptp(curve.length(steps[:-1], steps[1:])):.0e} or less from the others")

s = curve.parameter_at_length(np.linspace(0, curve.length(), 240))
feet, right = curve(s), curve.tangent(s) @ [[0, -1], [1, 0]]
tips = feet + curve.curvature(s)[:, None] * right

figure, ax = pyplot.subplots(layout="constrained")
kc.Curve(np.stack([feet, tips], 1)).plot(ax, color="tab:green", linewidth=0.6, label="curvature")
curve[None].plot(ax, color="black")
ax.plot(*curve(steps).T, "o", color="tab:blue", label="equal steps")
ax.plot(*curve(loop.s).T, "s", color="tab:red", label="crossing")
ax.set_aspect("equal")
figure.legend(loc="outside lower center", ncols=3, frameon=False)
picture = Path(sys.argv[1] if len(sys.argv) > 1 else "figures", "spacing.png")
picture.parent.mkdir(exist_ok=True)
figure.savefig(picture, dpi=120)
print(f"wrote {picture}")
