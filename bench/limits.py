"""Extra memory, time per point as the points grow, the hardest exact work, and the delay of Ctrl-C. Linux only."""

import os
import re
import signal
import threading
import time
import timeit
from collections.abc import Callable
from fractions import Fraction
from functools import partial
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


def _first_value(knots: NDArray[np.float64], coeffs: NDArray[np.float64]) -> object:
    return kc.Spline(knots, coeffs, 3)(1.0)


def main() -> None:
    kc.precompile()
    rng = np.random.default_rng(0)
    signal.signal(signal.SIGINT, signal.default_int_handler)

    print("Resident memory beyond inputs and output, 2,000 polynomials at 10,000 points (target: under 64 MB)")
    coeffs, s, table = rng.normal(size=(2000, 1, 9)), rng.random(10_000), np.ones((2000, 10_000))
    for name, f in FUNCTIONS.items():
        print(f"  {name:26} {_extra_megabytes(partial(f, coeffs, s, out=table)):6.1f} MB")

    print("evaluate at degree 8, one thread, into out= (target: a constant time per point)")
    s, out = rng.random(10**8), np.ones(10**8)
    for count in 10**6, 10**7, 10**8:
        call = partial(kc.evaluate, coeffs[0, 0], s[:count], out=out[:count], workers=1)
        print(f"  {count:<26.0e} {min(timeit.repeat(call, number=1, repeat=7)) / count * 1e9:6.1f} ns")

    print("Planar cubics on one thread: time per curve, and memory beyond the result (target: constant, under 64 MB)")
    for count in 10**5, 10**6, 10**7:
        curves, cuts = kc.Curve(rng.normal(size=(count, 4, 2))), s[: count + 1]
        calls: list[tuple[str, int, Callable[[], object]]] = [
            ("roots", 48, partial(kc.roots, curves.points[..., 0], workers=1)),
            ("bounds", 32, partial(curves.bounds, workers=1)),
            ("split", 128, partial(curves.split, 0.3, workers=1)),
            ("segment", 64, partial(curves.segment, cuts[1:], cuts[:-1], workers=1)),
        ]
        for name, result_bytes, curve_call in calls:
            extra = max(_extra_megabytes(curve_call) - count * result_bytes / 2**20, 0)
            each = min(timeit.repeat(curve_call, number=1, repeat=3)) / count * 1e9
            print(f"  {name:8} {count:<17.0e} {each:6.1f} ns {extra:6.1f} MB")

    print("A cubic Spline and its first call: time and memory per piece (target: constant)")
    for count in 10**5, 10**6, 10**7:
        set_up = partial(_first_value, np.cumsum(s[: count + 4]), s[:count])
        size, each = _extra_megabytes(set_up) * 2**20 / count, min(timeit.repeat(set_up, number=1, repeat=3)) / count
        print(f"  {count:<26.0e} {each * 1e9:6.1f} ns {size:6.0f} bytes")

    print("roots at degree 200, exact coefficients (target: seconds)")
    for name, exact in [
        ("Wilkinson", kc.from_roots([Fraction(k, 201) for k in range(1, 201)])),
        ("Mignotte, 2^-700 apart", kc.from_power([-2, 4 * 127, -2 * 127**2, *[0] * 197, 1])),
        ("100 double roots", kc.from_roots(np.repeat(s[:100], 2))),
        ("200 random roots", kc.from_roots(s[:200])),
    ]:
        print(f"  {name:26} {min(timeit.repeat(partial(kc.roots, exact), number=1, repeat=2)):6.1f} s")

    print("Exact arithmetic at high degree, from random floats (target: under 10 s)")
    high = rng.normal(size=10_001)
    for name, exact_call in [
        ("from_roots, 2,000 roots", partial(kc.from_roots, s[:2000])),
        ("from_power, degree 5,000", partial(kc.from_power, high[:5001])),
        ("nu=5000, degree 10,000", partial(kc.evaluate, high, 0.3, nu=5000)),
    ]:
        print(f"  {name:26} {timeit.timeit(exact_call, number=1):6.1f} s")

    print("From Ctrl-C to KeyboardInterrupt at degree 10,000 (target: about a second)")
    for name, long_call in [
        ("K=64, one point", partial(kc.comp_de_casteljau_k, high, 0.3, 64)),
        ("K=64, many points", partial(kc.comp_de_casteljau_k, high, s[:5000], 64)),
        ("evaluate", partial(kc.evaluate, high, s[: 10**7])),
        ("evaluate, exact stage", partial(kc.evaluate, [2**53 + 1] * 10_001, [1e-300])),
    ]:
        print(f"  {name:26} {_seconds_to_stop(long_call):6.2f} s")


if __name__ == "__main__":
    main()
