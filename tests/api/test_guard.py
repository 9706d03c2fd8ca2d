"""The library as a guest in its caller's process."""

import inspect
import multiprocessing
import os
import pickle
import sys
import threading
from concurrent.futures import Future, ProcessPoolExecutor

import flint
import pytest
from processes import linux_only

import fasthomotopy as fh
from fasthomotopy.api.guard import guarded
from fasthomotopy.calculus.blocks import spread
from fasthomotopy.calculus.operators import Inexact

DEEP = "sin(" * 150 + "q" + ")" * 150


def descend(depth, at_the_bottom=int):
    return descend(depth - 1, at_the_bottom) if depth else at_the_bottom()


def test_the_second_attempt_sees_the_whole_of_each_iterator():
    @guarded
    def deep(first, *, rows):
        seen = list(first), [list(row) for row in rows]
        attempts.append(seen)
        return descend(depth, lambda: seen)

    attempts, depth = [], sys.getrecursionlimit()
    assert deep(iter("ab"), rows=(iter([k]) for k in (1, 2))) == (["a", "b"], [[1], [2]])
    assert len(attempts) == 2
    assert fh.total_derivative(DEEP, "x", dependent=iter(["q"])) == fh.total_derivative(DEEP, "x", dependent="q")


def test_an_endless_iterator_meets_a_limit():
    fh.limits.terms = 1000
    with pytest.raises(fh.LimitError):
        fh.divergence(iter(lambda: "u", None))


def test_signature_and_docstring_survive():
    assert "dependent" in inspect.signature(fh.integrate).parameters
    assert fh.integrate.__doc__ == inspect.unwrap(fh.integrate).__doc__
    assert pickle.loads(pickle.dumps(fh.integrate)) is fh.integrate


@pytest.mark.parametrize("call", [lambda: fh.integrate("u_x^2"), lambda: fh.flux("u^5", "u_t + u*u_x + u_xxx")])
def test_no_internal_exception_is_left_in_the_chain(call):
    try:
        raise KeyError("the caller's own")
    except KeyError as own:
        with pytest.raises(fh.NotExactError) as caught:
            call()
        assert caught.value.__context__ is own


def test_inexact_never_escapes():
    @guarded
    def careless():
        raise Inexact([])

    with pytest.raises(fh.UnsupportedError) as caught:
        careless()
    assert caught.value.__context__ is None


@linux_only
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_deep_call_blocks_neither_another_thread_nor_a_fork():
    before, inside, done = sys.getrecursionlimit(), threading.Event(), threading.Event()
    thread = threading.Thread(target=guarded(descend), args=(before, lambda: inside.set() or done.wait(60)))
    thread.start()
    try:
        assert inside.wait(60)
        assert guarded(descend)(before) == 0
        child = multiprocessing.get_context("fork").Process(
            target=lambda: os._exit(guarded(descend)(before) + (sys.getrecursionlimit() != before))
        )
        child.start()
        child.join(60)
        child.kill()
        assert child.exitcode == 0
        assert thread.is_alive()
    finally:
        done.set()
        thread.join()
    assert sys.getrecursionlimit() == before


def test_a_recursion_limit_set_during_a_deep_call_is_kept():
    before = sys.getrecursionlimit()
    try:
        guarded(descend)(before, lambda: sys.setrecursionlimit(20_001))
        assert sys.getrecursionlimit() == 20_001
    finally:
        sys.setrecursionlimit(before)


def test_python_code_never_sees_another_precision_in_flint():
    # Another thread can run only between lines of Python.
    seen = set()

    def trace(*_):
        seen.add(flint.ctx.prec)
        return trace

    before = sys.gettrace()
    with flint.ctx.workprec(77):
        sys.settrace(trace)
        try:
            assert fh.pack("atan(u) + atan(1/u) + g(u)*sqrt(u^2)") == "pi*sign(u)/2 + g(u)*abs(u)"
        finally:
            sys.settrace(before)
    assert seen == {77}


def test_a_worker_in_the_same_process_writes_no_stale_settings():
    class Late:
        def submit(self, function, *arguments):
            fh.limits.order = 77
            fh.set_threads(5)
            future = Future()
            future.set_result(function(*pickle.loads(pickle.dumps(arguments))))
            return future

    try:
        assert spread(Late(), abs, [(-1,)]) == [1]
        assert (fh.limits.order, fh.get_threads()) == (77, 5)
    finally:
        fh.set_threads(None)


def test_settings_reach_a_worker_in_another_process():
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        fh.limits.order = 77
        fh.set_threads(5)
        try:
            assert spread(pool, fh.get_threads, [()]) == [5]
            with pytest.raises(fh.LimitError, match="order = 77"):
                spread(pool, fh.pack, [("u_78x",)])
        finally:
            fh.set_threads(None)
