"""In one expression, a leading `L =` or `E[u] =` gives it a name, and is no side of an equation."""

import re

from ...vocabulary import FUNCTIONS, GREEK
from ..context import Context
from ..signs import DEFINES, LIMITS, REGION, SEPARATORS, put
from .pieces import has_equals

# A head is looked for in this much of the text.
LONGEST_HEAD = 400

_HEAD = re.compile(
    r"\s*(?:\([0-9.]+\)\s+)?(?:(?P<font>\\math(?:cal|scr|frak|bb|sf|rm)\s*\{?|\{\\cal)\s*)?"
    r"(?P<name>\\?[^\W\d_]+[0-9]*|\\\[\w+\])(?(font)\s*\}?)(?P<index>_(?:\{(?:[^{}]|\{[^{}]*\})*\}|\\?\w+))?"
    r"\s*(?P<arguments>(?:\\left)?[(\[⦅](?:[^=()\[\]]|[(\[][^=()\[\]]*[)\]])*[)\]⦆])?"
    rf"\s*(?P<sign>==?|{DEFINES})"
).match
# The middle of L = T - V = ...
_CHAIN = re.compile(
    rf"(?:[\s{SEPARATORS}]*+(?:\\[,;]|[^=,;:\n{SEPARATORS}]){{1,500}}+[\s{SEPARATORS}]*+(?<![<>!])=(?!=))+"
).match
_LAGRANGIAN = re.compile(r"[LHSℒℋ]|[Ll]agr?|[Ll]agrangian|[Hh]am(?:iltonian)?|[Aa]ction|\\\[ScriptCapital.\]").fullmatch
_DENSITY = re.compile(
    rf"[A-Z][0-9]*|\\?(?:rho|ell)|[fρℓ]|(?!(?:{'|'.join(sorted(GREEK))})\b)[A-Za-z]{{4,}}[0-9]*"
).fullmatch
_DERIVATIVE = re.compile(r"_\{?[0-9]?[xyzt]+\}?").fullmatch
_OPERATORS = frozenset({"D", "Derivative", "diff", "partial", "nabla", "Delta", "Diff", *FUNCTIONS})


def name_head(characters: list[str], text: str, context: Context, *, may_be_equation: bool) -> None:
    """Blanks it, or makes it a definition where the rest of the text may hold others."""
    head = _HEAD(re.sub(f"[{SEPARATORS}]", " ", text[:LONGEST_HEAD]))
    if not head or _DERIVATIVE(head["index"] or "") or head["name"].lstrip("\\") in _OPERATORS.union(context.declared):
        return
    name, rest = head["name"], text[head.end() :]
    is_used = not (head["font"] or head["index"]) and re.search(
        rf"(?<![A-Za-z\\]){re.escape(name)}(?![A-Za-z0-9])", rest
    )
    is_functional = re.search(f"[∫∑{LIMITS[0]}{REGION}]", rest) or re.search("[uvw']|dot", head["arguments"] or "")
    is_sure = head["font"] or head["sign"] == DEFINES or (_DENSITY(name) and is_functional and not is_used)
    is_sure = is_sure or (_LAGRANGIAN(name) and not (is_used and re.search(rf"\b{name}(?:'|_\{{?[xyzt]+\b)", rest)))
    if head["sign"] == "==" and not _LAGRANGIAN(name):
        return
    if not is_sure and (is_used or not _DENSITY(name)):
        return
    if not is_sure or (may_be_equation and not (head["font"] or head["sign"] == DEFINES or has_equals(rest))):
        advice = f"write {name} - (...) for an equation"
        context.remarks.append(f"{name} = ... is read as a name for the right side; {advice}")
    chain = _CHAIN(rest) if head["sign"] == "=" else None
    if chain or head["font"] or head["arguments"] or head["index"] or (is_used and not has_equals(rest)):
        put(characters, 0, head.end() + (chain.end() if chain else 0))
    else:
        put(characters, *head.span("sign"), DEFINES)
