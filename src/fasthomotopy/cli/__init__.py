"""The command line. Answers go to stdout, everything else to stderr."""

import os
import sys
import warnings
from collections.abc import Callable, Sequence
from dataclasses import fields

from .._limits import limits
from ..api.guard import FRAMES_PER_LEVEL, MOST_FRAMES
from ..errors import FastHomotopyError, FastHomotopyWarning, InputError, NotExactError, UnsuitableError
from ..threads import set_threads
from . import expressions, laws, modelling, structures, symmetries, variational
from .arguments import parse_arguments
from .output import note

NOT_EXACT, BAD_INPUT, UNSUPPORTED, INTERRUPTED = 1, 2, 3, 130
COMMANDS = (
    *expressions.COMMANDS,
    *laws.COMMANDS,
    *symmetries.COMMANDS,
    *structures.COMMANDS,
    *variational.COMMANDS,
    *modelling.COMMANDS,
)


def _set_limit(setting: str) -> None:
    name, _, value = setting.partition("=")
    names = [entry.name for entry in fields(limits)]
    if name not in names or not (value.isdecimal() and len(value) < 4000):
        raise InputError(f"--limit takes NAME=INTEGER, where NAME is one of {', '.join(names)}")
    setattr(limits, name, int(value))


def _show_once() -> Callable[..., None]:
    shown = set()

    def show(message: Warning | str, *_: object) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            note(f"warning: {message}")

    return show


def main(argv: Sequence[str] | None = None) -> int:
    options = parse_arguments(sys.argv[1:] if argv is None else argv, COMMANDS)
    try:
        for setting in options.limit:
            _set_limit(setting)
        if options.threads is not None:
            set_threads(options.threads)
        # Standard input can be read only once, so the stack is granted here and not on a second try.
        sys.setrecursionlimit(max(sys.getrecursionlimit(), min(FRAMES_PER_LEVEL * (limits.nesting + 100), MOST_FRAMES)))
        with warnings.catch_warnings():
            warnings.showwarning = _show_once()
            warnings.simplefilter("always", FastHomotopyWarning)
            print(options.run(options), flush=True)
    except FastHomotopyError as error:
        if isinstance(error, NotExactError | UnsuitableError):
            error.reading = ""  # it has been noted by then
        note(f"fasthomotopy: {error}")
        if isinstance(error, NotExactError):
            return NOT_EXACT
        return BAD_INPUT if isinstance(error, InputError) else UNSUPPORTED
    except (MemoryError, RecursionError) as error:
        note(f"fasthomotopy: {'out of memory' if isinstance(error, MemoryError) else 'the nesting is too deep'}")
        return UNSUPPORTED
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # Python would complain again when it flushes stdout on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (OSError, UnicodeError) as error:
        note(f"fasthomotopy: {error}")
        return BAD_INPUT
    return 0
