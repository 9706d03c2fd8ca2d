"""Drop-in replacements for two SymPy functions. Importing this module changes nothing in SymPy."""

from typing import Any

import sympy
from sympy.calculus.util import continuous_domain
from sympy.core.function import AppliedUndef
from sympy.utilities.iterables import iterable

from .api import operators
from .errors import FastHomotopyError

__all__ = ["euler_equations", "integrate"]


def _is_unknown_function(item: Any) -> bool:
    arguments = item.args if isinstance(item, AppliedUndef) else ()
    return bool(arguments) and all(a.is_Symbol for a in arguments) and len(set(arguments)) == len(arguments)


def euler_equations(L: Any, funcs: Any = (), vars: Any = ()) -> list[Any]:
    """`sympy.euler_equations`, with the equations expanded. Unusual input and all errors are SymPy's."""
    functions = tuple(funcs) if iterable(funcs) else (funcs,)
    variables = tuple(vars) if iterable(vars) else (vars,)
    if isinstance(L, sympy.Expr):
        unknowns = functions or tuple(L.atoms(sympy.Function))
        if unknowns and all(_is_unknown_function(f) and f.args == (variables or unknowns[0].args) for f in unknowns):
            try:
                entries = operators.euler_operator(L, unknowns[0].args, dependent=unknowns)
            except FastHomotopyError:
                pass
            else:
                return [equation for entry in entries if isinstance(equation := sympy.Eq(entry, 0), sympy.Eq)]
    return list(sympy.euler_equations(L, functions, variables))


def integrate(
    *args: Any,
    meijerg: bool | None = None,
    conds: str = "piecewise",
    risch: bool | None = None,
    heurisch: bool | None = None,
    manual: bool | None = None,
    **kwargs: Any,
) -> Any:
    """`sympy.integrate`, which here also integrates exact expressions in unknown functions."""
    options = {"meijerg": meijerg, "conds": conds, "risch": risch, "heurisch": heurisch, "manual": manual, **kwargs}
    f = args[0] if args else None
    if isinstance(f, sympy.MatrixBase) and f.has(AppliedUndef) and len(args) > 1:
        return f.applyfunc(lambda entry: integrate(entry, *args[1:], **options))
    if isinstance(f, sympy.Expr) and f.has(AppliedUndef):
        integral = sympy.Integral(*args, **kwargs)
        if isinstance(integral, sympy.Integral):
            first, *others = integral.limits
            result = _exact_integral(integral.function, first, options)
            if result is not None:
                return integrate(result, *others, **options) if others else result
    return sympy.integrate(*args, **options)


def _exact_integral(f: Any, limit: Any, options: dict[str, Any]) -> Any:
    x, *ends = limit
    unknowns = sorted((g for g in f.atoms(AppliedUndef) if _is_unknown_function(g) and x in g.args), key=str)
    if not unknowns or not x.is_Symbol:
        return None
    # SymPy keeps the terms without unknown functions, so their special cases come out as it gives them.
    ordinary, exact = f.as_independent(*unknowns, as_Add=True)
    try:
        antiderivative = operators.integrate(exact, x, dependent=unknowns)
    except FastHomotopyError:
        return None
    if len(ends) == 2 and not _is_continuous(antiderivative, x, *ends):
        return None
    if ends:
        try:
            antiderivative = antiderivative._eval_interval(x, *[None, *ends][-2:])
        except NotImplementedError:
            return None
    if antiderivative.has(sympy.nan, sympy.zoo):
        return None
    return antiderivative + sympy.integrate(ordinary, limit, **options)


def _is_continuous(f: Any, x: Any, lower: Any, upper: Any) -> bool:
    """Whether the known functions of x in f have no pole or jump between two numeric limits."""
    if not f.has(x) or f.is_polynomial(x) and not f.has(AppliedUndef) or not (lower.is_number and upper.is_number):
        return True
    if f.has(AppliedUndef):
        return all(_is_continuous(part, x, lower, upper) for part in f.args if isinstance(part, sympy.Expr))
    try:
        inside = sympy.Interval.open(min(lower, upper), max(lower, upper))
        return bool(continuous_domain(f, x, inside) == inside)
    except (NotImplementedError, TypeError, ValueError):
        return False
