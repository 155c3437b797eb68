"""A large call is done in parts, to cap its memory. With small caps, small calls must give the bits of the whole."""

import numpy as np
import pytest

import kcasteljau as kc
from kcasteljau._arrays import several
from kcasteljau._engine import run
from kcasteljau._intersections import intersections
from kcasteljau._splines import roots

from ..oracles.polynomials import assert_same_bits

KNOTS = np.r_[0, 0, np.linspace(0, 1, 5), 1, 1]


def curves(rng, batch):
    return kc.Curve(rng.normal(size=(*batch, 4, 2)))


def table(rng, variables):
    return kc.NdSpline([KNOTS] * variables, rng.normal(size=[6] * variables), 2)


def spline(rng):
    return kc.Spline(KNOTS, rng.normal(size=(6, 2)), 2)


CALLS = {
    "segment": lambda rng, batch, a, b: curves(rng, batch).segment(a, b).points,
    "length": lambda rng, batch, a, b: curves(rng, batch).length(a, b),
    "parameter_at_length": lambda rng, batch, a, b: curves(rng, batch).parameter_at_length(a * b / 8),
    "tangent": lambda rng, batch, a, b: curves(rng, batch).tangent(a * b),
    "patch": lambda rng, batch, a, b: kc.Patch(rng.normal(size=(*batch, 3, 4, 2)))(a, b),
    "patch into float32": lambda rng, batch, a, b: kc.Patch(rng.normal(size=(*batch, 3, 4, 1)))(
        a, b, out=np.empty((*np.broadcast_shapes(batch, a.shape, b.shape), 1), np.float32)
    ),
    "integrate": lambda rng, batch, a, b: spline(rng).integrate(a, b),
    "a spline's length": lambda rng, batch, a, b: spline(rng).length(a, b),
    "a spline's roots": lambda rng, batch, a, b: kc.Spline(KNOTS, rng.normal(size=6), 2).roots(a - b).values,
    "table": lambda rng, batch, a, b: table(rng, 2)(a, b),
    "table in three variables": lambda rng, batch, a, b: table(rng, 3)(a, b, b[::-1]),
    "table in four variables": lambda rng, batch, a, b: table(rng, 4)(a, b, 1 - a, 1 - b),
    "self_intersections": lambda rng, batch, a, b: kc.self_intersections(curves(rng, (a.size + b.size,))).s,
}


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize(
    ("batch", "first", "second"),
    [
        ((37,), (37,), (37,)),
        ((), (37,), (37,)),
        ((5, 1), (37,), (1,)),
        ((37,), (18, 1), (37,)),
        ((18, 1), (18, 1), (37,)),
    ],
)
def test_parts_give_the_bits_of_the_whole(monkeypatch, rng, name, batch, first, second):
    a, b = rng.random(first), rng.random(second)
    whole = CALLS[name](np.random.default_rng(1), batch, a, b)
    monkeypatch.setattr(run, "_MAX_STACKED", 7)
    monkeypatch.setattr(run, "_MAX_NUMBERS", 64)
    monkeypatch.setattr(several, "_MAX_BUFFER", 30)
    monkeypatch.setattr(roots, "_PAIR_NUMBERS", 45)
    monkeypatch.setattr(intersections, "_SOME", 5)
    assert_same_bits(CALLS[name](np.random.default_rng(1), batch, a, b), whole)
