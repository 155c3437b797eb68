"""A tensor-product spline as kernels take it. docs/error-analysis-surfaces.md derives the bound.

`Axes` has the tables of all variables, one after another: the breaks; their buckets; each piece's first coefficient;
and the nodes. `nodes[i, 0]` is the knots i and i + 1, and `nodes[i, m]` two words of 1 / (knot i + m - knot i).

A `Plan` has a row for each variable, the offsets of a stencil's coefficients, and the mode. A *stencil* is the
coefficients that act on one point. The *outer* variables come first: they are constant along a row of results. The
stencil of the others, the *inner* ones, comes first among the offsets.

With weights, a derivative needs all lower ones. Each is a subset of its steps, and so a number below 4.
"""

import math

from ..._compiler.decorators import Array, Real, inline
from ..._simd.gathering import gather
from ..._simd.lanes import larger, like, muladd, select, smaller
from ..._simd.memory import rolled
from ..._simd.views import Floats1, Floats2, Floats3, Indices1, Indices2, doubles, sliced
from ..._splines.kernels import CONSTANT, NAN
from ..._splines.kernels.piece_search import BUCKETS_PER_PIECE, find_pieces

Axes = tuple[Floats1, Floats2, Floats1, Floats3]
Plan = tuple[Indices2, Indices1, int]
DEGREE, STRIDE, COLUMN, PIECES, BREAKS, BUCKETS, NODES, IS_BEZIER, ORDERS = range(9)
"""Of a variable: the distance between its coefficients; its place among the coordinates; where it starts in the tables,
of which the first coefficients go as the breaks do; and from `ORDERS` on, its order in each derivative."""


Place = tuple[Real, Real, Real, Real]
"""The first coefficient; the point, or NaN; the nearest one in the interval; and 0 if it is held there, or else 1."""


@inline
def stencil_size(variables: Array, start: int, stop: int) -> int:
    size = 1
    for variable in range(start, stop):
        size *= variables[rolled(variable), DEGREE] + 1
    return size


@inline
def locate(axes: Axes, variable: Array, mode: int, x: Real) -> Place:
    breaks, zero = sliced(doubles(axes[0]), variable[BREAKS], variable[PIECES] + 1), like(x, 0.0)
    end = smaller(larger(x, breaks[0]), like(x, breaks[variable[PIECES]]))
    point = select(x == x, end, x) if mode == CONSTANT else select(x == end, x, math.nan) if mode == NAN else x
    first = like(x, axes[2][variable[BREAKS]])
    if variable[PIECES] > 1:
        buckets = sliced(doubles(axes[1]), variable[BUCKETS], BUCKETS_PER_PIECE * variable[PIECES] + 1)
        first = gather(sliced(doubles(axes[2]), variable[BREAKS], 0), find_pieces(breaks, buckets, point), ())
    return first, muladd(point, 0.0, point), end, select(point == x, zero + 1.0, zero)
