"""Strips a document's furniture before parsing: labels, domains, initial values, and a leading `L =`.

The text is cut at its separators outside all brackets. Each piece is furniture or formula, and then each gap between
two pieces of formula becomes a comma, a line end or a space. Lengths are kept.
"""

import re
from dataclasses import dataclass

from ..tree import Ambiguity
from ..vocabulary import FUNCTIONS
from .context import IS_LATEX, Context
from .latex_markup import refuse_vectors
from .markup import without_markup
from .roles import Entry, Integrand
from .signs import (
    AND,
    CLOSERS,
    DEFINES,
    DOMAIN,
    LINE_END,
    OPENERS,
    PROSE,
    REGION,
    ROW_END,
    WIDE_SPACE,
    partners,
    put,
    refuse,
    rewritten,
)

_UNUSUAL = re.compile(r"[^A-Za-z0-9_ \r\n+\-*/^(),.\[\]']").search
_MAY_HAVE_FURNITURE = re.compile(r"[\w)] +[\w(]|[A-Za-z.]\.|\)\[|[0-9],[0-9]|\n").search
# Only a program writes more than this without any unusual character, and searching it would slow the quick reader.
LONGEST_SEARCHED = 20_000

_SIGNS = WIDE_SPACE + LINE_END + AND + DOMAIN + PROSE + ROW_END
_QUOTED = re.compile(r"`(?:[^`]|``)*`")
_TYPEWRITER = re.compile(r"\\mathtt\{((?:[^\\{}`]|\\.)+)\}")
_ESCAPED = {"backslash ": "\\", "wedge ": "^", "sim ": "~"}
_CUT = re.compile(rf"\\[,;: ]|[{re.escape(OPENERS + CLOSERS)},;\r\n{_SIGNS}]|:(?=\s|\Z)|\.(?=\s*(?:\Z|[\r\n{_SIGNS}]))")
_THIN_SPACE = re.compile(r"~|\\[,;:! ]")
_EQUALS = re.compile(f"(?<![<>!])[={DEFINES}]").search
_RELATION = re.compile(
    r"<|(?<!-)>|!=|[∈∉≤≥≠⩽⩾→∀⊂]|\\(?:in|notin|[lg]eq?|[lg]eqslant|[lg]t|ll|gg|neq?|to|rightarrow|forall|subset(?:eq)?)(?![A-Za-z])"
).search
_DERIVATIVE = re.compile(
    r"_\{?[0-9]?[xyzt]+\b|'|\\d+ot(?!s)|∂(?! ?Ω)|\\partial(?!\s*\\Omega)|nabla|∇|\bd[^/ ]*/|diff|\bd[xyzt]\(|D\["
).search
_BOUNDARY = re.compile(r"(?:\\partial|∂)\s*(?:\\Omega|[ΩDUB])|\\Gamma|Γ").search
_NAME = r"(?:\\?[^\W\d_]+[0-9]*|\\\[\w+\])(?:_\{?\\?\w+\}?)?"
_TAG = r"\(\s*(?:[A-Z]\.?)?[0-9]+(?:[.\-][0-9]+)*(?P<letter>[a-z]|')?\s*\)"
_LABEL = re.compile(
    rf"{_TAG}|\(\s*(?:[A-Z][A-Za-z0-9]+|[ivx]{{2,4}}|[*∗†]+|\\(?:ast|star|dagger)|\\\w+\{{[^{{}}]*\}})?\s*\)"
).fullmatch
_LAST_LABEL = re.compile(rf"(?P<before>[\w)\]}}'|²³]+)(?P<gap>\s+){_TAG}\Z").search
_FIRST_LABEL = re.compile(r"\([0-9]+(?:\.[0-9]+)+[a-z]?\)\s+(?![-+*/^=])|\([0-9]+[a-z]?\)\s{2,}(?![*/^=])").match
_LONE = re.compile(rf"{_NAME}|[0-9]+").fullmatch
_DOTS = re.compile(r"\\[lc]?dots[cb]?|\.\.\.?|…").fullmatch
_AT_A_POINT = re.compile(
    rf"(?:\\dot\s*|D\()?(?P<name>{_NAME})\)?'*\s*(?:\\left)?[(\[](?P<point>[^()\[\]]*?)(?:\\right)?[)\]]\s*=(?![^=]*\\dot)"
).match
_FIXED = re.compile(r"(?:^|,)\s*(?:-?[0-9.]+|L|[tx]_\{?0\}?)\s*(?:,|$)").search
_JOINS_NEXT = re.compile(rf"(?:[-+*/^=−{DEFINES}]|\\cdot|\\times)\Z").search
_JOINS_LAST = re.compile(rf"[*/^=×·{DEFINES}]|\\(?:cdot|times)(?![A-Za-z])").match

_HEAD = re.compile(
    r"\s*(?:(?P<font>\\math(?:cal|scr|frak|bb|sf|rm)\s*\{?|\{\\cal)\s*)?"
    r"(?P<name>\\?[^\W\d_]+[0-9]*|\\\[\w+\])(?(font)\s*\}?)(?P<index>_(?:\{(?:[^{}]|\{[^{}]*\})*\}|\\?\w+))?"
    rf"\s*(?P<arguments>(?:\\left)?[(\[⦅][^=]{{0,200}}?[)\]⦆])?\s*(?P<sign>=(?!=)|{DEFINES})"
).match
# The middle of L = T - V = ...
_CHAIN = re.compile(rf"(?:[\s{_SIGNS}]*(?:\\[,;]|[^=,;:\n{_SIGNS}]){{1,500}}[\s{_SIGNS}]*(?<![<>!])=(?!=))+").match
_LAGRANGIANS = re.compile(r"[LHSℒℋ]|Lagr?|[Ll]agrangian|[Hh]am(?:iltonian)?|[Aa]ction|\\\[ScriptCapital.\]").fullmatch
_DENSITIES = re.compile(r"[A-Z][0-9]*|\\?(?:rho|ell)|[fρℓ]|[A-Za-z]{4,}[0-9]*").fullmatch
_UFL = r"\b(?:inner|dot|(?:nabla_)?grad|Dx)\(|\.dx\([0-2]"
_UFL_MEASURE = re.compile(r"\*\s*dx\b(?!\s*[(*/^])")
_UFL_BOUNDARY = re.compile(r"\*\s*d[sS]\b")
_UFL_COORDINATE = re.compile(r"\bx\[([0-2])\]")
_LIST = re.compile(r"\s*(?:\w+\s*[=≔]\s*)?\{(?=[^=]*=)").match
_WIKI = re.compile(r"\A\s*\{\\(?:display|text)style(?s:(.*))\}\s*\Z")


@dataclass(slots=True)
class _Piece:
    start: int
    end: int
    text: str
    # The separators since the piece before, and where they are.
    gap: dict[int, str]
    kept: bool = True

    def follows(self, signs: str) -> bool:
        return any(sign in signs for sign in self.gap.values())


def stripped(source: str, context: Context, *, several: bool) -> str:
    """The text that the parser gets. Readings that may not be what was meant go to the context's `remarks`."""
    if not _UNUSUAL(source) and (len(source) > LONGEST_SEARCHED or not _MAY_HAVE_FURNITURE(source)):
        return source
    refuse(re.compile(f"[{_SIGNS}]"), "unexpected character {!r}", source)
    source = _with_backquotes(source)
    text = rewritten(_QUOTED, lambda found: "`" * len(found[0]), source)
    text = rewritten(_WIKI, lambda found: found[1] + " ", text)
    is_aligned = "\\\\" in text or ("&" in text and "&&" not in text and not re.search(r"\w\[", text))
    text = without_markup(text, is_latex=is_aligned or bool(IS_LATEX(text)))
    if re.search(_UFL, text):
        text = _without_measures(text, is_integrand=isinstance(source, Integrand))
    characters = list(text)
    if several and (listed := _LIST(text)) and partners(text).get(listed.end() - 1) == len(text.rstrip("; \r\n")) - 1:
        put(characters, 0, listed.end())
        characters[text.rindex("}")] = " "
    if not (several or isinstance(source, Entry)):
        _define_head(characters, text, context)
    pieces = _pieces(characters)
    _drop_furniture(pieces, characters, context)
    _join(pieces, characters, context)
    for name in _QUOTED.finditer(source):
        if characters[name.start()] == "`":
            characters[name.start() : name.end()] = name[0]
    refuse_vectors(text := "".join(characters))
    return text


def _with_backquotes(text: str) -> str:
    """LaTeX output has \\mathtt where plain text has backquotes."""
    if r"\mathtt" not in text:
        return text

    def name(found: re.Match[str]) -> str:
        plain = re.sub(rf"\\({'|'.join(_ESCAPED)}|.)", lambda sign: _ESCAPED.get(sign[1], sign[1]), found[1])
        return f"`{plain}`"

    return type(text)(rewritten(_TYPEWRITER, name, text))


def _without_measures(text: str, *, is_integrand: bool) -> str:
    """FEniCS writes an integral as a product with dx."""
    refuse(_UFL_BOUNDARY, "{} is an integral over the boundary; leave its term out", text)
    if not is_integrand:
        refuse(_UFL_MEASURE, "{} makes this an integral; pass the integrand", text)
    return rewritten(_UFL_COORDINATE, lambda found: "xyz"[int(found[1])], rewritten(_UFL_MEASURE, "", text))


def _define_head(characters: list[str], text: str, context: Context) -> None:
    """In one expression, `L = ...` and `E[u] = ...` give it a name, which the parser then drops."""
    head = _HEAD(re.sub(f"[{_SIGNS}]", " ", text[:400]))
    if not head or head["name"].lstrip("\\") in context.declared:
        return
    name, rest = head["name"], text[head.end() :]
    is_jet = re.fullmatch(r"_\{?[0-9]?[xyzt]+\}?", head["index"] or "")
    is_used = not (head["font"] or head["index"]) and re.search(
        rf"(?<![A-Za-z\\]){re.escape(name)}(?![A-Za-z0-9])", rest
    )
    is_sure = head["font"] or head["sign"] == DEFINES or _LAGRANGIANS(name) or re.search(f"[∫⟪{REGION}∑]", rest)
    is_sure = is_sure or (_DENSITIES(name) and head["arguments"] and re.search("[uvw']|dot", head["arguments"]))
    if (
        is_jet
        or name.lstrip("\\") in FUNCTIONS
        or name in ("D", "Derivative", "diff")
        or not (is_sure or _DENSITIES(name))
    ):
        return
    if is_used and not is_sure:
        return
    if not is_sure:
        context.remarks.append(
            f"{name} = ... is read as a name for the right side; write {name} - (...) for an equation"
        )
    chain = _CHAIN(rest) if head["sign"] == "=" else None
    if chain or head["font"] or head["arguments"] or head["index"] or (is_used and not _EQUALS(rest)):
        put(characters, 0, head.end() + (chain.end() if chain else 0))
    else:
        characters[head.start("sign")] = DEFINES


def _pieces(characters: list[str]) -> list[_Piece]:
    """The last is empty, and holds the separators at the end."""
    text, pieces, gap = "".join(characters), list[_Piece](), dict[int, str]()
    start = depth = 0
    for cut in (*_CUT.finditer(text), None):
        sign, at = (cut[0], cut.start()) if cut else ("", len(text))
        if sign and (sign in OPENERS or sign in CLOSERS):
            depth = depth + 1 if sign in OPENERS else max(depth - 1, 0)
        elif depth and sign:
            if sign in _SIGNS:
                characters[at] = "," if sign == AND else " " if sign not in DOMAIN + PROSE else "\ue006"
        elif not sign.startswith("\\") and not (sign == "." and text[at - 1 : at] == "."):
            spaced = rewritten(_THIN_SPACE, "", "".join(characters[start:at]))
            if formula := spaced.strip():
                first = at - len(spaced.lstrip())
                pieces.append(_Piece(first, first + len(formula), formula, gap))
                gap = {}
            gap |= {at: sign} if sign else {}
            start = at + 1
    return [*pieces, _Piece(len(text), len(text), "", gap)]


def _drop_furniture(pieces: list[_Piece], characters: list[str], context: Context) -> None:
    domains, last = set(), None
    for index, piece in enumerate(pieces[:-1]):
        following = pieces[index + 1]
        text = piece.text.replace("\ue006", " ")
        is_condition = last and not _DERIVATIVE(text) and (piece.follows(DOMAIN) or _is_condition(text))
        if last and is_condition:
            if piece.follows(DOMAIN) and _BOUNDARY(text):
                _drop_statement(pieces[:index], context)
            elif piece.follows(DOMAIN) and _RELATION(text):
                domains.add(text.replace(" ", ""))
            _drop_lone_names(pieces[:index] * (not piece.follows(DOMAIN + WIDE_SPACE)))
            piece.kept = False
        elif _DOTS(text) and piece.follows(",") and following.follows(",") and _LONE(following.text):
            _drop_lone_names(pieces[: index + 2], up_to=re.compile(r"[i-n]\s*=\s*-?\w+").fullmatch)
        elif _LABEL(text):
            is_apart = piece.follows(WIDE_SPACE + PROSE + ".") or (last and _EQUALS(last.text) and not following.text)
            is_apart = is_apart and not (last and _JOINS_NEXT(last.text)) and not _JOINS_LAST(following.text)
            piece.kept = not (is_apart or (following.follows(WIDE_SPACE + ":") and not _JOINS_LAST(following.text)))
        elif following.follows(":") and following.text and not _EQUALS(text) and re.fullmatch(r"[\w\s\-']+", text):
            is_name = _LONE(text)
            following.gap = {at: DEFINES if sign == ":" and is_name else sign for at, sign in following.gap.items()}
            piece.kept = bool(is_name)
        elif (
            not pieces[index - 1].kept
            and index
            and piece.follows(",")
            and _LONE(text)
            and not following.follows(WIDE_SPACE)
        ):
            piece.kept = False  # the rest of "for j = 1, 2"
        elif last and _is_initial_value(text, pieces):
            _drop_statement(pieces[: index + 1], context)
        elif piece.kept:
            _drop_labels(
                piece, characters, context, in_equation=bool(_EQUALS(text) or (last and _JOINS_NEXT(last.text)))
            )
        if "\ue006" in piece.text:
            put(characters, piece.start, piece.end, text)
            if piece.kept:
                raise Ambiguity("words inside a formula are not read", piece.start + piece.text.index("\ue006"))
        last = piece if piece.kept else last
    if len(domains) > 1:
        context.remarks.append("the equations hold on different domains, but are read as one system")


def _is_condition(text: str) -> bool:
    return bool(_RELATION(text)) and (not _EQUALS(text) or bool(re.match(rf"{_NAME}\s*=[^-+]*$", text)))


def _drop_lone_names(before: list[_Piece], up_to: object = None) -> None:
    """The a and b of "a, b, c > 0"; or a whole range such as "n = 1, 2, ..., N"."""
    run = []
    for piece in reversed(before[1:]):
        if callable(up_to) and up_to(piece.text):
            run, up_to = [*run, piece], None
            break
        if not (_LONE(piece.text) or _DOTS(piece.text)) or _DERIVATIVE(piece.text):
            break
        run.append(piece)
    for piece in () if up_to else run:
        piece.kept = False


def _is_initial_value(text: str, pieces: list[_Piece]) -> bool:
    """u(x, 0) = ..., where u also occurs otherwise. In q(1, t) = ..., the number may be an index."""
    point = _AT_A_POINT(text)
    if not point or not _FIXED(point["point"]):
        return False
    name = re.escape(point["name"].partition("_")[0])
    uses = re.compile(rf"(?<![A-Za-z]){name}(?![A-Za-z])(?:_\{{?\w+\}}?)?\)?'*\s*(?:(?:\\left)?[(\[]([^()\[\]]*))?")
    return any(
        not _FIXED(use[1] or "")
        for piece in pieces
        if not _AT_A_POINT(piece.text) or _DERIVATIVE(piece.text)
        for use in uses.finditer(piece.text)
    )


def _drop_statement(pieces: list[_Piece], context: Context) -> None:
    """The last piece, and those that it continues."""
    context.remarks.append("initial and boundary conditions are left out, since the answers are local")
    for index in reversed(range(len(pieces))):
        pieces[index].kept = False
        if not (_JOINS_LAST(pieces[index].text) or (index and _JOINS_NEXT(pieces[index - 1].text))):
            break


def _drop_labels(piece: _Piece, characters: list[str], context: Context, *, in_equation: bool) -> None:
    """A number in brackets that only spaces part from its equation."""
    if in_equation and (first := _FIRST_LABEL(piece.text)):
        put(characters, piece.start, piece.start + first.end())
    label = _LAST_LABEL(piece.text[-80:])
    if not label or label["before"] in FUNCTIONS or label["before"] in ("frac", "cdot", "times"):
        return
    start = piece.end - (label.end() - label.end("gap"))
    is_clear = len(label["gap"]) > 1 or label["gap"] == "\t" or label["before"] == "0"
    is_clear |= in_equation and "." in label[0][len(label["before"]) :]
    is_label = is_clear or (in_equation and not label["letter"])
    if not is_clear:
        reading = "a label; write * before a factor" if is_label else "a factor; leave a label out"
        context.remarks.append(f"{''.join(characters[start : piece.end])} is read as {reading}")
    if is_label:
        put(characters, start, piece.end)


def _join(pieces: list[_Piece], characters: list[str], context: Context) -> None:
    kept, gap = list[_Piece](), dict[int, str]()
    for piece in pieces:
        gap |= piece.gap
        if not piece.kept:
            put(characters, piece.start, piece.end)
            gap |= {piece.start: " "}
            continue
        last = kept[-1] if kept else None
        is_plain = all(sign in ",;\r\n" for sign in gap.values())
        for at, sign in () if is_plain else gap.items():
            characters[at] = DEFINES if sign == DEFINES else " "
        joins = last and piece.text and (_JOINS_NEXT(last.text) or _JOINS_LAST(piece.text) or DEFINES in gap.values())
        if last and PROSE in gap.values() and _JOINS_NEXT(last.text):
            raise Ambiguity("words inside a formula are not read", min(gap))
        if last and joins and not any(sign in ",;" + AND + PROSE + DOMAIN for sign in gap.values()):
            last.text += f" {DEFINES * (DEFINES in gap.values())}{piece.text}"
        else:
            piece.gap = {} if is_plain and not _has_decimal_comma(gap, characters) else gap
            kept.append(piece)
        gap = {}
    in_equation = False
    for last, piece in zip(kept, kept[1:-1], strict=False):
        in_equation |= bool(_EQUALS(last.text))
        sign = _separator(piece, context, in_equation=in_equation) if piece.gap else "\n"
        if piece.gap:
            characters[min(piece.gap)] = sign
        in_equation &= sign == " " or piece.text[0] in "+-−"


def _has_decimal_comma(gap: dict[int, str], characters: list[str]) -> bool:
    at = min(gap, default=0)
    before = "".join(characters[max(at - 20, 0) : at + 2])
    return list(gap.values()) == [","] and bool(re.search(r"(?<![\w^.])(?<!\*\*)[0-9]+,[0-9]\Z", before))


def _separator(piece: _Piece, context: Context, *, in_equation: bool) -> str:
    is_equation = bool(_EQUALS(piece.text))
    if list(piece.gap.values()) == [","]:
        if in_equation and not is_equation:
            raise Ambiguity("this comma may be a decimal point; write a point, or a space after it", piece.start - 1)
        context.remarks.append("a comma between two digits is read as a separator, not as a decimal point")
    if piece.follows(",;:" + AND + DOMAIN):
        return ","
    if in_equation and is_equation:
        return ","
    if piece.follows(PROSE):
        raise Ambiguity("words inside a formula are not read", min(piece.gap))
    if piece.text[0] in "+-−":
        return " "
    if in_equation and piece.follows(ROW_END):
        raise Ambiguity("this row is no equation, and is not joined to the one before; add + or *", piece.start)
    if piece.follows(ROW_END + "\r\n."):
        return "\n"
    if piece.follows(WIDE_SPACE):
        context.remarks.append("two parts with a wide space or & between them are read as a product")
    return " "
