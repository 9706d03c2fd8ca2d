"""Runs kernels on several threads, and stops them when one fails, Ctrl-C arrives or time runs out."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from .threads import get_threads

_local = threading.local()


class _Cancelled(BaseException):
    pass


class _OutOfTime(BaseException):
    pass


def stop_if_cancelled() -> None:
    """The kernels call this some twenty times a second."""
    if getattr(_local, "failures", None):
        raise _Cancelled
    if time.monotonic() > getattr(_local, "deadline", math.inf):
        raise _OutOfTime


@contextmanager
def abandoned_after(seconds: float) -> Iterator[None]:
    """Leaves the block, without an error, at the first kernel call in this thread after that time."""
    outer = getattr(_local, "deadline", math.inf)
    _local.deadline = min(outer, time.monotonic() + seconds)
    try:
        yield
    except _OutOfTime:
        if time.monotonic() > outer:
            raise
    finally:
        _local.deadline = outer


def for_each(job: Callable[[int], None], count: int) -> None:
    """Runs job(0), job(1), ... The caller works too, so all gets done even if no thread can start."""
    helpers = min(get_threads(), count) - 1
    failures: list[BaseException] = []
    queue = iter(range(count))

    def work() -> None:
        _local.failures = failures
        try:
            for index in queue:
                stop_if_cancelled()
                job(index)
        except BaseException as error:
            failures.append(error)
        finally:
            _local.failures = None

    started = []
    try:
        for _ in range(helpers):
            thread = threading.Thread(target=work, name="fasthomotopy")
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
