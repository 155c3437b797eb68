"""De Casteljau's triangle on a grid of balls."""

from typing import Any

from .._compiler.decorators import subroutine
from .balls import Ball, ball_at, plus, put_ball, times


@subroutine
def cut(balls: Any, early: Any, n: int, r: Ball, s: Ball) -> None:
    """Cut a polynomial at s = 1 - r. The part before that goes to `early`, and the part after it replaces `balls`.

    So ball 0 is then the value at s.
    """
    for k in range(n + 1):
        this = ball_at(balls, 0)
        put_ball(early, k, this)
        for j in range(n - k):
            following = ball_at(balls, j + 1)
            put_ball(balls, j, plus(times(this, r), times(following, s)))
            this = following
