"""An argument is an expression, the name of a file, or - for standard input."""

import os
import re
import sys
from pathlib import Path

from ..errors import InputError
from ..io.text.decoding import decode


def load(argument: str) -> str:
    if argument == "-":
        return decode(sys.stdin.buffer.read()) if hasattr(sys.stdin, "buffer") else sys.stdin.read()
    if os.path.exists(argument) and not os.path.isdir(argument):
        return decode(Path(argument).read_bytes())
    if re.fullmatch(r"[^*^=]*[\w)]\.[A-Za-z]{1,4}|[./~][^*^+]*[A-Za-z/][^*^+]*", argument):
        raise InputError(f"{argument}: {'is a directory' if os.path.isdir(argument) else 'no such file'}")
    return argument[1:] if argument.startswith(" -") else argument
