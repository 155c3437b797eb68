"""Newton's method in s and t, and a ball around the solution that it finds.

The equation is G = N_a(s) D_b(t) - N_b(t) D_a(s) = 0, for both coordinates, with N and D as for one rational curve.
"""

import math
from typing import Any

from ..._arithmetic.balls import Ball, ball_at, ball_of, cut, difference, minus, put_ball, times
from ..._arithmetic.rounding import TINY, U
from ..._compiler.decorators import inline, subroutine
from ..._simd.grid import reshaped
from .predicates import Polygon, extent

MARGIN = 2.0**-20
"""How far outside [0, 1] a solution is still enclosed."""

Row = tuple[tuple[float, float], ...]
"""A value and its derivatives in s and t, each with a bound on its error."""


@subroutine
def _plain(curve: Polygon, s: float, row: Any) -> tuple[float, float, float, float]:
    """x, y and their derivatives, with no bound."""
    grid, n = curve
    for j in range(n + 1):
        w = grid[j, 2]
        row[j, 0], row[j, 1], row[j, 2] = (grid[j, 0] - grid[0, 0]) * w, (grid[j, 1] - grid[0, 1]) * w, w
    for k in range(n, 1, -1):
        for place in range(3 * k):
            row[place] = row[place] + s * (row[place + 3] - row[place])
    dx, dy, dw = row[3] - row[0], row[4] - row[1], row[5] - row[2]
    inverse = 1.0 / (row[2] + s * dw)
    x, y = (row[0] + s * dx) * inverse, (row[1] + s * dy) * inverse
    return x, y, n * (dx - x * dw) * inverse, n * (dy - y * dw) * inverse


@subroutine
def guess_crossing(a: Polygon, b: Polygon, s: float, t: float, row: Any) -> tuple[float, float]:
    """NaN unless it settles down near the unit square. Nothing relies on it."""
    for _ in range(10):
        (ax, ay, adx, ady), (bx, by, bdx, bdy) = _plain(a, s, row), _plain(b, t, row)
        x, y = (b[0][0, 0] - a[0][0, 0]) + (bx - ax), (b[0][0, 1] - a[0][0, 1]) + (by - ay)
        inverse = 1.0 / (adx * bdy - ady * bdx)
        ds, dt = (x * bdy - y * bdx) * inverse, (x * ady - y * adx) * inverse
        s, t = s + ds, t + dt
        if abs(ds) + abs(dt) < 1e-9:
            return (s, t) if max(abs(s - 0.5), abs(t - 0.5)) < 0.5 + 0.5 * MARGIN else (math.nan, math.nan)
    return math.nan, math.nan


@subroutine
def _component(curve: Polygon, axis: int, origin: float, s: float, balls: Any) -> tuple[Ball, Ball]:
    """The value and the derivative of N less `origin` times D; for the axis 2, of D."""
    grid, n = curve
    early, (lightest, heaviest) = reshaped(balls, 3 * (n + 1), 3), extent(curve, 2)
    if axis == 2 and lightest == heaviest:
        return ball_of(lightest), ball_of(0.0)
    for j in range(n + 1):
        weight = ball_of(grid[j, 2])
        put_ball(balls, j, weight if axis == 2 else times(difference(grid[j, axis], origin), weight))
    cut(balls, early, n, difference(1.0, s), ball_of(s))
    return ball_at(balls, 0), times(minus(ball_at(balls, 1), ball_at(early, n - 1)), ball_of(float(n)))


@subroutine
def _minor(p: Ball, q: Ball, r: Ball, s: Ball) -> tuple[float, float]:
    """p q - r s as one float, and a bound on its error."""
    high, low, bound = minus(times(p, q), times(r, s))
    return high + low, bound + U * abs(high + low)


@inline
def _bend(a: Polygon, b: Polygon) -> float:
    """Bounds the remainder of G's Taylor series after its linear terms, over the square of the step."""
    span = 0.0
    for axis in range(2):
        (a_low, a_high), (b_low, b_high) = extent(a, axis), extent(b, axis)
        span = max(span, a_high - b_low, b_high - a_low)
    return 4.0 * (a[1] + b[1]) * (a[1] + b[1]) * span * extent(a, 2)[1] * extent(b, 2)[1]


@inline
def _newton_ball(first: Row, second: Row, bend: float) -> tuple[float, float, float, float]:
    """As `enclose_crossing`, from the two coordinates of G."""
    (x, xs, xt), (y, ys, yt) = first, second
    # Y, roughly the inverse of the Jacobian J, is these four numbers.
    inverse = 1.0 / (xs[0] * yt[0] - xt[0] * ys[0])
    sx, sy, tx, ty = yt[0] * inverse, -xt[0] * inverse, -ys[0] * inverse, xs[0] * inverse
    ds, dt = -(sx * x[0] + sy * y[0]), -(tx * x[0] + ty * y[0])
    norm, length = abs(sx) + abs(sy) + abs(tx) + abs(ty), abs(ds) + abs(dt)
    doubt = xs[1] + xt[1] + ys[1] + yt[1] + 4.0 * U * (abs(xs[0]) + abs(xt[0]) + abs(ys[0]) + abs(yt[0]))
    defect = abs(1.0 - (sx * xs[0] + sy * ys[0])) + abs(sx * xt[0] + sy * yt[0]) + norm * doubt
    defect += abs(1.0 - (tx * xt[0] + ty * yt[0])) + abs(tx * xs[0] + ty * ys[0])
    rest = abs(x[0] + (xs[0] * ds + xt[0] * dt)) + abs(y[0] + (ys[0] * ds + yt[0] * dt)) + x[1] + y[1] + TINY
    radius = 2.0 * norm * (rest + (doubt + 2.0 * bend * length) * length) + TINY
    reach = 0.25 / (norm * bend)
    is_valid = defect <= 0.125 and 4.0 * (length + radius) <= min(reach, MARGIN)
    return ds, dt, radius if is_valid else math.nan, reach


@subroutine
def enclose_crossing(a: Polygon, b: Polygon, s: float, t: float, balls: Any) -> tuple[float, float, float, float]:
    """ds, dt, a radius and a reach. A solution lies within the radius of (s + ds, t + dt), unless that is NaN.

    No other lies within the reach of (s, t).
    """
    (w, dw), (v, dv) = _component(a, 2, 0.0, s, balls), _component(b, 2, 0.0, t, balls)
    (p, dp), (q, dq) = _component(a, 0, a[0][0, 0], s, balls), _component(b, 0, a[0][0, 0], t, balls)
    x, xs, xt = _minor(p, v, q, w), _minor(dp, v, q, dw), _minor(p, dv, dq, w)
    (p, dp), (q, dq) = _component(a, 1, a[0][0, 1], s, balls), _component(b, 1, a[0][0, 1], t, balls)
    y, ys, yt = _minor(p, v, q, w), _minor(dp, v, q, dw), _minor(p, dv, dq, w)

    return _newton_ball((x, xs, xt), (y, ys, yt), _bend(a, b))
