"""Filling the disk cache ahead of time."""

import sys
import time

from .._runtime.float_mode import in_default_mode
from . import build


@in_default_mode
def precompile() -> None:
    """Compile every kernel into the disk cache, with a line on stderr for each. It takes a minute or two.

    No later call then waits for the compiler, in any process that shares the cache, except those of `jit` and `eft`:
    they are compiled into the functions that use them. ``python -m kcasteljau`` does the same.

    Examples
    --------
    >>> precompile()  # doctest: +SKIP
    """
    for number, kernel in enumerate(build.KERNELS, 1):
        began, was_stored = time.perf_counter(), kernel.is_stored()
        print(f"[{number:2}/{len(build.KERNELS)}] {kernel.name} ...", end=" ", file=sys.stderr, flush=True)
        kernel.load(quietly=True)
        outcome = "stored already" if was_stored else f"compiled in {time.perf_counter() - began:.1f} s"
        note = "" if kernel.is_stored() else ", but not stored: set NUMBA_CACHE_DIR to a folder you can write"
        print(outcome + note, file=sys.stderr, flush=True)
