"""Parses a command line, given the commands."""

import argparse
import os
import re
from collections.abc import Sequence
from importlib import import_module

from .command import ANYTHING, COMMON, Command, Flag

_SWITCHES = ("store_true", "store_false", argparse.BooleanOptionalAction)


def _is_flag(word: str) -> bool:
    return word in ("-h", "-x", "-n") or bool(re.fullmatch(r"--(?:[a-z][-a-z]*(?:=(?s:.*))?)?|-n\d+", word))


def _normalised(words: Sequence[str], flags: Sequence[Flag]) -> list[str]:
    """Lets a list flag take several words, and an expression begin with a minus sign."""
    patterns = {flag.names[0]: flag.words for flag in flags if flag.words}
    switches = [flag.names[0] for flag in flags if flag.settings.get("action") in _SWITCHES]
    without_value = {"--", *switches, *(f"--no-{name[2:]}" for name in switches)}
    out: list[str] = []
    open_flag, has_input = None, False
    for index, word in enumerate(words):
        before = words[index - 1] if index else ""
        if _is_flag(word):
            open_flag = word if word in patterns else None
            out.append(word)
            continue
        is_value = _is_flag(before) and "=" not in before and before not in without_value
        may_be_last_input = not has_input and (index + 1 == len(words) or patterns.get(open_flag or "") == ANYTHING)
        if is_value:
            has_input |= open_flag == "--equations"
        elif open_flag and re.fullmatch(patterns[open_flag], word) and not (may_be_last_input or os.path.isfile(word)):
            out.append(open_flag)
        else:
            open_flag, has_input = None, True
        out.append(f" {word}" if word.startswith("-") and word != "-" else word)
    return out


def parse_arguments(words: Sequence[str], commands: Sequence[Command]) -> argparse.Namespace:
    """The options hold the command's name as `command`, and its function as `run`."""
    parser = argparse.ArgumentParser(
        prog="fasthomotopy",
        description="Integrate expressions in unknown functions, invert divergences, find conservation laws.",
        epilog="Exit status: 0 done, 1 not exact or not conserved, 2 bad input, 3 unsupported or past a limit.",
    )
    parser.add_argument("--version", action="version", version=import_module("fasthomotopy").__version__)
    parsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for command in commands:
        own = parsers.add_parser(command.name, help=command.summary, description=command.summary, allow_abbrev=False)
        if not words or words[0] != command.name:
            continue
        flags = [*command.flags, *COMMON]
        actions = [(own.add_argument(*flag.names, **flag.settings), flag.words) for flag in flags]
        options = own.parse_intermixed_args(_normalised(words[1:], flags))
        for name in {action.dest for action, pattern in actions if pattern not in (None, ANYTHING)}:
            values = getattr(options, name)
            setattr(options, name, values and " ".join(values))
        options.command, options.run = command.name, command.run
        return options
    parser.parse_args(words)
    parser.error("the command must come first")
