"""What stands beside equations and is none: labels, titles, domains, index ranges, and initial or boundary values."""

import re

from ...vocabulary import FUNCTIONS
from ..context import Context
from ..signs import AND, DEFINES, DOMAIN, PROSE, WIDE_SPACE, put
from .pieces import Piece, has_equals, joins_last, joins_next

# Nothing longer is a label.
LONGEST_LABEL = 80
# Of the names before one condition.
MOST_LISTED = 30

_RELATION = re.compile(
    r"<|(?<!-)>|!=|[∈∉≤≥≠⩽⩾→∀⊂]"
    r"|\\(?:in|notin|[lg]eq?|[lg]eqslant|[lg]t|ll|gg|neq?|to|rightarrow|forall|subset(?:eq)?)(?![A-Za-z])"
).search
_DERIVATIVE = re.compile(
    r"_\{?[0-9]?[xyzt]+\b|'|\\d+ot(?!s)|∂(?! ?Ω)|\\partial(?!\s*\\Omega)|nabla|∇|\bd[^/ ]*/|diff|\bd[xyzt]\(|D\["
).search
_BOUNDARY = re.compile(r"(?:\\partial|∂)\s*(?:\\Omega|[ΩDUB])|\\Gamma|Γ").search
_NAME = r"(?:\\?[^\W\d_]+[0-9]*|\\\[\w+\])(?:_\{?\\?\w+\}?)?"
_NUMBER = r"\(\s*(?:[A-Z]\.?)?(?!0\.)[0-9]+(?P<parts>(?:\.[0-9]+)*)(?P<letter>[a-z]|')?\s*\)"
_WORD = r"[A-Z][A-Za-z0-9]+|[ivx]{2,4}|[*∗†]+|\\(?:ast|star|dagger)|\\\w+\{[^{}]*\}"
_TITLE_WORD = r"\((?!Gamma|Delta|Theta|Lambda|Sigma|Omega)(?:[A-Z][a-z]{3,}|[A-Z][A-Za-z][A-Z])\)"
_LABEL = re.compile(rf"{_NUMBER}|\(\s*(?:{_WORD}|{PROSE})?\s*\)").fullmatch
# After a wide space, these are labels too.
_SHORT_LABEL = re.compile(r"\([A-Za-z]\)|\([0-9]+(?:-+[0-9]+)+[a-z]?\)|\[[0-9.]+[a-z]?\]").fullmatch
_LAST_LABEL = re.compile(rf"(?P<before>\w+|[)\]}}'|⟧⦆])(?P<gap>\s+)(?:{_NUMBER}|{_TITLE_WORD})\Z").search
_FIRST_LABEL = re.compile(r"\([1-9][0-9]*(?:\.[0-9]+)+[a-z]?\)\s+(?![-+*/^=])|\([0-9]+[a-z]?\)\s{2,}(?![*/^=])").match
_LONE = re.compile(rf"{_NAME}|[0-9]+").fullmatch
_DOTS = re.compile(r"\\[lc]?dots[cb]?|\.\.\.?|…").fullmatch
_FIRST_INDEX = re.compile(r"[i-n]\s*=\s*-?\w+").fullmatch
_VALUE_AND_MORE = re.compile(rf"{_NAME}\s*=[^-+]*$").match
# A parameter's several values, as in σ = ±1 and (p = 1, 2); or the arguments of u = u(x, t).
_CHOICES = re.compile(
    rf"{_NAME}\s*=\s*(?:\\pm|±)\s*[0-9]|\({_NAME}\s*=[-0-9, ]+,[-0-9, ]+\)"
    rf"|(?P<name>{_NAME})\s*=\s*(?P=name)\([\w\\, ]+\)"
).fullmatch
_VALUE = re.compile(rf"{_NAME}\s*=\s*-?[0-9]+").fullmatch
_RESTRICTED = re.compile(r"[^=|]*\|(?:\}|\s)*_\{?[^{}]*(?:=|\\partial|\\Gamma)").match
_TITLE = re.compile(r"[\w\s\-'().]+").fullmatch
_AT_A_POINT = re.compile(
    rf"(?:\\dot\s*|D\()?(?P<name>{_NAME})\)?'*\s*(?:\\left)?[(\[](?P<point>[^()\[\]]*?)(?:\\right)?[)\]]\s*(?:=|$)"
).match
_FIXED = re.compile(r"(?:^|,)\s*(?:-?[0-9.]+|L|[tx]_\{?0\}?)\s*(?:,|$)").search


def drop_asides(pieces: list[Piece], characters: list[str], context: Context) -> None:
    _Asides(pieces, characters, context).drop()


class _Asides:
    def __init__(self, pieces: list[Piece], characters: list[str], context: Context) -> None:
        self.pieces, self.characters, self.remarks = pieces, characters, context.remarks
        self.has_equations = any(has_equals(piece.text) for piece in pieces)
        self.domains: set[str] = set()
        self.unfixed: dict[str, bool] = {}

    def drop(self) -> None:
        last = None
        for index, piece in enumerate(self.pieces[:-1]):
            if piece.kept:
                self._judge(index, piece, self.pieces[index + 1], last)
            last = piece if piece.kept else last
        if len(self.domains) > 1:
            self.remarks.append("the equations hold on different domains, but are read as one system")

    def _judge(self, index: int, piece: Piece, following: Piece, last: Piece | None) -> None:
        text, is_operand = piece.text, bool(last and joins_next(last.text[-8:])) or bool(joins_last(following.text))
        if last and (piece.follows(DOMAIN) or _is_condition(text)) and not _DERIVATIVE(text):
            self._drop_condition(index, piece)
        elif _DOTS(text) and piece.follows(",") and following.follows(",") and _LONE(following.text):
            run = self._lone_names(index + 2)
            if _FIRST_INDEX(self.pieces[run.start - 1].text):
                self._drop(range(run.start - 1, run.stop))
        elif last and _VALUE(text) and following.follows(",") and following.text.isdigit():
            piece.kept = False  # p = 1, 2, 3
        elif len(text) < LONGEST_LABEL and _LABEL(text):
            is_apart = piece.follows(WIDE_SPACE + PROSE + ".") or following.follows(WIDE_SPACE + ":")
            piece.kept = is_operand or not (is_apart or self.has_equations)
        elif _SHORT_LABEL(text) and (piece.follows(WIDE_SPACE) or following.follows(WIDE_SPACE)):
            piece.kept = is_operand or not self.has_equations
        elif last and _LONE(text) and piece.follows(AND) and following.follows(PROSE):
            piece.kept = False  # "where ν is the viscosity"
        elif following.follows(":") and following.text and _TITLE(text):
            if _LONE(text) and not _is_condition(following.text):  # Maxima defines with a colon
                following.gap = {at: DEFINES if sign == ":" else sign for at, sign in following.gap.items()}
            else:
                piece.kept = False
        elif index and not self.pieces[index - 1].kept and piece.follows(",") and _LONE(text) and not is_operand:
            piece.kept = False  # the rest of "for j = 1, 2"
        elif last and not joins_next(last.text[-8:]) and (_RESTRICTED(text) or self._is_at_a_point(text, following)):
            self._drop_statement(index)
        else:
            self._drop_labels(piece)

    def _drop(self, indices: range) -> None:
        for index in indices:
            self.pieces[index].kept = False

    def _drop_condition(self, index: int, piece: Piece) -> None:
        piece.kept = False
        self._drop(self._lone_names(index))  # the a and b of "a, b, c > 0"
        if piece.follows(DOMAIN) and _BOUNDARY(piece.text):
            self._drop_statement(index - 1)
        elif piece.follows(DOMAIN) and _RELATION(piece.text):
            self.domains.add(piece.text.replace(" ", ""))

    def _lone_names(self, end: int) -> range:
        """Those just before the end, that commas or spaces set apart from the formula."""
        start = end
        while (
            start > max(1, end - MOST_LISTED)
            and (_LONE(text := self.pieces[start - 1].text) or _DOTS(text))
            and not _DERIVATIVE(text)
        ):
            if joins_next(self.pieces[start - 2].text[-8:]):
                break
            start -= 1
        return range(start, end)

    def _is_at_a_point(self, text: str, following: Piece) -> bool:
        """u(x, 0) = ..., where u also occurs otherwise. In q(1, t) = ..., the number may be an index."""
        point = _AT_A_POINT(text)
        if not point or not _FIXED(point["point"]) or not (has_equals(text) or following.text.startswith("=")):
            return False
        if (name := point["name"].partition("_")[0]) not in self.unfixed:
            arguments = r"(?:_\{?\w+\}?)?\)?'*\s*(?:(?:\\left)?[(\[]([^()\[\]]*))?"
            uses = re.compile(rf"(?<![A-Za-z]){re.escape(name)}(?![A-Za-z]){arguments}")
            others = [
                piece.text for piece in self.pieces if not _FIXED((_AT_A_POINT(piece.text) or {"point": ""})["point"])
            ]
            self.unfixed[name] = any(not _FIXED(use[1] or "") for other in others for use in uses.finditer(other))
        return self.unfixed[name]

    def _drop_statement(self, index: int) -> None:
        """The piece, and those that an operator joins to it."""
        self.remarks.append("initial and boundary conditions are left out, since the answers are local")
        pieces, start, end = self.pieces, index, index + 1
        while start and (joins_last(pieces[start].text) or joins_next(pieces[start - 1].text[-8:])):
            start -= 1
        while pieces[end].text and (joins_last(pieces[end].text) or joins_next(pieces[end - 1].text[-8:])):
            end += 1
        self._drop(range(start, end))

    def _drop_labels(self, piece: Piece) -> None:
        """A number in brackets that only spaces part from its equation."""
        if self.has_equations and (first := _FIRST_LABEL(piece.text)):
            put(self.characters, piece.start, piece.start + first.end())
        label = _LAST_LABEL(piece.text[-LONGEST_LABEL:])
        if not label or label["before"] in FUNCTIONS or label["before"] in ("frac", "cdot", "times"):
            return
        start = piece.end - (label.end() - label.end("gap"))
        if not self.has_equations and not label[0][-2].isdigit() and not label["letter"]:
            return
        is_clear = label["gap"] != " " or label["before"] == "0" or (self.has_equations and bool(label["parts"]))
        is_label = is_clear or (self.has_equations and not re.search(r"[0-9][a-z']\)|\([A-Z][0-9]", label[0]))
        if not is_clear:
            reading = "a label; write * before a factor" if is_label else "a factor; leave a label out"
            self.remarks.append(f"{''.join(self.characters[start : piece.end])} is read as {reading}")
        if is_label:
            put(self.characters, start, piece.end)


def _is_condition(text: str) -> bool:
    if _CHOICES(text):
        return True
    return bool(_RELATION(text)) and (not has_equals(text) or bool(_VALUE_AND_MORE(text)))
