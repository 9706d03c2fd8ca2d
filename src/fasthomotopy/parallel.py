"""Runs kernels on several threads, and stops them all when one fails or Ctrl-C arrives."""

import threading
from collections.abc import Callable
from contextvars import copy_context

from .threads import get_threads
from .work import is_budgeted, stop_if_due, this_thread


def usable_threads() -> int:
    """One under a budget: how work is shared between threads depends on timing, and so would its count."""
    return 1 if is_budgeted() else get_threads()


def for_each(job: Callable[[int], None], count: int) -> None:
    """Runs job(0), job(1), ... The caller works too, so all gets done even if no thread can start."""
    helpers = min(usable_threads(), count) - 1
    failures: list[BaseException] = []
    queue = iter(range(count))

    def work() -> None:
        this_thread.failures = failures
        try:
            for index in queue:
                stop_if_due()
                job(index)
        except BaseException as error:
            failures.append(error)
        finally:
            this_thread.failures = []

    started = []
    try:
        for _ in range(helpers):
            thread = threading.Thread(target=copy_context().run, args=(work,), name="fasthomotopy")
            try:
                thread.start()
            except RuntimeError:
                break
            started.append(thread)
        work()
        for thread in started:
            thread.join()
    except BaseException as error:
        failures.insert(0, error)
        for thread in started:
            thread.join()
    if failures:
        try:
            raise failures[0]
        finally:
            # The traceback reaches this list, and through it every partial result.
            failures.clear()
