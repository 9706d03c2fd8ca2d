"""Answers in the caller's kind of expression."""

from collections.abc import Sequence
from typing import Any

from ..._kernels.terms.poly import Poly
from ...circuit.nested import Nested
from ..notation import Notation
from .library import LibraryWriter
from .nested import written_nested
from .to_symengine import SymEngineWriter


def write(expressions: Sequence[Poly] | Sequence[Nested], notation: Notation, library: str | None = None) -> list[Any]:
    """In the given library, or else in the caller's."""
    kind: type[LibraryWriter] = SymEngineWriter
    if (library or notation.library) == "sympy":
        from .to_sympy import SymPyWriter

        kind = SymPyWriter
    if not expressions:
        return []
    writer = kind(expressions[0].space, notation)
    if nested := [f for f in expressions if isinstance(f, Nested)]:
        return written_nested(nested, writer)
    return [writer.expression(f) for f in expressions if isinstance(f, Poly)]
