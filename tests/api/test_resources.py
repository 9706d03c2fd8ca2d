"""Limits, memory, interrupts, threads and executors."""

import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
import workloads
from processes import linux_only, run_alone

import fasthomotopy as fh
from fasthomotopy import work
from fasthomotopy._kernels.terms.meter import WORK_BETWEEN_POLLS
from fasthomotopy.api.problem import Problem
from fasthomotopy.work import SECOND, spent


@linux_only
def test_limits_hold_under_a_memory_cap():
    program = """
        import re
        kdv = "u_t + u*u_x + u_xxx"
        texts = ["(" * 100000 + "u" + ")" * 100000, "sin(" * 9999 + "u" + ")" * 9999, "(u + v + w + u_x)^100000"]
        texts += ["*".join(f"(1 + a{i})" for i in range(60)), "9^9^9", "1e999999999", "u_99999999x", "u^10^100"]
        calls = [lambda text=text: fh.pack(text) for text in texts]
        calls += [lambda: fh.conservation_laws(kdv, rank=10000), lambda: fh.multiplier_laws(kdv, order=99, degree=9)]
        for call in calls:
            try:
                call()
            except fh.LimitError as error:
                print(re.search(r"fasthomotopy.limits.(\\w+)", str(error))[1])
    """
    expected = "nesting nesting terms terms digits digits order exponent candidates candidates"
    assert run_alone(program, 2 << 30) == expected.split()


@pytest.mark.parametrize(
    ("limit", "size", "call"),
    [
        ("nesting", 600, lambda: fh.integrate("(1 + u*" * 500 + "u" + ")" * 500 + "*u_x")),
        ("order", 20_000, lambda: fh.integrate("u_15000x")),
        ("exponent", 10**60, lambda: fh.integrate("u^(10^50)*u_x")),
        ("digits", 200_000, lambda: fh.integrate("10^150000*u_x")),
    ],
)
def test_limits_can_be_raised(limit, size, call):
    before = sys.getrecursionlimit()
    with pytest.raises(fh.LimitError, match=f"limits.{limit}"):
        call()
    setattr(fh.limits, limit, size)
    assert call() != 0
    assert sys.getrecursionlimit() == before


def test_kernels_obey_the_limit_on_terms():
    fh.limits.terms = 1000
    for call in (lambda: fh.total_derivative("exp(u)", "x", 40), lambda: fh.euler_operator("u_30x30y*v*w*u")):
        with pytest.raises(fh.LimitError, match="terms = 1000"):
            call()


@linux_only
def test_running_out_of_memory():
    program = """
        fh.limits.terms = 10**12
        p = fh.pack(" + ".join(f"u_{i}x*v_{j}y*w*u^2" for i in range(20, 120) for j in range(20, 60)))
        for call in (lambda: p * p * p, lambda: fh.euler_operator(p * "u_50x50y")):
            try:
                call()
            except MemoryError:
                print("MemoryError")
        print(fh.integrate("2*u*u_x"))
    """
    assert run_alone(program, 768 << 20) == ["MemoryError", "MemoryError", "u**2"]


@linux_only
@pytest.mark.parametrize(
    "call",
    [
        "fh.euler_operator(wide)",
        "fh.homotopy_operator(wide)",
        "fh.invert_divergence(wide)",
        "fh.integrate_by_parts('u_900x*v*w*u^3')",
        "fh.total_derivative('exp(u*v)', 'x', 50)",
        "wide * wide * wide",
        "fh.conservation_laws('u_t + u*u_x + u_xxx', rank=80)",
        "fh.limits.seconds = 10**6; fh.integrate('u_x*(exp(u) + exp(9000000*u))/(1 + exp(u))')",
    ],
)
def test_ctrl_c_stops_the_work_and_leaves_the_library_usable(call):
    # Each call would run for minutes or out of memory. The signal comes after a fixed amount of work.
    program = f"""
        import os, signal, threading, time
        from fasthomotopy._kernels.terms.meter import spent_by_all_threads as work
        signal.signal(signal.SIGINT, signal.default_int_handler)
        fh.limits.terms = fh.limits.candidates = 10**12
        fh.set_threads(2)
        wide = fh.pack(" + ".join(f"u_{{i}}x{{j}}y*v*w*u^3" for i in range(30, 70) for j in range(30, 70)))
        marks = [work()]

        def interrupt():
            while work() < marks[0] + 2_000_000:
                time.sleep(0.002)
            marks.append(work())
            os.kill(os.getpid(), signal.SIGINT)

        threading.Thread(target=interrupt, daemon=True).start()
        try:
            {call}
        except KeyboardInterrupt:
            print(work() - marks[1], sum(thread.name == "fasthomotopy" for thread in threading.enumerate()))
        print(fh.integrate("2*u*u_x"))
    """
    after_signal, *rest = run_alone(program, 4 << 30)
    # The main thread notices at its next poll, and the other at the one after.
    assert int(after_signal) <= 3 * WORK_BETWEEN_POLLS
    assert rest == ["0", "u**2"]


def planted(name="sparse2d", size=150):
    factors = ["*sin(u)", "*exp(v)", "/(u + v)"]
    flux = [workloads.as_text(part, factors, 0.1) for part in workloads.planted_flux(name, size)]
    return fh.pack(fh.divergence([fh.pack(part) for part in flux]).to_text())


def test_concurrent_calls_on_one_packed():
    shared, fresh = planted(), planted()
    jobs = [fh.invert_divergence, fh.euler_operator, fh.is_exact, lambda f: fh.total_derivative(f, "y", 2)] * 3
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(lambda job: job(shared), jobs)) == [job(fresh) for job in jobs[:4]] * 3


def assert_same_on(executor):
    submitted = []

    class Counting:
        def submit(self, *arguments):
            submitted.append(arguments)
            return executor.submit(*arguments)

    plain = fh.pack(workloads.as_text(workloads.divergence(workloads.planted_flux("sparse2d", 100))))
    calls = [(fh.invert_divergence, planted("sparse2d", 1500), {}), (fh.homotopy_operator, plain, {})]
    calls += [(fh.invert_divergence, plain, {}), (fh.homotopy_operator, fh.pack("u_x*v + u*v_x + w_xx"), {})]
    calls += [(fh.conservation_laws, "u_t + a*u^2*u_x + b*u_x*u_xx + c*u*u_xxx + u_5x", {"rank": range(2, 9)})]
    for function, argument, options in calls:
        submitted.clear()
        assert function(argument, executor=Counting(), **options) == function(argument, **options)
        assert len(submitted) > 1
    with pytest.raises(fh.NotExactError):
        fh.invert_divergence(plain + "u^2", executor=executor)


def test_process_pool():
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")) as pool:
        assert_same_on(pool)


def test_dask():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        assert_same_on(client.get_executor())


@linux_only
def test_repeated_calls_do_not_grow_the_process():
    program = """
        def resident():
            return int(open("/proc/self/statm").read().split()[1]) * 4096

        def work(start, stop):
            for i in range(start, stop):
                f = fh.divergence([f"c{i}*u_y*v^2*{3**90 + i}/7 + sin(u)", f"u*u_x*q{i}_xy"])
                fh.invert_divergence(f)

        work(0, 200)
        before = resident()
        work(200, 1200)
        print(resident() - before)
    """
    assert int(run_alone(program)[0]) < 3 << 20


@pytest.mark.parametrize(
    "call",
    [
        lambda: fh.total_derivative("sin(u)", "x", 100),
        lambda: fh.total_derivative("u^4", "x", 5000),
        lambda: fh.euler_operator("u_5000x^3"),
        lambda: fh.euler_operator("g(u_100x, v)"),
        lambda: fh.frechet_derivative("u_100x", "exp(u)"),
        lambda: fh.lagrangian("u^5*u_400x"),
    ],
)
def test_a_huge_answer_is_foreseen(call):
    before = spent()
    with fh.using(threads=1), pytest.raises(fh.LimitError, match="terms"):
        call()
    assert spent() - before < 2 * SECOND


@pytest.fixture
def small_allowance(monkeypatch):
    monkeypatch.setattr(work, "CALL_WORK", SECOND // 100)
    monkeypatch.setattr(work, "CALL_WORK_PER_TERM", 2000)


@pytest.mark.usefixtures("small_allowance")
@pytest.mark.parametrize(
    "call",
    [
        lambda: fh.flux("u_100x^2", "u_t + u^4*u_x"),
        lambda: fh.on_solutions("u_50t", "u_t + u*u_x + u_xxx"),
        lambda: fh.is_symmetry("u_100x", "u_t + sin(u)*u_x"),
        lambda: fh.integrate_by_parts("u_200x*sin(u)"),
    ],
)
def test_steps_that_go_on_and_on_are_refused(call):
    with pytest.raises(fh.LimitError, match=r"together too large.*limits\.terms"):
        call()
    assert fh.integrate(fh.pack("2*u*u_x")) == fh.pack("u^2")


@pytest.mark.usefixtures("small_allowance")
def test_the_bound_on_a_call_spares_raised_limits_long_input_and_searches(monkeypatch):
    # Polls come by the clock, so one is forced as each answer is written.
    answers = Problem.answers
    monkeypatch.setattr(Problem, "answers", lambda *given: work.stop_if_due() or answers(*given))
    short, kdv = fh.pack("u_9t"), "u_t + u*u_x + u_xxx"
    with pytest.raises(fh.LimitError, match="together"):
        fh.on_solutions(short, kdv)
    with fh.using(terms=10**9):
        long = fh.on_solutions(short, kdv)
    with fh.using(seconds=10**4):
        assert fh.on_solutions(short, kdv) == long
    monkeypatch.setattr(work, "CALL_WORK", 0)
    assert fh.integrate(fh.total_derivative(long, "x"), "x") == long
    assert len(fh.conservation_laws(kdv, rank=20)) == 1


def test_a_foreseen_excess_changes_no_verdict():
    assert not fh.is_exact(fh.pack("sin(u)*u_100x"))
    for f in ("u_200x*sin(u)", "u_100x100y*u^4"):
        with pytest.raises(fh.NotExactError):
            fh.invert_divergence(f)
    assert fh.invert_divergence(fh.pack("(u^3*u_100y)_x", "x y")) == (fh.pack("u^3*u_100y"), 0)


@pytest.mark.parametrize(
    ("f", "order"), [("sin(u)", 32), ("u^5", 60), ("x^6*u^2*v", 90), ("u*v*w", 90), ("tan(x)*u", 80)]
)
def test_an_answer_within_the_limit_is_not_refused(f, order):
    size = len(fh.total_derivative(fh.pack(f, "x"), "x", order))
    with fh.using(terms=3 * size):
        assert len(fh.total_derivative(fh.pack(f, "x"), "x", order)) == size
