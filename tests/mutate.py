"""Apply each of `mutations.py` to a scratch copy, run its tests, and list those that pass all the same."""

import argparse
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .mutations import MUTATIONS

ROOT = Path(__file__).parent.parent


def outcome(path, old, new, tests):
    with tempfile.TemporaryDirectory() as folder:
        for name in "kcasteljau", "tests":
            shutil.copytree(ROOT / name, Path(folder, name), ignore=shutil.ignore_patterns("__pycache__"))
        for name in "pyproject.toml", "conftest.py":
            shutil.copy(ROOT / name, folder)
        source = Path(folder, "kcasteljau", path)
        source.write_text(source.read_text().replace(old, new))
        arguments = [f"tests/{word}" if word.endswith(".py") else word for word in shlex.split(tests)]
        command = [sys.executable, "-m", "pytest", "-qx", "--tb=line", *arguments]
        run = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    # A copy that does not compile, or a selection with no test, shows nothing.
    is_broken = run.returncode > 1 or "TypingError" in run.stdout
    verdict = "BROKEN" if is_broken else "caught" if run.returncode else "SURVIVED"
    print(f"{verdict:8} {path}: {old.strip()}  ->  {new.strip()}", flush=True)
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
