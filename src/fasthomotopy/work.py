"""Budgets counted in work, so that a search stops at the same step on an idle and on a busy machine.

A unit is about one operation on one term in a kernel. The kernels and all arithmetic on polynomials
count their own; other loops, and calls to FLINT, call `spend`. The clock is only the last guard.
"""

import math
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import TracebackType
from typing import NoReturn

from ._kernels.terms.meter import set_ceiling, spend, spent
from ._limits import Limits, exceed, limits, seconds_allowed
from .errors import warn

__all__ = [
    "SECOND",
    "Allowance",
    "Budget",
    "Job",
    "allowance",
    "current_effort",
    "is_budgeted",
    "last_resort",
    "note_kept",
    "spend",
    "spent",
    "stop_if_due",
    "this_thread",
    "uncounted",
    "with_effort",
]

# Roughly the work of one second on one core, to within a factor of three.
SECOND = 20_000_000
# A budget gets `limits.seconds` for each this much work, and at least once: room for a slow or busy machine.
WORK_PER_TIME_LIMIT = 2 * SECOND
# What a whole call may do at the default limits, and what each term of its input adds.
CALL_WORK, CALL_WORK_PER_TERM = 6 * SECOND, SECOND // 400
# For memory: a term that is kept until the call ends costs this much more.
WORK_PER_KEPT_TERM = 60


class _ThreadState(threading.local):
    def __init__(self) -> None:
        self.budgets: list[Budget] = []


this_thread = _ThreadState()
_effort: ContextVar[float] = ContextVar("effort", default=1)
current_effort = _effort.get
# The jobs that this thread or task works for, the outermost first.
_jobs: ContextVar[tuple["Job", ...]] = ContextVar("jobs", default=())


@contextmanager
def with_effort(effort: float) -> Iterator[None]:
    """Multiplies every budget that is made inside the block."""
    token = _effort.set(effort)
    try:
        yield
    finally:
        _effort.reset(token)


class Allowance:
    """The work of a whole call: it ends steps that each keep to `limits.terms`, but go on and on.

    It is looked at only when the meter polls, so a short call pays nothing. A budget is never cut short, and
    the dearest one is not charged, so each route to an answer has all that it was given.
    """

    __slots__ = ("_dearest", "_seen", "charged", "terms")

    def __init__(self, terms: float) -> None:
        self.terms, self.charged, self._dearest = terms, 0, 0
        # The meter of each thread that works for the call, at its last poll.
        self._seen = {threading.get_ident(): spent()}

    def check(self) -> None:
        thread, now = threading.get_ident(), spent()
        done, self._seen[thread] = max(now - self._seen.get(thread, now), 0), now
        self.charged += done
        if this_thread.budgets:
            self._dearest = max(self._dearest, now - this_thread.budgets[0]._start)
            return
        default = Limits()
        scale = max(1, min(limits.terms, 10**18) / default.terms, seconds_allowed() / default.seconds)
        if self.charged - self._dearest > scale * (CALL_WORK + CALL_WORK_PER_TERM * self.terms):
            exceed("call")


# Of the innermost public call, once it has read its input.
allowance: ContextVar[Allowance | None] = ContextVar("allowance", default=None)


def note_kept(terms: int) -> None:
    """For a table of intermediate results. Budgets are not charged."""
    if own := allowance.get():
        own.charged += WORK_PER_KEPT_TERM * terms


class _Cancelled(BaseException):
    pass


class Job:
    """Work that several threads share. Once it is `cancelled`, each of them stops at its next `stop_if_due`."""

    cancelled = False

    @contextmanager
    def joined(self) -> Iterator[None]:
        token = _jobs.set((*_jobs.get(), self))
        try:
            yield
        finally:
            _jobs.reset(token)


class _Exhausted(BaseException):
    def __init__(self, budget: "Budget", by_clock: bool) -> None:
        self.budget, self.by_clock = budget, by_clock


class Budget:
    """Abandons its block, without an error, once the block has done more than `units` of work.

    Afterwards `ran_out` tells whether it did, and `spent` how much was done. Work counts against every
    enclosing budget too. A budget may be entered again, with what is left. If `limits.seconds`
    ends the block first, `timed_out` is set as well, and the user is warned.

    >>> with Budget(1000) as budget:
    ...     while True:
    ...         spend(300)
    >>> budget.ran_out, budget.spent
    (True, 1200)
    """

    def __init__(self, units: float) -> None:
        self.units = units * current_effort()
        self.spent = 0
        self.ran_out = self.timed_out = False

    def __enter__(self) -> "Budget":
        self._start = spent()
        self._ceiling = self._start + self.units - self.spent
        self._deadline = math.inf
        self._depth = len(this_thread.budgets)
        this_thread.budgets.append(self)
        _set_lowest_ceiling()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> bool:
        del this_thread.budgets[self._depth :]
        _set_lowest_ceiling()
        self.spent += spent() - self._start
        if not isinstance(error, _Exhausted) or error.budget is not self:
            return False
        self.ran_out = True
        if error.by_clock:
            self.timed_out = True
            warn(
                f"a search was stopped by the limit seconds = {limits.seconds}, so the answer may be longer or less "
                "complete than on another run; raise it with `fasthomotopy.limits.seconds = N` or `--limit seconds=N`"
            )
        return True


def _set_lowest_ceiling() -> None:
    set_ceiling(min([budget._ceiling for budget in this_thread.budgets], default=math.inf))


@contextmanager
def uncounted() -> Iterator[None]:
    """The enclosing budgets neither stop the block nor are charged for it."""
    outer, this_thread.budgets, before = this_thread.budgets, [], spent()
    _set_lowest_ceiling()
    try:
        yield
    finally:
        for budget in outer:
            budget._start += spent() - before
            budget._ceiling += spent() - before
        this_thread.budgets = outer
        _set_lowest_ceiling()


def _start_afresh() -> None:
    """A pool forks its workers at the first job, perhaps inside a budget that they would then never leave."""
    this_thread.budgets = []
    _jobs.set(())
    allowance.set(None)
    _set_lowest_ceiling()


os.register_at_fork(after_in_child=_start_afresh)


def give_up_expanding() -> NoReturn:
    """For a kernel that foresees too many terms. A budget ends as it would have, had the kernel gone on."""
    if this_thread.budgets:
        spend(min(budget._ceiling for budget in this_thread.budgets) - spent() + 1)
    exceed("terms")


def last_resort(units: float) -> Budget:
    """For a route whose failure is the call's: raising `limits.seconds` raises this budget in proportion."""
    return Budget(units * max(1, seconds_allowed() / Limits().seconds))


def is_budgeted() -> bool:
    """Whether this thread is inside a budget."""
    return bool(this_thread.budgets)


def stop_if_due() -> None:
    """The meter calls this at the lowest ceiling, and some twenty times a second."""
    if any(job.cancelled for job in _jobs.get()):
        raise _Cancelled
    if own := allowance.get():
        own.check()
    for budget in this_thread.budgets:
        if spent() > budget._ceiling:
            raise _Exhausted(budget, by_clock=False)
    # The thread's own time, so that other threads and processes change no answer. It is slow to read, so it
    # counts from a budget's first poll.
    now = time.thread_time()
    for budget in this_thread.budgets:
        if budget._deadline == math.inf:
            budget._deadline = now + seconds_allowed() * max(1, budget.units / WORK_PER_TIME_LIMIT)
        if now >= budget._deadline:
            raise _Exhausted(budget, by_clock=True)
