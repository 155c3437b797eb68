"""Build and call the peers that are written in C and C++."""

import ctypes
import os
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

HAS_QD = Path("/usr/include/qd/qd_real.h").exists()


@cache
def _library(source: str, *more: str) -> ctypes.CDLL:
    compiler, links = ("g++", ["-lqd"]) if source.endswith(".cpp") else ("gcc", ["-lm"])
    cpu = os.environ.get("NUMBA_CPU_NAME", "native")
    flags = ["-O3", f"-march={cpu}", "-ffp-contract=off", "-shared", "-fPIC", *more]
    with tempfile.TemporaryDirectory() as folder:
        target = f"{folder}/peer.so"
        subprocess.run([compiler, *flags, Path(__file__).with_name(source), "-o", target, *links], check=True)
        return ctypes.CDLL(target)


def evaluate(
    source: str, coeffs: NDArray[np.float64], s: NDArray[np.float64], K: int, *flags: str
) -> NDArray[np.float64]:
    out = np.empty_like(s)
    _library(source, *flags).evaluate(coeffs.ctypes, coeffs.size - 1, s.ctypes, ctypes.c_size_t(s.size), K, out.ctypes)
    return out


def peak(rounds: int) -> float:
    """Run vector operations as fast as the CPU can, and return how many."""
    function = _library("scalar.c").peak
    function.restype = ctypes.c_double
    return float(function(ctypes.c_size_t(rounds), ctypes.c_double(1), ctypes.byref(ctypes.c_double())))
