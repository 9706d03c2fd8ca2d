"""What SymEngine has no class for: SymPy's special functions, quadratures and sums over roots.

Each is a SymEngine function with a Python object behind it, so that it can be differentiated and evaluated, and
becomes the real thing in SymPy. SymEngine's own wrappers will not do: they know no integrals, and a sum of two kinds
cannot be printed. Nor can SymEngine pickle an expression that holds a wrapper. So the first one made teaches `pickle`
a second way, which is taken only where SymEngine's own fails.
"""

import copyreg
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import symengine as se

from ...jet.functions import ARITY
from ..internals import expression_classes, is_wrapped, wrapped

# Integral(integrand, variable, *limits) and RootSum(polynomial, variable, summand).
_BINDERS = ("Integral", "RootSum")
_WRAPPED_NAMES = frozenset(name for name in (*ARITY, *_BINDERS) if not hasattr(se, name))


class _Head:
    """SymEngine calls this when it substitutes, and compares it with others and with SymPy's classes."""

    def __init__(self, name: str) -> None:
        self.__name__ = name

    def __str__(self) -> str:
        return self.__name__

    def __hash__(self) -> int:
        return hash(self.__name__)

    def __eq__(self, other: object) -> bool:
        return str(self) == str(other)

    def __lt__(self, other: object) -> bool:
        return str(self) < str(other)

    def __gt__(self, other: object) -> bool:
        return str(self) > str(other)

    def __call__(self, *arguments: Any) -> Any:
        return wrapped_call(self.__name__, *map(_from_sympy, arguments))


@dataclass(frozen=True)
class _Special:
    """A special function, with the methods that SymEngine calls on a SymPy object."""

    func: _Head
    value: Any

    def __hash__(self) -> int:
        return hash(self.value)  # as that of SymEngine's own wrapper, which is equal

    def _sympy_(self) -> Any:
        return self.value

    def diff(self, symbol: Any) -> Any:
        return _from_sympy(self.value.diff(symbol))

    def n(self, digits: int) -> Any:
        return _from_sympy(self.value.n(digits))


@dataclass(frozen=True)
class _Binding:
    """A quadrature or a sum over roots, with the same methods. It needs SymPy only when they are called."""

    func: _Head
    args: tuple[Any, ...]

    def _sympy_(self) -> Any:
        import sympy

        first, variable, *rest = map(sympy.sympify, self.args)
        if str(self.func) == "Integral":
            return sympy.Integral(first, (variable, *rest))
        return sympy.RootSum(first, sympy.Lambda(variable, rest[0]), variable, auto=False)

    def diff(self, symbol: Any) -> Any:
        x, (first, bound, *rest) = se.sympify(symbol), self.args
        if str(self.func) == "RootSum":
            change = rest[0].diff(x) - rest[0].diff(bound) * first.diff(x) / first.diff(bound)
            return se.Integer(0) if x == bound else wrapped_call("RootSum", first, bound, change)
        ends = zip(reversed(rest or [bound]), (1, -1), strict=False)
        moved = se.Add(*[sign * end.diff(x) * first.subs({bound: end}) for end, sign in ends if end.diff(x) != 0])
        return moved if x == bound else moved + wrapped_call("Integral", first.diff(x), bound, *rest)

    def n(self, digits: int) -> Any:
        return _from_sympy(self._sympy_().n(digits))


def wrapped_call(name: str, *arguments: Any) -> Any:
    """A binder or a special function, of SymEngine expressions. Pickles name this function."""
    _teach_pickle()
    head = _Head(name)
    if name in _BINDERS:
        if arguments[0 if name == "Integral" else 2] == 0:
            return se.Integer(0)
        # A number for the bound variable leaves no meaning. And SymEngine's `subs` can turn a derivative into one that
        # SymPy refuses, which inside a wrapper would crash the process.
        intact = arguments[1].is_Symbol and not any(part.atoms(se.Derivative, se.Subs) for part in arguments)
        return wrapped(_Binding(head, arguments), head, arguments) if intact else se.Function(name)(*arguments)
    import sympy

    function, given = getattr(sympy, name), tuple(map(sympy.sympify, arguments))
    value = function(*given)
    unchanged = value.func is function and value.args == given
    return wrapped(_Special(head, value), head, arguments) if unchanged else _from_sympy(value)


def _from_sympy(e: Any) -> Any:
    """Like se.sympify, but with these wrappers."""
    import sympy

    def converted(part: Any) -> Any:
        if isinstance(part, sympy.RootSum):
            root = part.fun.variables[0]
            return _Head("RootSum")(part.poly.as_expr(root), root, part.fun.expr)
        if isinstance(part, sympy.Integral):
            inner = sympy.Integral(part.function, *part.limits[:-1]) if part.limits[1:] else part.function
            return _Head("Integral")(inner, *part.limits[-1])
        head = _Head(type(part).__name__)
        return wrapped(_Special(head, part), head, list(map(_from_sympy, part.args)))

    parts = _outermost(e, lambda part: type(part).__name__ in _WRAPPED_NAMES)
    names = {part: sympy.Symbol(f"#part {index}") for index, part in enumerate(parts)}
    return with_parts(se.sympify(e.xreplace(names)), {se.sympify(names[part]): converted(part) for part in parts})


def _outermost(e: Any, is_wanted: Callable[[Any], bool]) -> list[Any]:
    found: dict[Any, None] = {}
    pending = [e]
    while pending:
        part = pending.pop()
        if is_wanted(part):
            found[part] = None
        else:
            pending += part.args
    return list(found)


def with_parts(outline: Any, parts: dict[Any, Any]) -> Any:
    """Pickles name this function."""
    return outline.xreplace(parts) if parts else outline


@cache
def _teach_pickle() -> None:
    for kind in expression_classes():
        if kind not in copyreg.dispatch_table:
            copyreg.pickle(kind, _reduced)


def _reduced(e: Any) -> tuple[Any, ...]:
    if is_wrapped(e):
        if e.get_name() in _WRAPPED_NAMES:
            return wrapped_call, (e.get_name(), *e.args)
        import sympy

        return se.sympify, (sympy.sympify(e),)
    try:
        return tuple(e.__reduce__())
    except RuntimeError:
        # Not symbols: SymEngine would turn a derivative at one into a derivative by it.
        names = {part: se.Function("#part")(index) for index, part in enumerate(_outermost(e, is_wrapped))}
        if not names:
            raise
        return with_parts, (e.xreplace(names), {name: part for part, name in names.items()})
