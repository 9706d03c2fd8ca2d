"""The library's exceptions and its warning."""

import sys
import warnings
from typing import Any


class FastHomotopyError(Exception):
    """Base of every error that the library raises on purpose.

    Examples
    --------
    >>> issubclass(fh.NotExactError, fh.FastHomotopyError)
    True
    """

    # How the names of the input were read, if it came to that. The message ends with it.
    reading = ""

    def __str__(self) -> str:
        return with_reading(super().__str__(), self.reading)


class InputError(FastHomotopyError, ValueError):
    """An argument makes no sense: a division by zero, a vector of the wrong length.

    Examples
    --------
    >>> fh.pack("u/0")
    Traceback (most recent call last):
    fasthomotopy.errors.InputError: division by zero
    read as independent: x; dependent: u
    """


class ParseError(InputError):
    """Unreadable or ambiguous text.

    Attributes
    ----------
    line, column : int
        Where the fault is, counted from 1.
    cause : str
        What it is.

    Examples
    --------
    >>> try:
    ...     fh.pack("u_x^^2")
    ... except fh.ParseError as error:
    ...     print(error.line, error.column)
    1 5
    """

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
        return with_reading(f"line {self.line}, column {self.column}: {self.cause}{self.excerpt}", self.reading)


class NotExactError(FastHomotopyError, ValueError):
    """It is proved that no antiderivative, flux, Lagrangian or Noether current exists.

    Attributes
    ----------
    euler : tuple
        The obstruction: an Euler operator, with one entry for each dependent variable; empty if it
        is too large to write out. From `lagrangian`, the one Helmholtz expression that the message shows.

    Examples
    --------
    >>> try:
    ...     fh.integrate("u*u_xx")
    ... except fh.NotExactError as error:
    ...     print(error.euler)
    (2*u_xx,)
    """

    def __init__(self, message: str, euler: tuple[Any, ...] = ()) -> None:
        super().__init__(message)
        self.euler = euler


class UnsupportedError(FastHomotopyError):
    """The input is outside what the library can do. The message names the term.

    Examples
    --------
    >>> fh.integrate("u(n + 1) - u(n) + 1/n")
    Traceback (most recent call last):
    fasthomotopy.errors.UnsupportedError: the expression is exact, but no sum was found for its terms 1/n
    read as independent: n; discrete: n; dependent: u
    """


class UnsuitableError(UnsupportedError, ValueError):
    """The method does not apply to this input: no scaling symmetry, a term in the kernel of M.

    Examples
    --------
    >>> fh.inverse_degree_operator("u_x/u")
    Traceback (most recent call last):
    fasthomotopy.errors.UnsuitableError: u_x/u is in the kernel of the degree operator, which has no inverse there
    read as independent: x; dependent: u
    """


class LimitError(FastHomotopyError):
    """A size passed one of `fasthomotopy.limits`. The message names it, and how to raise it.

    Examples
    --------
    >>> fh.pack("u_99999x")  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    fasthomotopy.errors.LimitError: the order of a derivative, or size of a shift, is past the limit order = 10000; ...
    """

    def __str__(self) -> str:
        """The remedy comes last, since no name is at fault."""
        return Exception.__str__(self)


class FastHomotopyWarning(UserWarning):
    """The answer is right for the input as it was read, but may not be the one that was wanted.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     F = fh.integrate("log(u(n + 1)/u(n))")
    >>> caught[0].category is fh.FastHomotopyWarning
    True
    """


def with_reading(message: str, reading: str) -> str:
    return f"{message}\nread as {reading}" if reading else message


def warn(message: str) -> None:
    """Warns at the first line outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, FastHomotopyWarning, stacklevel=level)
