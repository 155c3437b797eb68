"""Forks, threads and Ctrl-C, each in real processes."""

import os
import signal
import threading
import time

import pytest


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
