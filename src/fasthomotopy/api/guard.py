"""Gives deeply nested input the stack that `limits.nesting` promises."""

import sys
import threading
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from .._limits import limits
from ..errors import LimitError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

FRAMES_PER_LEVEL = 12
# More could overflow the C stack.
MOST_FRAMES = 12_000
_deep_call = threading.RLock()


def guarded(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    @wraps(function)
    def call(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        try:
            return function(*arguments, **keywords)
        except RecursionError:
            pass
        # Python's limit is the whole process's, so it is raised only for a call that needs it.
        with _deep_call:
            before = sys.getrecursionlimit()
            sys.setrecursionlimit(max(before, min(before + FRAMES_PER_LEVEL * limits.nesting, MOST_FRAMES)))
            try:
                return function(*arguments, **keywords)
            except RecursionError:
                raise LimitError(
                    "the nesting is too deep for the stack; raise `fasthomotopy.limits.nesting`, "
                    "and past 1000 also sys.setrecursionlimit"
                ) from None
            finally:
                sys.setrecursionlimit(before)

    return call
