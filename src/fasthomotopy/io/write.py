"""Answers in the caller's kind of expression."""

from typing import Any

from .._kernels.poly import Poly
from .library_writer import LibraryWriter
from .notation import Notation
from .symengine_writer import SymEngineWriter


def write(polys: list[Poly], notation: Notation, library: str | None = None) -> list[Any]:
    """In the given library, or else in the caller's."""
    kind: type[LibraryWriter] = SymEngineWriter
    if (library or notation.library) == "sympy":
        from .sympy_writer import SymPyWriter

        kind = SymPyWriter
    return list(map(kind(polys[0].space, notation).expression, polys)) if polys else []
