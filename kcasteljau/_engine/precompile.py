"""Filling the disk cache ahead of time, in a process for each core. Numba compiles on one thread."""

import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba import config

from .._compiler import build, cache
from .._compiler.build import Kernel
from .._compiler.notices import no_compiler
from .._runtime.float_mode import in_default_mode
from .threads import allowed

_ALSO = {"curves": ("polynomials", "roots", "measures"), "splines": ("roots", "measures")}
"""The other subjects whose kernels one calls."""

_HELPER = """
import sys
sys.path.insert(0, sys.argv[1])
from kcasteljau._compiler.build import named
for line in sys.stdin:
    named(line.strip()).load(quietly=True)
    print(flush=True)
"""


def subjects() -> list[str]:
    return sorted({kernel.subject for kernel in build.KERNELS})


def _help(groups: list[list[Kernel]], report: Callable[[Kernel, float], None], helpers: list[Any]) -> None:
    """Kernels of one subject share their parts, so they go to one process. What it fails at is left to the caller."""
    command = [sys.executable, "-c", _HELPER, str(Path(__file__).parents[2])]
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with suppress(OSError, IndexError), subprocess.Popen(command, text=True, **pipes) as helper:
        helpers.append(helper)
        while helper.stdin and helper.stdout:
            for kernel in groups.pop():
                began = time.perf_counter()
                print(kernel.name, file=helper.stdin, flush=True)
                if not (helper.stdout.readline() and kernel.is_stored()):
                    return
                report(kernel, began)


@in_default_mode
def precompile(*names: str, workers: int | None = None) -> None:
    """Compile kernels into the disk cache, with a line on stderr for each. All of them take a minute or two.

    No later call then waits for the compiler, in any process that shares the cache, except those of `jit` and `eft`:
    they are compiled into the functions that use them. ``python -m kcasteljau splines`` does the same.

    Parameters
    ----------
    *names : str
        Subjects: "polynomials", "kfold" (the paper's algorithms), "roots", "curves", "measures", "intersections",
        "splines", "surfaces" or "ufuncs". By default, all.
    workers : int, optional
        The most processes to use. By default, one for each CPU that this process may run on.

    Examples
    --------
    >>> precompile("splines")  # doctest: +SKIP
    """
    if unknown := [name for name in names if name not in subjects()]:
        raise ValueError(f"a subject must be one of {', '.join(subjects())}; got {unknown[0]!r}")
    if workers is not None and (type(workers) is not int or workers < 1):
        raise ValueError(f"workers must be a whole number of at least 1, got {workers!r}")
    if config.DISABLE_JIT:
        raise no_compiler("precompile")
    chosen = {each for name in names or subjects() for each in (name, *_ALSO.get(name, ()))}
    kernels, done = [kernel for kernel in build.KERNELS if kernel.subject in chosen], list[Kernel]()

    def report(kernel: Kernel, began: float | None) -> None:
        done.append(kernel)
        outcome = "stored already" if began is None else f"compiled in {time.perf_counter() - began:.1f} s"
        note = "" if kernel.is_stored() else ", but not stored: set NUMBA_CACHE_DIR to a folder you can write"
        print(
            f"[{done.index(kernel) + 1:2}/{len(kernels)}] {kernel.name} ... {outcome}{note}\n",
            end="",
            file=sys.stderr,
            flush=True,
        )

    for kernel in filter(Kernel.is_stored, kernels):
        report(kernel, None)
    groups = [group for name in chosen if (group := [k for k in kernels if k.subject == name and k not in done])]
    groups.sort(key=lambda group: sum(len(kernel.parts) for kernel in group))
    count, helpers = min(allowed(workers), len(groups)), list[Any]()
    threads = [threading.Thread(target=_help, args=(groups, report, helpers), daemon=True) for _ in range(count)]
    try:
        for step in (threading.Thread.start, threading.Thread.join) if count > 1 and cache.is_writable() else ():
            for thread in threads:
                step(thread)
    finally:
        for helper in helpers:
            helper.kill()
    for kernel in kernels:
        began = time.perf_counter()
        kernel.load(quietly=True)
        if kernel not in done:
            report(kernel, began)
