"""Series at a million points, against NumPy's own functions and a plain compiled loop."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numba import njit
from numpy.polynomial import Chebyshev, chebyshev, hermite, laguerre, legendre

import kcasteljau as kc

from .work import Comparison, S, Work, evaluate, many, rng

X = 2 * S - 1


def _compared(name: str, ours: Callable[[], Any], peer: Callable[[], Any], target: float) -> Comparison:
    right = np.asarray(ours() == peer())
    return Comparison(
        name, Work(ours, right.size), Work(peer, right.size), target, note=f" ({right.mean():.0%} of it right)"
    )


@njit
def _clenshaw(c: Any, x: Any) -> Any:
    out = np.empty_like(x)
    for i in range(x.size):
        b = later = 0.0
        for k in range(c.size - 1, 0, -1):
            b, later = c[k] + 2 * x[i] * b - later, b
        out[i] = c[0] + x[i] * b - later
    return out


def _families() -> Iterator[Comparison]:
    rows: list[tuple[str, int, Any, Any, float]] = [
        *(("chebyshev", n, X, chebyshev.chebval, 2.5) for n in (8, 32, 300)),
        ("legendre", 32, X, legendre.legval, 3),
        ("laguerre", 32, 10 * S, laguerre.lagval, 3),
        ("hermite", 32, 3 * X, hermite.hermval, 3),
    ]
    for basis, n, x, peer, target in rows:
        c = rng.normal(size=n + 1)
        yield _compared(
            f"{basis}, degree {n}: against NumPy", partial(evaluate, c, x, basis=basis), partial(peer, x, c), target
        )
    calls = partial(evaluate, c, X, basis="chebyshev"), partial(_clenshaw, c, X)
    yield _compared("chebyshev, degree 32: against a plain Clenshaw loop", *calls, 2)
    for n in 3, 8, 20:
        c, x = rng.normal(size=n + 1), 10 * X
        calls = partial(evaluate, c, x, basis="power"), partial(np.polyval, c[::-1], x)
        yield _compared(f"power basis, degree {n}: against np.polyval", *calls, 1.5)


def _objects() -> Iterator[Comparison]:
    x = 61.5 + 166 * S
    fit = Chebyshev.fit(x[:5000], np.sin(x[:5000] / 9), 20)
    yield _compared(
        "a fitted Chebyshev of degree 20: against its own call", partial(evaluate, fit, x), partial(fit, x), 2
    )
    calls = many(partial(kc.evaluate, fit, 100.1)), many(partial(fit, 100.1))
    yield Comparison("the same at one point: against its own call", *calls, 0.5)
    c, x = rng.normal(size=(13, 200_000)), X[:200_000]
    ours, peer = partial(evaluate, c, x, basis="chebyshev", axis=0), partial(chebyshev.chebval, x, c, tensor=False)
    yield _compared("200,000 series of degree 12: against chebval", ours, peer, 1.5)


GROUPS = _families, _objects
