"""Inputs that could take a slower kind of algorithm, against ordinary ones of the same size."""

from collections.abc import Iterator

import numpy as np

from .work import COEFFS, Comparison, S, Work, evaluate, on, rng


def _degrees() -> Iterator[Comparison]:
    def per_coefficient(coeffs: object, n: int) -> Work:
        return Work(on(evaluate, coeffs, S[:20_000]).call, 20_000 * (n + 1))

    ordinary = per_coefficient(rng.normal(size=801), 800)
    for n in 901, 3000, 10_000:
        ours = per_coefficient(rng.normal(size=n + 1), n)
        yield Comparison(f"degree {n:,}: time per coefficient over degree 800", ours, ordinary, at_most=2)
    ours = per_coefficient(np.eye(801)[800], 800)
    yield Comparison("a basis function of degree 800: time over random coefficients", ours, ordinary, at_most=10)


def _sizes() -> Iterator[Comparison]:
    s = S[:200_000]
    for n in 3, 8:
        b = COEFFS[n]
        for name, coeffs, points in ("tiny", b * 1e-295, s), ("subnormal", b * 1e-312, s), ("inf", b * 1e300, s * 1e6):
            calls = on(evaluate, coeffs, points), on(evaluate, b, s)
            yield Comparison(f"degree {n}, results that are {name}: time over ordinary ones", *calls, at_most=10)


def _derivatives() -> Iterator[Comparison]:
    batch, s = rng.normal(size=(200_000, 9)), S[:200_000]
    for nu in 1, 2, 3:
        calls = on(evaluate, batch, s, nu=nu), on(evaluate, batch, s)
        yield Comparison(f"200,000 polynomials, nu={nu}: time over their values", *calls, at_most=3)


GROUPS = _degrees, _sizes, _derivatives
