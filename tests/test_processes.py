"""Forks, threads, the disk cache and Ctrl-C, each in real processes."""

import os
import shutil
import signal
import threading
import time

import pytest

from .conftest import ROOT

FIRST_CALL = """
    import kcasteljau as kc
    from numba.core import event

    with event.install_recorder("numba:run_pass") as compiled:
        value = kc.de_casteljau([1.0, 2.0, 4.0], 0.25)
    print(value, "compiled" if compiled.buffer else "loaded")
"""


@pytest.fixture
def installed(tmp_path):
    """A private copy of the package."""
    shutil.copytree(ROOT / "kcasteljau", tmp_path / "site/kcasteljau", ignore=shutil.ignore_patterns("__pycache__"))
    return tmp_path / "site"


@pytest.mark.parametrize("layer", ["omp", "workqueue"])
def test_threads_forks_and_spawns(python, tmp_path, layer):
    output = python(
        """
        import multiprocessing, os, threading, time
        from concurrent.futures import ThreadPoolExecutor
        import numpy as np
        import kcasteljau as kc

        s = np.arange(2**20) / 2**20

        def work(_=None):
            return all((f([0, 0, 1], s, workers=2) == s * s).all() for f in (kc.evaluate, kc.de_casteljau))

        if __name__ == "__main__":
            barrier = threading.Barrier(8)
            with ThreadPoolExecutor(8) as pool:
                calls = [pool.submit(lambda: work(barrier.wait())) for _ in range(8)]
                time.sleep(0.5)
                if not (child := os.fork()):  # while the first compilation is under way
                    os._exit(not work())
                print(sum(call.result() for call in calls), os.waitpid(child, 0)[1])
            for method in "fork", "spawn":
                with multiprocessing.get_context(method).Pool(2) as pool:
                    print(sum(pool.map_async(work, range(4)).get(300)))
        """,
        NUMBA_THREADING_LAYER=layer,
        NUMBA_CACHE_DIR=tmp_path / "cold",
    )
    assert output().split() == ["8", "0", "4", "4"]


def test_four_processes_fill_one_cold_cache_and_a_fifth_reads_it(python, tmp_path):
    cache = tmp_path / "cold"
    racers = [python(FIRST_CALL, NUMBA_CACHE_DIR=cache) for _ in range(4)]
    assert sorted(output() for output in racers) == ["1.5625 compiled"] + ["1.5625 loaded"] * 3
    assert python(FIRST_CALL, NUMBA_CACHE_DIR=cache)() == "1.5625 loaded"

    # A kernel without its own wrapper would crash.
    next(cache.rglob("kfold_block.*.nbc")).write_bytes(b"")
    assert python(FIRST_CALL, NUMBA_CACHE_DIR=cache)() == "1.5625 compiled"


def test_an_edit_to_a_file_that_a_kernel_only_calls_is_noticed(python, installed):
    assert python(FIRST_CALL, PYTHONPATH=installed)() == "1.5625 compiled"
    source = installed / "kcasteljau/_kernels/triangle.py"
    source.write_text(source.read_text().replace("r * row[j] + s * row[j + 1]", "row[j] + row[j + 1]"))
    assert python(FIRST_CALL, PYTHONPATH=installed)() == "9.0 compiled"


def test_nowhere_to_write(python, installed, tmp_path):
    # Permissions do not bind root, but nobody can make a folder where a file stands.
    blocked = tmp_path / "file"
    for path in [blocked, *(init.parent / "__pycache__" for init in installed.rglob("__init__.py"))]:
        path.touch()
    places = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], blocked)
    assert python(FIRST_CALL, PYTHONPATH=installed, **places)() == "1.5625 compiled"
    assert not list(tmp_path.rglob("*.nbi"))


def test_ctrl_c_stops_long_calls_and_the_next_call_works(python):
    output = python("""
        import signal
        import numpy as np
        import kcasteljau as kc

        signal.signal(signal.SIGINT, signal.default_int_handler)
        rng = np.random.default_rng(0)
        high, tie = rng.normal(size=10_001), [2**53 + 1] * 10_001
        kc.comp_de_casteljau_k([1, 2], 0.5, 64), kc.horner([1, 2], 0.5, 64), kc.evaluate(high[:1000], rng.random(99))
        calls = [
            lambda: kc.comp_de_casteljau_k(high, 0.3, 64),
            lambda: kc.comp_de_casteljau_k(high, rng.random(5000), 64, workers=2),
            lambda: kc.comp_de_casteljau_k(high[:30], rng.random(10**6), 64, workers=1),
            lambda: kc.horner(high, rng.random(10**6), 64),
            lambda: kc.evaluate(high, rng.random(10**5)),
            lambda: kc.evaluate(tie, np.full(200, 1e-300), workers=2),
            lambda: kc.condition_number(np.eye(1, 10_001, 10_000)[0], np.full(9, 1e-300)),
        ]
        for call in calls:
            try:
                print("started", flush=True)
                call()
                print("finished", flush=True)
            except KeyboardInterrupt:
                print("stopped", flush=True)
        print(kc.comp_de_casteljau_k([1, 2, 1], np.full(9999, 0.5), 64).mean())
    """)
    process = output.process
    # Most of these calls would run for hours. The watchdog turns a missed interrupt into a failure.
    watchdog = threading.Timer(200, process.kill)
    watchdog.daemon = True
    watchdog.start()
    for _ in range(7):
        assert process.stdout.readline() == "started\n"
        time.sleep(1)
        os.kill(process.pid, signal.SIGINT)
        assert process.stdout.readline() == "stopped\n"
    assert process.stdout.readline() == "1.5\n"


def test_calls_work_while_the_interpreter_shuts_down(python):
    output = python("""
        import atexit
        import numpy as np
        import kcasteljau as kc

        s = np.full(10**6, 0.5)
        kc.evaluate([1, 2, 1], s)
        atexit.register(lambda: print(kc.evaluate([1, 2, 1], s).mean()))
    """)
    assert output() == "1.5"


def test_numba_num_threads_caps_the_threads(python):
    program = """
        import threading
        import numpy as np
        import kcasteljau as kc

        kc.evaluate([1, 2, 1], np.full(10**6, 0.5), workers=8)
        print(threading.active_count())
    """
    assert python(program, NUMBA_NUM_THREADS=1)() == "1"
