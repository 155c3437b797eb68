"""The second stage for a spline's values: de Boor's triangle in balls, whose bound shrinks where the terms do."""

from ..._arithmetic.balls import ball_at, ball_of, reciprocal, round_ball
from ..._arithmetic.leibniz import divide_series
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._simd.grid import free, heap_grid
from ..._simd.lanes import zero_lanes
from ..._simd.memory import load, store
from ..._simd.process import release_gil, restore_gil
from ..._simd.views import Floats2, Indices1, Out2
from . import Spline
from .taylor import MOVED, PLAIN, WEIGHTED, differentiated, load_ends, move_to, new_work, taylor


@kernel
def spline_in_balls(spline: Spline, nu: int, sign: float, pieces: Indices1, x: Floats2, out: Out2) -> int:
    """Round `sign` times the `nu`-th derivative at each x, which is two words, on its piece.

    If `coeffs` has a component more than `out`, that is the weights. Otherwise nu <= k.
    """
    coeffs, k = spline[3:]
    zero, components = zero_lanes(x, WIDTH), out.shape[1]
    is_rational, last = coeffs.shape[1] > components, min(nu, k)
    work, A, W = new_work(zero, k), heap_grid(zero, nu + 1, 3), heap_grid(zero, last + 1, 3)
    gil = release_gil(50 * k * k * pieces.shape[0] * components)
    for start in range(0, pieces.shape[0], WIDTH):
        origin, over_weight = load_ends(work, spline, pieces, start)[0], ball_of(zero)
        move_to(work, spline, origin, (load(x, start, (0,), zero), load(x, start, (1,), zero), zero))
        if is_rational:
            taylor(W, work, spline, components, (0, last), PLAIN)
            over_weight = reciprocal(ball_at(W, 0))
        for component in range(components):
            weighting = (MOVED if nu else WEIGHTED) if is_rational else PLAIN
            taylor(A, work, spline, component, (0 if is_rational else nu, last), weighting)
            value = divide_series(A, W, last + 1, nu, over_weight) if is_rational else ball_at(A, nu)
            store(out, start, (component,), round_ball(differentiated(value, 0, nu, sign), out.is_single))
    restore_gil(gil)
    free((*work, A, W))
    return 0
