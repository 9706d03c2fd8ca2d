"""Wraps every public call: deep input gets the stack that it needs, and no internal exception escapes.

An error that leaves a call says how the names of the input were read.
"""

import math
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import wraps
from itertools import islice
from typing import Any, ParamSpec, TypeVar

from .._limits import check, limits
from ..calculus.operators import Inexact
from ..errors import FastHomotopyError, LimitError, UnsupportedError
from ..io.names.summary import how_read
from ..jet.space import Space
from ..work import Allowance, allowance

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# Of Python's stack, for one level of nesting in the deepest of the recursive steps.
FRAMES_PER_LEVEL = 12
# More could overflow the C stack on Python 3.11. Later versions guard that with a fixed limit of their own.
MOST_FRAMES = 12_000

# For the innermost public call: the jet space of each input that it has read, and whether that has a time.
_spaces_read: ContextVar[list[tuple[Space, bool]] | None] = ContextVar("spaces_read", default=None)


def note_reading(space: Space, timed: bool, terms: int) -> None:
    if (spaces := _spaces_read.get()) is not None:
        spaces.append((space, timed))
        if own := allowance.get():
            own.terms += terms
        else:
            allowance.set(Allowance(terms))


def forget_reading() -> None:
    """The last one, of input that is about to be read again."""
    if spaces := _spaces_read.get():
        spaces.pop()


def reading_so_far() -> str:
    """How the running call read the names of its first input."""
    spaces = _spaces_read.get()
    return how_read(spaces[0][0], timed=spaces[0][1]) if spaces else ""


class _RecursionLimit:
    """Python's limit is the whole process's. The first deep call raises it, and the last puts it back."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._calls: list[int] = []
        self._before = self._raised = 0

    @contextmanager
    def raised(self) -> Iterator[None]:
        with self._lock:
            if not self._calls or sys.getrecursionlimit() != self._raised:
                self._before = sys.getrecursionlimit()
            self._calls.append(threading.get_ident())
            wanted = min(self._before + FRAMES_PER_LEVEL * limits.nesting, MOST_FRAMES)
            self._raised = max(sys.getrecursionlimit(), wanted)
            sys.setrecursionlimit(self._raised)
        try:
            yield
        finally:
            with self._lock:
                self._calls.remove(threading.get_ident())
                self._restore()

    def _restore(self) -> None:
        # A limit that the caller has set in the meantime stays.
        if not self._calls and sys.getrecursionlimit() == self._raised:
            sys.setrecursionlimit(self._before)

    def after_fork(self) -> None:
        """The other threads are gone, with their calls and their hold on the lock."""
        self._lock = threading.Lock()
        if self._calls:
            self._calls = [thread for thread in self._calls if thread == threading.get_ident()]
            self._restore()


_recursion_limit = _RecursionLimit()
os.register_at_fork(after_in_child=_recursion_limit.after_fork)


def _reusable(argument: Any) -> Any:
    """With lists for its iterators, which a second attempt would find spent. A file stays a file."""
    if argument is None or type(argument) is str:
        return argument
    if hasattr(type(argument), "__next__") and not hasattr(argument, "read"):
        argument = list(islice(argument, min(limits.terms + 1, sys.maxsize)))
        check("terms", len(argument))
    return type(argument)(map(_reusable, argument)) if type(argument) in (list, tuple) else argument


def _drop_internal_context(error: BaseException) -> None:
    """Internal exceptions hold polynomials, which Dask could not pickle with the chain of causes."""
    package = __name__.partition(".")[0]
    while (context := error.__context__) is not None:
        if type(context).__module__.partition(".")[0] == package and not isinstance(context, FastHomotopyError):
            if error.__cause__ is context:
                error.__cause__ = None
            error.__context__ = context.__context__
        else:
            error = context


def _on_enough_stack(function: Callable[..., Result], given: tuple[Any, ...], named: dict[str, Any]) -> Result:
    try:
        return function(*given, **named)
    except RecursionError:
        pass
    with _recursion_limit.raised(), suppress(RecursionError):
        return function(*given, **named)
    remedy = "raise `fasthomotopy.limits.nesting`, and past 1000 also sys.setrecursionlimit"
    if sys.version_info >= (3, 12):
        remedy += ", unless this Python's fixed limit on calls through compiled code was met"
    raise LimitError(f"the nesting is too deep for the stack; {remedy}")


def guarded(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Keeps the signature and the docstring. With overloads, put it on the implementation only."""

    @wraps(function)
    def call(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        given, named = _reusable(arguments), {name: _reusable(value) for name, value in keywords.items()}
        outer, outer_allowance = _spaces_read.set([]), allowance.set(None)
        try:
            return _on_enough_stack(function, given, named)
        except Inexact:
            pass
        except Exception as error:
            _drop_internal_context(error)
            if isinstance(error, FastHomotopyError):
                error.reading = reading_so_far() or error.reading
            raise
        finally:
            _spaces_read.reset(outer)
            allowance.reset(outer_allowance)
        raise UnsupportedError("a step of the computation met an expression that is not exact")

    return call


def self_bounded(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """With no allowance, for a call that bounds itself: a search, or a kernel that foresees its growth."""

    @wraps(function)
    def call(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        allowance.set(Allowance(math.inf))
        return function(*arguments, **keywords)

    return guarded(call)
