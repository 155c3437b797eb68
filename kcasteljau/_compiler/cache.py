"""The disk cache: one folder for each kernel, holding the files that Numba wrote for it.

Numba's own cache cannot be shared safely. It stores a gufunc as a kernel and a wrapper that calls it by a name that
differs between processes, so if two processes each win one file, every later reader crashes. And it checks only the
source file that defines a function for changes. So Numba writes into a private folder, which is moved into place in one
step, under a stamp of the sources behind it, and never changes again. That needs no lock, and a reader writes nothing.
"""

import contextlib
import hashlib
import os
import re
import shutil
import sys
import time
import uuid
from collections.abc import Callable, Iterator
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from typing import Any, TypeVar

import llvmlite
import numba
import numpy as np

from . import internals

_T = TypeVar("_T")

_VERSIONS = 4
"""Of each kernel, so many are kept, for installs that share a cache."""
_PATIENCE_SECONDS = 15.0
"""How long another process's claim to be compiling a kernel is believed. It may have been stopped or killed."""


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


_PACKAGE = Path(__file__).parent.parent
# Read at import, along with the code itself: a later read might see an upgrade that this process does not run.
_SOURCES = {path.relative_to(_PACKAGE).with_suffix("").parts: path.read_bytes() for path in _PACKAGE.rglob("*.py")}
_IMPORT = re.compile(r"from (\.+)([\w.]*) import (\([^)]*|.*)")


@cache
def _imports(module: tuple[str, ...]) -> set[tuple[str, ...]]:
    """The package's files that this one names, and those of the folders around it. All such imports are relative."""
    found = {(*module[:depth], "__init__") for depth in range(1, len(module))}
    for dots, path, names in _IMPORT.findall(_SOURCES[module].decode()):
        base = (*module[: -len(dots)], *filter(None, path.split(".")))
        found |= {base, *((*base, name) for name in ("__init__", *re.findall(r"\w+", names)))}
    return found & _SOURCES.keys()


@cache
def _stamp(module: str) -> str:
    """It changes with the compiler, and with any file that the module imports, however indirectly."""
    reached, fresh = set[tuple[str, ...]](), {tuple(module.split(".")[1:])} & _SOURCES.keys()
    while fresh:
        reached |= fresh
        fresh = set().union(*map(_imports, fresh)) - reached
    sources = [(path, hashlib.sha256(_SOURCES[path]).digest()) for path in sorted(reached)]
    return _digest(sources, numba.__version__, llvmlite.__version__, np.__version__)


@cache
def _folders() -> tuple[list[Path], Path | None]:
    """The folders to read, and the last of them if it can be written. Unlike machines and Pythons each get one."""
    # The cache tag is the same with the GIL and without, but the suffix and the layout of an object are not.
    own = "kcasteljau-" + _digest(
        internals.target, sys.implementation.cache_tag, EXTENSION_SUFFIXES, object.__basicsize__
    )
    folders = []
    for place in filter(None, (numba.config.CACHE_DIR, _PACKAGE / "__pycache__", internals.user_cache_folder())):
        folders.append(folder := Path(place, own))
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            (probe := folder / uuid.uuid4().hex).touch()
            probe.unlink()
            return folders, folder
    return folders, None


def is_writable() -> bool:
    return bool(_SOURCES and _folders()[1])


def _name(function: Callable[..., Any]) -> str:
    return f"{function.__qualname__}-{_stamp(function.__module__)}"


def _checksum(entry: Path) -> str:
    files = sorted(path for path in entry.iterdir() if path.name != "checksum")
    return _digest(*((path.name, hashlib.sha256(path.read_bytes()).digest()) for path in files))


def stored(function: Callable[..., Any]) -> Path | None:
    """A kernel's folder, unless it is missing or damaged."""
    for entry in (folder / _name(function) for folder in _folders()[0]) if _SOURCES else ():
        with contextlib.suppress(OSError):
            if (entry / "checksum").read_bytes() == _checksum(entry).encode():
                return entry
    return None


def _publish(function: Callable[..., Any], draft: Path) -> None:
    with contextlib.suppress(OSError):  # a full disk, or another process that came first
        (draft / "checksum").write_text(_checksum(draft))
        if not stored(function):
            shutil.rmtree(draft.with_name(_name(function)), ignore_errors=True)
            draft.rename(draft.with_name(_name(function)))
        for old in sorted(draft.parent.glob(f"{function.__qualname__}-*"), key=os.path.getmtime)[:-_VERSIONS]:
            shutil.rmtree(old, ignore_errors=True)


@contextlib.contextmanager
def _turn(claim: Path) -> Iterator[None]:
    """Wait a while for another process that is compiling the same kernel. This only saves work."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while time.monotonic() < deadline:
        try:
            claim.touch(exist_ok=False)
            break
        except FileExistsError:
            with contextlib.suppress(OSError):
                if time.time() - claim.stat().st_mtime > _PATIENCE_SECONDS:
                    break
            time.sleep(0.05)
        except OSError:
            break
    try:
        yield
    finally:
        with contextlib.suppress(OSError):
            os.unlink(claim)


def through_cache(function: Callable[..., Any], build: Callable[[bool], _T]) -> _T:
    """Return `build(True)` with the stored files of `function` in place, and store new ones; or `build(False)`."""
    writable = _folders()[1] if _SOURCES else None
    with contextlib.suppress(OSError), contextlib.ExitStack() as stack:
        if not (entry := stored(function)) and writable:
            stack.enter_context(_turn(writable / f"{function.__qualname__}.claim"))
            entry = stored(function)
        if entry and internals.cache_in(function, str(entry)):
            return build(True)
        if writable and internals.cache_in(function, str(draft := writable / uuid.uuid4().hex)):
            draft.mkdir()
            stack.callback(shutil.rmtree, draft, ignore_errors=True)
            built = build(True)
            _publish(function, draft)
            return built
    return build(False)
