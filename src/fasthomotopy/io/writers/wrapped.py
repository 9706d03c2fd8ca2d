"""What SymEngine has no class for: SymPy's special functions, quadratures and sums over roots.

Each is a SymEngine function with a Python object behind it, so that it can be differentiated and evaluated, and
becomes the real thing in SymPy. So is a constant that SymEngine would evaluate wrongly. SymEngine's own wrappers will
not do: they know no integrals, and a sum of two kinds cannot be printed. An exception in a method that SymEngine calls
would end the process, so each returns nan instead.

SymEngine cannot pickle an expression that holds a wrapper. So the first one made teaches `pickle` a second way, which
is taken only where SymEngine's own fails.
"""

import copyreg
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any
from zlib import crc32

import symengine as se

from ...jet.functions import ARITY, symengine_name
from ..internals import expression_classes, is_wrapped, wrapped
from ..subclasses import kind_of
from .symengine_derivatives import derivative_from_sympy, mend_conversion, outermost, value_at

# Integral(integrand, variable, *limits) and RootSum(polynomial, variable, summand).
_BINDERS = ("Integral", "RootSum")
_WRAPPED_NAMES = frozenset(name for name in (*ARITY, *_BINDERS) if not hasattr(se, name))
# SymEngine's tables of special values are right for these. They are not for gamma(23/2), polygamma(0, 5/4) or
# asin((sqrt(6) + sqrt(2))/4), nor in version 0.14 for acot(-1) or atan2(1, -sqrt(3)).
_TRUSTED = frozenset(("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "Abs", "sign", "Max", "Min"))
# Beyond the count of dummies that a process reaches.
_BOUND_INDEX = 2**30
# Earlier versions end the process if a wrapper evaluates to anything but a number.
_REPORTS_A_MISSING_VALUE = tuple(map(int, se.__version__.split(".")[:2])) >= (0, 16)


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
        try:
            return known_call(self.__name__, list(map(from_sympy, arguments)))
        except Exception:
            return se.nan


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
        try:
            return from_sympy(self.value.diff(symbol))
        except Exception:
            return se.nan

    def n(self, digits: int) -> Any:
        return _number(self.value, digits)


@dataclass(frozen=True)
class _Binding:
    """A quadrature or a sum over roots, with the same methods. It needs SymPy only when they are called."""

    func: _Head
    args: tuple[Any, ...]

    def _sympy_(self) -> Any:
        import sympy

        from .sympy_binders import Integral, root_sum

        first, variable, *rest = parts = sympy.Tuple(*map(sympy.sympify, self.args))
        name = variable.name.removeprefix("_")
        if rest and self.args[1] == bound_variable(name) and not parts.has(plain := sympy.Symbol(name)):
            first, variable, *rest = parts.xreplace({variable: plain})
        try:
            is_integral = str(self.func) == "Integral"
            return Integral(first, (variable, *rest)) if is_integral else root_sum(first, variable, rest[0])
        except Exception:
            return sympy.Function(str(self.func))(first, variable, *rest)

    def diff(self, symbol: Any) -> Any:
        try:
            return self._derivative(se.sympify(symbol))
        except Exception:
            return se.nan

    def _derivative(self, x: Any) -> Any:
        first, bound, *rest = self.args
        symbols = {x}.union(*(part.free_symbols for part in self.args))
        if rest and any(y != bound and y.name == bound.name for y in symbols):
            # In differentiating, SymEngine tells symbols apart by their names alone.
            other = bound_variable(f"{bound.name}'")
            renamed = [part.xreplace({bound: other}) for part in self.args]
            return _Binding(self.func, tuple(renamed))._derivative(x).xreplace({other: bound})
        if str(self.func) == "RootSum":
            change = rest[0].diff(x) - rest[0].diff(bound) * first.diff(x) / first.diff(bound)
            return se.Integer(0) if x == bound else wrapped_call("RootSum", first, bound, change)
        ends = zip(reversed(rest or [bound]), (1, -1), strict=False)
        moved = se.Add(
            *[sign * end.diff(x) * value_at(first, bound, end, from_sympy) for end, sign in ends if end.diff(x) != 0]
        )
        return moved if x == bound else moved + wrapped_call("Integral", first.diff(x), bound, *rest)

    def n(self, digits: int) -> Any:
        return _number(self._sympy_(), digits)


def _number(value: Any, digits: int) -> Any:
    try:
        number = from_sympy(value.n(digits))
    except Exception:
        return se.nan
    return number if number.is_Number or _REPORTS_A_MISSING_VALUE else se.nan


def bound_variable(name: str) -> Any:
    """One that no substitution can reach or capture. It is the same in every answer, so that answers can be equal."""
    first, second = (se.Dummy(name, _BOUND_INDEX + crc32(name.encode()) % _BOUND_INDEX) for _ in range(2))
    # Where a Dummy ignores its index, it survives neither a pickle nor the way to SymPy and back.
    return first if first == second else se.Symbol(f"_{name}")


def known_call(name: str, arguments: Sequence[Any]) -> Any:
    """A function of `ARITY`, or a binder. Where SymEngine would look a value up, SymPy is asked."""
    if name in _TRUSTED:
        return getattr(se, name)(*arguments)
    native = _left_standing(name, arguments)
    return wrapped_call(name, *arguments) if native is None else native


def _left_standing(name: str, arguments: Sequence[Any]) -> Any:
    """SymEngine's call, unless it has none or evaluates it."""
    if name in _WRAPPED_NAMES:
        return None
    try:
        result = getattr(se, name)(*arguments)
    except RuntimeError:
        return None
    is_call = isinstance(result, se.Function) and symengine_name(result) == name and result.args == tuple(arguments)
    if is_call or (len(arguments) == 1 and arguments[0].free_symbols):
        return result
    # It may take out a sign, as in erfc(-3) = 2 - erfc(3).
    forms = outermost(result, lambda part: isinstance(part, se.Function) and symengine_name(part) == name)
    return result if len(arguments) == 1 and any(se.expand(f.args[0] + arguments[0]) == 0 for f in forms) else None


def wrapped_call(name: str, *arguments: Any) -> Any:
    """A binder or a special function, of SymEngine expressions. Pickles name this function."""
    _teach_pickle()
    head = _Head(name)
    if name in _BINDERS:
        if arguments[0 if name == "Integral" else 2] == 0:
            return se.Integer(0)
        # A number for the bound variable leaves no meaning.
        if not arguments[1].is_Symbol:
            return se.Function(name)(*arguments)
        return _wrapper(_Binding(head, arguments), head, arguments)
    import sympy

    function, given = getattr(sympy, name), tuple(map(sympy.sympify, arguments))
    value = function(*given)
    unchanged = value.func is function and value.args == given
    return _wrapper(_Special(head, value), head, arguments) if unchanged else from_sympy(value)


def _wrapper(value: object, head: _Head, arguments: Sequence[Any]) -> Any:
    if any(part.atoms(se.Derivative) for part in arguments) and not mend_conversion():
        return se.Function(str(head))(*arguments)
    return wrapped(value, head, arguments)


def from_sympy(e: Any) -> Any:
    """Like se.sympify, but with these wrappers, and with no value that SymEngine has looked up."""
    import sympy

    def is_delicate(part: Any) -> bool:
        kind = kind_of(part)
        return kind in ("Derivative", "Subs", *_BINDERS) or (kind in ARITY and kind not in _TRUSTED)

    def unreachable(variable: Any) -> Any:
        is_plain = not (variable.is_Dummy or variable.name.startswith("_"))
        return sympy.sympify(bound_variable(variable.name)) if is_plain else variable

    def converted(part: Any) -> Any:
        if isinstance(part, sympy.RootSum):
            root = unreachable(part.fun.variables[0])
            return _Head("RootSum")(part.poly.as_expr(root), root, part.fun(root))
        if isinstance(part, sympy.Integral):
            inner = sympy.Integral(part.function, *part.limits[:-1]) if part.limits[1:] else part.function
            variable, *ends = part.limits[-1]
            bound = unreachable(variable) if ends else variable
            return _Head("Integral")(inner.xreplace({variable: bound}), bound, *ends)
        if isinstance(part, sympy.Derivative | sympy.Subs):
            return derivative_from_sympy(part, from_sympy)
        head, arguments = _Head(kind_of(part)), list(map(from_sympy, part.args))
        native = _left_standing(str(head), arguments)
        return _wrapper(_Special(head, part), head, arguments) if native is None else native

    _teach_pickle()
    parts = outermost(e, is_delicate)
    names = {part: sympy.Symbol(f"#part {index}") for index, part in enumerate(parts)}
    return with_parts(se.sympify(e.xreplace(names)), {se.sympify(names[part]): converted(part) for part in parts})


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
        if e.get_name() in (*ARITY, *_BINDERS):
            return wrapped_call, (e.get_name(), *e.args)
        import sympy

        return se.sympify, (sympy.sympify(e),)
    try:
        return tuple(e.__reduce__())
    except RuntimeError:
        # Not symbols: SymEngine would turn a derivative at one into a derivative by it.
        names = {part: se.Function("#part")(index) for index, part in enumerate(outermost(e, is_wrapped))}
        if not names:
            raise
        return with_parts, (e.xreplace(names), {name: part for part, name in names.items()})
