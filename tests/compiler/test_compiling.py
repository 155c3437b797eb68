"""When kernels are compiled, what the user sees of it, and the disk cache, each in real processes."""

import gc
import os
import pty
import re
import shutil
import signal
import subprocess
import sys
import time
from collections import defaultdict

import numpy as np
import pytest
from numba import njit

import kcasteljau as kc
from kcasteljau._arrays.dispatch import apply
from kcasteljau._arrays.signature import Signature
from kcasteljau._compiler import build
from kcasteljau._compiler.budget import BUDGET
from kcasteljau._compiler.decorators import subroutine
from kcasteljau._engine.form import Form

from ..conftest import ROOT
from ..oracles import polynomials as oracles
from ..oracles.polynomials import PAPER, PAPER_POINTS

FIRST_CALL = """
    import sys
    import kcasteljau as kc
    from numba.core import event

    for line in sys.argv[1:]:
        exec(line)
    with event.install_recorder("numba:run_pass") as compiled:
        value = kc.de_casteljau([1.0, 2.0, 4.0], 0.25)
    print(value, "compiled" if compiled.buffer else "loaded")
"""


@pytest.fixture
def installed(tmp_path):
    """A private copy of the package."""
    shutil.copytree(ROOT / "kcasteljau", tmp_path / "site/kcasteljau", ignore=shutil.ignore_patterns("__pycache__"))
    return tmp_path / "site"


WINDOWS = "import os; sys.platform = 'win32'; sys.modules['fcntl'] = None; del os.fork, os.register_at_fork"


def test_processes_fill_one_cold_cache_on_windows_too(python, tmp_path):
    cache, patient = tmp_path / "cold", "kc._compiler.cache._PATIENCE_SECONDS = 300"
    racers = [python(FIRST_CALL, patient, WINDOWS, NUMBA_CACHE_DIR=cache) for _ in range(4)]
    assert sorted(output() for output in racers) == ["1.5625 compiled"] + ["1.5625 loaded"] * 3
    (folder,) = cache.glob("*/*")
    entry = min(folder.glob("*.nbc"))

    # Damaged machine code would crash.
    content = bytearray(entry.read_bytes())
    content[len(content) // 2] ^= 1
    entry.write_bytes(content)
    assert python(FIRST_CALL, NUMBA_CACHE_DIR=cache)() == "1.5625 compiled"
    assert python(FIRST_CALL, NUMBA_CACHE_DIR=cache)() == "1.5625 loaded"


def test_a_stopped_process_does_not_block_others(python, tmp_path):
    cache = tmp_path / "cold"
    stopped = python(FIRST_CALL, NUMBA_CACHE_DIR=cache)
    while not list(cache.rglob("*.claim")):
        assert stopped.process.poll() is None
        time.sleep(0.01)
    stopped.process.send_signal(signal.SIGSTOP)
    assert python(FIRST_CALL, "kc._compiler.cache._PATIENCE_SECONDS = 2", NUMBA_CACHE_DIR=cache)() == "1.5625 compiled"
    stopped.process.send_signal(signal.SIGCONT)
    assert stopped() == "1.5625 compiled"
    assert python(FIRST_CALL, NUMBA_CACHE_DIR=cache)() == "1.5625 loaded"


def test_an_edit_to_a_file_that_a_kernel_only_calls_is_noticed_in_any_folder(python, installed):
    package = installed / "kcasteljau"
    (source,) = (path for path in package.rglob("*.py") if "r * row[j] + s * row[j + 1]" in path.read_text())
    line = f"from {'.' * len(source.relative_to(package).parts)}_new.constants import EXTRA\n"
    source.write_text(line + source.read_text().replace("r * row[j] + s * row[j + 1]", "row[j] + row[j + 1] + EXTRA"))
    (package / "_new").mkdir()
    (package / "_new/constants.py").write_text("from . import (\n    deeper,\n)\nEXTRA = deeper.EXTRA")
    for extra, result in (0, "9.0 compiled"), (10, "39.0 compiled"):
        (package / "_new/deeper.py").write_text(f"EXTRA = {extra}")
        assert python(FIRST_CALL, PYTHONPATH=installed)() == result
    (package / "plot.py").write_text((package / "plot.py").read_text() + "# No kernel imports this.")
    assert python(FIRST_CALL, PYTHONPATH=installed)() == "39.0 loaded"


def test_a_copy_of_a_precompiled_tree_loads_with_nothing_to_write_to(python, installed, tmp_path):
    assert python(FIRST_CALL, PYTHONPATH=installed, NUMBA_CACHE_DIR="")() == "1.5625 compiled"
    shutil.copytree(installed, image := tmp_path / "image")
    read_only = """
import os
def refuse(event, arguments):
    if event in ("os.mkdir", "os.utime") or (event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)):
        raise PermissionError(event)
sys.addaudithook(refuse)
"""
    assert python(FIRST_CALL, read_only, PYTHONPATH=image, NUMBA_CACHE_DIR="")() == "1.5625 loaded"


def test_a_python_without_the_gil_has_its_own_kernels(python, tmp_path):
    other = "import importlib.machinery as m; m.EXTENSION_SUFFIXES.insert(0, '.cp314t-win_amd64.pyd')"
    outputs = [python(FIRST_CALL, line, NUMBA_CACHE_DIR=tmp_path / "cold")() for line in ("", other, "")]
    assert outputs == ["1.5625 compiled", "1.5625 compiled", "1.5625 loaded"]


def test_installs_that_share_a_cache_keep_a_few_versions(monkeypatch, tmp_path):
    def function():
        pass

    monkeypatch.setattr(build.cache, "_folders", lambda: ([tmp_path], tmp_path))
    for version in range(6):
        monkeypatch.setattr(build.cache, "_stamp", lambda module, version=version: version)
        assert build.cache.through_cache(function, bool)
        os.utime(build.cache.stored(function), (version, version))
    assert sorted(path.name[-1] for path in tmp_path.iterdir()) == list("2345")


def test_nowhere_to_write(python, installed, tmp_path):
    # Permissions do not bind root, but nobody can make a folder where a file stands.
    blocked = tmp_path / "file"
    for path in [blocked, *(init.parent / "__pycache__" for init in installed.rglob("__init__.py"))]:
        path.touch()
    places = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], blocked)
    assert python(FIRST_CALL, PYTHONPATH=installed, **places)() == "1.5625 compiled"
    assert not list(tmp_path.rglob("*.nbc"))


def test_a_missing_private_name_of_numba_degrades_or_is_named(python, tmp_path):
    # Numba itself needs the name later on, so it is missing only while the package loads.
    without_cache = (
        """
    import numba.core.caching as caching
    kept = vars(caching).pop("FunctionCache")
    import kcasteljau
    caching.FunctionCache = kept
    """
        + FIRST_CALL
    )
    assert python(without_cache, NUMBA_CACHE_DIR=tmp_path / "cold")() == "1.5625 compiled"
    assert not list(tmp_path.rglob("*.nbc"))
    output = python("""
        import numba.core.registry
        del numba.core.registry.cpu_target
        try:
            import kcasteljau
        except ImportError as error:
            print(error)
    """)
    assert "kcasteljau needs numba.core.registry.cpu_target" in output()


def test_numbas_private_modules_are_named_in_one_file():
    pattern = re.compile(r"numba\.(core|np|cpython|misc)\b")
    found = [path.name for path in (ROOT / "kcasteljau").rglob("*.py") if pattern.search(path.read_text())]
    assert found == ["internals.py"]


SMALL_CALLS = f"""
    import numpy as np
    import kcasteljau as kc
    from numba.core import event

    p, s, curve = {PAPER}, {PAPER_POINTS[:50].tolist()}, kc.Curve([[0, 0], [1, 2], [2, 0]])
    with event.install_recorder("numba:run_pass") as compiled:
        expected = {oracles.rounded(PAPER, PAPER_POINTS[:50]).tolist()}
        print(kc.evaluate(p, s).tolist() == kc.ufuncs.evaluate(p, s).tolist() == expected)
        print(kc.roots(p).values, kc.roots([-1, 3]).values, curve(0.5), curve.bounds()[1], curve.split(0.5)[0](1))
        print(kc.condition_number([-1, 1], 0.375), kc.error_bound([0, 0], 0.5, 2))
        arc, hat = kc.Curve([1, 1 + 1j, 1j], [1, 1, 2]), kc.Spline([0, 0, 1, 3, 3], [0, 1, 0], 1)
        found = kc.intersections(curve, kc.Curve([1j, 2 + 1j]))
        print(arc(0.5), arc.nearest(3 + 4j), found.s, hat(2), hat.roots(0.5).values)
    print(len(compiled.buffer))
"""


@pytest.mark.parametrize("disabled", [0, 1])
def test_small_calls_need_no_compiler(python, tmp_path, disabled):
    output = python(SMALL_CALLS, NUMBA_CACHE_DIR=tmp_path / "cold", NUMBA_DISABLE_JIT=disabled)
    polynomials, curves = "[0.75 1.  ] [0.25] [1. 1.] [2. 1.] [1. 1.]", "[0.6 0.8] 0.5 [0.5] 0.5 [0.5 2. ]"
    assert output().splitlines() == ["True", polynomials, "4.0 0.0", curves, "0"]


def test_many_small_calls_earn_a_kernel(monkeypatch):
    monkeypatch.setattr(build, "KERNELS", [])
    monkeypatch.setattr(BUDGET, "compile_ns", 1e9)
    kernel = build.Kernel("never_stored", lambda: None, lambda cached: (print, 0, None))
    monkeypatch.setattr(build.cache, "through_cache", lambda function, make: make(False))
    assert [BUDGET.request([kernel], 3e8) for _ in range(5)] == [False, False, False, True, True]


@pytest.mark.parametrize("is_enabled", [True, False])
def test_a_failed_compilation_leaves_the_collector_as_it_was(monkeypatch, request, is_enabled):
    monkeypatch.setattr(build, "KERNELS", [])
    monkeypatch.setattr(build.cache, "through_cache", lambda function, make: 1 / gc.isenabled())
    request.addfinalizer(gc.enable)
    (gc.enable if is_enabled else gc.disable)()
    with pytest.raises(ZeroDivisionError):
        build.Kernel("never_stored", lambda: None, None).load()
    assert gc.isenabled() == is_enabled


def test_a_part_is_compiled_once_for_all_constants():
    @subroutine
    def shifted(x, by):
        return x + by

    assert njit(lambda x: shifted(x, 1) * shifted(x, 2) * shifted(x, x))(3) == 120
    assert len(shifted.signatures) == 1


def test_kernels_that_work_together_are_earned_together(monkeypatch):
    monkeypatch.setattr(build, "KERNELS", [])
    monkeypatch.setattr(BUDGET, "compile_ns", 1e9)
    monkeypatch.setattr(build.cache, "through_cache", lambda function, make: make(False))
    small, large = (build.Kernel(name, lambda: None, lambda cached: (print, 0, None)) for name in ("small", "large"))
    small.parts, large.parts = set(range(20)), set(range(10, 75))  # The parts that they share are compiled once.
    assert not BUDGET.request([small, large], 4.9e9)
    assert not small.is_loaded
    assert BUDGET.request([small, large], 0.2e9)


def test_an_outlay_can_earn_a_kernel_but_is_not_added_up(monkeypatch):
    monkeypatch.setattr(build, "KERNELS", [])
    monkeypatch.setattr(BUDGET, "compile_ns", 1e9)
    monkeypatch.setattr(build.cache, "through_cache", lambda function, make: make(False))
    kernel = build.Kernel("never_stored", lambda: None, lambda cached: (print, 0, None))
    assert not any(BUDGET.request([kernel], 1.0, 9e8) for _ in range(5))
    assert not BUDGET.request([kernel], 0.0, 2e9)
    assert BUDGET.request([kernel], 1.0, 2e9)


@pytest.mark.parametrize(
    "call",
    [
        lambda f: f.antiderivative()(199_000.5),
        lambda f: f.integrate(3.5, 199_000.5),
        lambda f: kc.Spline(np.arange(20_004.0), np.arange(40_000.0).reshape(-1, 2) % 7, 3).length(),
        lambda f: f.roots(),
    ],
)
def test_a_long_spline_does_not_start_on_the_exact_route(monkeypatch, compiled_route, call):
    """One point of an integral would add up all earlier pieces there, and roots would do a block before compiling."""
    f = kc.Spline(np.arange(200_004.0), np.random.default_rng(0).normal(size=200_000), 3)
    monkeypatch.setattr(BUDGET, "compile_ns", 4e9)
    monkeypatch.setattr(BUDGET, "_spent_ns", defaultdict(float))
    monkeypatch.setattr(BUDGET, "_is_stored", lambda kernel: False)
    for kernel in build.KERNELS:
        monkeypatch.setattr(kernel, "is_loaded", False)
    assert np.all(np.isfinite(call(f)))


def test_a_call_in_blocks_counts_its_exact_work_once(monkeypatch):
    """Otherwise it would do half of that work, and then compile all the same."""

    class Halves(Form):
        kernels = (build.Kernel("never_stored", lambda: None, None),)

        def exact_cost(self, items):
            return 1e7

        def exact(self, item, single):
            return lambda s: s / 2

    build.KERNELS.remove(*Halves.kernels)
    monkeypatch.setattr(BUDGET, "compile_ns", 1e9)
    s = np.arange(90.0).reshape(9, 10)
    assert (apply(Signature(Halves()), np.zeros((1, 1)), s, -1, None, 1) == s / 2).all()
    assert not Halves.kernels[0].is_loaded


@pytest.mark.parametrize("is_warm", [False, True])
def test_what_needs_the_compiler_says_so_when_it_is_disabled(python, tmp_path, is_warm):
    kc.de_casteljau([1.0, 2.0], 0.5)
    output = python(
        """
        import numpy as np
        import kcasteljau as kc

        p, out = np.array([1.0, 2.0]), np.full(9, 7.0)
        for call in [
            lambda: kc.de_casteljau(p, np.ones(9), out=out),
            lambda: kc.horner(p, 0.5, 2),
            lambda: kc.Curve([[1]])(0.5, K=2),
            lambda: kc.ufuncs.comp_de_casteljau_k(p, 0.5, 2),
            lambda: kc.jit.comp_de_casteljau_k(p, 0.5, 2),
            lambda: kc.eft.two_sum(1.0, 2.0),
            kc.precompile,
        ]:
            try:
                print(call())
            except RuntimeError as error:
                print("kcasteljau" in str(error) and "NUMBA_DISABLE_JIT" in str(error))
        print(out.mean(), kc.jit.evaluate(p, 0.5))
        """,
        NUMBA_DISABLE_JIT=1,
        **({} if is_warm else {"NUMBA_CACHE_DIR": tmp_path / "cold"}),
    )
    assert output().split() == ["True"] * 7 + ["7.0", "1.5"]


def stderr_of(program, in_terminal, **environment):
    reader, writer = pty.openpty() if in_terminal else os.pipe()
    environment = {**os.environ, "PYTHONPATH": str(ROOT), "KCASTELJAU_QUIET": "", **environment}
    subprocess.run(
        [sys.executable, "-c", f"import kcasteljau as kc; {program}"], stderr=writer, env=environment, check=True
    )
    os.write(writer, b"end")
    with os.fdopen(reader, "rb", 0) as stream, os.fdopen(writer):
        text = b""
        while not text.endswith(b"end"):
            text += stream.read(9999)
    return text.decode().splitlines()[:-1]


def test_compiling_is_announced_to_people_only(tmp_path):
    program = "kc.de_casteljau([1.0], 0.5); kc.de_casteljau([2.0], 0.5)"
    (line,) = stderr_of(program, True, NUMBA_CACHE_DIR=str(tmp_path))
    assert line.startswith("kcasteljau: compiling de_casteljau") and "KCASTELJAU_QUIET" in line
    assert stderr_of(program, True, NUMBA_CACHE_DIR=str(tmp_path)) == []

    program = "kc.eft.split(1.0)"
    notebook = "import sys, types; sys.modules['IPython'] = types.SimpleNamespace(get_ipython=lambda: "
    assert len(stderr_of(f"{notebook} types.SimpleNamespace(kernel=1)); {program}", False)) == 1
    assert stderr_of(program, False) == stderr_of(program, True, KCASTELJAU_QUIET="1") == []


def test_precompile_stores_each_kernel_and_shows_progress(python, tmp_path):
    program = """
        import runpy, sys
        from kcasteljau._compiler.build import KERNELS

        KERNELS[:] = [kernel for kernel in KERNELS if kernel.name in ("de_casteljau_K1_float64", "evaluate_loop")]
        sys.stderr = sys.stdout
        runpy.run_module("kcasteljau", run_name="__main__")
    """
    lines = python(program, NUMBA_CACHE_DIR=tmp_path / "cold")().splitlines()
    assert [re.fullmatch(r"\[ (\d)/2\] \w+ ... compiled in [\d.]+ s", line)[1] for line in lines] == ["1", "2"]
    assert python(FIRST_CALL, NUMBA_CACHE_DIR=tmp_path / "cold")() == "1.5625 loaded"


def test_precompile_takes_subjects(monkeypatch, capsys):
    loaded = []
    monkeypatch.setattr(build.Kernel, "is_stored", lambda kernel: kernel in loaded)
    monkeypatch.setattr(build.Kernel, "load", lambda kernel, quietly: loaded.append(kernel))
    kc.precompile("splines", "surfaces", workers=1)
    assert {kernel.subject for kernel in loaded} == {"splines", "roots", "measures", "surfaces"}
    assert len(capsys.readouterr().err.splitlines()) == len(loaded)
    with pytest.raises(ValueError, match=r"one of curves, intersections, kfold, .*; got 'spline'"):
        kc.precompile("spline")
    assert all(f'"{kernel.subject}"' in kc.precompile.__doc__ for kernel in build.KERNELS)


def test_a_large_kernel_takes_more_to_earn():
    assert build.effort([build.named("intersections_kernel")]) > 2 * build.effort([build.named("evaluate_kernel")]) > 2
