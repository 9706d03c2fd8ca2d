"""LaTeX for a printed page: like terms are collected over their parameters, and sums are broken into lines."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction

from ..._kernels.terms.poly import Poly
from ...jet.atoms import Bound, Call, Monomial, Number, Symbol, times
from ...jet.ring import Ring, content, to_fraction
from ...jet.space import Space
from .joining import powers_among
from .latex import LatexWriter
from .plain_text import digits

# In ems. LaTeX's article is 34.5 wide, of which a left side takes up to 4; `width` may be a tenth too low.
LINE_WIDTH = 27.0
# A wider radicand, denominator or argument would leave no room for the rest of its term.
WIDEST_PART = 17.0
# Editors and journals' systems take lines of this length.
LONGEST_SOURCE_LINE = 200
# The factors of a longer coefficient would not fit on a line.
MOST_FACTORED_TERMS = 40

_PIECE = re.compile(r"\\[A-Za-z]+|\\.|\S").findall
_IS_TALL = re.compile(r"\\(?:frac|int|sum|left)").search
_WORDS = r"\\(?:log|(?:arc)?(?:sin|cos|tan)h?)"
_WIDTHS = {"+": 1.22, "-": 1.22, "=": 1.33, ",": 0.45, "'": 0.28, "(": 0.45, ")": 0.45, "|": 0.3, r"\,": 0.17}
_WIDTHS |= {
    r"\qquad": 2.0,
    r"\sqrt": 1.0,
    r"\int": 1.2,
    r"\sum": 1.5,
    r"\left": 0.2,
    r"\right": 0.2,
    "m": 0.88,
    "w": 0.74,
}
_WIDTHS |= dict.fromkeys((r"\bigl", r"\bigr", r"\mathrm", r"\operatorname", r"\bar", r"\overline", r"\dot"), 0.0)
_SCRIPT_SCALE = 0.8


def width(latex: str) -> float:
    """An estimate in ems, for what `LatexWriter` writes."""
    # For each open group: its width so far, its scale, and the width of what it is stacked on.
    groups: list[list[float]] = [[0.0, 1.0, 0.0]]
    last = before = ""
    closed = 0.0
    for piece in _PIECE(latex):
        if piece == "{":
            is_stacked = last == "}" or (last == "^" and before == "}")
            groups.append([0.0, _SCRIPT_SCALE if last in "^_" else 1.0, closed * is_stacked])
        elif piece == "}" and len(groups) > 1:
            inner, scale, beneath = groups.pop()
            closed = inner * scale
            groups[-1][0] += max(closed - beneath, 0)
        elif piece == r"\frac":
            groups[-1][0] += 0.25
        elif piece not in "^_":
            usual = 0.45 * len(piece) if re.fullmatch(_WORDS, piece) else 0.5 if piece.isdigit() else 0.58
            groups[-1][0] += _WIDTHS.get(piece, 0.78 if piece.isupper() else usual)
        before, last = last, piece
    return groups[0][0]


def broken(pieces: Iterable[str]) -> list[str]:
    """The pieces, in lines that fit."""
    lines, room = [""], LINE_WIDTH
    for piece in pieces:
        needed = width(piece)
        if lines[-1] and (needed > room or len(lines[-1]) + len(piece) > LONGEST_SOURCE_LINE):
            lines.append("")
            room = LINE_WIDTH - 1
        lines[-1] += f" {piece}" if lines[-1] else piece
        room -= needed
    return lines


class PageWriter(LatexWriter):
    """Parts that are too wide for a line get names. `definitions` lists them."""

    def __init__(self, space: Space) -> None:
        super().__init__(space)
        self._named: dict[Poly, str] = {}
        self._undefined: list[Poly] = []

    def inner(self, f: Poly) -> str:
        if f not in self._named:
            written = super().inner(f)
            if len(f) < 2 or width(written) <= WIDEST_PART or any(map(self._is_bound, self.space.leaves(f))):
                return written
            self._named[f] = self.symbol(self.unused_name("A", len(self._named) + 1))
            self._undefined.append(f)
        return self._named[f]

    def _is_bound(self, leaf: int) -> bool:
        atom = self.space.describe(leaf)
        return isinstance(atom, Bound) or (isinstance(atom, Call) and atom.name == "root")

    def bracketed(self, text: str) -> str:
        if text in self._named.values():
            return text
        return super().bracketed(text) if _IS_TALL(text) else f"({text})"

    def ordered(self, f: Poly) -> list[tuple[Monomial, Number]]:
        """x - t u rather than -t u + x."""
        terms = super().ordered(f)
        return terms[::-1] if len(terms) == 2 and terms[0][1] < 0 < terms[1][1] else terms

    def definitions(self) -> Iterator[tuple[str, list[str]]]:
        """Each name that has been given, with the pieces of what it stands for."""
        while self._undefined:
            f = self._undefined.pop(0)
            yield self._named[f], self.pieces(f)

    def pieces(self, f: Poly) -> list[str]:
        """The sum, cut wherever a line may end."""
        space, coefficients = self.space, dict[Monomial, list[tuple[Monomial, Number]]]()
        folded = self.joiner.folded(f, powers_among(space, space.compounds_in(f)))
        for monomial, number in folded.items():
            constant = tuple(factor for factor in monomial if self._is_parameter(factor[0]))
            coefficients.setdefault(times(monomial, constant, -1), []).append((constant, number))
        terms = []
        for monomial in sorted(coefficients, key=space.term_key):
            scale, shared, rest = self._factored(Poly(space, coefficients[monomial]))
            if len(rest) == 1:
                terms.append([self._product(times(shared, monomial), scale)])
            elif monomial and (factors := self._short_factors(rest)):
                front, back = self._product(shared, scale * factors[0]), self._product(monomial, 1)
                terms.append([{"1": "", "-1": "-"}.get(front, f"{front} ") + f"{factors[1]} {back}"])
            else:
                terms.append(enclosed(self._product(shared, scale), self._terms(rest), self._product(monomial, 1)))
        return summed(terms)

    def _terms(self, f: Poly) -> list[str]:
        return summed([self._product(*term)] for term in self.ordered(f))

    def _short_factors(self, f: Poly) -> tuple[Number, str] | None:
        """A sum in the parameters as a number times a product, if that is shorter and can stay on one line."""
        if len(f) > MOST_FACTORED_TERMS or self.space.compounds_in(f):
            return None
        ring = Ring(self.space, sorted(f.exponent_ranges(), key=self.space.key))
        unit, factors = ring.to_flint(f).factor()
        sums = [(rf"\bigl({' '.join(self._terms(ring.to_poly(factor)))}\bigr)", n) for factor, n in factors]
        product = " ".join(text if n == 1 else self.power(text, str(n)) for text, n in sorted(sums))
        return (
            (to_fraction(unit), product) if width(product) < min(WIDEST_PART, width(" ".join(self._terms(f)))) else None
        )

    def _is_parameter(self, number: int) -> bool:
        leaves = [self.space.describe(leaf) for leaf in self.space.leaves_of(number)]
        is_plain = not self.space.is_compound(number) or self.space.is_bracket(number)
        return is_plain and all(isinstance(a, Symbol) and a.name not in self.signature.axes for a in leaves)

    def _factored(self, f: Poly) -> tuple[Number, Monomial, Poly]:
        """A number, a monomial and a sum with whole coefficients, whose product is f."""
        terms = self.space.sorted_items(f)
        if len(terms) == 1:
            return terms[0][1], terms[0][0], self.space.number(1)
        exponents = [dict(monomial) for monomial, _ in terms]
        lowest = {atom: min(own.get(atom, 0) for own in exponents) for atom in sorted(set[int]().union(*exponents))}
        shared = tuple((atom, n) for atom, n in lowest.items() if n and not self.space.is_bracket(atom))
        shared = times(shared, tuple(f for f in terms[0][0] if self._is_shared_bracket(f, exponents)))
        scale = abs(content(f)) * (1 if terms[0][1] > 0 else -1)
        return scale, shared, Poly(self.space, [(times(m, shared, -1), c / scale) for m, c in terms])

    def _is_shared_bracket(self, factor: tuple[int, int], exponents: list[dict[int, int]]) -> bool:
        return self.space.is_bracket(factor[0]) and all(own.get(factor[0]) == factor[1] for own in exponents)

    def _product(self, monomial: Monomial, number: Number) -> str:
        """A fraction of numbers stands in front, unless the term has a denominator anyway."""
        written = self.term(monomial, number, [])
        if number.denominator == 1 or not monomial or (plain := self.term(monomial, 1, [])).startswith(r"\frac"):
            return written
        size = abs(Fraction(number))
        return "-" * (number < 0) + f"{self.quotient([digits(size.numerator)], [digits(size.denominator)])} {plain}"


def summed(terms: Iterable[list[str]]) -> list[str]:
    """The pieces of a sum, from those of its terms."""
    pieces: list[str] = []
    for first, *rest in terms:
        pieces += [first if not pieces else f"- {first[1:]}" if first[0] == "-" else f"+ {first}", *rest]
    return pieces or ["0"]


def enclosed(before: str, inside: list[str], after: str) -> list[str]:
    """A sum between two factors, either of which may be 1. Its brackets may end up on different lines."""
    before, after = {"1": "", "-1": "-"}.get(before, f"{before} "), "" if after == "1" else f" {after}"
    if not before and not after:
        return inside
    pieces = [rf"{before}\bigl({inside[0]}", *inside[1:]]
    pieces[-1] += rf"\bigr){after}"
    return [whole] if width(whole := " ".join(pieces)) < WIDEST_PART else pieces
