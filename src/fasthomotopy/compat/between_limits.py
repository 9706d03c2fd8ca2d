"""An antiderivative between limits, or None where its values at the ends may not tell the whole story."""

from collections.abc import Callable, Sequence
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from .continuity import is_continuous

_UNDEFINED = (sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.AccumBounds)


def is_undefined(e: Any) -> bool:
    return bool(e.has(*_UNDEFINED))


def definite_integral(antiderivative: Any, x: Any, ends: Sequence[Any]) -> Any:
    """With one end, the value there. Nothing is known of an unknown function's limit at infinity."""
    if any(is_undefined(end) or end.is_extended_real is False for end in ends):
        return None
    if len(ends) == 2 and not is_continuous(antiderivative, x, _enclosing_interval(*ends)):
        return None
    *lower, upper = (antiderivative.subs(x, end) for end in ends)
    return None if any(map(is_undefined, (*lower, upper))) else upper - sum(lower)


def counted_from(first: Any, n: Any, summand: Any) -> tuple[Any, Callable[[Any], Any]]:
    """The summand with a whole index, and the way back. (-1)**(2*n) is not 1 if n starts at 1/2."""
    start = sympy.Dummy("first")

    def outside_sites(e: Any, images: dict[Any, Any]) -> Any:
        return e.xreplace({site: site for site in e.atoms(AppliedUndef) if (site.args[0] - n).is_Integer} | images)

    exponents = [p.exp for p in summand.atoms(sympy.Pow)]
    calls = [call for call in summand.atoms(sympy.Function) if not isinstance(call, AppliedUndef)]
    if first.is_integer or n.is_integer or not any(outside_sites(e, {n: start}) != e for e in (*exponents, *calls)):
        return summand, lambda e: e
    return outside_sites(summand, {n: n + start}), lambda e: outside_sites(e, {n: n - first, start: first})


def definite_sum(antidifference: Any, n: Any, first: Any, last: Any) -> Any:
    if any(is_undefined(end) or end.is_integer is False or end.is_Float for end in (first, last)):
        return None
    denominators = [p.base for p in antidifference.atoms(sympy.Pow) if p.exp.is_negative]
    for zero in [*denominators, *(logarithm.args[0] for logarithm in antidifference.atoms(sympy.log))]:
        if zero.free_symbols == {n} and not zero.has(AppliedUndef) and not zero.is_nonzero:
            poles = sympy.solveset(zero, n, sympy.S.Integers)
            if not poles.is_finite_set or not all((p - first).is_negative or (p - last - 1).is_positive for p in poles):
                return None
    lower, upper = antidifference.subs(n, first), antidifference.subs(n, last + 1)
    return None if is_undefined(lower) or is_undefined(upper) else upper - lower


def _enclosing_interval(*ends: Any) -> Any:
    """One that holds the path for all values of the symbols in the limits."""
    if all(end.is_number for end in ends):
        return sympy.Interval(sympy.Min(*ends), sympy.Max(*ends))
    for side in (1, -1):
        if all((side * end).is_nonnegative for end in ends):
            misses_zero = all(end.is_nonzero for end in ends)
            return (
                sympy.Interval(0, sympy.oo, misses_zero)
                if side > 0
                else sympy.Interval(-sympy.oo, 0, True, misses_zero)
            )
    return sympy.S.Reals
