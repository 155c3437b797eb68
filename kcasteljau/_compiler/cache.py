"""The disk cache: one zip file for each kernel, holding the files that Numba wrote for it.

Numba's own files cannot be shared safely. It stores a gufunc as a kernel and a wrapper that calls it by a name that
differs between processes, so if two processes each win one file, every later reader crashes. And it checks only the
source file that defines a function for changes. So Numba works in a private folder, which is packed and then moved
into place in one step, with a stamp of the sources behind it. That needs no lock, on any system.
"""

import contextlib
import hashlib
import os
import re
import sys
import tempfile
import time
import uuid
import zipfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import llvmlite
import numba
import numpy as np

from . import internals

_T = TypeVar("_T")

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
def _stamp(module: str) -> bytes:
    """It changes with the compiler, and with any file that the module imports, however indirectly."""
    reached, fresh = set[tuple[str, ...]](), {tuple(module.split(".")[1:])} & _SOURCES.keys()
    while fresh:
        reached |= fresh
        fresh = set().union(*map(_imports, fresh)) - reached
    sources = [(path, hashlib.sha256(_SOURCES[path]).digest()) for path in sorted(reached)]
    return _digest(sources, numba.__version__, llvmlite.__version__, np.__version__).encode()


@cache
def _folders() -> tuple[list[Path], Path | None]:
    """The folders to read, and the last of them if it can be written. Unlike machines and installs each get one."""
    own = f"kcasteljau-{_digest(internals.target, sys.implementation.cache_tag, str(_PACKAGE))}"
    folders = []
    for place in filter(None, (numba.config.CACHE_DIR, _PACKAGE / "__pycache__", internals.user_cache_folder())):
        folders.append(folder := Path(place, own))
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            (probe := folder / uuid.uuid4().hex).touch()
            probe.unlink()
            return folders, folder
    return folders, None


def _read(function: Callable[..., Any]) -> dict[str, bytes]:
    """A kernel's files; none if they are missing, stale or damaged."""
    for folder in _folders()[0] if _SOURCES else ():
        with contextlib.suppress(Exception), zipfile.ZipFile(folder / f"{function.__qualname__}.zip") as archive:
            if archive.comment == _stamp(function.__module__):
                return {Path(member).name: archive.read(member) for member in archive.namelist()}
    return {}


def is_stored(function: Callable[..., Any]) -> bool:
    return bool(_read(function))


def _write(target: Path, files: Path, stamp: bytes) -> None:
    draft = target.with_suffix(f".{uuid.uuid4().hex}")
    with contextlib.suppress(OSError):  # a full disk, or on Windows a reader of the old file
        try:
            with zipfile.ZipFile(draft, "w") as archive:
                archive.comment = stamp
                for path in files.iterdir():
                    archive.writestr(path.name, path.read_bytes())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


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
    name, writable = function.__qualname__, _folders()[1] if _SOURCES else None
    with contextlib.suppress(OSError), contextlib.ExitStack() as stack:
        private = stack.enter_context(tempfile.TemporaryDirectory(prefix="kcasteljau", ignore_cleanup_errors=True))
        if internals.cache_in(function, private):
            files = _read(function)
            if writable and not files:
                stack.enter_context(_turn(writable / f"{name}.claim"))
                files = _read(function)
            for member, content in files.items():
                Path(private, member).write_bytes(content)
            built = build(True)
            if writable and not files:
                _write(writable / f"{name}.zip", Path(private), _stamp(function.__module__))
            return built
    return build(False)
