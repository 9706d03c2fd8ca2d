"""Cuts an operator's text at its D's. What lies between them is an ordinary expression, for the one reader."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from .._limits import check
from ..errors import ParseError

_NAME = r"\\?[^\W\d_][^\W_]*"
_LETTER, _SUBSCRIPT = (
    r"(?:(?<![^\W\d])(?<![_\\])D|\\partial|∂)",
    rf"_(?:\{{\s*(\d{{0,4}}{_NAME})\s*\}}|(\d{{0,4}}{_NAME}))",
)
SUBSCRIPTED_D, _ANY_D = re.compile(rf"{_LETTER}{_SUBSCRIPT}(?!\w)"), re.compile(rf"{_LETTER}(?:{_SUBSCRIPT})?(?!\w)")
_REPEATED = re.compile(r"(\d*)(\D)(\2*)")
_POWER = re.compile(
    r"\s*(?:\^|\*\*)\s*(?:([-−]?\d+)(?![\d.])|\(\s*([-−]?\s*\d+)\s*\)|\{\s*([-−]?\s*\d+)\s*\})|([⁻⁰¹²³⁴-⁹]+)"
)
_RAISED = str.maketrans("⁻−⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789", " ")
_TIMES = r"\*|·|∘|\\circ\b|\\cdot\b|\\[,;]"
_LEADING_TIMES, _TRAILING_TIMES = re.compile(rf"^\s*(?:{_TIMES})"), re.compile(rf"(?:{_TIMES})\s*$")
# After these, a sign belongs to a factor or an exponent.
_UNFINISHED = re.compile(r"(?:^|[*/^(·∘+−-]|(?<![\w.])[\d.]+[eE])\s*$")
_FURNITURE = re.compile(r"\\left|\\right|\$(?=\s*$)|^\s*\$|^\s*\\?[\w{}]+\s*:?=|\\(?:mathrm|operatorname)\{(D)\}")
_MATRIX = re.compile(r"\s*\\begin\{[pb]?matrix\}(.*)\\end\{[pb]?matrix\}\s*", re.DOTALL)
_OPENING, _CLOSING = "([{", ")]}"

# Part of the text.
Span = tuple[int, int]


@dataclass(frozen=True)
class Factor:
    """A power of a sum of products; of D if that is None. An integer is the number of a coefficient."""

    base: "Sum | int | None"
    exponent: int = 1


# Each product with its sign.
Sum = list[tuple[int, list[Factor]]]


@dataclass
class Pieces:
    """What the texts of one operator hold."""

    # Beside D_x, a bare D is a name, as that of a diffusivity.
    subscripted: bool
    coefficients: list[object] = field(default_factory=list)
    # The subscripts of D, and the numbers of the coefficients that a D acts on.
    variables: set[str] = field(default_factory=set)
    differentiated: set[int] = field(default_factory=set)

    def coefficient(self, item: object) -> Factor:
        self.coefficients.append(item)
        return Factor(len(self.coefficients) - 1)


class OperatorParser:
    def __init__(self, text: str, pieces: Pieces) -> None:
        self.given, self.pieces = text, pieces
        self._d = SUBSCRIPTED_D if pieces.subscripted else _ANY_D
        # Blanks keep the positions, and superscripts count as letters for a pattern.
        self.text = _FURNITURE.sub(lambda found: (found[1] or "").rjust(len(found[0])), text)
        self._plain = re.sub("[⁰¹²³⁴-⁹]", "^", self.text)
        self._closers: dict[int, int] = {}
        opened: list[int] = []
        for position, character in enumerate(self.text):
            if character in _OPENING:
                opened.append(position)
                check("nesting", len(opened))
            elif character in _CLOSING:
                if not opened or _OPENING.index(self.text[opened[-1]]) != _CLOSING.index(character):
                    raise self._fault(position, f"this {character!r} closes no bracket")
                self._closers[opened.pop()] = position
        if opened:
            raise self._fault(opened[-1], "this bracket is not closed")

    def _fault(self, position: int, cause: str) -> ParseError:
        return ParseError.at(self.given, position, cause)

    def _outer(self, start: int, end: int) -> Iterator[int]:
        """The positions outside brackets, and those of the opening ones."""
        while start < end:
            yield start
            start = self._closers.get(start, start) + 1

    def _split(self, span: Span, mark: str) -> list[Span]:
        cuts = [at for at in self._outer(*span) if self.text.startswith(mark, at)]
        return list(zip([span[0], *(at + len(mark) for at in cuts)], [*cuts, span[1]], strict=True))

    def _listed(self, span: Span) -> Span | None:
        """The inside, if all is in square brackets."""
        part = self.text[slice(*span)]
        start, end = span[0] + len(part) - len(part.lstrip()), span[0] + len(part.rstrip()) - 1
        return (start + 1, end) if start < end and self.text[start] == "[" and self._closers[start] == end else None

    def row(self, span: Span | None = None) -> list[Sum]:
        span = span or (0, len(self.text))
        inside = self._listed(span)
        return list(map(self.sum, self._split(inside or span, ",")))

    def rows(self) -> list[list[Sum]]:
        whole = 0, len(self.text)
        if matrix := _MATRIX.fullmatch(self.text):
            lines = [line for line in self._split(matrix.span(1), "\\\\") if self.text[slice(*line)].strip()]
            return [list(map(self.sum, self._split(line, "&"))) for line in lines]
        if (inside := self._listed(whole)) and all(map(self._listed, lines := self._split(inside, ","))):
            return list(map(self.row, lines))
        return [[self.sum(whole)]]

    def sum(self, span: Span | None = None) -> Sum:
        start, end = span or (0, len(self.text))
        text = self.text
        if not text[start:end].strip():
            raise self._fault(start, "expected an operator")
        if stray := [at for at in self._outer(start, end) if text[at] in ",;="]:
            raise self._fault(stray[0], f"unexpected {text[stray[0]]!r}; write a matrix as [[a, b], [c, d]]")
        if not self._d.search(self._plain, start, end):
            return [(1, [self.pieces.coefficient(text[start:end].strip())])]
        signs = [at for at in self._outer(start, end) if text[at] in "+-−"]
        cuts = [at for at in signs if not _UNFINISHED.search(text[start:at]) and not text.count("|", start, at) % 2]
        return [self._product(first, last) for first, last in zip([start, *cuts], [*cuts, end], strict=True)]

    def _product(self, start: int, end: int) -> tuple[int, list[Factor]]:
        text, sign, factors = self.text, 1, list[Factor]()
        while start < end and (text[start] in "+-−" or text[start].isspace()):
            sign, start = -sign if text[start] in "-−" else sign, start + 1
        if start == end:
            raise self._fault(start, "expected a term")
        for at in self._outer(start, end):
            if at >= start and (found := self._operator_at(at)):
                base, after = found
                before = text[start:at].rstrip()
                if before.endswith(("^", "**", "_")):
                    raise self._fault(at, "D cannot stand in an exponent or a subscript")
                divides = before.endswith("/")
                factors += self._coefficient(_TRAILING_TIMES.sub("", before.removesuffix("/")), bool(factors))
                exponent, start = self._exponent(after, end)
                factors.append(Factor(base, -exponent if divides else exponent))
        if factors and text[start:end].strip() and not _LEADING_TIMES.sub("", text[start:end]).strip():
            raise self._fault(end, "expected a factor")
        return sign, factors + self._coefficient(text[start:end], bool(factors))

    def _operator_at(self, at: int) -> tuple[Sum | None, int] | None:
        """D, or a bracket that holds one; and the position after it."""
        if found := self._d.match(self._plain, at):
            name = (found[1] or found[2] or "").lstrip("\\")
            # D_xx and D_2x
            digits, letter, repeats = short.groups() if (short := _REPEATED.fullmatch(name)) else ("", name, "")
            self.pieces.variables |= {letter} - {""}
            count = int(digits or 1) * (1 + len(repeats))
            return None if count == 1 else [(1, [Factor(None, count)])], found.end()
        if at not in self._closers or not self._d.search(self._plain, at, self._closers[at]):
            return None
        name = re.search(rf"{_NAME}\Z|\}}\Z", self.text[:at])
        if name and (self.text[at] != "(" or not self._d.search(self._plain[max(name.start() - 2, 0) : at])):
            raise self._fault(at, "D cannot stand inside a function or a fraction; write * for a product")
        return self.sum((at + 1, self._closers[at])), self._closers[at] + 1

    def _exponent(self, at: int, end: int) -> tuple[int, int]:
        """And the position after it."""
        if power := _POWER.match(self.text, at, end):
            digits = next(filter(None, power.groups())).translate(_RAISED)
            if not re.fullmatch(r"-?\d{1,9}", digits):
                raise self._fault(at, "the power of an operator must be an integer of moderate size")
            exponent, at = int(digits), power.end()
        else:
            exponent = 1
        if self.text[at:end].lstrip().startswith(("^", "**")):
            raise self._fault(at, "the power of an operator must be one integer")
        is_applied = self.text[at : at + 1] in ("(", "[") and self.text[at - 1] != ")"
        if is_applied and not self._d.search(self._plain, at, self._closers[at]):
            raise self._fault(at, "D(f) may be a derivative or a product; write f's derivative, or D*(f)")
        return exponent, at

    def _coefficient(self, text: str, follows_operator: bool) -> list[Factor]:
        if follows_operator:
            text = _LEADING_TIMES.sub("", text)
        if not (text := text.strip()):
            return []
        if text in "-−":
            text = "-1"
        factor = self.pieces.coefficient("1" + text if follows_operator and text[0] == "/" else text)
        if follows_operator:
            self.pieces.differentiated.add(len(self.pieces.coefficients) - 1)
        return [factor]
