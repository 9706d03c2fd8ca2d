"""The cases that SymPy gives where a formula divides by an expression in the parameters."""

from collections.abc import Callable
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from .between_limits import is_undefined

# Each case may have cases of its own, so the work grows as a factorial. With more, the rest stays unevaluated.
MOST_SPECIAL_CASES = 3


def with_special_values(value: Any, antiderivative: Any, problem: Any, solve: Callable[[Any], Any]) -> Any:
    """`value` for generic parameters. `problem` is the Integral or Sum, and `solve` takes another integrand."""
    x = problem.limits[0][0]
    factors = _constant_divisors(antiderivative, x) - _constant_divisors(problem.function, x)
    cases = []
    for factor in sorted(factors, key=sympy.default_sort_key):
        root = _only_root(factor) if len(factors) <= MOST_SPECIAL_CASES else None
        if root is None:
            cases.append((problem, sympy.Eq(factor, 0)))
        elif sympy.Eq(*root) is not sympy.false and not is_undefined(special := problem.function.subs(*root)):
            cases.append((solve(special), sympy.Eq(*root)))
    if not cases:
        return value
    generic = sympy.And(*[~condition for _, condition in cases])
    return sympy.Piecewise((value, generic), *cases[:-1], (cases[-1][0], True))


def _constant_divisors(e: Any, x: Any) -> set[Any]:
    """The irreducible factors, free of x, at whose zeros e has no value."""
    bases = [p.base for p in e.atoms(sympy.Pow) if p.exp.is_negative]
    bases += [logarithm.args[0] for logarithm in e.atoms(sympy.log)]
    bases += [c for roots in e.atoms(sympy.RootSum) for c in (roots.poly.LC(), roots.poly.discriminant())]
    constants = [sympy.factor_terms(base).as_independent(x, as_Add=False)[0] for base in bases]
    products = [sympy.factor(sympy.numer(sympy.together(c))) for c in constants if c.free_symbols]
    factors = {f.base if f.is_Pow else f for product in products for f in sympy.Mul.make_args(product)}
    bound = e.atoms(sympy.Symbol) - e.free_symbols
    return {f for f in factors if f.free_symbols and f.is_zero is not False and not f.has(*bound)}


def _only_root(factor: Any) -> tuple[Any, Any] | None:
    """A parameter and its value, if the factor is 0 just there."""
    if isinstance(factor, sympy.log):
        factor = factor.args[0] - 1
    for symbol in sorted(factor.free_symbols, key=sympy.default_sort_key) if not factor.has(AppliedUndef) else ():
        if (slope := factor.diff(symbol)).is_number and slope != 0:
            return symbol, sympy.expand(symbol - factor / slope)
    return None
