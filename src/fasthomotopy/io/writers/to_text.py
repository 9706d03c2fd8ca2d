"""Packed expressions as text in any of the three styles, and as short excerpts for messages."""

from ..._kernels.poly import Poly
from ...errors import InputError
from .latex import LatexWriter
from .mathematica import MathematicaWriter
from .plain_text import TextWriter

__all__ = ["WRITERS", "LatexWriter", "as_text", "excerpt"]

WRITERS: dict[str, type[TextWriter]] = {"text": TextWriter, "latex": LatexWriter, "mathematica": MathematicaWriter}


def as_text(f: Poly, style: str = "text") -> str:
    if style not in WRITERS:
        raise InputError(f"the format must be one of {', '.join(WRITERS)}, not {style!r}")
    return WRITERS[style](f.space).expression(f)


def excerpt(f: Poly, terms: int = 4, width: int = 200) -> str:
    """A short text for messages, however large f is."""
    shown = Poly(f.space, f.space.sorted_items(f)[:terms]) if len(f) < 200 else f.sample(terms)
    text = as_text(shown)
    return text[:width] + (" + ..." if len(f) > terms else "..." if len(text) > width else "")
