"""The commands and their flags."""

import argparse
import os
import re
from collections.abc import Sequence
from importlib import import_module

from ..api.types import Names

_COMMANDS = {
    "integrate": "F with D_x F = f",
    "invert": "a short F with Div F = f",
    "parts": "F and a remainder with f = Div F + remainder",
    "euler": "the Euler operator of f",
    "diff": "a total derivative of f",
    "laws": "conservation laws of PDEs or lattices, or first integrals of ODEs",
    "weights": "the scaling symmetry of a PDE",
    "flux": "the flux of a given density",
    "lagrangian": "a Lagrangian whose Euler operator is the equations",
    "noether": "the conservation law of a symmetry of a Lagrangian",
}
_NAMES = r"[^\W\d_][^\W_]*(?:[\s,]+[^\W\d_][^\W_]*)*"
_ANYTHING = r"(?s:.*)"
# Flags that take several words, each with what a further word must look like.
_LIST_FLAGS = {
    "--independent": _NAMES,
    "--dependent": _NAMES,
    "--complex": _NAMES,
    "--discrete": _NAMES,
    "--depends-on": r"[^\W\d]\w*(?:[\s,]+[^\W\d]\w*)*",
    "--multipliers": _ANYTHING,
    "--symmetry": _ANYTHING,
    "--weighted": r"\w+",
    "--weights": r"\w+=-?[\d/.]+,?",
    "--rank": r"[-\d/.,:]+",
    "--ansatz": _ANYTHING,
    "--equations": _ANYTHING,
}


def _command(commands: "argparse._SubParsersAction[argparse.ArgumentParser]", name: str) -> None:
    parser = commands.add_parser(name, help=_COMMANDS[name], description=_COMMANDS[name], allow_abbrev=False)
    add = parser.add_argument
    source = "an expression, a file, or - for standard input"
    if name in ("laws", "weights", "flux", "lagrangian"):
        first = "the density, then " * (name == "flux")
        last = ", or a data file of Hereman's packages" * (name != "lagrangian")
        add("inputs", nargs="*", metavar="INPUT", help=f"{first}equations: each {source}{last}")
        add("--equations", action="append", default=[], metavar="INPUT", help="the same as naming them first")
    else:
        add("input", metavar="INPUT", help=source)
    if name == "noether":
        add("entries", nargs="*", metavar="SYMMETRY", help="the characteristic, or infinitesimals such as x=t t=x")
        add("--symmetry", action="append", default=[], metavar="SYMMETRY", help="the same")
    if name in ("laws", "weights", "flux", "noether"):
        add("--time", default="t", metavar="NAME", help="the time variable (default: t)")
    if name in ("integrate", "diff"):
        add("variable", nargs="?", help="the variable (default: the only one)")
        add("-x", "--x", dest="independent", action="append", metavar="NAME", help="the same")
    if name == "diff":
        add("-n", "--n", type=int, default=1, help="how many times (default: 1)")
    add("--independent", action="append", metavar="NAMES", help="the independent variables, time apart")
    add("--dependent", action="append", metavar="NAMES", help="the dependent variables")
    add("--complex", action="append", metavar="NAMES", help="the dependent variables that are complex")
    add("--discrete", action="append", metavar="NAMES", help="the independent variables that step by 1")
    if name == "flux":
        add("--density", metavar="INPUT", help="the same as naming it first")
    if name in ("laws", "weights"):
        add("--weighted", action="append", metavar="NAMES", help="parameters that carry a weight")
        add("--weights", action="append", metavar="NAME=W", help="fixed weights, such as u=1,y=1/2")
    if name == "laws":
        add("--rank", action="append", metavar="RANKS", help="ranks of the densities: 6, or 2,4,1/2, or 2..10")
        add("--explicit", type=int, metavar="N", help="highest degree in the independent variables and time")
        add("--ansatz", action="append", metavar="TERMS", help="candidate terms, in place of --rank")
        add("--branches", action=argparse.BooleanOptionalAction, help="laws at special parameter values")
        add("--effort", type=float, default=1, metavar="N", help="multiplies every budget (default: 1)")
        add("--order", type=int, metavar="N", help="search for multipliers of this order")
        add("--degree", type=int, metavar="N", help="search for multipliers of this degree")
        add(
            "--multipliers",
            action="append",
            metavar="TERMS",
            help="search for multipliers made of these terms or vectors",
        )
        add(
            "--depends-on",
            action="append",
            metavar="NAMES",
            help="search for multipliers that are any functions of these",
        )
        add("--span", type=int, metavar="N", help="on a lattice, the greatest distance between two sites in a term")
    add("--format", choices=["text", "latex", "mathematica", "json"], default="text")
    add("--threads", type=int, metavar="N", help="threads to use (default: every core)")
    add("--limit", action="append", default=[], metavar="NAME=N", help="change a limit, such as terms=10000000")


def _is_flag(word: str) -> bool:
    return word in ("-h", "-x", "-n") or bool(re.fullmatch(r"--(?:[a-z][-a-z]*(?:=(?s:.*))?)?|-n\d+", word))


def _normalised(words: Sequence[str]) -> list[str]:
    """Lets a list flag take several words, and an expression begin with a minus sign."""
    out: list[str] = []
    open_flag, has_input = None, False
    for index, word in enumerate(words):
        before = words[index - 1] if index else ""
        if _is_flag(word) or not index:
            open_flag = word if word in _LIST_FLAGS else None
            out.append(word)
            continue
        is_value = _is_flag(before) and "=" not in before and before not in ("--", "--branches", "--no-branches")
        may_be_last_input = not has_input and (index + 1 == len(words) or _LIST_FLAGS.get(open_flag or "") == _ANYTHING)
        if is_value:
            has_input |= open_flag == "--equations"
        elif (
            open_flag and re.fullmatch(_LIST_FLAGS[open_flag], word) and not (may_be_last_input or os.path.isfile(word))
        ):
            out.append(open_flag)
        else:
            open_flag, has_input = None, True
        out.append(f" {word}" if word.startswith("-") and word != "-" else word)
    return out


def parse_arguments(words: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="fasthomotopy",
        description="Integrate expressions in unknown functions, invert divergences, find conservation laws.",
        epilog="Exit status: 0 done, 1 not exact or not conserved, 2 bad input, 3 unsupported or past a limit.",
    )
    parser.add_argument("--version", action="version", version=import_module("fasthomotopy").__version__)
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name in _COMMANDS:
        _command(commands, name)
    words = _normalised(words)
    if words and words[0] in _COMMANDS:
        options = commands.choices[words[0]].parse_intermixed_args(words[1:])
        options.command = words[0]
    else:
        options = parser.parse_args(words)
    for name in ("independent", "dependent", "complex", "discrete", "depends_on", "weighted", "weights", "rank"):
        values = getattr(options, name, None)
        setattr(options, name, values and " ".join(values))
    return options


def declared_names(options: argparse.Namespace) -> Names:
    return Names(dependent=options.dependent, complex=options.complex, discrete=options.discrete)
