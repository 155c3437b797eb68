"""The CPU time that Linux's control groups allow. A container's limit shows there, and not in its count of CPUs."""

import contextlib
import os
import re
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path


def _lines(path: Path) -> list[str]:
    try:
        return os.fsdecode(path.read_bytes()).splitlines()
    except OSError:
        return []


def _unescaped(field: str) -> Path:
    return Path(re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), field))


def _groups(process: Path) -> Iterator[Path]:
    """The folders of the process's groups, and of those above them, whose limits hold too."""
    memberships = {}
    for line in _lines(process / "cgroup"):
        controllers, _, group = line.partition(":")[2].partition(":")
        if not controllers or "cpu" in controllers.split(","):
            memberships["cgroup" if controllers else "cgroup2"] = Path(group)
    for line in _lines(process / "mountinfo"):
        mount, _, system = (part.split(" ") for part in line.partition(" - "))
        if system[0] in memberships and (system[0] == "cgroup2" or "cpu" in system[-1].split(",")):
            # A container mounts only its own part of the tree. A mount of some other part says nothing about us.
            with contextlib.suppress(IndexError, ValueError):
                below = memberships[system[0]].relative_to(_unescaped(mount[3]))
                if ".." not in below.parts:
                    yield from (_unescaped(mount[4]) / part for part in (below, *below.parents))


def _cpus_of(group: Path) -> int:
    """Version 2 writes "max" for no limit, and version 1 writes -1."""
    lines = _lines(group / "cpu.max") or _lines(group / "cpu.cfs_quota_us") + _lines(group / "cpu.cfs_period_us")
    try:
        time, period = map(int, " ".join(lines).split())
    except ValueError:
        return sys.maxsize
    return -(-time // period) if time > 0 and period > 0 else sys.maxsize


@cache
def cpu_quota(process: str = "/proc/self") -> int:
    """The tightest quota in CPUs, rounded up so that all of it can be used; `sys.maxsize` if there is none."""
    return min(map(_cpus_of, _groups(Path(process))), default=sys.maxsize)
