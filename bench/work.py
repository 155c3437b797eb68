"""What every comparison is made of."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import kcasteljau as kc

PAPER = np.array(kc.from_roots([1, *[Fraction(3, 4)] * 7]), np.float64)

rng = np.random.default_rng(0)
S = rng.random(10**6) / 1.000001  # The division fills the mantissas.
COEFFS = {n: rng.normal(size=n + 1) for n in (3, 8, 20, 200)}

evaluate = partial(kc.evaluate, workers=1)
k_fold = partial(kc.comp_de_casteljau_k, workers=1)


class Work(NamedTuple):
    call: Callable[[], Any]
    units: float = 1
    """What the time is divided by: usually the points."""


class Comparison(NamedTuple):
    name: str
    """If it goes on with ": time ", the ratio shown is our time over the peer's. Otherwise it is the reverse."""
    ours: Work
    peer: Work
    at_least: float | None = None
    """A target for the peer's time over ours."""
    at_most: float | None = None
    """A target for our time over the peer's."""
    note: str = ""


def on(function: Callable[..., object], coeffs: Any, s: Any, *more: object, **keywords: object) -> Work:
    return Work(partial(function, coeffs, s, *more, **keywords), s.size)


def many(call: Callable[[], object]) -> Work:
    """For a call that is too short to time alone."""
    return Work(lambda: [call() for _ in range(200)], 200)
