"""Runs kernels on several threads, and stops them all when one fails or Ctrl-C arrives."""

import threading
from collections.abc import Callable
from contextvars import copy_context

from .threads import get_threads
from .work import Job, is_budgeted, stop_if_due


def usable_threads() -> int:
    """One under a budget: how work is shared between threads depends on timing, and so would its count."""
    return 1 if is_budgeted() else get_threads()


def for_each(job: Callable[[int], None], count: int) -> None:
    """Runs job(0), job(1), ... The caller works too, so all gets done even if no thread can start."""
    helpers = min(usable_threads(), count) - 1
    failures: list[BaseException] = []
    queue, shared = iter(range(count)), Job()

    def fail(error: BaseException) -> None:
        failures.append(error)
        shared.cancelled = True

    def work(done: threading.Event) -> None:
        try:
            with shared.joined():
                for index in queue:
                    stop_if_due()
                    job(index)
        except BaseException as error:
            fail(error)
        finally:
            done.set()

    # An interrupted `join` takes a running thread for finished, so each reports for itself.
    started: list[threading.Event] = []
    try:
        for _ in range(helpers):
            done = threading.Event()
            try:
                threading.Thread(target=copy_context().run, args=(work, done), name="fasthomotopy").start()
            except RuntimeError:
                break
            started.append(done)
        work(threading.Event())
        for done in started:
            done.wait()
    except BaseException as error:
        fail(error)
        failures.insert(0, error)
        for done in started:
            done.wait()
    if failures:
        try:
            raise failures[0]
        finally:
            # The traceback reaches this list, and through it every partial result.
            failures.clear()
