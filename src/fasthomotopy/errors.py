"""The library's exceptions and its warning."""

import sys
import warnings
from typing import Any


class FastHomotopyError(Exception):
    """Base of every error that the library raises on purpose."""


class InputError(FastHomotopyError, ValueError):
    """An argument makes no sense: a division by zero, a vector of the wrong length."""


class ParseError(InputError):
    """Unreadable or ambiguous text. `line` and `column` count from 1."""

    def __init__(self, cause: str, line: int = 1, column: int = 1, excerpt: str = "") -> None:
        super().__init__(cause, line, column, excerpt)
        self.cause, self.line, self.column, self.excerpt = cause, line, column, excerpt

    @classmethod
    def at(cls, text: str, position: int, cause: str) -> "ParseError":
        before = text[:position].replace("\r\n", "\n").replace("\r", "\n")
        column = len(before) - before.rfind("\n")
        left = before[-min(column - 1, 40) :] if column > 1 else ""
        right = text[position : position + 30].replace("\r", "\n").partition("\n")[0]
        shown = "".join(c if c.isprintable() else " " for c in left + right)
        return cls(cause, before.count("\n") + 1, column, f"\n  {shown}\n  {' ' * len(left)}^")

    def __str__(self) -> str:
        return f"line {self.line}, column {self.column}: {self.cause}{self.excerpt}"


class NotExactError(FastHomotopyError, ValueError):
    """No antiderivative exists. `euler` holds the Euler operator, one entry per dependent variable."""

    def __init__(self, message: str, euler: tuple[Any, ...] = ()) -> None:
        super().__init__(message)
        self.euler = euler


class UnsupportedError(FastHomotopyError):
    """The input is outside what the library can do."""


class UnsuitableError(UnsupportedError, ValueError):
    """The method does not apply to this input: no scaling symmetry, a term in the kernel of M."""


class LimitError(FastHomotopyError):
    """A size passed one of `fasthomotopy.limits`."""


class FastHomotopyWarning(UserWarning):
    """The answer is right for the input as it was read, but may not be the one that was wanted."""


def warn(message: str) -> None:
    """Warns at the first line outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, FastHomotopyWarning, stacklevel=level)
