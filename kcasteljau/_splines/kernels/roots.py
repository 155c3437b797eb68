"""The Bernstein coefficients of a spline's pieces, less a level, as balls for the root kernel."""

from ..._arithmetic.balls import ball_at, ball_of, difference, minus, put_ball, sign_of, times
from ..._compiler.build import kernel
from ..._compiler.cpu import WIDTH
from ..._simd.grid import free, heap_grid
from ..._simd.lanes import zero_lanes
from ..._simd.memory import load, rolled, store
from ..._simd.process import release_gil, restore_gil
from ..._simd.views import Floats1, Indices1, Out2, Out3
from . import Spline
from .taylor import (
    PLAIN,
    WEIGHTED,
    differentiated,
    load_ends,
    move_to,
    new_work,
    next_coefficient,
    taylor,
    to_differences,
)


@kernel
def piece_bernstein_kernel(spline: Spline, nu: int, pieces: Indices1, y: Floats1, balls: Out3, signs: Out2) -> int:
    """Fill `balls[index, word, j]` for the `nu`-th derivative less y on each piece, and the signs at its two ends.

    The spline has one component. With weights, nu = 0 and it is N - y D. A sign is NaN where it is in doubt.
    """
    coeffs, k = spline[3:]
    zero, n = zero_lanes(y, WIDTH), k - nu
    work, found, W = new_work(zero, k), heap_grid(zero, k + 1, 3), heap_grid(zero, k + 1, 3)
    gil = release_gil(50 * k * k * pieces.shape[0])
    for start in range(0, pieces.shape[0], WIDTH):
        (a, b), level = load_ends(work, spline, pieces, start), ball_of(load(y, start, (), zero))
        move_to(work, spline, a, ball_of(a))
        taylor(found, work, spline, 0, (nu, k), WEIGHTED if coeffs.shape[1] > 1 else PLAIN)
        if coeffs.shape[1] > 1:
            taylor(W, work, spline, 1, (0, k), PLAIN)
        for r in range(n + 1):
            share = times(ball_at(W, r), level) if coeffs.shape[1] > 1 else ball_of(zero) if r else level
            put_ball(
                found, r, minus(differentiated(ball_at(found, r + nu), r, nu, 1.0) if nu else ball_at(found, r), share)
            )
        to_differences(found, n, difference(b, a))
        store(signs, start, (0,), sign_of(ball_at(found, 0)))
        for j in range(n + 1):
            for word in range(3):
                store(balls, start, (word, j), found[0, rolled(word)])
            next_coefficient(found, n - j)
        store(signs, start, (1,), sign_of(ball_at(found, 0)))
    restore_gil(gil)
    free((*work, found, W))
    return 0
