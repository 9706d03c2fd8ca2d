"""Runs Python code in a child process, such that many threads get the answers that one would.

No more children run at once than there are cores, so that none is slowed into its time limit by the others. Threads
that send the same request while it is under way share one child.
"""

import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from ..._limits import limits, seconds_allowed
from ...threads import available_cores
from ...work import stop_if_due

# Between two looks at whether the call has been cancelled.
POLL_SECONDS = 0.05


@dataclass
class _Run:
    done: threading.Event = field(default_factory=threading.Event)
    # None if the thread that started it was stopped.
    outcome: tuple[bytes, str] | None = None


class _Children:
    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.under_way: dict[tuple[str, bytes, float], _Run] = {}
        self.__dict__.pop("slots", None)

    @cached_property
    def slots(self) -> threading.Semaphore:
        return threading.Semaphore(available_cores())


_children = _Children()
os.register_at_fork(after_in_child=_children.reset)


def run_child(code: str, request: bytes) -> tuple[bytes, str]:
    """What it writes when it reads the request, and what to blame if that is incomplete."""
    key, own, under_way = (code, request, seconds_allowed()), _Run(), _children.under_way
    while (run := under_way.setdefault(key, own)) is not own:
        while not run.done.wait(POLL_SECONDS):
            stop_if_due()
        if run.outcome:
            return run.outcome
    try:
        slots = _children.slots
        while not slots.acquire(timeout=POLL_SECONDS):
            stop_if_due()
        try:
            own.outcome = _run(code, request)
        finally:
            slots.release()
        return own.outcome
    finally:
        del under_way[key]
        own.done.set()


def _run(code: str, request: bytes) -> tuple[bytes, str]:
    path = [os.fsdecode(entry) for entry in sys.path if entry and isinstance(entry, str | bytes | os.PathLike)]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(path), "PYTHONSAFEPATH": "1", "PYTHONHASHSEED": "0"}
    pipe, deadline = subprocess.PIPE, time.monotonic() + seconds_allowed()
    try:
        child = subprocess.Popen([sys.executable, "-c", code], stdin=pipe, stdout=pipe, stderr=pipe, env=environment)
    except (OSError, ValueError) as error:
        return b"", str(error)
    with child:
        try:
            # After a timeout, `communicate` would not send the rest of a long request.
            assert child.stdin is not None
            with suppress(BrokenPipeError), child.stdin:
                child.stdin.write(request)
            child.stdin = None
            while True:
                try:
                    output, errors = child.communicate(timeout=POLL_SECONDS)
                    break
                except subprocess.TimeoutExpired as late:
                    output = late.stdout or b""
                stop_if_due()
                if time.monotonic() > deadline:
                    return output, (
                        f"it was stopped by the limit seconds = {limits.seconds}; "
                        "raise it with `fasthomotopy.limits.seconds = N` or `--limit seconds=N`"
                    )
        finally:
            child.kill()
    last_line = errors.decode(errors="replace").strip().rpartition("\n")[2]
    return output, f"its process ended with status {child.returncode}" + f" ({last_line[:200]})" * bool(last_line)
