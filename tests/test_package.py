import ast
import importlib.metadata
import pkgutil
import subprocess
import sys

import kcasteljau as kc

from .conftest import ROOT
from .mutations import MUTATIONS


def test_only_the_contract_is_public():
    assert {name for name in dir(kc) if name[0] != "_"} == set(kc.__all__)
    assert {module.name for module in pkgutil.iter_modules(kc.__path__) if module.name[0] != "_"} == {
        "eft",
        "jit",
        "plot",
        "ufuncs",
    }
    for module in kc.eft, kc.jit, kc.plot, kc.ufuncs:
        assert {name for name in dir(module) if name[0] != "_"} <= set(module.__all__)


def test_the_installed_version_is_the_package_s():
    assert kc.__version__ == importlib.metadata.version("kcasteljau")


def test_it_needs_no_optional_library(python):
    output = python("""
        import sys
        import kcasteljau as kc

        kc.evaluate([1, 2], range(3))
        optional = {"dask", "distributed", "xarray", "pandas", "matplotlib", "flint"}
        optional |= {"polars", "pyarrow", "astropy", "mpmath", "gmpy2"}
        print(optional & set(sys.modules))
        sys.modules["matplotlib"] = None
        try:
            kc.plot.near_root([-1, 1])
        except ImportError as error:
            print(error)
    """)
    imported, message = output().splitlines()
    assert imported == "set()"
    assert "pip install matplotlib" in message


def users_mypy(folder):
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", "--config-file=", "user.py"]
    return subprocess.run(command, cwd=folder, env={"MYPYPATH": str(ROOT)}, capture_output=True, text=True).stdout


def test_a_users_mypy_accepts_ordinary_calls_and_no_others(tmp_path):
    (tmp_path / "user.py").write_text("""
from decimal import Decimal
from fractions import Fraction
import numpy as np
import kcasteljau as kc

s = np.linspace(0, 1, 5)
x: float = kc.evaluate([1, 2.5], 0.5, nu=1) + kc.horner((1, 2), 3, K=np.int64(2))
kc.comp_de_casteljau_k(kc.from_roots([Fraction(1, 3), 0.5]), s, 3, out=s, workers=2).sum()
kc.error_bound([[Decimal(1), 2], [3, 4]], [0.5, 0.1], 2, axis=0)
kc.evaluate([1j, 2], s)
kc.roots(kc.from_power([1, 2], domain=(0, Fraction(1, 3)))).values.max()
kc.Curve([[0, 0], [1, 2]]).split(0.5)[0](s, K=2)
kc.ufuncs.comp_de_casteljau_k(s, s, 2)
high, low = kc.eft.two_sum(1.0, kc.jit.comp_de_casteljau_k(s, 0.5, 2))
kc.plot.near_root([1, -1], width=1e-3).set_title("title")
kc.evaluate([1, 2], 0.5, nu="first")
""")
    report = users_mypy(tmp_path)
    assert [line.split(":")[1] for line in report.splitlines() if "error:" in line] == ["17"], report


def test_a_users_mypy_knows_the_results(tmp_path):
    (tmp_path / "user.py").write_text("""
from fractions import Fraction
from typing import Any, assert_type
import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray
import kcasteljau as kc

Floats = NDArray[np.float64]
Inexact = np.floating[Any] | np.complexfloating[Any, Any]
s, unknown, single = np.zeros(5, np.float64), np.array([1.0, 2.0]), np.zeros(3, np.float32)
masked: np.ma.MaskedArray[Any, np.dtype[np.float64]]

assert_type(kc.evaluate([1, 2.5], 0.5, nu=1), np.float64)
assert_type(kc.evaluate(kc.from_roots([1]), s=Fraction(1, 2)), np.float64)
assert_type(kc.de_casteljau([1, 2], [0.5]), Floats)
assert_type(kc.comp_de_casteljau([[1, 2]], s), Floats)
assert_type(kc.comp_de_casteljau_k(s, s, 3), Floats)
assert_type(kc.condition_number([1, 2], unknown), Floats)
assert_type(kc.error_bound((1, 2), 1, K=2), np.float64)
assert_type(kc.error_groups([1, 2], 0.5, 2), Floats)
assert_type(kc.horner([1, 2], x=0.5, K=None), np.float64)
assert_type(kc.evaluate(single, single), NDArray[Inexact])
assert_type(kc.evaluate([1j, 2], s), NDArray[Inexact])
assert_type(kc.evaluate(unknown, 0.5), Inexact | NDArray[Inexact])
assert_type(kc.evaluate(unknown, s), np.ndarray[Any, Any])
assert_type(kc.eft.vec_sum(s), NDArray[np.floating])
assert_type(kc.__version__, str)
kc.evaluate([1, 2], xr.DataArray(s)).dims
kc.evaluate(masked, 0.5).mask

def wrapper(coeffs: ArrayLike, s: ArrayLike) -> object:
    return kc.evaluate(coeffs, s)
""")
    report = users_mypy(tmp_path)
    assert report.startswith("Success"), report


def test_each_mutation_names_one_place_in_the_source():
    for path, rows in MUTATIONS.items():
        source = (ROOT / "kcasteljau" / path).read_text()
        assert [old for old, _, _ in rows if source.count(old) != 1] == []


def test_each_mutation_names_tests_that_exist():
    files = {word for rows in MUTATIONS.values() for row in rows for word in row[2].split() if word.endswith(".py")}
    assert [name for name in files if not any((ROOT / "tests").glob(name))] == []


ROWS = [
    {"_runtime"},
    {"_compiler"},
    {"_engine", "_simd"},
    {"_arithmetic", "_exact"},
    {"_arrays"},
    {"_polynomials"},
    {"_kfold"},
    {"_roots"},
    {"_measures"},
    {"_curves"},
    {"_intersections"},
    {"_splines"},
    {"_surfaces"},
    {"_plots", "_ufuncs"},
]


def test_a_folder_imports_only_from_the_rows_below_its_own():
    """And by relative imports, which the disk cache follows. A method that draws may import its plot late."""
    package, rank = ROOT / "kcasteljau", {folder: place for place, row in enumerate(ROWS) for folder in row}
    for path in package.glob("*/**/*.py"):
        here, tree = path.relative_to(package).parts, ast.parse(path.read_text())
        for node in ast.walk(tree):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert "kcasteljau" not in ast.unparse(node), path
            if isinstance(node, ast.ImportFrom) and node.level == len(here):
                folder = node.module.partition(".")[0]
                assert rank[folder] < rank[here[0]] or (folder == "_plots" and node not in tree.body), (path, folder)
