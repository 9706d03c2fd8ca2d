"""Packed: an expression kept in the kernels' own form between calls."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from .._kernels.poly import Poly
from .._limits import limits
from ..algebra.balls import Point, precision
from ..algebra.zero_test import is_zero
from ..errors import FastHomotopyError, InputError, LimitError
from ..io.library_reader import library_of
from ..io.notation import Notation
from ..io.read import Source, read
from ..io.writers.answers import write
from ..io.writers.to_text import as_text, excerpt
from ..jet import stored
from ..jet.construct import power
from ..jet.powers import inverse, tidy
from .guard import guarded

# A product that the caller asks for by name may be this much larger than one met in the input.
PRODUCT_ALLOWANCE = 10


def _multiply(first: Poly, second: Poly) -> Poly:
    return tidy(first.times(second, min(PRODUCT_ALLOWANCE * limits.terms + len(first) + len(second), 2**62)))


class Packed:
    """An immutable expression that needs no conversion between calls. Make one with `pack`."""

    __slots__ = ("_source",)
    _source: Source
    # SymPy's operators then leave mixed arithmetic to ours.
    _op_priority = 100.0

    def __init__(self, source: Source) -> None:
        if not isinstance(source, Source):
            raise InputError("make a Packed with fasthomotopy.pack")
        object.__setattr__(self, "_source", source)

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("Packed is immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("Packed is immutable")

    @property
    def independent(self) -> tuple[str, ...]:
        return self._source.poly.space.signature.independent

    @property
    def dependent(self) -> tuple[str, ...]:
        return self._source.poly.space.signature.dependent

    def __len__(self) -> int:
        return len(self._source.poly)

    @guarded
    def to_symengine(self) -> Any:
        return write([self._source.poly], self._source.notation, "symengine")[0]

    @guarded
    def to_sympy(self) -> Any:
        return write([self._source.poly], self._source.notation, "sympy")[0]

    @guarded
    def to_text(self, format: str = "text") -> str:
        """The whole expression, as "text", "latex" or "mathematica"."""
        return as_text(self._source.poly, format)

    def __repr__(self) -> str:
        return f"<Packed: {excerpt(self._source.poly, 4, 100)} ({len(self)} term{'s' * (len(self) != 1)})>"

    @guarded
    def _combined(self, other: Any, operation: Callable[[Poly, Poly], Poly]) -> "Packed":
        mine = self._source
        if isinstance(other, Packed) and other._source.poly.space is mine.poly.space:
            return Packed(replace(mine, poly=operation(mine.poly, other._source.poly)))
        if type(other) is int:
            return Packed(replace(mine, poly=operation(mine.poly, mine.poly.space.number(other))))
        if not (isinstance(other, Packed | str | float) or hasattr(other, "denominator") or library_of(other)):
            return NotImplemented  # type: ignore[no-any-return]
        ([first], [second]), notation = read([mine, unwrapped(other)])
        return Packed(Source(operation(first, second), notation))

    def __add__(self, other: Any) -> "Packed":
        return self._combined(other, Poly.__add__)

    def __sub__(self, other: Any) -> "Packed":
        return self._combined(other, Poly.__sub__)

    def __rsub__(self, other: Any) -> "Packed":
        return self._combined(other, lambda mine, theirs: theirs - mine)

    def __mul__(self, other: Any) -> "Packed":
        return self._combined(other, _multiply)

    def __truediv__(self, other: Any) -> "Packed":
        return self._combined(other, lambda mine, theirs: _multiply(mine, inverse(theirs)))

    def __pow__(self, other: Any) -> "Packed":
        return self._combined(other, power)

    def __neg__(self) -> "Packed":
        return self * -1

    __radd__ = __add__
    __rmul__ = __mul__

    def __eq__(self, other: object) -> bool:
        """Equality of values, by the library's zero test."""
        try:
            difference = self._combined(other, Poly.__sub__)
        except LimitError:
            raise
        except FastHomotopyError:
            return False
        return NotImplemented if difference is NotImplemented else is_zero(difference._source.poly)

    def __hash__(self) -> int:
        # Equal values can have different terms, so only the value at a point will do.
        with precision(512):
            value = Point(self._source.poly.space, 0)(self._source.poly)
            return 0 if value.contains(0) or not value.is_finite() else hash(complex(value.mid()))

    def __reduce__(self) -> tuple[Any, ...]:
        notation = self._source.notation
        fields = notation.library, notation.symbols, notation.functions, notation.digits, sorted(notation.floats)
        return restore, (stored.dump(self._source.poly), fields)

    def __copy__(self) -> "Packed":
        return self

    def __deepcopy__(self, memo: Any) -> "Packed":
        return self


def restore(expression: tuple[Any, ...], fields: tuple[Any, ...]) -> Packed:
    """Pickles name this function, so it keeps its place and its arguments."""
    (poly,) = stored.load(expression)
    library, symbols, functions, digits, floats = fields
    return Packed(Source(poly, Notation(library, symbols, functions, digits, set(floats))))


def unwrapped(item: Any) -> Any:
    return item._source if isinstance(item, Packed) else item
