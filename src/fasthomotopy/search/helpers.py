"""Helper processes for a long search, whose Python code cannot share one interpreter between threads.

They are started afresh and not forked, and never import the caller's script. A helper only saves time: a job that
none has begun, or that fails or warns in one, is done by the thread that wants its result.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
import warnings
from collections import deque
from concurrent.futures import Future
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Any

# What a helper takes to start. A search that is over sooner starts none.
START_SECONDS = 0.3
Job = tuple[Any, ...]


def serve() -> None:
    """The helper's own loop. Its first answer says that it is ready."""
    warnings.simplefilter("error")
    source, sink, answer = sys.stdin.buffer, sys.stdout.buffer, None
    while True:
        pickle.dump(answer, sink)
        sink.flush()
        (function, *arguments), answer = pickle.load(source), None
        with suppress(Exception):
            answer = function(*arguments)


class Helpers:
    """Jobs are functions that can be pickled, and that never return None."""

    def __init__(self, count: int) -> None:
        # An application that embeds Python may have itself as the executable.
        self._room = count if Path(sys.executable or "").name.lower().startswith("python") else 0
        self._due = time.monotonic() + START_SECONDS
        self._changed, self._closed = threading.Condition(), False
        self._jobs: dict[Future[Any], Job] = {}
        self._waiting: deque[Future[Any]] = deque()
        self._threads: list[threading.Thread] = []
        self._processes: list[subprocess.Popen[bytes]] = []

    def __enter__(self) -> "Helpers":
        return self

    def __exit__(self, *_: object) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()
            for process in self._processes:
                process.kill()
        for thread in self._threads:
            thread.join()

    def submit(self, *job: Any) -> "Future[Any]":
        future: Future[Any] = Future()
        with self._changed:
            self._jobs[future] = job
            self._waiting.append(future)
            self._changed.notify_all()
            if len(self._threads) < min(self._room, len(self._waiting)):
                with suppress(RuntimeError):  # no thread can start
                    (thread := threading.Thread(target=self._feed, name="fasthomotopy", daemon=True)).start()
                    self._threads.append(thread)
        return future

    def _next(self, wanted: "Future[Any] | None" = None) -> "Future[Any] | None":
        with self._changed:
            if wanted and wanted in self._waiting:
                self._waiting.rotate(-self._waiting.index(wanted))
            while self._waiting:
                if (future := self._waiting.popleft()).set_running_or_notify_cancel():
                    return future
        return None

    def result(self, future: "Future[Any]") -> Any:
        """While a helper has the job, this thread does others."""
        while not future.done() and (other := self._next(future)):
            answer, (function, *arguments) = None, self._jobs[other]
            # An error is met again when that job's own result is wanted.
            with nullcontext() if other is future else suppress(Exception):
                answer = function(*arguments)
            other.set_result(answer)
        answer, (function, *arguments) = future.result(), self._jobs.pop(future)
        return answer or function(*arguments)

    def _has_work(self) -> bool:
        with self._changed:
            self._changed.wait_for(lambda: self._closed or self._waiting)
            return not self._closed

    def _feed(self) -> None:
        with self._changed:
            self._changed.wait_for(lambda: self._closed, self._due - time.monotonic())
        future = None
        with suppress(OSError, EOFError, pickle.PickleError):
            with self._changed:
                if not self._has_work():
                    return
                self._processes.append(process := _started())
            with process:
                assert process.stdin and process.stdout
                pickle.load(process.stdout)
                while self._has_work():
                    if future := self._next():
                        pickle.dump(self._jobs[future], process.stdin)
                        process.stdin.flush()
                        future.set_result(pickle.load(process.stdout))
        if future and not future.done():
            future.set_result(None)


def _started() -> "subprocess.Popen[bytes]":
    """In a session of its own, so that Ctrl-C reaches only the caller, who then ends it."""
    command = [sys.executable, "-P", "-c", f"import {__package__}.tasks, {__name__}, flint; {__name__}.serve()"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(path or os.curdir for path in sys.path)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    return subprocess.Popen(command, env=environment, start_new_session=True, **pipes)  # type: ignore[call-overload,no-any-return]
