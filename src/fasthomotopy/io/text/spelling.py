"""Gives characters and names their plain form: α, \\alpha and \\[Alpha] are all alpha."""

import re
import unicodedata
from collections.abc import Collection, Iterable

from ..vocabulary import GREEK_LETTERS

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ⁿ"
SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉ₓₜᵧᵣₛᵢⱼₖₗₘₙ₊₋"
_LOOKALIKES = {"−": "-", "–": "-", "‐": "-", "‑": "-", "·": "*", "⋅": "*", "×": "*", "∗": "*", "∙": "*", "÷": "/"}
_LOOKALIKES |= {"⁄": "/", "∕": "/", "′": "'", "’": "'", "ˆ": "^", "\ufeff": " ", "\u200b": " ", "\u2062": " "}
_LOOKALIKES |= {"∆": "Δ", "‖": "|"}

# The letters with two shapes: the one that LaTeX calls \phi, and the one that it calls \varphi.
_SHAPES = {"phi": ("ϕ", "φ"), "epsilon": ("ϵ", "ε"), "theta": ("θ", "ϑ"), "rho": ("ρ", "ϱ")}
_SHAPES |= {"kappa": ("κ", "ϰ"), "sigma": ("σ", "ς"), "pi": ("π", "ϖ")}
_LETTER_NAMES = GREEK_LETTERS | {usual: name for name, (usual, _) in _SHAPES.items()}
_LETTER_NAMES |= {variant: f"\\var{name}" for name, (_, variant) in _SHAPES.items()}
GREEK_CHARACTERS = "".join(_LETTER_NAMES)
VARIANTS = frozenset(f"var{name}" for name in _SHAPES)
_MARKUP = re.compile(r"\\(?:mathrm|operatorname|text(?:rm|it|normal)?|mbox|mathit)\b|[\\{}]")
_VARIANT = re.compile(rf"\\var({'|'.join(_SHAPES)})")


def plain_characters(text: str) -> str:
    """Keeps the length, so that positions still point into the caller's text."""
    return text if text.isascii() else text.translate({ord(c): _plain_character(c) for c in set(text)})


def _plain_character(c: str) -> str:
    font, _, code = unicodedata.decomposition(c).partition(" ")
    c = chr(int(code, 16)) if font == "<font>" else c
    plain = c if c in SUPERSCRIPTS + SUBSCRIPTS + GREEK_CHARACTERS else unicodedata.normalize("NFKC", c)
    return _LOOKALIKES.get(c) or _LOOKALIKES.get(plain) or (plain if len(plain) == 1 else c)


def plain_name(spelling: str, distinct: Collection[str] = ()) -> str:
    """\\varphi is phi, unless phi is among the letters whose two shapes are `distinct`."""
    if spelling.startswith("\\["):
        name, _, digits = spelling[2:].partition("]")
        name = name.removeprefix("Script").replace("Curly", "\\var")
        spelling = (name.removeprefix("Capital") if name.startswith("Capital") else name.lower()) + digits
    if not spelling.isascii():
        spelling = "".join(_LETTER_NAMES.get(c, c) for c in spelling)
    if "\\var" in spelling:
        spelling = _VARIANT.sub(lambda found: found[0 if found[1] in (*distinct, "pi") else 1], spelling)
    return _MARKUP.sub("", re.sub(r"\\var(?=[A-Z])", "", spelling))


def distinct_shapes(text: str, declared: Iterable[str]) -> frozenset[str]:
    """The letters that occur in both shapes. Alone, either shape is the plain name."""
    both = " ".join([text, *declared])
    if "\\" not in both and both.isascii():
        return frozenset()
    both, found = plain_characters(both), set()
    for name, (usual, variant) in _SHAPES.items():
        typeset = [f"\\var{name}", f"\\[Curly{name.title()}]"]
        if any(form in both for form in (*typeset, variant)) and (
            any(form in both for form in (f"\\{name}", f"\\[{name.title()}]", usual))
            or re.search(rf"(?<!\\)var{name}", both)
            or (any(form in text for form in typeset) and re.search(rf"(?<![A-Za-z]){name}", text))
        ):
            found.add(name)
    return frozenset(found)
