"""How a module declares its commands, and the flags that several commands share."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ..api.types import Names

# What a further word must look like, for a flag that takes several.
NAMES = r"[^\W\d_][^\W_]*(?:[\s,]+[^\W\d_][^\W_]*)*"
ANYTHING = r"(?s:.*)"
SOURCE = "an expression, a file, or - for standard input"


class Flag:
    """The arguments of `add_argument`. With `words`, the flag takes every further word that matches this pattern.

    Its value is then a list of expressions for ANYTHING, and else the words joined by blanks, or None.
    """

    def __init__(self, *names: str, words: str | None = None, **settings: Any) -> None:
        self.names, self.words = names, words
        self.settings = {"action": "append", **settings} if words else settings


@dataclass(frozen=True)
class Command:
    """`run` returns what goes to stdout. Every command also gets the flags in COMMON."""

    name: str
    summary: str
    run: Callable[[Namespace], str]
    flags: Sequence[Flag]


INPUT = Flag("input", metavar="INPUT", help=SOURCE)
TIME = Flag("--time", default="t", metavar="NAME", help="the time variable (default: t)")
COMMON = (
    Flag("--independent", words=NAMES, metavar="NAMES", help="the independent variables, time apart"),
    Flag("--dependent", words=NAMES, metavar="NAMES", help="the dependent variables"),
    Flag("--complex", words=NAMES, metavar="NAMES", help="the dependent variables that are complex"),
    Flag("--discrete", words=NAMES, metavar="NAMES", help="the independent variables that step by 1"),
    Flag("--format", choices=["text", "latex", "mathematica", "json"], default="text"),
    Flag("--threads", type=int, metavar="N", help="threads to use (default: every core)"),
    Flag("--limit", action="append", default=[], metavar="NAME=N", help="change a limit, such as terms=10000000"),
)


def equation_flags(first: str = "", *, data_files: bool = False) -> tuple[Flag, Flag]:
    """`inputs` and `equations`, which together are the equations. `first` describes an input that precedes them."""
    before, after = f"{first}, then " * bool(first), ", or a data file of Hereman's packages" * data_files
    return (
        Flag("inputs", nargs="*", metavar="INPUT", help=f"{before}equations: each {SOURCE}{after}"),
        Flag("--equations", words=ANYTHING, default=[], metavar="INPUT", help="the same as naming them first"),
    )


def declared_names(options: Namespace) -> Names:
    return Names(dependent=options.dependent, complex=options.complex, discrete=options.discrete)
