"""Cuts text into tokens, whether it is plain, LaTeX, Unicode, or copied from a computer algebra system."""

import re
import unicodedata
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from ..._limits import check
from ..tree import Ambiguity, Firmness
from ..vocabulary import GREEK, PREFIX_FUNCTIONS
from .context import Context
from .signs import ARGUMENTS, DEFINES, LIMITS, MATRIX, MEASURE, REGION, VALUES
from .spelling import GREEK_CHARACTERS, SUBSCRIPTS, SUPERSCRIPTS, VARIANTS, plain_characters, plain_name


class Token(NamedTuple):
    kind: str  # "number", "name", "subscript", "index", "method", "string", "end", or the operator itself
    text: str
    position: int
    gap: str = ""  # what precedes it: nothing, " ", a thin space or "\n"
    firmness: Firmness = Firmness.LOOSE


Piece = tuple[str, str] | tuple[str, str, Firmness]

THIN_SPACE = "\\,"
_MARKS = {"\u0307": ("dot", "dot"), "\u0308": ("dot", "ddot"), "\u0304": ("bar", "bar"), "\u0305": ("bar", "bar")}
_DOTTED = "ẋẍẏÿȳżüūẇẅṗṙṡḣṁṅ"
_LETTER = rf"[^\W\d_{GREEK_CHARACTERS}{SUPERSCRIPTS}{SUBSCRIPTS}{_DOTTED}¼-¾⅐-⅞](?![\u0304-\u0308])"
_PLAIN_SUBSCRIPT = rf"[A-Z](?=[{GREEK_CHARACTERS}])|[A-Za-z0-9{GREEK_CHARACTERS}]+"
_TYPESET_SUBSCRIPT = r"\{(?:[^{}]|\{[^{}]*\})*\}|\\(?:mathrm|text)\{\w+\}|\\[A-Za-z]+"
_SUBSCRIPT = rf"(?:(?<=[^\W_])__[^\W_]+|_(?:[-+*](?![0-9])|{_TYPESET_SUBSCRIPT}|{_PLAIN_SUBSCRIPT})|[{SUBSCRIPTS}]+)"
_BLANK = (
    r"\s+|[&~]|\\[,;:>! ()]|\\\r?\n|\\\[(?![A-Za-z]+\])|\\\]"
    r"|\\(?:left|right|middle|[bB]igg?[lrm]?|rm|it)(?![A-Za-z])"
    r"|(?<![\w)'])'(?=(?:diff|integrate)\()"
)
_TOKEN = re.compile(
    r"(?P<quoted>`(?:[^`]|``)+`|\$(?=[^\W_]*\$[0-9]+\$)(?:[^\W_]|\$[0-9]{1,6}\$)+)(?P<jet>_[A-Za-z0-9]+)?"
    rf"|(?P<blank>{_BLANK})|(?P<repeat>\$(?=\s*[0-9]+\s*[,)\]]))|(?P<dollar>\$)"
    r"|(?P<imaginary>(?:1[ij]|[0-9]+\.[0-9]*j)(?=\s*\*))"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:(?:[eE]|\*\^)[-+]?[0-9]+)?)"
    rf"|(?P<name>[{_DOTTED}]|[^\W\d_][{''.join(_MARKS)}]|{_LETTER}(?:{_LETTER}|[0-9])*|[{GREEK_CHARACTERS}][0-9]*"
    r"|\\\[[A-Za-z]+\][0-9]*|\\(?:mathrm|operatorname|text|mathit)\{[A-Za-z][A-Za-z0-9]*\}|\\[A-Za-z]+)"
    rf"(?P<tail>{_SUBSCRIPT}*)"
    rf"|(?P<subscript>{_SUBSCRIPT})|(?P<superscript>[{SUPERSCRIPTS}]+)|(?P<vulgar>[¼-¾⅐-⅞])"
    r"|(?P<star>\^(?:\*|\\(?:ast|star)(?![A-Za-z])|\{\s*(?:\*|\\ast|\\star)\s*(?P<raised>[0-9]*)\}))"
    r"|(?P<primes>\^\{(?:\\prime\s?)+\}|\^\\prime|[″‴])|(?P<method>\.(?:[a-z_]{4,}|dx)(?=\())"
    r"|(?P<attribute>(?<=[\w)])\.[a-z][a-z0-9]+)|(?P<string>\"[A-Za-z0-9]+\")"
    r"|(?P<constant>%(?:pi|e|i)\b)"
    r"|(?P<operator>\*\*|==|->|//|@@|(?<=\))@|(?<=\) )@|\.[*/^]|\\[{}|]|[-+*/^()\[\]{},;='|∂√∇∫∑"
    rf"{DEFINES}{MATRIX}{ARGUMENTS}{VALUES}{LIMITS}{REGION}{MEASURE}])"
)
# What most text is made of, where nothing that follows can change its meaning. It is only a shortcut.
_PLAIN_TOKEN = re.compile(
    r"( ?)((?!partial)([A-Za-z][A-Za-z0-9]*+(?:_[A-Za-z0-9]++)*+)(?=[ *+\-/^()\[\],])|([0-9]++)(?=[ +\-/^)\],]|\*[^^])"
    r"|[+)\],\[]|-(?!>)|\((?!\*)|\*(?!\*)|\^(?=[0-9]))"
).match
_OPERATORS = {"**": "^", "==": "=", "\\{": "(", "\\}": ")", "\\|": "|", ".*": "*", "./": "/", ".^": "^"}
_OPERATORS |= {ARGUMENTS[0]: "(", ARGUMENTS[1]: ")", "@": "*"}
_COMMANDS = {"frac": "frac", "tfrac": "frac", "dfrac": "frac", "partial": "∂", "cdot": "*", "times": "*", "nabla": "∇"}
_COMMANDS |= {
    "sqrt": "√",
    "prime": "'",
    "bar": "bar",
    "overline": "bar",
    "over": "over",
    "abs": "part",
    "top": "transpose",
}
_COMMANDS |= dict.fromkeys(("dv", "pdv", "odv"), "dv")
_COMMANDS |= dict.fromkeys(("dot", "ddot", "dddot", "ddddot"), "dot")
_COMMANDS |= dict.fromkeys(("vert", "lvert", "rvert", "Vert", "lVert", "rVert"), "|")
# \mathrm{Re} is missing: it is as often the Reynolds number.
_PARTS = {"\\Re", "\\Im", "\\operatorname{Re}", "\\operatorname{Im}", "\\mathrm{Im}", "\\text{Im}"}
_NAMED_COMMANDS = GREEK | VARIANTS | PREFIX_FUNCTIONS | {"ell", "hbar", "Re", "Im", "max", "min", "sgn", "erf"}
_NOT_READ = {
    sign: cause
    for cause, signs in {
        "an inequality": "< > ≤ ≥ ≠ le leq ge geq ne neq lt gt",
        "an approximation": "≈ ∼ ≃ ∝ approx sim simeq propto",
        "two expressions at once": "± ∓ pm mp",
        "terms that are not given": "… dots ldots cdots dotsb",
        "an operator whose sign and metric vary between authors": "□ Box square",
        "a sum": "sum",
        "a letter in another font, which may be an operator,": "mathcal mathscr mathbb mathsf",
        "a letter with this accent, which may be an operator or a transform,": "hat widehat tilde widetilde",
        "an average or an inner product": "⟨ langle",
    }.items()
    for sign in signs.split()
}
_SIGN_NAMES = {"+": "plus", "*": "star"}
_SIGNED_NUMBER = re.compile(r"_\{?\s*([-+−*])\s*([0-9]*)\s*\}?").fullmatch
_SHIFT = re.compile(r"_\{[^{}]*[-+][^{}]*\}|[₀-₉ᵢⱼₖₗₘₙₓₜ]+[₊₋][₀-₉]+")
_NUMERIC_FRACTION = re.compile(r"(?<=[-+])\s*\\[dt]?frac\s*(?:\{(\d+)\}|(\d))\s*(?:\{(\d+)\}|(\d))")
_PRIVATE_NAME = re.compile(r"_[A-Za-z0-9][A-Za-z0-9_]*")
_BEFORE_AN_OPERAND = frozenset("([,;+-*/^=" + DEFINES)


def unexpected_character(text: str, position: int) -> Ambiguity:
    if text[position] == "\ufffd":
        return Ambiguity("these bytes are not UTF-8 or UTF-16; save the file as UTF-8", position)
    meaning = f": {_NOT_READ[text[position]]} cannot be read" if text[position] in _NOT_READ else ""
    return Ambiguity(f"unexpected character {text[position]!r}{meaning}", position)


def whole_number(digits: str) -> int:
    """int(), without Python's limit on the length."""
    check("digits", len(digits))
    value = 0
    for start in range(0, len(digits), 600):
        chunk = digits[start : start + 600]
        value = value * 10 ** len(chunk) + int(chunk)
    return value


def number_value(text: str) -> int | Fraction:
    if text.isdigit():
        return whole_number(text)
    mantissa, _, exponent = text.replace("*^", "e").lower().partition("e")
    whole, _, decimals = mantissa.partition(".")
    shift = whole_number(exponent.lstrip("+-")) * (-1 if exponent.startswith("-") else 1) - len(decimals)
    check("digits", abs(shift))
    value = whole_number(whole + decimals) * Fraction(10) ** shift
    return int(value) if value.denominator == 1 else value


def _subscripts(tail: str, position: int, context: Context) -> Iterator[tuple[str, str]]:
    """The plain subscripts, each with its "_", and then an index such as n+1 with what follows it."""
    plain = ""
    for part in re.findall(_SUBSCRIPT, tail.replace("__", "_")):
        if signed := _SIGNED_NUMBER(part):  # the rate k_{-1}
            part = f"_{_SIGN_NAMES.get(signed[1], 'minus')}{signed[2]}"
        part = _NUMERIC_FRACTION.sub(lambda match: "/".join(filter(None, match.groups())), part).replace("½", "1/2")
        shifted = _SHIFT.fullmatch(part)
        part = re.sub(f"(?<=[A-Za-z{GREEK_CHARACTERS}])(?=[₀-₉])", "_", part).replace("ᵧ", "y").lstrip("_")
        part = "".join(unicodedata.normalize("NFKC", c) if c in SUBSCRIPTS else c for c in part)
        if shifted:
            yield "subscript", plain
            yield "index", part.strip("{}").replace("−", "-")
            plain = ""
            continue
        part = plain_name(re.sub(r"\\[,;! ]|\\(?:rm|it)\b|\s", "", part), context.distinct)
        index, comma, rest = part.partition(",")
        part = (f"{index}_{rest}" if comma and index.isdigit() else part).replace(",", "")
        if not re.fullmatch(r"[A-Za-z0-9]+(_[A-Za-z0-9]+)*", part):
            raise Ambiguity(f"cannot read the subscript {part[:20]!r}", position)
        plain += "_" + part
    yield "subscript", plain


def _name_pieces(match: re.Match[str], context: Context) -> Iterator[Piece]:
    spelling, tail = match["name"], match["tail"]
    name, firmness = spelling, Firmness.LOOSE
    if not (spelling.isascii() and spelling.isalnum()):
        if spelling in _DOTTED or spelling[-1] in _MARKS:
            apart = unicodedata.normalize("NFD", spelling)
            yield _MARKS[apart[-1]]
            spelling = apart[0]
        name = plain_name(spelling, context.distinct)
        firmness = Firmness.OBJECT if "[Script" in spelling or "[CapitalPi" in spelling else Firmness.TYPESET
        firmness = Firmness.WHOLE if spelling[-1] == "}" else firmness
    if spelling[0] == "\\" and spelling[-1].isalpha() and name not in _NAMED_COMMANDS and name not in _COMMANDS:
        meaning = f": {_NOT_READ[name]} cannot be read" if name in _NOT_READ else ""
        raise Ambiguity(f"unknown LaTeX command {spelling[:30]}{meaning}", match.start())
    (_, plain), *rest = _subscripts(tail, match.start(), context) if tail else [("", "")]
    if "__" in tail:  # Maple's v__x is a name
        firmness = Firmness.QUOTED
    if spelling in _PARTS and not tail:
        yield "part", name.lower()
    elif name in _COMMANDS and (spelling[0] == "\\" or name == "partial" and plain):
        yield _COMMANDS[name], name
        rest.insert(0, ("subscript", plain))
    else:
        if tail and firmness <= Firmness.TYPESET:
            firmness = Firmness.LOOSE if tail.rpartition("_")[2].isalnum() else Firmness.TYPESET
        if plain and not rest and (tail[-1] == "}" or "\\" in tail.rpartition("_")[2]):
            last = next(_subscripts(re.findall(_SUBSCRIPT, tail)[-1], match.start(), context))[1]
            context.braces[name + plain] = len(name + plain) - len(last)
        pieces = context.splits.get(name + plain, [name + plain])
        if name + plain in context.braces:
            context.braces[pieces[-1]] = context.braces[name + plain] - len("".join(pieces[:-1]))
        yield from (("name", piece, firmness) for piece in pieces)
    yield from ((kind, text.removeprefix("_")) for kind, text in rest if text)


def _pieces(match: re.Match[str], before: Token | None, context: Context) -> list[Piece]:
    found, position = match[0], match.start()
    match match.lastgroup:
        case "tail":
            return list(_name_pieces(match, context))
        case "quoted" | "jet":
            name = match["quoted"]
            name = (
                name[1:-1].replace("``", "`")
                if name[0] == "`"
                else re.sub(r"\$([0-9]+)\$", lambda code: chr(int(code[1])), name[1:])
            )
            if "_" in name and context.holds(rf"(?<![\w`]){re.escape(name)}(?![\w`])"):
                name += "~2"  # the same letters are also a derivative
            return [("name", name + (match["jet"] or ""), Firmness.OBJECT if match["jet"] else Firmness.QUOTED)]
        case "operator":
            return [(_OPERATORS.get(found, found), found)]
        case "subscript":
            return [(kind, text.removeprefix("_")) for kind, text in _subscripts(found, position, context) if text]
        case "superscript" | "vulgar" as kind:
            if kind == "vulgar" and before and before.kind == "number":
                raise Ambiguity(f"{before.text}{found} may be a sum or a product; write it with + or *", position)
            plain = unicodedata.normalize("NFKC", found).replace("−", "-").replace("⁄", "/")
            group = tokens("^" * (kind == "superscript") + f"{{{plain}}}", context)
            return [(token.kind, token.text) for token in group[:-1]]
        case "star":
            return [("star", found), ("^", "^"), ("number", match["raised"])] if match["raised"] else [("star", found)]
        case "primes":
            return [("'", "'")] * {"″": 2, "‴": 3}.get(found, found.count("prime"))
        case "imaginary":
            return [("number", found[:-1]), ("constant", "I")]
        case "constant":
            return [("constant", "pi" if found == "%pi" else found[1].upper())]
        case kind:
            return [(str(kind), found.strip('."') if kind in ("method", "attribute", "string") else found)]


def _wider(gap: str, blank: str) -> str:
    if gap == "\n" or (blank.isspace() and ("\n" in blank or "\r" in blank)):
        return "\n"
    return (
        THIN_SPACE
        if blank in ("\\,", "\\;", "\\:", "\\ ", "~")
        else gap or " " * (not blank[1:].isalpha() and blank != "\\!")
    )


def tokens(text: str, context: Context, offset: int = 0) -> list[Token]:
    """`offset` is the position of the text in that of the context."""
    text = " " * offset + plain_characters(text)
    out: list[Token] = []
    position, gap = offset, ""
    while position < len(text):
        if (plain := _PLAIN_TOKEN(text, position)) and plain[2] not in context.splits:
            kind = "name" if plain[3] else "number" if plain[4] else plain[2]
            out.append(Token(kind, plain[2], plain.start(2), gap or plain[1]))
            position, gap = plain.end(), ""
            continue
        match = _TOKEN.match(text, position)
        if match is None:
            if text[position] == "." and not text[position + 1 :].strip(" \t\r\n$\\])"):
                break
            raise unexpected_character(text, position)
        kind, found, before = str(match.lastgroup), match[0], out[-1] if out else None
        pieces: list[Piece] = []
        if kind == "dollar" and before and before.kind == "name" and not gap and not context.holds(r"(?<!\w)\$"):
            # Mathematica output marks a name that Mathematica reserves, as in Gamma$.
            out[-1] = before._replace(firmness=Firmness.OBJECT)
        elif kind in ("blank", "dollar"):
            gap = _wider(gap, found)
        elif (not before or before.kind in _BEFORE_AN_OPERAND or gap == "\n") and (
            private := _PRIVATE_NAME.match(text, position)
        ):
            pieces, match = [("name", private[0], Firmness.QUOTED)], private
        else:
            pieces = _pieces(match, before, context)
        for piece in pieces:
            out.append(Token(piece[0], piece[1], position, gap, *piece[2:]))
            gap = ""
        position = match.end()
    return [*out, Token("end", "", len(text.rstrip()))]
