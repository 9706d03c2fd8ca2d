"""Cuts text into tokens, and gives LaTeX, Unicode and Mathematica spellings their plain form."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from ..._limits import check
from ..tree import Ambiguity
from ..vocabulary import GREEK, GREEK_LETTERS, PREFIX_FUNCTIONS


class Token(NamedTuple):
    kind: str  # "number", "name", "subscript", "index", "end", or the operator itself
    text: str
    position: int
    gap: str = ""  # what precedes it: nothing, " " or "\n"


_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ⁿ"
_SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉ₓₜᵧᵣₛᵢⱼₖₗₘₙ₊₋"
_LOOKALIKES = {"−": "-", "–": "-", "‐": "-", "‑": "-", "·": "*", "⋅": "*", "×": "*", "∗": "*", "∙": "*", "÷": "/"}
_LOOKALIKES |= {"⁄": "/", "∕": "/", "′": "'", "’": "'", "ˆ": "^", "\ufeff": " ", "\u200b": " ", "\u2062": " "}

_GREEK = "".join(GREEK_LETTERS)
_LETTER = rf"[^\W\d_{_GREEK}{_SUPERSCRIPTS}{_SUBSCRIPTS}¼-¾⅐-⅞]"
_SUBSCRIPT = rf"(?:_(?:\{{[^{{}}]*\}}|\\[A-Za-z]+|[A-Za-z0-9{_GREEK}]+)|[{_SUBSCRIPTS}]+)"
_BLANK = (
    r"\s+|\#[^\r\n]*|\(\*(?s:.*?)(?:\*\)|\Z)|[&$~]|\\[,;:! \\()]|\\\r?\n|\\\[(?![A-Za-z]+\])|\\\]"
    r"|\\(?:left|right|[bB]igg?[lr]?|q?quad|nonumber|displaystyle)(?![A-Za-z])|\\(?:begin|end|label)\{[^{}]*\}"
)
_TOKEN = re.compile(
    rf"(?P<blank>{_BLANK})"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:(?:[eE]|\*\^)[-+]?[0-9]+)?)"
    rf"|(?P<name>(?:{_LETTER}(?:{_LETTER}|[0-9])*|[{_GREEK}][0-9]*|\\\[[A-Za-z]+\][0-9]*"
    rf"|\\(?:mathrm|operatorname|text|mathit)\{{[A-Za-z][A-Za-z0-9]*\}}|\\[A-Za-z]+))(?P<tail>{_SUBSCRIPT}*)"
    rf"|(?P<subscript>{_SUBSCRIPT})|(?P<superscript>[{_SUPERSCRIPTS}]+)|(?P<vulgar>[¼-¾⅐-⅞])"
    r"|(?P<star>\^(?:\*|\\(?:ast|star)(?![A-Za-z])|\{\s*(?:\*|\\ast|\\star)\s*(?P<raised>[0-9]*)\})|\u0304|\u0305)"
    r"|(?P<primes>\^\{(?:\\prime\s?)+\}|\^\\prime)|(?P<operator>\.diff\b|\*\*|==|\\[{}]|[-+*/^()\[\]{},;='|∂√″‴])"
)
_OPERATORS = {"**": "^", "==": "=", "\\{": "(", "\\}": ")"}
_COMMANDS = {"frac": "frac", "tfrac": "frac", "dfrac": "frac", "partial": "∂", "cdot": "*", "times": "*"}
_COMMANDS |= {"sqrt": "√", "prime": "'", "lvert": "|", "rvert": "|", "dot": "dot", "ddot": "dot"}
_COMMANDS |= {"dddot": "dot", "ddddot": "dot", "bar": "bar", "overline": "bar", "vert": "|"}
# An accent on one letter leaves the letter its subscripts and arguments: \dot{q}_1 is \dot q_1.
_ACCENT = r"\\(?:d{1,4}ot|bar|overline)(?![A-Za-z])\s*"
_ACCENTED_LETTER = re.compile(rf"({_ACCENT})\{{\s*((?:{_ACCENT}){{0,3}}(?:[^\W\d_]|\\[A-Za-z]+))\s*\}}")
_SHIFT = re.compile(r"_\{[^{}]*[-+][^{}]*\}|[₀-₉ᵢⱼₖₗₘₙₓₜ]+[₊₋][₀-₉]+")

# The letter d in du/dx and \frac{d^2 u}{dx^2}; dt/dx is a quotient of constants.
_ORDER = r"\s*(?:\^\{?[0-9]{1,9}\}?|[²³⁴-⁹])?\s*"
_BELOW = rf"(?P<below>(?:d\s?[xyzt]{_ORDER}){{1,9}})"
_LEIBNIZ = [
    re.compile(rf"(?<![\w\\])(?P<above>d){_ORDER}(?![xyztd]\b)(?:[A-Za-z{_GREEK}]\w{{0,20}})?\s?/\s?{_BELOW}(?!\w)"),
    re.compile(rf"frac\{{\s?(?P<above>d)(?![xyztd]\}})[^{{}}]{{0,40}}(?:\{{[0-9]\}}[^{{}}]{{0,40}})?\}}\{{{_BELOW}\}}"),
]


def unexpected_character(text: str, position: int) -> Ambiguity:
    if text[position] == "\ufffd":
        return Ambiguity("these bytes are not UTF-8 or UTF-16; save the file as UTF-8", position)
    return Ambiguity(f"unexpected character {text[position]!r}", position)


def whole_number(digits: str) -> int:
    """int(), without Python's limit on the length."""
    check("digits", len(digits))
    value = 0
    for start in range(0, len(digits), 600):
        chunk = digits[start : start + 600]
        value = value * 10 ** len(chunk) + int(chunk)
    return value


def number_value(text: str) -> int | Fraction:
    mantissa, _, exponent = text.replace("*^", "e").lower().partition("e")
    whole, _, decimals = mantissa.partition(".")
    shift = whole_number(exponent.lstrip("+-")) * (-1 if exponent.startswith("-") else 1) - len(decimals)
    check("digits", abs(shift))
    value = whole_number(whole + decimals) * Fraction(10) ** shift
    return int(value) if value.denominator == 1 else value


def plain_name(spelling: str) -> str:
    """α, \\alpha and \\[Alpha] are all alpha."""
    if spelling.startswith("\\["):
        name, _, digits = spelling[2:].partition("]")
        name = name.removeprefix("Curly")
        return (name.removeprefix("Capital") if name.startswith("Capital") else name.lower()) + digits
    spelling = re.sub(r"\\(?:mathrm|operatorname|text|mathit)\b|\\var|[\\{}]", "", spelling)
    return spelling if spelling.isascii() else "".join(GREEK_LETTERS.get(c, c) for c in spelling)


def _plain_subscripts(tail: str, position: int) -> str:
    out = ""
    for part in re.findall(_SUBSCRIPT, tail):
        part = unicodedata.normalize("NFKC", part.replace("ᵧ", "y")).lstrip("_")
        part = plain_name(re.sub(r"\\[,;! ]|\s", "", part))
        index, comma, rest = part.partition(",")
        part = f"{index}_{rest}" if comma and index.isdigit() else part
        part = part.replace(",", "")
        if not re.fullmatch(r"[A-Za-z0-9]+(_[A-Za-z0-9]+)?", part):
            raise Ambiguity(f"cannot read the subscript {part[:20]!r}", position)
        out += "_" + part
    return out


def plain_characters(text: str) -> str:
    """Keeps the length, so that positions still point into the caller's text."""
    if not text.isascii():
        table = {}
        for c in set(text):
            plain = c if c in _SUPERSCRIPTS + _SUBSCRIPTS else unicodedata.normalize("NFKC", c)
            table[ord(c)] = _LOOKALIKES.get(c) or _LOOKALIKES.get(plain) or (plain if len(plain) == 1 else c)
        text = text.translate(table)
    return text


def _with_partial_signs(text: str) -> str:
    def with_partials(match: re.Match[str]) -> str:
        above, below = match.start("above") - match.start(), match.start("below") - match.start()
        found = match[0]
        return found[:above] + "∂" + found[above + 1 : below] + found[below:].replace("d", "∂")

    for pattern in _LEIBNIZ if "d" in text else ():
        text = pattern.sub(with_partials, text.replace("\\mathrm{d}", " " * 9 + "∂"))
    return text


def _name_tokens(match: re.Match[str], splits: Mapping[str, list[str]]) -> Iterator[tuple[str, str]]:
    spelling, tail = match["name"], match["tail"]
    shift = _SHIFT.search(tail)
    tail = _plain_subscripts(tail[: shift.start()] if shift else tail, match.start()) if tail else ""
    name = spelling if spelling.isalnum() and spelling.isascii() else plain_name(spelling)
    if spelling[0] == "\\" and spelling[-1].isalpha():
        if name in _COMMANDS and not shift:
            yield _COMMANDS[name], name
            if tail:
                yield "subscript", tail[1:]
            return
        if name not in GREEK and name not in PREFIX_FUNCTIONS and name not in ("ell", "hbar", "Re", "Im"):
            raise Ambiguity(f"unknown LaTeX command {spelling[:30]}", match.start())
    for piece in splits.get(name + tail, [name + tail]):
        yield ("juxtaposed", "") if piece == "*" else ("name", piece)
    if shift:
        yield "index", unicodedata.normalize("NFKC", shift[0].removeprefix("_{").removesuffix("}")).replace("−", "-")
        if rest := match["tail"][shift.end() :]:
            yield "subscript", _plain_subscripts(rest, match.start()).replace("_", "")


def tokens(text: str, splits: Mapping[str, list[str]]) -> list[Token]:
    """`splits` replaces names by several; "*" after one keeps a following bracket from being its argument."""
    text = _with_partial_signs(plain_characters(text))
    for _ in range(3 if "\\" in text else 0):
        text = _ACCENTED_LETTER.sub(lambda found: found[1] + found[2].rjust(len(found[0]) - len(found[1])), text)
    out: list[Token] = []
    position, gap = 0, ""
    while position < len(text):
        match = _TOKEN.match(text, position)
        if match is None:
            if text[position] == "." and not text[position + 1 :].strip(" \t\r\n$\\])"):
                break
            raise unexpected_character(text, position)
        kind, found = match.lastgroup, match[0]
        pieces: list[tuple[str, str]] = []
        if kind == "blank":
            if found.startswith("(*") and not found[2:].endswith("*)"):
                raise Ambiguity("a comment that opens with (* is never closed", position)
            breaks = found == "\\\\" or (found.isspace() and ("\n" in found or "\r" in found))
            gap = "\n" if breaks else gap or ("" if found[1:].isalpha() and "quad" not in found else " ")
        elif kind == "tail":
            pieces += _name_tokens(match, splits)
        elif kind == "subscript":
            pieces.append((kind, _plain_subscripts(found, position)[1:].replace("_", "")))
        elif kind in ("superscript", "vulgar"):
            plain = unicodedata.normalize("NFKC", found).replace("−", "-").replace("⁄", "/")
            pieces += [("^", "^")] * (kind == "superscript")
            pieces += [token[:2] for token in tokens(f"{{{plain}}}", {})[:-1]]
            if kind == "vulgar" and out and out[-1].kind == "number":
                raise Ambiguity(f"{out[-1].text}{found} may be a sum or a product; write it with + or *", position)
        elif kind == "star":
            pieces += [("star", found)] + [("^", "^"), ("number", match["raised"])] * bool(match["raised"])
        elif kind == "primes":
            pieces += [("'", "'")] * found.count("prime")
        elif found in "″‴":
            pieces += [("'", "'")] * (2 if found == "″" else 3)
        else:
            pieces.append(("number" if kind == "number" else _OPERATORS.get(found, found), found))
        for piece_kind, piece_text in pieces:
            if piece_kind != "juxtaposed":
                out.append(Token(piece_kind, piece_text, position, gap))
            gap = " " if piece_kind == "juxtaposed" else ""
        position = match.end()
    return [*out, Token("end", "", len(text.rstrip()))]
