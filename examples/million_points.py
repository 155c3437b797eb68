"""Evaluate the paper's (s - 1)(s - 3/4)^7 at a million points around its root, and check a sample exactly."""

import timeit
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from statistics import median
from typing import Any

import numpy as np

import kcasteljau as kc

coeffs = np.array(kc.from_roots([1] + [Fraction(3, 4)] * 7), float)  # Floats hold these exactly.
s = 0.75 + np.linspace(-1e-5, 1e-5, 1_000_000)
sample = slice(None, None, 997)
exact = [(x - 1) * (x - Fraction(3, 4)) ** 7 for x in map(Fraction, s[sample])]

methods: dict[str, Callable[[], Any]] = {f"K = {K}": partial(kc.comp_de_casteljau_k, coeffs, s, K) for K in range(1, 5)}
methods["evaluate"] = partial(kc.evaluate, coeffs, s)

print(f"(s - 1)(s - 3/4)^7 at {s.size:,} points on 3/4 +- 1e-5, with errors measured at {len(exact):,} of them.")
print("The first run compiles each kernel, which takes some seconds.\n")
print(f"{'':10}{'points/s':>10}{'median rel. error':>19}{'largest':>10}{'correctly rounded':>19}")
for name, method in methods.items():
    values = method()[sample]
    rate = s.size / min(timeit.repeat(method, number=1, repeat=3))
    errors = [float(abs(Fraction(value) / true - 1)) for value, true in zip(values, exact, strict=True)]
    right = np.mean(values == [float(true) for true in exact])
    print(f"{name:10}{rate:10.2e}{median(errors):19.1e}{max(errors):10.1e}{right:19.1%}", flush=True)
