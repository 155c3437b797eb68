"""Run the speed comparisons, and print their ratios as one table."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any


def _measure(only: str, sweeps: int) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder) / "times.json"
        command = [
            sys.executable,
            "-m",
            "pytest",
            str(Path(__file__).with_name("test_speed.py")),
            f"--benchmark-json={report}",
        ]
        environment = os.environ | {"KCASTELJAU_ONLY": only, "KCASTELJAU_SWEEPS": str(sweeps)}
        run = subprocess.run(command, env=environment, capture_output=True, text=True)
        if run.returncode or not report.stat().st_size:
            sys.exit(run.stdout + run.stderr)
        return json.loads(report.read_text())


def _duration(seconds: float) -> str:
    units = [(1, "s"), (1e-3, "ms"), (1e-6, "µs")]
    scale, unit = next((pair for pair in units if seconds >= pair[0]), (1e-9, "ns"))
    return f"{seconds / scale:.3g} {unit}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "only", nargs="?", default="", help="a subject, which is a file here, or a regular expression for rows"
    )
    parser.add_argument("--sweeps", type=int, default=12, help="how often to go through the rows")
    arguments = parser.parse_args()
    report = _measure(arguments.only, arguments.sweeps)

    times: dict[tuple[Any, ...], dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for entry in report["benchmarks"]:
        for role in entry["extra_info"]["roles"]:
            times[tuple(role["row"])][role["side"]].append(entry["stats"]["min"] / role["units"])

    print(report["machine_info"]["cpu"]["brand_raw"], end="\n\n")
    print(f"| {'comparison':70} | {'ours':>8} | {'peer':>8} | ratio | {'target':13} |")
    print(f"|{'-' * 72}|{'-' * 9}:|{'-' * 9}:|{'-' * 6}:|{'-' * 15}|")
    for (_, name, at_least, at_most), sides in sorted(times.items()):
        ours, peer = min(sides["ours"]), min(sides["peer"])
        ratio = ours / peer if ": time " in name else peer / ours
        missed = ratio > at_most if at_most else ratio < (at_least or 0)
        target = (f"≤ {at_most}" if at_most else f"≥ {at_least}" if at_least else "") + " missed" * missed
        print(f"| {name:70} | {_duration(ours):>8} | {_duration(peer):>8} | {ratio:5.2f} | {target:13} |")


if __name__ == "__main__":
    main()
