"""Apply each of `mutations.py` to a scratch copy, run its tests, and list those that pass all the same."""

import argparse
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

from .mutations import MUTATIONS

ROOT = Path(__file__).parent.parent
PATIENCE_SECONDS = 300


@cache
def scratch_copy(thread):
    """Each thread keeps its own, so that a mutation outside the kernels finds them compiled."""
    folder = tempfile.TemporaryDirectory()
    for name in "kcasteljau", "tests":
        shutil.copytree(ROOT / name, Path(folder.name, name), ignore=shutil.ignore_patterns("__pycache__"))
    for name in "pyproject.toml", "conftest.py":
        shutil.copy(ROOT / name, folder.name)
    return folder


def run_tests(folder, tests):
    """A verdict, and the test that failed."""
    arguments = []
    for word in shlex.split(tests):
        arguments += sorted(Path(folder, "tests").glob(word)) if word.endswith(".py") else [word]
    command = [sys.executable, "-B", "-m", "pytest", "-qx", "--tb=line", *arguments]
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(Path(folder, "kernels"))}
    try:
        run = subprocess.run(
            command, cwd=folder, env=environment, capture_output=True, text=True, timeout=PATIENCE_SECONDS
        )
    except subprocess.TimeoutExpired:
        return "TOO SLOW", ""
    failed = re.search(r"^FAILED tests/([\w./:]+)", run.stdout, re.MULTILINE)
    if run.returncode == 0:
        return "SURVIVED", ""
    # A copy that does not compile, or a selection with no test, shows nothing.
    if not failed or re.search("TypingError|NameError", run.stdout):
        return "BROKEN", (run.stdout + run.stderr)[-300:]
    return "caught", failed[1]


def outcome(path, old, new, tests):
    folder = scratch_copy(threading.get_ident()).name
    source = Path(folder, "kcasteljau", path)
    original = source.read_text()
    source.write_text(original.replace(old, new))
    verdict, detail = run_tests(folder, tests)
    source.write_text(original)
    print(f"{verdict:8} {path}: {old.strip()!r} -> {new.strip()!r}  {detail}", flush=True)
    return verdict


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="?", default="", help="a regular expression for the file and the text")
    parser.add_argument("--jobs", type=int, default=2)
    arguments = parser.parse_args()
    rows = [
        (path, *row)
        for path, rows in MUTATIONS.items()
        for row in rows
        if re.search(arguments.only, f"{path} {row[0]}")
    ]
    with ThreadPoolExecutor(arguments.jobs) as pool:
        verdicts = list(pool.map(lambda row: outcome(*row), rows))
    print(f"{verdicts.count('caught')} of {len(verdicts)} were caught")
    sys.exit(set(verdicts) != {"caught"})


if __name__ == "__main__":
    main()
