"""Checks of the arguments that are not expressions, and the entries of vectors."""

import math
import numbers
import operator
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from .._limits import check
from ..errors import InputError
from ..io.library_reader import library_of
from ..io.read import Several, variable_list
from ..io.text.roles import Entry


def integer(value: Any, name: str) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be an integer, not {value!r}") from None


def whole(value: Any, name: str) -> int:
    if not hasattr(value, "__index__") or (number := integer(value, name)) < 0:
        raise InputError(f"{name} must be a non-negative integer, not {value!r}")
    return number


def effort_of(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not 0 < float(value) < math.inf:
        raise InputError(f"effort must be a positive number, not {value!r}")
    return float(value)


def fraction(value: Any, what: str) -> Fraction:
    text = str(value)
    try:
        if len(text) < 100 and "e" not in text.lower() and not isinstance(value, bool):
            return Fraction(text).limit_denominator(10**6) if isinstance(value, float) else Fraction(text)
    except (ValueError, ZeroDivisionError):
        pass
    raise InputError(f"{what} must be an integer or a fraction such as 1/2, not {text[:40]!r}")


def rank_list(rank: Any) -> list[Fraction]:
    if isinstance(rank, range):
        check("candidates", (rank.stop - rank.start) // rank.step)
    return [fraction(value, "a rank") for value in variable_list(rank)]


def one_variable(x: Any) -> list[Any]:
    variables = variable_list(x)
    if len(variables) != 1:
        raise InputError(f"expected one variable, not {x!r}")
    return variables


def is_sequence(item: Any) -> bool:
    """Whether an item is a sequence or a matrix, and not text or one expression."""
    if getattr(item, "is_Matrix", False) is True or hasattr(item, "tolist"):
        return True
    iterable = isinstance(item, Iterable) and not isinstance(item, str)
    return iterable and (not library_of(item) or type(item).__name__ == "Tuple")


def components(vector: Any) -> list[Any]:
    """The entries of a sequence or a matrix; one expression counts as a sequence of one."""
    if isinstance(vector, str):
        return [Several(vector)]
    if not is_sequence(vector):
        return [vector]
    if sum(size > 1 for size in getattr(vector, "shape", ())) > 1:
        raise InputError(f"expected a vector, not a matrix of shape {vector.shape}")
    items = list(vector)
    if not items:
        raise InputError("expected at least one expression")
    return [Entry(item) if isinstance(item, str) else item for item in items]


def keys_and_values(mapping: Any) -> list[Any]:
    """The argument of `subs` as expressions: each key, then its value."""
    if not isinstance(mapping, Mapping):
        raise InputError(f"subs takes a dict of functions or parameters and their values, not {mapping!r}")
    return [item for key, value in mapping.items() for item in _as_expressions(key, value)]


def _as_expressions(key: Any, value: Any) -> tuple[Any, Any]:
    """A function that is not applied stands for its name, and a Lambda brings arguments of its own."""
    if type(value).__name__ == "Lambda":
        import sympy

        name = key.partition("(")[0] if isinstance(key, str) else str(key).partition("(")[0]
        function = (
            key if isinstance(key, type) else key.func if isinstance(key, sympy.Function) else sympy.Function(name)
        )
        slots = [sympy.Dummy() for _ in value.variables]
        return function(*slots), value(*slots)
    is_bare_function = isinstance(key, type) or type(key).__name__ == "UndefFunction"
    return key.name if is_bare_function else key, value
