"""How the caller wrote an expression, so that answers can be written the same way."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import symengine as se

from .subclasses import OwnFunction


@dataclass(slots=True)
class Notation:
    # "symengine" or "sympy"; text leaves it None, and is answered in SymEngine.
    library: str | None = None
    # The caller's own objects, under the names that they have in the jet space.
    symbols: dict[str, Any] = field(default_factory=dict)
    # A function's class (None in SymEngine), an IndexedBase, or a template: the function applied, as in q(1, t).
    functions: dict[str, Any] = field(default_factory=dict)
    # Significant digits of the least precise float, and the magnitudes that the floats were read as.
    digits: int | None = None
    floats: set[Fraction] = field(default_factory=set)
    # Other packages' classes, by the name of SymPy's, and their derivatives as they were given. No pickle holds these.
    subclasses: dict[str, type] = field(default_factory=dict)
    derivatives: dict[Any, Any] = field(default_factory=dict)

    def keep_arguments(self, name: str, arguments: tuple[str, ...]) -> None:
        """Has a function written with these arguments, whatever else it is later taken to depend on."""
        function = self.functions.get(name, False)
        if function is None or isinstance(function, type | OwnFunction):
            symbols = [self.symbols.get(axis) or se.Symbol(axis) for axis in arguments]
            self.functions[name] = (function or se.Function(name))(*symbols)

    def absorb(self, other: "Notation") -> dict[str, str]:
        """Adds another's objects. Returns new names for those that clash with ours."""
        names = {}
        for ours, theirs in ((self.symbols, other.symbols), (self.functions, other.functions)):
            for name, item in theirs.items():
                same_library = self.library == other.library
                new = register(ours, name, item) if same_library or name not in ours else name
                ours.setdefault(new, item)
                if new != name:
                    names[name] = new
        self.library = self.library or other.library
        self.subclasses = other.subclasses | self.subclasses
        self.derivatives = other.derivatives | self.derivatives
        self.floats |= other.floats
        self.digits = min(filter(None, (self.digits, other.digits)), default=None)
        return names


def register(table: dict[str, Any], name: str, item: Any) -> str:
    """A name for the object. Different objects of one name get name, name~2, name~3, ..."""
    unique, count = name, 1
    while (known := table.setdefault(unique, item)) is not item and known != item:
        count += 1
        unique = f"{name}~{count}"
    return unique
