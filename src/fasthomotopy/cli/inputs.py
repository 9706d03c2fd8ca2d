"""An argument is an expression, the name of a file, or - for standard input."""

import os
import re
import sys
from pathlib import Path

from ..errors import InputError
from ..io.text.decoding import decode

# The start of an infinitesimal: x=..., x: ... or x -> ...
_MOVED = re.compile(r"(?:^|[,;\n])\s*(\\?\w+)\s*(?:=|:|->)")


def load(argument: str) -> str:
    if argument == "-":
        return decode(sys.stdin.buffer.read()) if hasattr(sys.stdin, "buffer") else sys.stdin.read()
    if os.path.exists(argument) and not os.path.isdir(argument):
        return decode(Path(argument).read_bytes())
    if re.fullmatch(r"[^*^=]*[\w)]\.[A-Za-z]{1,4}|[./~][^*^+]*[A-Za-z/][^*^+]*", argument):
        raise InputError(f"{argument}: {'is a directory' if os.path.isdir(argument) else 'no such file'}")
    return argument[1:] if argument.startswith(" -") else argument


def load_symmetry(words: list[str]) -> str | dict[str, str]:
    text = ",".join(load(word).strip() for word in words)
    if not text:
        raise InputError("no symmetry was given: name its characteristic, or infinitesimals such as x=t t=x")
    first, *pairs = _MOVED.split(text)
    if not pairs:
        return text
    infinitesimals = dict(zip(pairs[::2], pairs[1::2], strict=True))
    if first.strip() or 2 * len(infinitesimals) < len(pairs):
        raise InputError("a symmetry is either a characteristic, or one infinitesimal NAME=VALUE for each variable")
    return infinitesimals
