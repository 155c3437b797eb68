"""Draw a NURBS torus, shaded by its normals. It needs matplotlib."""

import sys
from pathlib import Path

import numpy as np
from matplotlib import pyplot

import kcasteljau as kc

# A circle from four arcs, whose corners have the weight of sqrt(1/2).
square = np.array([1, 1 + 1j, 1j, -1 + 1j, -1, -1 - 1j, -1j, 1 - 1j, 1])
knots, weights = np.repeat(np.arange(5), [3, 2, 2, 2, 3]), np.resize([1, 0.5**0.5], 9)
around = square[:, None] * (3 + square.real)
points = np.stack(np.broadcast_arrays(around.real, around.imag, square.imag), -1)
torus = kc.NdSpline([knots, knots], points, 2, np.outer(weights, weights))

u, v = np.linspace(0, 4, 97)[:, None], np.linspace(0, 4, 49)
x, y, z = np.moveaxis(torus(u, v), -1, 0)
normals = np.cross(torus(u, v, nu=(1, 0)), torus(u, v, nu=(0, 1)))
normals /= np.linalg.norm(normals, axis=-1, keepdims=True)
print(f"{x.size} points, all within {np.abs(np.hypot(np.hypot(x, y) - 3, z) - 1).max():.0e} of the torus")

figure, ax = pyplot.subplots(subplot_kw={"projection": "3d"}, layout="constrained")
ax.plot_surface(x, y, z, facecolors=(1 + normals) / 2, shade=False, rstride=1, cstride=1)  # type: ignore[attr-defined]
ax.set(aspect="equal", zticks=[-1, 1])
picture = Path(sys.argv[1] if len(sys.argv) > 1 else "figures", "torus.png")
picture.parent.mkdir(exist_ok=True)
figure.savefig(picture, dpi=120)
print(f"wrote {picture}")
