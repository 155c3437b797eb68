"""Set-up shared by the tests and the examples in docstrings and docs."""

import os
import sys
from importlib.util import find_spec

import pytest

os.environ["MPLBACKEND"] = "Agg"

collect_ignore = [] if find_spec("bezier") else ["docs/choosing.md"]
collect_ignore += [] if find_spec("polars") else ["tests/arrays/test_containers.py"]


@pytest.fixture(autouse=True)
def close_figures():
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")
