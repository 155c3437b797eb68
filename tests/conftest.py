import os
import signal
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, settings

from kcasteljau._compiler import build
from kcasteljau._compiler.budget import BUDGET
from kcasteljau._engine.form import Form

# Small inputs would otherwise take the exact route, and leave the kernels untested.
BUDGET.compile_ns = 0

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    phases=[Phase.explicit, Phase.generate],  # Shrinking an example of exact arithmetic can take many minutes.
    max_examples=int(os.environ.get("KCASTELJAU_EXAMPLES", 150)),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent


@pytest.fixture(autouse=True, scope="session")
def ctrl_c():
    """A shell script starts its background jobs with SIGINT ignored."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def rng():
    return np.random.default_rng(2019)


@pytest.fixture
def python(tmp_path):
    """Start a program in a new process, with changes to the environment. Call the result for its output."""
    processes = []

    def start(program, *arguments, **environment):
        script = tmp_path / f"program_{len(processes)}.py"
        script.write_text(textwrap.dedent(program))
        process = subprocess.Popen(
            [sys.executable, script, *map(str, arguments)],
            env={**os.environ, "PYTHONPATH": str(ROOT), **{name: str(value) for name, value in environment.items()}},
            cwd=tmp_path,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        processes.append(process)

        def output():
            out, err = process.communicate(timeout=600)
            assert process.returncode == 0, err
            return out.strip()

        output.process = process
        return output

    yield start
    for process in processes:
        process.kill()


@pytest.fixture
def exact_route(monkeypatch):
    """As in a process that has compiled nothing, and never will."""
    monkeypatch.setattr(BUDGET, "load_if_repaid", lambda kernels, _: not kernels)
    for kernel in build.KERNELS:
        monkeypatch.setattr(kernel, "is_loaded", False)
        monkeypatch.delattr(kernel, "call")


@pytest.fixture
def compiled_route(monkeypatch):
    """The test fails if any point is left for the exact route."""

    def refuse(form, items, points, out, pending):
        assert not pending.any(), f"{type(form).__name__} left {pending.sum()} of {pending.size} to the exact route"

    monkeypatch.setattr(Form, "_settle", refuse)


@pytest.fixture(params=["compiled_route", "exact_route"])
def each_route(request):
    request.getfixturevalue(request.param)


@pytest.fixture
def without(monkeypatch, compiled_route):
    """Call it with later stages' kernels, which then settle nothing. Nor does the exact route."""

    def switch_off(*names):
        for name in names:
            (kernel,) = (each for each in build.KERNELS if each.name == name)
            monkeypatch.setattr(kernel, "is_loaded", True)
            monkeypatch.setattr(kernel, "call", lambda *arguments: 1)

    return switch_off
