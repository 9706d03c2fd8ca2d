"""Answers in the caller's kind of expression."""

from typing import Any

from ..._kernels.terms.poly import Poly
from ..notation import Notation
from .library import LibraryWriter
from .to_symengine import SymEngineWriter


def write(polys: list[Poly], notation: Notation, library: str | None = None) -> list[Any]:
    """In the given library, or else in the caller's."""
    kind: type[LibraryWriter] = SymEngineWriter
    if (library or notation.library) == "sympy":
        from .to_sympy import SymPyWriter

        kind = SymPyWriter
    return list(map(kind(polys[0].space, notation).expression, polys)) if polys else []
