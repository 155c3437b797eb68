"""Every operation on every kind of data: the time over random data, and the share of the work left to Python."""

import argparse
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import product
from typing import Any
from unittest.mock import patch

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator, make_interp_spline

import kcasteljau as kc
from kcasteljau._compiler.budget import BUDGET
from kcasteljau._engine.form import Form
from kcasteljau._intersections import intersections

from .kinds import KINDS, Kind, normal, rng, whole

Call = Callable[[], object]
Work = tuple[Call, int]
"""A call, and the points, curves, pieces or pairs in it."""
N, PIECES = 20_000, 1000
fs = kc.Spline.from_scipy


def _curves(kind: Kind, is_rational: bool, count: int = N, length: int = 4) -> kc.Curve:
    return kc.Curve(kind.points(count, length), kind.weights(count, length) if is_rational else None)


def _series(kind: Kind, count: int) -> Any:
    """Runs of 20 values, so that a spline has stretches of its kind."""
    return kind.points(count // 20 + 1, 20)[..., 0].ravel()[:count]


def _spline(kind: Kind, degree: int = 3, is_rational: bool = False, pieces: int = PIECES) -> kc.Spline:
    breaks = np.cumsum(rng.uniform(0.1, 1.9, pieces + 1)) if kind is KINDS["random"] else np.arange(pieces + 1.0)
    weights = kind.weights(1, pieces + degree)[0] if is_rational else None
    return kc.Spline(np.pad(breaks, degree, "edge"), _series(kind, pieces + degree), degree, weights)


def _at(kind: Kind, spline: kc.Spline, nu: int = 0) -> Work:
    x = rng.integers(2, PIECES - 100, 10 * N) + kind.parameters(10 * N)
    return partial(spline, x, nu, workers=1), x.size


def _integrals(kind: Kind, degree: int) -> Work:
    a = rng.integers(2, PIECES - 100, N) + kind.parameters(N)
    return partial(_spline(kind, degree).integrate, a, a + rng.integers(0, 9, N) + kind.parameters(N), workers=1), N


def _roots(kind: Kind, spline: kc.Spline) -> Work:
    return partial(spline.roots, np.sort(_series(kind, 101))[50]), len(spline.breaks)


def _values(kind: Kind, is_rational: bool, nu: int = 0) -> Work:
    return partial(_curves(kind, is_rational), kind.parameters(N), nu, workers=1), N


def _one_by_one(kind: Kind, is_rational: bool) -> Work:
    curves, s = list(_curves(kind, is_rational, 10)), kind.parameters(N)
    return lambda: [curve(s, workers=1) for curve in curves], 10 * N


def _of_series(kind: Kind, basis: str, shape: tuple[int, ...]) -> Work:
    coeffs, x = kind.points(shape[0], 13)[..., 0].reshape(*shape, 13), 2 * kind.parameters(N) - 1
    return partial(kc.evaluate, coeffs, x, basis=basis, workers=1), N * (10 if shape[1:] else 1)


def _spaced(kind: Kind) -> Work:
    curves = _curves(kind, False, 200)[:, None]
    return partial(curves.parameter_at_length, curves.length() * np.linspace(0, 1, 51), workers=1), 200 * 51


def _frames(kind: Kind, name: str, shape: tuple[int, ...]) -> Work:
    curves, s = _curves(kind, False, shape[0]), kind.parameters(N)
    each = list(curves) if shape[1:] else [curves]
    return lambda: [getattr(curve, name)(s, workers=1) for curve in each], N * len(each)


def _of_patches(kind: Kind, nu: Any) -> Work:
    patches, u, v = list(kc.Patch(kind.points(40, 4).reshape(10, 4, 4, 2))), kind.parameters(N), kind.parameters(N)
    return lambda: [patch(u, v, nu=nu, workers=1) for patch in patches], 10 * N


def _of_table(kind: Kind, k: int, is_grid: bool) -> Work:
    f = kc.NdSpline([np.pad(np.arange(21.0 - k), k, "edge")] * 2, kind.points(20, 20)[..., 0], k)
    x, y = (rng.integers(0, 17, count) + kind.parameters(count) for count in [400 if is_grid else 160_000] * 2)
    return partial(f, *((np.sort(x)[:, None], np.sort(y)) if is_grid else (x, y)), workers=1), 160_000


def _nearest(kind: Kind, is_rational: bool) -> Work:
    return partial(_curves(kind, is_rational, N // 4).nearest, kind.points(N // 4, 4)[:, 1], workers=1), N // 4


OPERATIONS: dict[str, Callable[[Kind], Work]] = {
    "one curve's values": partial(_one_by_one, is_rational=False),
    "  with weights": partial(_one_by_one, is_rational=True),
    "a batch's values": partial(_values, is_rational=False),
    "  its derivatives": partial(_values, is_rational=False, nu=1),
    "  and weights": partial(_values, is_rational=True),
    "a Chebyshev series": partial(_of_series, basis="chebyshev", shape=(10, 1)),
    "  a batch of them": partial(_of_series, basis="chebyshev", shape=(N,)),
    "a Legendre series": partial(_of_series, basis="legendre", shape=(10, 1)),
    "  a batch, too": partial(_of_series, basis="legendre", shape=(N,)),
    "the power basis": partial(_of_series, basis="power", shape=(10, 1)),
    "roots": lambda kind: (partial(kc.roots, kind.points(N, 4)[..., 0], _series(kind, N), workers=1), N),
    "split": lambda kind: (partial(_curves(kind, False).split, kind.parameters(N), workers=1), N),
    "split, weights": lambda kind: (partial(_curves(kind, True).split, kind.parameters(N), workers=1), N),
    "bounds": lambda kind: (partial(_curves(kind, False).bounds, workers=1), N),
    "bounds, quintics": lambda kind: (partial(_curves(kind, False, N // 4, 6).bounds, workers=1), N // 4),
    "bounds, weights": lambda kind: (partial(_curves(kind, True, N // 4).bounds, workers=1), N // 4),
    "nearest": partial(_nearest, is_rational=False),
    "nearest, weights": partial(_nearest, is_rational=True),
    "intersections": lambda kind: (partial(kc.intersections, _curves(kind, False, 100), workers=1), 4950),
    "self_intersections": lambda kind: (
        partial(kc.self_intersections, _curves(kind, False, N // 4), workers=1),
        N // 4,
    ),
    "length": lambda kind: (partial(_curves(kind, False, N // 4).length, workers=1), N // 4),
    "length, lines": lambda kind: (partial(_curves(kind, False, N, 2).length, workers=1), N),
    "parameter_at_length": _spaced,
    "tangent, one curve": partial(_frames, name="tangent", shape=(10, 1)),
    "tangent, a batch": partial(_frames, name="tangent", shape=(N,)),
    "curvature, one curve": partial(_frames, name="curvature", shape=(10, 1)),
    "curvature, a batch": partial(_frames, name="curvature", shape=(N,)),
    "polyline's values": lambda kind: _at(kind, _spline(kind, 1)),
    "spline's values": lambda kind: _at(kind, _spline(kind)),
    "  second derivatives": lambda kind: _at(kind, _spline(kind), 2),
    "NURBS's values": lambda kind: _at(kind, _spline(kind, 3, True)),
    "  derivatives": lambda kind: _at(kind, _spline(kind, 3, True), 1),
    "PCHIP's values": lambda kind: _at(kind, fs(PchipInterpolator(np.arange(PIECES), _series(kind, PIECES)))),
    "spline's roots": lambda kind: _roots(kind, _spline(kind, pieces=N)),
    "CubicSpline's roots": lambda kind: _roots(kind, fs(CubicSpline(np.arange(N), _series(kind, N)))),
    "antiderivative's values": lambda kind: _at(kind, _spline(kind).antiderivative()),
    "  of a step function": lambda kind: _at(kind, _spline(kind, 0).antiderivative()),
    "integrals": partial(_integrals, degree=3),
    "  of a polyline": partial(_integrals, degree=1),
    "spline's curves": lambda kind: (_spline(kind, pieces=N // 4).curves, N // 4),
    "a patch's points": partial(_of_patches, nu=None),
    "  its derivative": partial(_of_patches, nu=(1, 0)),
    "a bilinear table": partial(_of_table, k=1, is_grid=False),
    "a bicubic table": partial(_of_table, k=3, is_grid=False),
    "  on a grid": partial(_of_table, k=3, is_grid=True),
}


def _cases() -> Iterator[tuple[str, Callable[[Any], Call], Any, Any]]:
    """Single hard inputs: a name, the work as a function of its data, those data, and random ones of their shape."""
    G, U, x = rng.normal(size=N), rng.random(N), np.arange(N * 1.0)
    arch, targets, data = np.array([[0, 0], [1, 2], [2, 2], [3, 0.0]]), normal(N, 1)[:, 0], whole(N, 1)[:, 0, 0]
    cubic, axis, arc = normal(1, 4)[0], targets * [0, 1] + [1.5, 0], ([[1, 0], [1, 1], [0, 1]], [1, 0.5**0.5, 1])

    def roots(data: Any) -> Call:
        return partial(kc.roots, *data, workers=1)

    def nearest(data: Any) -> Call:
        return partial(kc.Curve(*data[0]).nearest, data[1], workers=1)

    def values(data: Any) -> Call:
        return partial(data[0], np.tile(data[1], 10), *data[2:], workers=1)

    def solved(obj: Any) -> Call:
        return fs(obj).roots

    def pairs(data: Any) -> Call:
        return partial(kc.intersections, kc.Curve(data[0]), kc.Curve(data[1]), workers=1)

    yield "roots of a line", roots, ([-1, 1.0], U), ([-1.1, 1.3], U)
    yield "roots of a straight cubic", roots, ([3, 2, 1, 0.0], np.linspace(0, 3, N)), ([3.1, 1.7, 1.2, -0.1], 3 * U)

    def series(data: Any) -> Call:
        return partial(kc.evaluate, data[0], np.resize(data[1], N), basis=data[2], workers=1)

    for basis, degree in product(("chebyshev", "legendre"), (32, 300)):
        one, some = np.eye(degree + 1)[-1], G[: degree + 1]
        nodes = getattr(np.polynomial, basis.title())(one).roots()
        yield f"{basis} of degree {degree} at its roots (target: 30)", series, (one, nodes, basis), (some, U, basis)
        yield f"{basis} of degree {degree} at 0 and the ends", series, (some, [-1, 0, 1.0], basis), (some, U, basis)
    for name, curve, where in [
        ("a closed curve", arch[[0, 1, 2, 0]], targets),
        ("an arch, from its axis", arch, axis),
        ("a retraced curve", arch[[0, 1, 1, 0]], targets),
        ("a single point", arch[[1, 1, 1, 1]], targets),
    ]:
        yield f"nearest on {name}", nearest, ([curve], where), ([cubic], targets)
    yield "nearest on an arc, from its centre", nearest, (arc, 0 * targets), ((cubic[:3], [1.1, 0.7, 1.3]), targets)
    yield "roots of a CubicSpline of whole numbers", solved, CubicSpline(x, data - 5), CubicSpline(x, G)
    pchip = PchipInterpolator(x, G)
    yield "roots of a PCHIP of max(G, 0)", solved, PchipInterpolator(x, np.maximum(G, 0)), pchip
    yield "roots of a PCHIP's derivative", solved, pchip.derivative(), CubicSpline(x, G).derivative()
    yield "roots of a polyline", solved, make_interp_spline(x, data - 5, 1), make_interp_spline(x, G, 1)
    few, anywhere = x[:2000], 1999 * U
    wavy, on_data = fs(CubicSpline(few, G[:2000])), np.floor(anywhere)
    yield "values of a CubicSpline of a step", values, (fs(CubicSpline(few, few > 1000)), anywhere), (wavy, anywhere)
    line, b_spline = fs(make_interp_spline(few, 3 * few)), fs(make_interp_spline(few, G[:2000]))
    yield "nu=2 of a straight B-spline", values, (line, anywhere, 2), (b_spline, anywhere, 2)
    for make in CubicSpline, make_interp_spline:
        binary = fs(make(few, data[:2000] % 2))
        yield f"{make.__name__} of 0 and 1, at its data", values, (binary, on_data), (wavy, anywhere)
    knots, square = np.repeat(np.arange(5) / 4, [3, 2, 2, 2, 3]), [1, 1 + 1j, 1j, -1 + 1j, -1, -1 - 1j, -1j, 1 - 1j, 1]
    circle, other = (kc.Spline(knots, each, 2, [1, 0.5**0.5] * 4 + [1]) for each in (square, G[:9] + 1j * G[9:18]))
    yield "a NURBS circle at its knots", values, (circle, on_data % 5 / 4), (other, U)
    straight, rational = kc.Curve(np.arange(4)[:, None] * [1, 3], [2] * 4), kc.Curve(cubic, 1 + U[:4])
    yield "a straight rational curve's points", values, (straight, U), (rational, U)
    lines = normal(N // 20, 2)
    started = np.stack([kc.Curve(cubic)(U[: N // 20]), lines[:, 1]], 1)
    yield "lines that start at a computed point of a curve", pairs, (cubic, started), (cubic, lines)


@contextmanager
def counting_python() -> Iterator[list[float]]:
    """Gives a list of the points or pairs that the exact route takes meanwhile, and of its seconds."""
    totals, settle, solve = [0, 0.0], Form._settle, intersections._exact

    def counted(function: Callable[..., Any], size: Callable[[Any], Any], *arguments: Any) -> Any:
        began, result = time.perf_counter(), function(*arguments)
        totals[:] = totals[0] + size(arguments[-1]), totals[1] + time.perf_counter() - began
        return result

    with (
        patch.object(Form, "_settle", lambda *arguments: counted(settle, np.count_nonzero, *arguments)),
        patch.object(intersections, "_exact", partial(counted, solve, len)),
    ):
        yield totals


def best_seconds(call: Call, budget: float = 0.03) -> float:
    times: list[float] = []
    while len(times) < 3 or sum(times) < budget:
        began = time.perf_counter()
        call()
        times.append(time.perf_counter() - began)
    return min(times)


def _measured(call: Call, count: int) -> tuple[float, float]:
    """Seconds for each, and the share of them that Python took."""
    with counting_python() as python:
        call()
    return best_seconds(call) / count, python[0] / count


def _cell(ratio: float, share: float, limit: float = 10) -> str:
    return f"{ratio:.1f}{'!' * (ratio > limit)}" + (f" ({share:.2%})" if share else "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="?", default="", help="a regular expression for rows")
    only, BUDGET.compile_ns = parser.parse_args().only, 0
    print("Time over random data; ! where it misses its target; in brackets, the share left to Python.\n")
    print(f"| {'':22} | ns, random | {' | '.join(list(KINDS)[1:])} |\n|---|{'---:|' * len(KINDS)}")
    for name in filter(re.compile(only).search, OPERATIONS):
        (base, _), *others = (_measured(*OPERATIONS[name](kind)) for kind in KINDS.values())
        limits = [kind.limit for kind in KINDS.values()][1:]
        cells = [_cell(seconds / base, share, limit) for (seconds, share), limit in zip(others, limits, strict=True)]
        print(f"| {name:22} | {base * 1e9:10.1f} | {' | '.join(cells)} |", flush=True)
    print("\n| input | time over random data |\n|---|---:|")
    for name, work, hard, ordinary in _cases():
        if re.search(only, name):
            (seconds, share), (base, _) = _measured(work(hard), N), _measured(work(ordinary), N)
            print(f"| {name} | {_cell(seconds / base, share, 30 if 'target: 30' in name else 10)} |", flush=True)


if __name__ == "__main__":
    main()
