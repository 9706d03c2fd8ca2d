"""Other packages' objects. They subclass SymPy's classes, as Devito's do, and are known by those and not by name."""

import sys
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

_LIBRARIES = ("sympy", "symengine")


def package_of(kind: type) -> str:
    return (kind.__module__ or "").partition(".")[0]


@lru_cache(maxsize=256)
def _library_class(kind: type) -> type:
    """The class itself, or the first of SymPy's or SymEngine's that it is derived from."""
    if package_of(kind) in _LIBRARIES:
        return kind
    own = [base for base in kind.__mro__ if package_of(base) in _LIBRARIES]
    # A mixin that is itself an Expr may come before the class that gives the meaning.
    return next((base for base in own if not any(base in other.__mro__[1:] for other in own)), kind)


def kind_of(item: object) -> str:
    """The name of the library's class that an object is an instance of: "Mul" for any product."""
    kind = _library_class(type(item))  # type: ignore[arg-type]
    return kind.__name__ if package_of(kind) in _LIBRARIES else ""


def is_subclassed(item: object) -> bool:
    return package_of(type(item)) not in (*_LIBRARIES, "fasthomotopy")


def is_own_function(item: Any) -> bool:
    """Whether it is a subclass of sympy.Function that says nothing of its values or derivatives, and so is unknown."""
    if kind_of(item) != "Function" or not is_subclassed(item):
        return False
    added = [base for base in type(item).__mro__ if package_of(base) not in _LIBRARIES]
    return not any(name in vars(base) for base in added for name in ("eval", "fdiff", "_eval_derivative"))


@dataclass(frozen=True, eq=False)
class OwnFunction:
    """An unknown function that is more than its class, such as one of Devito's fields. Pickles name this class."""

    example: Any

    def __call__(self, *arguments: Any) -> Any:
        return self.example if arguments == self.example.args else self.example.func(*arguments)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, OwnFunction) or type(other.example) is not type(self.example):
            return False
        return len(other.example.args) == len(self.example.args) and bool(self(*other.example.args) == other.example)

    def __hash__(self) -> int:
        return hash(type(self.example))


def derivative_key(expression: Any, steps: Any) -> tuple[Any, frozenset[tuple[Any, int]]]:
    """The same for every way of writing one derivative."""
    counts: dict[Any, int] = {}
    while True:
        for variable, count in steps:
            counts[variable] = counts.get(variable, 0) + int(count)
        if not isinstance(expression, sys.modules["sympy"].Derivative):
            return expression, frozenset(counts.items())
        expression, steps = expression.expr, expression.variable_count


def counterpart(base: type, packages: set[str]) -> type:
    """The subclass of the same name in one of these packages, such as Devito's cos; else the class itself."""
    kinds: list[type] = base.__subclasses__()
    found = [kind for kind in kinds if kind.__name__ == base.__name__ and package_of(kind) in packages]
    return found[0] if len(found) == 1 else base
