"""Packed expressions as text in any of the three styles, and as short excerpts for messages."""

from ..._kernels.terms.poly import Poly
from ...errors import InputError
from .latex import LatexWriter
from .mathematica import MathematicaWriter
from .plain_text import TextWriter

__all__ = ["WRITERS", "LatexWriter", "as_text", "excerpt", "latex_excerpt", "writer_for"]

# A browser takes seconds to typeset more terms than this.
MOST_TYPESET_TERMS = 100
# In a longer sum, finding the first terms costs more than a message is worth, so any terms are shown.
MOST_SORTED_FOR_EXCERPT = 200
WRITERS: dict[str, type[TextWriter]] = {"text": TextWriter, "latex": LatexWriter, "mathematica": MathematicaWriter}


def writer_for(style: str) -> type[TextWriter]:
    if not isinstance(style, str) or style not in WRITERS:
        raise InputError(f"the format must be one of {', '.join(WRITERS)}, not {style!r}")
    return WRITERS[style]


def as_text(f: Poly, style: str = "text") -> str:
    return writer_for(style)(f.space).expression(f)


def _first_terms(f: Poly, terms: int) -> Poly:
    return Poly(f.space, f.space.sorted_items(f)[:terms]) if len(f) < MOST_SORTED_FOR_EXCERPT else f.sample(terms)


def excerpt(f: Poly, terms: int = 4, width: int = 200) -> str:
    """A short text for messages, however large f is."""
    text = as_text(_first_terms(f, terms))
    return text[:width] + (" + ..." if len(f) > terms else "..." if len(text) > width else "")


def latex_excerpt(f: Poly) -> str:
    """For display in a notebook."""
    if len(f) <= MOST_TYPESET_TERMS:
        return as_text(f, "latex")
    return rf"{as_text(_first_terms(f, MOST_TYPESET_TERMS), 'latex')} + \cdots \quad ({len(f)} \text{{ terms}})"
