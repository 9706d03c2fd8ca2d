"""What the reading of one piece of text may depend on: the rest of the call's text, and its declared names."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property

from ..tree import Ambiguity
from ..vocabulary import PREFIX_FUNCTIONS

IS_LATEX = re.compile(r"\\[A-Za-z]|[_^]\{").search
_NOT_MATHEMATICA = re.compile(rf"_|\*\*|\\(?!\[)|\b(?:{'|'.join(sorted(PREFIX_FUNCTIONS))}|diff)\(|\w\([xyzt]\s*[,)]")
_MATHEMATICA_FUNCTION = re.compile(r"\b[A-Z][A-Za-z]{2,}\[|\\\[[A-Za-z]+\]")
_MATHEMATICA_VARIABLE = re.compile(r"[\w\]$]\[(?:[^\[\]]{0,80},)?\s*(?:[xyztrs]|\\\[\w+\])\s*\]|'\[|\bD\[[^0-9]")


@dataclass
class Context:
    # All texts of the call, as the lines of one: as they were given, and without their furniture.
    source: str = ""
    text: str = ""
    independent: tuple[str, ...] | None = None
    dependent: tuple[str, ...] | None = None
    time: str | None = None
    # Every declared name, and those of packed expressions' variables.
    declared: Collection[str] = ()
    # The Greek letters whose two shapes are different names.
    distinct: Collection[str] = ()
    # Names to replace by several, and the positions of names that multiply the bracket after them.
    splits: dict[str, list[str]] = field(default_factory=dict)
    products: set[int] = field(default_factory=set)
    # Where in a name its braced subscript starts.
    braces: dict[str, int] = field(default_factory=dict)
    # Readings that are kept, but may not be what was meant.
    doubts: list[str] = field(default_factory=list)
    # The same for the furniture, which is stripped once however often the text is parsed.
    remarks: list[str] = field(default_factory=list)
    # The names that are the whole left side of an equation.
    left_sides: list[str] = field(default_factory=list)
    _found: dict[str, bool] = field(default_factory=dict)

    def respell(self, splits: dict[str, list[str]], products: set[int]) -> None:
        if splits.keys() <= self.splits.keys() and products <= self.products:
            name = min(splits, default="a name")
            position = min(products, default=max(self.text.find(name), 0))
            raise Ambiguity(f"{name} may be a product here; write it with *", position)
        self.products |= products
        self.splits = splits | {
            name: [part for piece in pieces for part in splits.get(piece, [piece])]
            for name, pieces in self.splits.items()
        }

    def holds(self, pattern: str) -> bool:
        """Whether a regular expression matches anywhere in the text."""
        if pattern not in self._found:
            self._found[pattern] = re.search(pattern, self.text) is not None
        return self._found[pattern]

    def axes(self) -> tuple[str, ...]:
        """The names that may be independent variables, as far as is known before parsing."""
        return tuple(x for x in (*(self.independent or "xyz"), self.time or "t") if x not in (self.dependent or ()))

    @cached_property
    def has_stars(self) -> bool:
        """Whether products are written with *, as in programs. There, letters that run together are one name."""
        return self.holds(r"(?<![\^{(])\*(?!\))")

    @cached_property
    def is_latex(self) -> bool:
        return ("\\" in self.source or "{" in self.source) and IS_LATEX(self.source) is not None

    @cached_property
    def mathematica_precedence(self) -> bool:
        """Whether a/b c is (a/b) c."""
        if "[" not in self.text or _NOT_MATHEMATICA.search(self.text):
            return False
        return bool(_MATHEMATICA_FUNCTION.search(self.text) or _MATHEMATICA_VARIABLE.search(self.text))

    @cached_property
    def mathematica(self) -> bool:
        """Whether the variables too are written as in Mathematica, where names are whole and a(b) is a product."""
        return self.mathematica_precedence and _MATHEMATICA_VARIABLE.search(self.text) is not None
