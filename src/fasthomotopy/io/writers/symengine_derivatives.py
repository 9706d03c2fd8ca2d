"""Derivatives of unknown functions at a point, between SymEngine and SymPy.

SymEngine's `subs` puts a value in the place of the variable of a derivative, as in Derivative(g(2*x), 2*x), and its
conversion of a Subs does the same. SymPy refuses that form, or takes a number there for a count.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import symengine as se

from ..internals import is_wrapped, replace_conversion


def placeholder(index: int) -> Any:
    # SymEngine differentiates unknown functions by a Dummy to zero.
    return se.Symbol(f"#dummy {index}")


def derivative_at(applied: Any, steps: list[tuple[Any, int]], values: dict[Any, Any]) -> Any:
    """The derivative, with the values then put in place of the placeholders."""
    # se.Subs would substitute at once; only the chain rule makes a lasting one, so g(-d) is differentiated.
    result = applied.xreplace({dummy: -dummy for dummy in values})
    for variable, count in steps:
        result = result.diff(variable, count) * (-1 if variable in values else 1) ** count
    return result.xreplace({dummy: -value for dummy, value in values.items()})


def derivative_from_sympy(part: Any, convert: Callable[[Any], Any]) -> Any:
    """Of a SymPy Derivative or Subs. `convert` takes the expressions inside."""
    import sympy

    inner, points = (
        (part.expr, dict(zip(part.variables, part.point, strict=True))) if part.func is sympy.Subs else (part, {})
    )
    steps = inner.variable_count if inner.is_Derivative else ()
    points |= {x: x for x, _ in steps if x not in points and (x.is_Dummy or not x.is_Symbol)}
    names = {x: sympy.Symbol(placeholder(index).name) for index, x in enumerate(points)}
    body = (inner.expr if steps else inner).xreplace(names)
    # SymPy knows no derivative of this function, so it stays formal; a wrapper would ask SymPy again.
    formal = steps and isinstance(body, sympy.Function)
    return derivative_at(
        se.Function(type(body).__name__)(*map(convert, body.args)) if formal else convert(body),
        [(convert(names.get(x, x)), int(count)) for x, count in steps],
        {se.sympify(names[x]): convert(value) for x, value in points.items()},
    )


def value_at(e: Any, variable: Any, value: Any, convert: Callable[[Any], Any]) -> Any:
    """SymEngine's own `subs` takes no care of derivatives and of bound variables."""
    if not outermost(e, lambda part: is_wrapped(part) or isinstance(part, se.Derivative | se.Subs)):
        return e.subs({variable: value})
    import sympy

    converted, point = sympy.sympify(e), sympy.sympify(value)
    # Derivative(h(u, s), u) at s = u is not Derivative(h(u, u), u).
    stand_ins = {x: sympy.Dummy() for x in point.free_symbols}
    moved = converted.subs(sympy.sympify(variable), point.xreplace(stand_ins))
    apart = {
        part: sympy.Subs(part.xreplace(slots), tuple(slots.values()), tuple(slots))
        for part in outermost(moved, lambda part: part.is_Derivative or part.func is sympy.Subs)
        if part.is_Derivative and (slots := {x: sympy.Dummy() for x in part.variables})
    }
    return convert(moved.xreplace(apart).xreplace({dummy: x for x, dummy in stand_ins.items()}))


def outermost(e: Any, is_wanted: Callable[[Any], bool]) -> list[Any]:
    found: dict[Any, None] = {}
    pending = [e]
    while pending:
        part = pending.pop()
        if is_wanted(part):
            found[part] = None
        else:
            pending += part.args
    return list(found)


@cache
def mend_conversion() -> bool:
    """Lets a derivative at a value reach SymPy. False if this version of SymEngine does not allow it.

    SymEngine converts the arguments of a function that Python implements whenever it substitutes in them, and an error
    there ends the process. A derivative by symbols is converted as before.
    """
    return replace_conversion(se.Derivative, _to_sympy)


def _to_sympy(derivative: Any, usual: Callable[[Any], Any]) -> Any:
    body, *variables = derivative.args
    if all(x.is_Symbol or isinstance(x, se.Derivative | se.FunctionSymbol) for x in variables):
        try:
            return usual(derivative)
        except ValueError:
            pass
    import sympy

    places = body.args if isinstance(body, se.FunctionSymbol) else ()
    if any(places.count(x) != 1 for x in variables):
        # It is lost which argument was meant.
        return sympy.Function("Derivative")(*map(sympy.sympify, derivative.args))
    dummies = {x: sympy.Dummy("xi") for x in variables}
    applied = sympy.Function(body.get_name())(*[dummies.get(x) or sympy.sympify(x) for x in places])
    inner = sympy.Derivative(applied, *[dummies[x] for x in variables])
    return sympy.Subs(inner, tuple(dummies.values()), tuple(map(sympy.sympify, dummies)))
