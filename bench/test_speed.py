"""Times both sides of every comparison with pytest-benchmark. `python -m bench` turns the times into ratios."""

import os
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import pytest

from kcasteljau._compiler.budget import BUDGET

from .comparisons import comparisons

BUDGET.compile_ns = 0  # Small calls are timed as in a process that has run for a while.

SWEEPS = int(os.environ.get("KCASTELJAU_SWEEPS", 1))

# A call that stands in several comparisons is timed once per sweep, like any other.
ROLES: dict[Callable[[], object], list[dict[str, Any]]] = defaultdict(list)
for row, each in enumerate(comparisons(os.environ.get("KCASTELJAU_ONLY", ""))):
    for side, work in ("ours", each.ours), ("peer", each.peer):
        ROLES[work.call].append(
            {"row": [row, each.name + each.note, each.at_least, each.at_most], "side": side, "units": work.units}
        )


# A shared machine's speed drifts. So peers run one after the other, and the whole list runs several times.
@pytest.mark.benchmark(max_time=0.05, min_rounds=1, disable_gc=True)
@pytest.mark.parametrize(("sweep", "call"), [(sweep, call) for sweep in range(SWEEPS) for call in ROLES])
def test_time(benchmark: Any, sweep: int, call: Callable[[], object]) -> None:
    benchmark.extra_info["roles"] = ROLES[call]
    benchmark(call)
