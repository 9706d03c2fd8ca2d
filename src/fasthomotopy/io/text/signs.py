"""The characters that `furniture` leaves for the lexer, and the way in which it edits text.

Every edit keeps the length, so that a position still points into the caller's text.
"""

import re
from collections.abc import Callable

from ..tree import Ambiguity

# Between the parts of a display. None of these is left when `furniture` is done.
WIDE_SPACE = "\ue000"  # \quad or &: it may part two equations, or two factors
LINE_END = "\ue001"  # in the source of a display, where it mostly means nothing
AND = "\ue002"  # "and", "where", "with"
DOMAIN = "\ue003"  # "for", "in", "on"
PROSE = "\ue004"  # any other words
ROW_END = "\ue005"
SEPARATORS = WIDE_SPACE + LINE_END + AND + DOMAIN + PROSE + ROW_END

DEFINES = "≔"
MATRIX = "⟦⟧"
# Round brackets that surely hold arguments, as in SymPy's u{\left(x \right)}.
ARGUMENTS = "⦅⦆"
# The values in \left. f \right|_{x=a}.
VALUES = "⟬⟭"
# An integral sign with its two limits; one over a region; and the d of its measure.
LIMITS, REGION, MEASURE = "⟪⟫", "∬", "⟜"

OPENERS = "([{" + MATRIX[0] + ARGUMENTS[0] + VALUES[0] + LIMITS[0]
CLOSERS = ")]}" + MATRIX[1] + ARGUMENTS[1] + VALUES[1] + LIMITS[1]
# A braced group of LaTeX, to the depth that furniture has.
GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})*\}"

Replacement = str | Callable[[re.Match[str]], str]


def rewritten(pattern: re.Pattern[str], new: Replacement, text: str) -> str:
    """Each replacement is filled up with spaces in front, so that it still touches what follows."""
    return pattern.sub(lambda found: (new if isinstance(new, str) else new(found)).rjust(len(found[0])), text)


def put(characters: list[str], start: int, end: int, new: str = "") -> None:
    characters[start:end] = new.ljust(end - start)


def refuse(pattern: re.Pattern[str], cause: str, text: str) -> None:
    """The cause names what was found as {}."""
    if found := pattern.search(text):
        raise Ambiguity(cause.format(found[0].strip()[:30]), found.start())


def partners(text: str) -> dict[int, int]:
    """For each brace of LaTeX that opens a group, the one that closes it."""
    found, opened = {}, []
    for brace in re.finditer(r"\\.|[{}]", text):
        if brace[0] == "{":
            opened.append(brace.start())
        elif brace[0] == "}" and opened:
            found[opened.pop()] = brace.start()
    return found
