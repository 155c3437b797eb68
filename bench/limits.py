"""Extra memory, time per point as the points grow, the hardest exact work, and the delay of Ctrl-C. Linux only."""

import os
import re
import signal
import subprocess
import sys
import tempfile
import threading
import time
import timeit
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import kcasteljau as kc

FUNCTIONS: dict[str, Callable[..., object]] = {
    "evaluate": kc.evaluate,
    "evaluate, nu=1": partial(kc.evaluate, nu=1),
    "comp_de_casteljau_k, K=3": partial(kc.comp_de_casteljau_k, K=3),
    "horner, K=2": partial(kc.horner, K=2),
    "condition_number": kc.condition_number,
    "error_bound, K=2": partial(kc.error_bound, K=2),
}


def _peak_megabytes() -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def _extra_megabytes(call: Callable[[], object]) -> float:
    Path("/proc/self/clear_refs").write_text("5")  # Resets this process's peak to its present size.
    before = _peak_megabytes()
    call()
    return _peak_megabytes() - before


def _seconds_to_stop(call: Callable[[], object]) -> float:
    threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
    due = time.perf_counter() + 1
    try:
        call()
    except KeyboardInterrupt:
        return time.perf_counter() - due
    raise RuntimeError("the call ended before it could be interrupted")


def _first_values(knots: NDArray[np.float64], coeffs: NDArray[np.float64], times: int) -> object:
    return kc.Spline(knots, coeffs, 3).antiderivative(times)(knots, workers=1)


def _seconds(call: Callable[[], object], repeat: int = 3) -> float:
    return min(timeit.repeat(call, number=1, repeat=repeat))


def _values(rng: np.random.Generator) -> None:
    print("Resident memory beyond inputs and output, 2,000 polynomials at 10,000 points (target: under 64 MB)")
    coeffs, s, table = rng.normal(size=(2000, 1, 9)), rng.random(10_000), np.ones((2000, 10_000))
    for name, f in FUNCTIONS.items():
        print(f"  {name:26} {_extra_megabytes(partial(f, coeffs, s, out=table)):6.1f} MB")

    print("evaluate at degree 8, one thread, into out= (target: a constant time per point)")
    s, out = rng.random(10**8), np.ones(10**8)
    for count in 10**6, 10**7, 10**8:
        call = partial(kc.evaluate, coeffs[0, 0], s[:count], out=out[:count], workers=1)
        print(f"  {count:<26.0e} {_seconds(call, 7) / count * 1e9:6.1f} ns")


def _curves(rng: np.random.Generator) -> None:
    print("Planar cubics on one thread: time per curve, and memory beyond the result (target: constant, under 64 MB)")
    for count in 10**5, 10**6, 10**7:
        curves, cuts = kc.Curve(rng.normal(size=(count, 4, 2))), rng.random(count + 1)
        calls: list[tuple[str, int, Callable[[], object]]] = [
            ("roots", 48, partial(kc.roots, curves.points[..., 0], workers=1)),
            ("bounds", 32, partial(curves.bounds, workers=1)),
            ("split", 128, partial(curves.split, 0.3, workers=1)),
            ("segment", 64, partial(curves.segment, cuts[1:], cuts[:-1], workers=1)),
        ]
        for name, result_bytes, call in calls:
            extra = max(_extra_megabytes(call) - count * result_bytes / 2**20, 0)
            print(f"  {name:8} {count:<17.0e} {_seconds(call) / count * 1e9:6.1f} ns {extra:6.1f} MB")


def _splines(rng: np.random.Generator) -> None:
    print("A cubic Spline and a first call at as many points as pieces: time and memory per piece (target: constant)")
    for count, times in product((10**5, 10**6, 10**7), (0, 1)):
        call = partial(_first_values, np.cumsum(rng.random(count + 4)), rng.random(count), times)
        size, name = _extra_megabytes(call) * 2**20 / count, "antiderivative" * times
        print(f"  {count:<8.0e} {name:17} {_seconds(call, 2) / count * 1e9:6.1f} ns {size:6.0f} bytes")


def _intersections(rng: np.random.Generator) -> None:
    print("Short cubics spread over the plane, one thread: time and memory per curve (target: near constant)")
    for count in 10**4, 10**5, 10**6:
        curves = kc.Curve(rng.random((count, 1, 2)) * count**0.5 + rng.random((count, 4, 2)))
        size = _extra_megabytes(call := partial(kc.intersections, curves, workers=1)) * 2**20 / count
        print(f"  {count:<26.0e} {_seconds(call) / count * 1e6:6.2f} µs {size:6.0f} bytes")

    print("Two curves in the exact stage (target: 20 ms for cubics, and seconds at the limit of degree)")
    for n in 3, 10:
        # Every product of these 23-bit numbers with the powers of 1/8 in a cut is exact.
        a, bend = kc.Curve(np.rint(rng.normal(size=(n + 1, 2)) * 2**20)), (-1) ** np.arange(n + 1)[:, None] * [0, 2**20]
        for name, b in [
            ("tangent", kc.Curve(a.points + bend)),
            ("overlapping", a.segment(0.25, 0.875)),
            ("all but overlapping", a.segment(0.1, 0.7)),
        ]:
            found = (call := partial(kc.intersections, a, b))()
            counts = f"{found.s.size} solutions, {found.tangent.sum()} tangent, {found.overlaps.i.size} overlaps"
            print(f"  degree {n:2}, {name:20} {_seconds(call, 2) * 1e3:6.1f} ms: {counts}")


def _exact_work(rng: np.random.Generator) -> None:
    print("roots at degree 200, exact coefficients (target: seconds)")
    s, high = rng.random(2000), rng.normal(size=10_001)
    for name, exact in [
        ("Wilkinson", kc.from_roots([Fraction(k, 201) for k in range(1, 201)])),
        ("Mignotte, 2^-700 apart", kc.from_power([-2, 4 * 127, -2 * 127**2, *[0] * 197, 1])),
        ("100 double roots", kc.from_roots(np.repeat(s[:100], 2))),
        ("200 random roots", kc.from_roots(s[:200])),
    ]:
        print(f"  {name:26} {_seconds(partial(kc.roots, exact), 1):6.1f} s")

    print("Exact arithmetic at high degree, from random floats (target: under 10 s)")
    for name, call in [
        ("from_roots, 2,000 roots", partial(kc.from_roots, s)),
        ("from_power, degree 5,000", partial(kc.from_power, high[:5001])),
        ("nu=5000, degree 10,000", partial(kc.evaluate, high, 0.3, nu=5000)),
    ]:
        print(f"  {name:26} {_seconds(call, 1):6.1f} s")


def _interrupts(rng: np.random.Generator) -> None:
    print("From Ctrl-C to KeyboardInterrupt, at the limits of degree (target: about a second)")
    signal.signal(signal.SIGINT, signal.default_int_handler)
    s, high = rng.random(10**7), rng.normal(size=10_001)
    heavy = kc.Curve(high[:22].reshape(11, 2) * 1e-100 ** rng.random((11, 2)), s[:11])
    knots = np.sort(np.append(s[:31], -s[:31]))
    for name, call in [
        ("K=64, one point", partial(kc.comp_de_casteljau_k, high, 0.3, 64)),
        ("K=64, many points", partial(kc.comp_de_casteljau_k, high, s[:5000], 64)),
        ("evaluate", partial(kc.evaluate, high, s)),
        ("evaluate, exact stage", partial(kc.evaluate, [2**53 + 1] * 10_000 + [0], [1e-300])),
        ("evaluate, eight words", partial(kc.evaluate, (-1.0) ** np.arange(901), s)),
        ("roots, exact stage", partial(kc.roots, kc.from_roots(s[:200]), np.zeros(128))),
        ("split", partial(kc.Curve(high[:, None]).split, s[:100])),
        ("bounds in 20,000-D", partial(kc.Curve(rng.normal(size=(401, 20_000))).bounds)),
        ("nearest in 20,000-D", partial(kc.Curve(rng.normal(size=(100, 20_000))).nearest, s[:20_000])),
        ("spline, 20,000 columns", partial(kc.Spline(np.arange(200), rng.normal(size=(169, 20_000)), 30), 50.5)),
        ("spline, zeros by symmetry", partial(kc.Spline(knots, high[:31] - high[30::-1], 30), np.zeros(1500))),
        ("lengths, degree 20", partial(kc.Curve(rng.normal(size=(10**5, 21, 2))).length)),
        (
            "4,096 terms at each point",
            partial(kc.NdSpline([np.repeat([0, 1], 8)] * 4, high[:4096].reshape([8] * 4), 7), *[s] * 4),
        ),
        ("intersections, exact stage", partial(kc.intersections, heavy, heavy.segment(0.1, 0.7))),
    ]:
        print(f"  {name:26} {_seconds_to_stop(call):6.2f} s")


def _waits(rng: np.random.Generator) -> None:
    print("A first call on a cold cache (target: twice the 5 s that evaluate took in release bdfd6a1)")
    start = (
        "import time, numpy as np, kcasteljau as kc; rng = np.random.default_rng(0); s = rng.random(10**6) / 1.000001; "
        "points = rng.normal(size=(10**5, 4, 2)); c = kc.Curve(points); t = np.arange(1004.0); "
        "long = kc.Spline(np.arange(100_004.0), s[:100_000] - 0.5, 3); began = time.perf_counter(); "
    )
    for call in [
        "kc.evaluate(kc.from_roots([1] + 7 * [0.75]), 0.75 + 1e-5 * s)",
        "kc.evaluate(t[:30], s, basis='legendre')",
        "kc.comp_de_casteljau_k(t[:9], s, 2)",
        "kc.roots(points[..., 0])",
        "c.bounds()",
        "c[:1500].bounds()",
        "c.length()",
        "c[:250].length()",
        "c[0].parameter_at_length(s)",
        "c[0].nearest(points[:, 0])",
        "c[0].curvature(s)",
        "kc.self_intersections(c)",
        "kc.intersections(c[:300])",
        "kc.Spline(t, s[:1000], 3)(999 * s)",
        "kc.Spline(t, s[:1000], 3).integrate(999 * s, 999 * s[::-1])",
        "long.roots()",
        "long.antiderivative()(99_000.5)",
        "kc.Patch(points[:4])(s, s[::-1])",
    ]:
        with tempfile.TemporaryDirectory() as empty:
            command = [sys.executable, "-c", f"{start}{call}; print(time.perf_counter() - began)"]
            seconds = float(subprocess.check_output(command, env=os.environ | {"NUMBA_CACHE_DIR": empty}))
        print(f"  {call:64} {seconds:5.1f} s", flush=True)


def main() -> None:
    """Arguments choose among the parts, by name."""
    kc.precompile()
    for part in _values, _curves, _splines, _intersections, _exact_work, _interrupts, _waits:
        if part.__name__[1:] in sys.argv[1:] or not sys.argv[1:]:
            part(np.random.default_rng(0))


if __name__ == "__main__":
    main()
