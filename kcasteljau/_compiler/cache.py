"""Guards around Numba's disk cache.

Numba stores a gufunc as two entries, a kernel and a wrapper that calls it by a name that differs from one
process to the next. If two processes each win one entry, every later reader crashes. Numba also checks only
the file that defines a function for changes. So each kernel's entries are written under a file lock, and the
lock file then receives a stamp of all kernel sources. Entries without the right stamp are deleted unread.
"""

import hashlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import llvmlite
import numba
import numpy as np

from . import cpu
from .internals import FunctionCache

_T = TypeVar("_T")


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


# Read at import, along with the code itself: a later read might see an upgrade that this process does not run.
_SOURCES = [path.read_bytes() for path in sorted(Path(__file__).parent.parent.glob("_[ckvn]*/*.py"))]
_STAMP = _digest(_SOURCES, numba.__version__, llvmlite.__version__, np.__version__)

TARGET = _digest(cpu.TRIPLE, cpu.NAME, cpu.FEATURES, sys.implementation.cache_tag)
"""Part of every kernel's name, so that unlike machines can share one cache."""


def through_cache(function: Callable[..., Any], build: Callable[[bool], _T]) -> _T:
    """Return `build(True)` with the cache entries of `function` safe to use, or else `build(False)`.

    The function's qualified name must be its own, and no prefix of another's.
    """
    if not _SOURCES or not FunctionCache or sys.platform == "win32":
        return build(False)
    import fcntl

    try:
        folder = Path(FunctionCache(function).cache_path)
        lock = (folder / f"{function.__qualname__}.lock").open("a+")
    except (RuntimeError, OSError):  # nowhere to write
        return build(False)

    def entries() -> list[Path]:
        return sorted(folder.glob(f"*.{function.__qualname__}-*"))

    def stamp() -> str:
        return _digest(_STAMP, [(path.name, path.stat().st_size) for path in entries()])

    try:
        with lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            lock.seek(0)
            found = lock.read()
            if found != stamp():
                for path in entries():
                    path.unlink()
            built = build(True)
            if found != stamp():
                lock.truncate(0)
                lock.write(stamp())
            return built
    except OSError:  # a full disk, or a file system without locks
        return build(False)
