"""Sharing a call between threads, when they fail, are late or cannot start; and how many there may be."""

import _thread
import gc
import sys
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numba.core.compiler_lock import global_compiler_lock

import kcasteljau as kc
from kcasteljau._compiler import build
from kcasteljau._engine import pool, threads
from kcasteljau._engine.cpu_quota import cpu_quota
from kcasteljau._engine.threads import interruptibly, spread
from kcasteljau._roots import algebraic
from kcasteljau._runtime.stopping import Stopped, new_stop, poll, running


@pytest.fixture(autouse=True)
def new_pools(monkeypatch):
    """Without the collector too, so that an array in a cycle counts as leaked."""
    pools = {"_HELPERS": pool.Pool(), "_STAND_IN": pool.Pool()}
    for name, new in pools.items():
        monkeypatch.setattr(threads, name, new)
    gc.disable()
    yield
    gc.enable()
    for new in pools.values():
        new._retire()


@pytest.fixture
def no_more_threads():
    def refuse():
        threading.stack_size(2**60)
        with pytest.raises(RuntimeError):
            threading.Thread().start()

    yield refuse
    threading.stack_size(0)


def is_main():
    return threading.current_thread() is threading.main_thread()


def count_jobs(_=None):
    counts = np.zeros(6, int)

    def job(index):
        time.sleep(0.002 if threading.current_thread().name != "kcasteljau" else 0.02)
        counts[index] += 1

    spread(job, 6, 3)
    return counts.tolist(), weakref.ref(counts)


@pytest.mark.parametrize("started", [0, 1])
def test_every_job_is_done_once_and_nothing_leaks_when_threads_cannot_start(monkeypatch, no_more_threads, started):
    monkeypatch.setattr(threads.config, "NUMBA_NUM_THREADS", 8)
    spread(id, 2, 1 + started)
    with ThreadPoolExecutor(2) as callers:
        both = threading.Barrier(2)
        list(callers.map(both.wait, [60, 60]))
        no_more_threads()
        results = list(callers.map(count_jobs, range(12)))
    assert [(counts, array()) for counts, array in results] == [([1] * 6, None)] * 12


def test_calls_are_right_and_leak_nothing_when_threads_cannot_start(monkeypatch, no_more_threads):
    monkeypatch.setattr("kcasteljau._engine.run.allowed", lambda _: 3)

    def call(_):
        s, out = np.arange(2**20) / 2**20, np.zeros(2**20)
        kc.evaluate([0, 0, 1], s, out=out)
        return np.array_equal(out, s * s), weakref.ref(s), weakref.ref(out)

    kc.evaluate([0, 0, 1], np.full(1000, 0.3))
    with ThreadPoolExecutor(2) as callers:
        list(callers.map(threading.Barrier(2).wait, [60, 60]))
        no_more_threads()
        results = list(callers.map(call, range(12)))
    assert [(is_right, s(), out()) for is_right, s, out in results] == [(True, None, None)] * 12


def test_a_long_call_runs_once_whether_or_not_a_thread_can_start(no_more_threads):
    on_main = []
    no_more_threads()
    interruptibly(lambda _: on_main.append(is_main()), 1e9)
    threading.stack_size(0)
    interruptibly(lambda _: on_main.append(is_main()), 1e9)
    assert on_main == [True, False]


def test_a_call_neither_waits_for_busy_threads_nor_leaves_its_arrays_with_them(monkeypatch):
    monkeypatch.setattr(threads.config, "NUMBA_NUM_THREADS", 3)
    busy, on_main = threading.Barrier(4), []
    with ThreadPoolExecutor(1) as other:
        call = other.submit(spread, lambda _: (busy.wait(60), busy.wait(60)), 3, 3)
        busy.wait(60)
        counts, array = count_jobs()
        is_freed = array() is None
        interruptibly(lambda _: on_main.append(is_main()), 1e9)
        busy.wait(60)
    call.result()
    assert (counts, is_freed, on_main) == ([1] * 6, True, [False])


@pytest.mark.parametrize("on_main", [True, False])
def test_an_error_reaches_the_caller_after_the_other_thread_has_stopped(on_main):
    both, stopped, arrays = threading.Barrier(2), [], []

    def job(_):
        arrays.append(weakref.ref(array := np.zeros(1)))
        both.wait(60)
        if is_main() == on_main:
            raise ZeroDivisionError(len(array))
        stopped.append(until_stopped())
        poll()

    with pytest.raises(ZeroDivisionError):
        spread(job, 100, 2)
    assert stopped == [True]
    if not getattr(sys, "_is_gil_enabled", lambda: True)():
        gc.collect()  # An object that another thread made is freed by that thread, which is idle, or by this.
    assert [array() for array in arrays] == [None, None]


@pytest.mark.parametrize(
    "work", [kc.roots, lambda b: kc.Curve(b[:, None]).bounds(), lambda b: kc.Curve(b[:, None]).nearest([0])]
)
def test_the_exact_root_finder_gives_up_once_its_call_has_stopped(monkeypatch, exact_route, work):
    """Not only between one polynomial and the next."""
    isolate = algebraic.isolate

    def stop_and_isolate(c):
        running.stop[0] = 1
        return isolate(c)

    monkeypatch.setattr(running, "stop", new_stop())
    monkeypatch.setattr(algebraic, "isolate", stop_and_isolate)
    with pytest.raises(Stopped):
        work(np.array([1.0, -9, 9, -9, 1]))


def until_stopped():
    stop, deadline = running.stop, time.monotonic() + 20
    while not stop[0] and time.monotonic() < deadline:
        time.sleep(0.01)
    time.sleep(0.1)
    return bool(stop[0])


@pytest.mark.parametrize("is_spread", [True, False])
def test_ctrl_c_that_wakes_no_wait_as_on_windows(is_spread):
    both, stopped = threading.Barrier(1 + is_spread), []

    def job(_):
        both.wait(60)
        if not is_main():
            time.sleep(0.2)
            _thread.interrupt_main()
            stopped.append(until_stopped())

    with pytest.raises(KeyboardInterrupt):
        spread(job, 2, 2) if is_spread else interruptibly(job, 1e9)
    assert stopped == [True]


@pytest.mark.parametrize("is_won", [True, False])
def test_such_a_ctrl_c_ends_the_wait_for_the_compiler_and_leaves_its_lock_free(monkeypatch, is_won):
    monkeypatch.setattr(build, "KERNELS", [])
    kernel, held, ended = build.Kernel("unbuilt", lambda: None, None), threading.Event(), threading.Event()

    def compile_something_else():
        with global_compiler_lock:
            held.set()
            time.sleep(0.2)
            _thread.interrupt_main()
            was_ended = is_won or ended.wait(20)
        ended.wait(20)
        if is_free := build.compiler_lock.acquire(timeout=20):
            build.compiler_lock.release()
        return was_ended, is_free

    with ThreadPoolExecutor(1) as other:
        outcome = other.submit(compile_something_else)
        held.wait(60)
        with pytest.raises(KeyboardInterrupt):
            kernel.load()
        ended.set()
    assert outcome.result() == (True, True)


def test_a_long_call_survives_another_threads_fork(monkeypatch):
    grow, calls = pool._Crew.grow, []

    def grow_and_fork(crew, size):
        grow(crew, size)
        threads._STAND_IN._retire()

    monkeypatch.setattr(pool._Crew, "grow", grow_and_fork)
    interruptibly(calls.append, 1e9)
    assert len(calls) == 1


V1, V2 = "cgroup cgroup rw,cpu,cpuacct", "cgroup2 cgroup2 rw"


def version_1(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": quota, f"{folder}/cpu.cfs_period_us": 50000}


@pytest.mark.parametrize(
    ("groups", "root", "system", "files", "expected"),
    [
        ("0::/", "/", V2, {"cpu.max": "200000 100000"}, 2),
        ("0::/", "/", V2, {"cpu.max": "150000 100000"}, 2),
        ("0::/", "/", V2, {"cpu.max": "1000 100000"}, 1),
        ("0::/", "/", V2, {"cpu.max": "max 100000"}, None),
        ("0::/a/b:c", "/", V2, {"a/cpu.max": "3 1", "a/b:c/cpu.max": "5 1", "other/cpu.max": "1 1"}, 3),
        ("0::/a/b:c", "/", V2, {"a/cpu.max": "max 1", "a/b:c/cpu.max": "5 1"}, 5),
        ("0::/../a", "/", V2, {"cpu.max": "1 1"}, None),
        ("4:cpu,cpuacct:/a\n3:cpuset:/b\n0::/b", "/", V1, version_1("a", 150000) | version_1("b", 1), 3),
        ("4:cpu,cpuacct:/docker/a", "/docker/a", V1, version_1(".", 100000), 2),
        ("4:cpu,cpuacct:/docker/a", "/docker/b", V1, version_1(".", 100000), None),
        ("4:cpu,cpuacct:/", "/", V1, version_1(".", -1), None),
        ("4:cpu,cpuacct:/", "/", "cgroup cgroup rw,cpuset", version_1(".", 1), None),
        ("0::/", "/", V2, {"cpu.max": "1 0"}, None),
        ("nonsense", "/", "", {}, None),
    ],
)
def test_cpu_quotas(tmp_path, groups, root, system, files, expected):
    mount = tmp_path / "control groups"
    for name, content in files.items():
        (mount / name).parent.mkdir(parents=True, exist_ok=True)
        (mount / name).write_text(f"{content}\n")
    escaped = str(mount).replace("\\", r"\134").replace(" ", r"\040")
    (tmp_path / "cgroup").write_text(f"{groups}\n")
    (tmp_path / "mountinfo").write_text(
        f"1 0 8:1 / / rw - ext4 a rw\n2 1 0:3 {root} {escaped} rw shared:9 - {system}\n"
    )
    assert cpu_quota(str(tmp_path)) == (expected or sys.maxsize)


def test_a_system_without_control_groups_has_no_quota(tmp_path):
    assert cpu_quota(str(tmp_path)) == sys.maxsize


def test_the_quota_caps_the_threads(monkeypatch):
    monkeypatch.setattr(threads, "cpu_quota", lambda: 1)
    assert threads.allowed(None) == threads.allowed(8) == 1


def _symmetric_spline(columns):
    knots, coeffs = np.random.default_rng(1).normal(size=(2, 31))
    knots = np.sort(np.append(knots, -knots))
    return kc.Spline(knots, np.outer(coeffs - coeffs[::-1], np.ones(columns)), 30)


@pytest.mark.parametrize(
    ("kernel", "work"),
    [
        ("piece_words", lambda: _symmetric_spline(2000)(0.01)),
        ("spline_in_balls", lambda: _symmetric_spline(1)(np.zeros(1500))),
        ("spline_in_bigfloats", lambda: _symmetric_spline(1)(np.zeros(1500))),
        ("roots_kernel", lambda: kc.Curve(np.random.default_rng(0).normal(size=(401, 200))).bounds()),
        ("bounds_kernel", lambda: kc.Curve(np.random.default_rng(0).normal(size=(401, 20))).bounds()),
        ("split_kernel", lambda: kc.Curve(np.ones((10_001, 2))).split(0.3)),
        ("distance_slope_kernel", lambda: kc.Curve(np.ones((100, 2000))).nearest(np.zeros(2000))),
        ("nearest_kernel", lambda: kc.Curve(np.ones((100, 2000))).nearest(np.zeros(2000))),
        ("rational_kernel", lambda: kc.Curve(np.ones((20, 2000)), np.ones(20))(0.3, 5000)),
    ],
)
def test_a_long_kernel_call_leaves_the_main_thread_free_for_ctrl_c(monkeypatch, kernel, work):
    """bench/limits.py times how soon it stops."""
    kernel = build.named(kernel)
    kernel.load()
    call, on_main = kernel.call, []

    def stop_and_call(*arguments):
        on_main.append(is_main())
        arguments[-1][0] = 1
        return call(*arguments)

    monkeypatch.setattr(kernel, "call", stop_and_call)
    with pytest.raises(Stopped):
        work()
    assert on_main == [False]
