"""Every use of a private part of SymPy or SymEngine, each with a public way for a version that lacks it."""

import re
import struct
import sys
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import symengine as se

from .._kernels.io.objects import held_address

DIGITS_PER_BIT = 0.30103


def _private(owner: object, name: str) -> Any:
    return getattr(owner, name, None)


def from_sorted(operation: Any, operands: Sequence[Any]) -> Any:
    """SymPy's Add or Mul of commuting operands that are already combined and in its order."""
    quick = _private(operation, "_from_args")
    return quick(operands, True) if quick else operation(*operands)


def float_digits(number: Any) -> int:
    """The significant decimal digits of a SymPy Float."""
    if bits := _private(number, "_prec"):
        return max(1, int(bits * DIGITS_PER_BIT - 0.5))
    mantissa = sys.modules["sympy"].sstr(number, full_prec=True).partition("e")[0]
    return len(re.sub(r"\D", "", mantissa).lstrip("0")) or sys.float_info.dig


def between_limits(antiderivative: Any, variable: Any, lower: Any, upper: Any) -> Any:
    """A SymPy expression at the upper limit less that at the lower, as `sympy.integrate` finds it; None is no limit."""
    if own := _private(antiderivative, "_eval_interval"):
        return own(variable, lower, upper)
    sympy = sys.modules["sympy"]
    backwards = lower is not None and upper is not None and (upper - lower).is_extended_negative

    def at(end: Any, side: str) -> Any:
        value = sympy.S.Zero if end is None else antiderivative.subs(variable, end)
        undefined = value.has(sympy.nan, sympy.oo, -sympy.oo, sympy.zoo, sympy.AccumBounds)
        return sympy.limit(antiderivative, variable, end, side) if undefined else value

    return at(upper, "+" if backwards else "-") - at(lower, "-" if backwards else "+")


def _wrapper_part(name: str) -> Any:
    return _private(sys.modules.get("symengine.lib.symengine_wrapper"), name)


def wrapped(value: object, head: Callable[..., object], arguments: Sequence[Any]) -> Any:
    """A SymEngine function that leaves differentiation, evaluation and conversion to a Python object.

    `head` rebuilds it from SymPy arguments. Without the means, it is an unknown function named str(head).
    """
    kind, module = _wrapper_part("PyFunction"), _wrapper_part("sympy_module")
    return kind(value, arguments, head, module) if kind and module else se.Function(str(head))(*arguments)


def replace_conversion(kind: type, convert: Callable[[Any, Callable[[Any], Any]], Any]) -> bool:
    """Has a class of SymEngine's go to SymPy by convert(expression, the usual way). False if it cannot be changed."""
    if not (usual := _private(kind, "_sympy_")):
        return False
    try:
        kind._sympy_ = lambda expression: convert(expression, usual)  # type: ignore[attr-defined]
    except TypeError:
        return False
    return True


@cache
def wrappers_hold_addresses() -> bool:
    """Whether the one field of each SymEngine object is the address of its node. If not, parts are only compared."""
    if se.Basic.__basicsize__ != object.__basicsize__ + struct.calcsize("P"):
        return False
    x, y = se.Symbol("x"), se.Symbol("y")
    return held_address(se.sin(x).args[0]) == held_address(x) != held_address(y)


def direct_comparison() -> Callable[[Any, Any, int], bool] | None:
    """SymEngine's rich comparison of two of its own objects. == first converts both, which is most of its time."""
    compare: Callable[[Any, Any, int], bool] | None = _private(se.Basic, "_richcmp_")
    return compare


def is_wrapped(e: Any) -> bool:
    """Whether a SymEngine expression is a function that Python implements, such as SymPy's erfi."""
    return type(e).__name__ == "PyFunction"


def expression_classes() -> list[type]:
    """SymEngine's classes that may have an expression as an argument."""
    found, pending = [], [se.Expr]
    while pending:
        found.append(pending.pop())
        pending += found[-1].__subclasses__()
    return [kind for kind in found if kind.__module__.startswith("symengine") and not issubclass(kind, se.Symbol)]
