"""The types of arguments and answers. SymEngine and SymPy ship none, so protocols stand for their expressions."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, Protocol, TypeAlias, TypedDict


class Symbolic(Protocol):
    """An expression, symbol or matrix of SymEngine or SymPy."""

    @property
    def free_symbols(self) -> Any: ...


class Answer(Symbolic, Protocol):
    """An expression of SymEngine, or of SymPy if the input was. Its other members are that library's."""

    def __getattr__(self, name: str) -> Any: ...
    def __add__(self, other: "Symbolic | float", /) -> "Answer": ...
    def __radd__(self, other: float, /) -> "Answer": ...
    def __sub__(self, other: "Symbolic | float", /) -> "Answer": ...
    def __rsub__(self, other: float, /) -> "Answer": ...
    def __mul__(self, other: "Symbolic | float", /) -> "Answer": ...
    def __rmul__(self, other: float, /) -> "Answer": ...
    def __truediv__(self, other: "Symbolic | float", /) -> "Answer": ...
    def __rtruediv__(self, other: float, /) -> "Answer": ...
    def __pow__(self, other: "Symbolic | float", /) -> "Answer": ...
    def __neg__(self) -> "Answer": ...


# One expression, other than a Packed.
Expression: TypeAlias = str | Symbolic | int | float | Fraction
# Several: a sequence, a matrix, or text with commas. One expression counts as a sequence of one.
Vector: TypeAlias = Expression | Iterable[Expression]
# A name or a symbol; for a dependent variable, also a function.
Variable: TypeAlias = str | Symbolic
# Several, or text such as "x y". None leaves them to be read from the input.
Variables: TypeAlias = Variable | Iterable[Variable] | None
# An integer or a fraction, such as 2, "1/2" or Fraction(1, 2).
Rational: TypeAlias = int | float | str | Fraction | Symbolic
GivenWeights: TypeAlias = Mapping[str, Rational] | Mapping[Symbolic, Rational] | None


class Names(TypedDict, total=False):
    """The keywords that every function takes."""

    dependent: Variables
    complex: Variables
    discrete: Variables
