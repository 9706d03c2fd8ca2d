"""Turns Python's own limit on nesting into the library's error."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from ..errors import LimitError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def guarded(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    @wraps(function)
    def call(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        try:
            return function(*arguments, **keywords)
        except RecursionError:
            message = "the nesting of the expression is past Python's limit; raise it with sys.setrecursionlimit"
            raise LimitError(message) from None

    return call
