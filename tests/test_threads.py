import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import fasthomotopy as fh
from fasthomotopy import threads
from fasthomotopy.antiderivatives.one_variable.child_process import run_child
from fasthomotopy.calculus.blocks import spread
from fasthomotopy.parallel import for_each
from fasthomotopy.work import SECOND, Budget, spend, stop_if_due

V1 = "sys/fs/cgroup/cpu/job/cpu.cfs_"


@pytest.mark.parametrize(
    ("groups", "files", "expected"),
    [
        ("0::/", {"sys/fs/cgroup/cpu.max": "150000 100000"}, 2),
        ("0::/", {"sys/fs/cgroup/cpu.max": "max 100000"}, None),
        ("0::/not/mounted", {"sys/fs/cgroup/cpu.max": "20000 100000"}, 1),
        ("0::/a/b", {"sys/fs/cgroup/a/cpu.max": "300000 100000", "sys/fs/cgroup/a/b/cpu.max": "800000 100000"}, 3),
        ("4:cpu,cpuacct:/job\n3:memory:/", {f"{V1}quota_us": "400000", f"{V1}period_us": "100000"}, 4),
        ("4:cpu,cpuacct:/job", {f"{V1}quota_us": "-1", f"{V1}period_us": "100000"}, None),
        ("nonsense", {"sys/fs/cgroup/cpu.max": ""}, None),
    ],
)
def test_cpu_quota(tmp_path, groups, files, expected):
    for name, text in {"proc/self/cgroup": groups, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert threads.cpu_quota(str(tmp_path)) == expected


def test_the_quota_bounds_the_default_but_not_a_choice(monkeypatch):
    monkeypatch.delenv("FASTHOMOTOPY_THREADS", raising=False)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(threads, "cpu_quota", lambda: 3)
    assert fh.get_threads() == 3
    monkeypatch.setenv("FASTHOMOTOPY_THREADS", "8")
    assert fh.get_threads() == 8


@pytest.fixture
def interruptible():
    """A run in a shell's background inherits an ignored SIGINT."""
    if threading.current_thread() is not threading.main_thread():
        pytest.skip("signals reach only the main thread")
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_an_interrupt_while_waiting_stops_the_other_threads(interruptible):
    stopped = threading.Event()

    def job(index):
        if threading.current_thread() is threading.main_thread():
            started.wait(30)
            return
        started.set()
        time.sleep(0.1)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        deadline = time.monotonic() + 30
        try:
            while time.monotonic() < deadline:
                spend(1000)
        except BaseException:
            stopped.set()
            raise

    started = threading.Event()
    with fh.using(threads=2), pytest.raises(KeyboardInterrupt):
        for_each(job, 2)
    assert stopped.is_set()


def test_a_failure_stops_the_jobs_on_a_thread_pool():
    started = threading.Event()

    def job(fails):
        if fails and started.wait(30):
            raise ZeroDivisionError
        started.set()
        while True:
            spend(1000)

    with ThreadPoolExecutor(2) as pool, pytest.raises(ZeroDivisionError):
        spread(pool, job, [(True,), (False,)])


def test_equal_requests_share_a_child():
    barrier = threading.Barrier(6)

    def ask(_):
        barrier.wait(30)
        return run_child("import os, time; time.sleep(0.5); print(input(), os.getpid())", b"same")[0]

    with ThreadPoolExecutor(6) as pool:
        (output,) = set(pool.map(ask, range(6)))
    assert output.startswith(b"same")


def test_waiting_does_not_count_against_the_clock():
    with fh.using(seconds=1), Budget(SECOND) as budget:
        for _ in range(12):
            time.sleep(0.1)
            stop_if_due()
    assert not budget.ran_out
