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
        high, tie = rng.normal(size=10_001), [2**53 + 1] * 10_000 + [0]
        tiny = (-1.0) ** np.arange(901)  # (1 - 2s)^900 is too ill conditioned even for eight words.
        kc.comp_de_casteljau_k([1, 2], 0.5, 64), kc.horner([1, 2], 0.5, 64), kc.evaluate(high, rng.random(10**4))
        calls = [
            lambda: kc.comp_de_casteljau_k(high, 0.3, 64),
            lambda: kc.comp_de_casteljau_k(high, rng.random(5000), 64, workers=2),
            lambda: kc.comp_de_casteljau_k(high[:30], rng.random(10**6), 64, workers=1),
            lambda: kc.horner(high, rng.random(10**6), 64),
            lambda: kc.evaluate(high, rng.random(10**7)),
            lambda: kc.evaluate(tie, np.full(200, 1e-300), workers=2),
            lambda: kc.evaluate(tiny, rng.random(10**6)),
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
    for _ in range(8):
        assert process.stdout.readline() == "started\n"
        time.sleep(1)
        os.kill(process.pid, signal.SIGINT)
        assert process.stdout.readline() == "stopped\n"
    assert process.stdout.readline() == "1.5\n"


def test_calls_work_while_the_interpreter_shuts_down(python):
    output = python("""
        import atexit, os, sys
        import numpy as np
        import kcasteljau as kc
        from kcasteljau._engine.threads import interruptibly

        class Last:
            def __del__(self, write=os.write, is_finalizing=sys.is_finalizing, call=interruptibly):
                call(lambda _: write(1, b"%d" % is_finalizing()), 1e9)

        s, last = np.full(10**6, 0.5), Last()
        kc.evaluate([1, 2, 1], s)
        atexit.register(lambda: print(kc.evaluate([1, 2, 1], s).mean(), flush=True))
    """)
    assert output().split() == ["1.5", "1"]


def test_a_first_import_after_the_main_thread_has_ended(python):
    output = python("""
        import sys, threading

        sys.modules["scipy"] = None  # Numba imports it if it can, and since 1.18 it cannot be imported so late.

        def late():
            threading.main_thread().join()
            import numpy as np
            import kcasteljau as kc
            print(kc.evaluate([1, 2, 1], np.full(10**6, 0.5), workers=2).mean())

        threading.Thread(target=late).start()
    """)
    assert output() == "1.5"


def test_a_daemon_threads_call_does_not_hold_up_the_exit(python):
    output = python("""
        import threading, time
        import numpy as np
        import kcasteljau as kc

        kc.comp_de_casteljau_k([1, 2], 0.5, 64)
        for_hours = np.ones(10_001), np.full(5000, 0.3), 64
        threading.Thread(target=kc.comp_de_casteljau_k, args=for_hours, daemon=True).start()
        time.sleep(0.5)
    """)
    assert output.process.wait(200) == 0


def test_no_idle_thread_is_there_at_a_fork(python):
    output = python("""
        import os, threading, warnings
        from kcasteljau._engine.threads import interruptibly, spread

        def count():
            return len(os.listdir("/proc/self/task")) if os.path.exists("/proc/self/task") else threading.active_count()

        def fork():
            if not (child := os.fork()):
                os._exit(0)
            threads = count()
            os.waitpid(child, 0)
            return threads

        alone, together = fork(), threading.Barrier(3)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            for _ in range(20):
                spread(lambda _: together.wait(60), 3, 3)
                interruptibly(id, 1e9)
                assert count() == alone + 3
                assert fork() == alone
        print(len(caught))
    """)
    assert output() == "0"


def test_numbas_limits_hold_and_its_threading_layer_is_not_started(python):
    program = """
        import os, threading
        import numba, numpy as np
        import kcasteljau as kc
        from kcasteljau._engine import threads

        os.sched_getaffinity, threads.cpu_quota = lambda _: range(8), lambda: 8
        print(threads.allowed(8))
        try:
            numba.threading_layer()
        except ValueError:
            print("unstarted")
        for count in 1, 2:
            numba.set_num_threads(count)
            kc.evaluate([1, 2, 1], np.full(10**6, 0.5), workers=8)
            print(threading.active_count())
    """
    assert python(program, NUMBA_NUM_THREADS=3)().split() == ["3", "unstarted", "1", "2"]
