"""An antiderivative between limits, or None where its values at the ends may not tell the whole story."""

from collections.abc import Sequence
from typing import Any

import sympy
from sympy.calculus.util import continuous_domain
from sympy.core.function import AppliedUndef

_UNDEFINED = (sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.AccumBounds)
_JUMPS_AT_A_POLE = (sympy.atan, sympy.acot, sympy.atanh, sympy.acoth)


def is_undefined(e: Any) -> bool:
    return bool(e.has(*_UNDEFINED))


def definite_integral(antiderivative: Any, x: Any, ends: Sequence[Any]) -> Any:
    """With one end, the value there. Nothing is known of an unknown function's limit at infinity."""
    if any(is_undefined(end) or end.is_extended_real is False for end in ends):
        return None
    if len(ends) == 2 and not _is_continuous(antiderivative, x, _enclosing_interval(*ends)):
        return None
    *lower, upper = (antiderivative.subs(x, end) for end in ends)
    return None if any(map(is_undefined, (*lower, upper))) else upper - sum(lower)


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


def _is_continuous(f: Any, x: Any, interval: Any) -> bool:
    """Whether f has no pole or jump, provided that the unknown functions keep the integrand finite."""
    if not f.has(x) or f == x:
        return True
    if f.has(sympy.I) and any(_may_cross_a_cut(part, x) for part in f.atoms(sympy.Pow, sympy.log, *_JUMPS_AT_A_POLE)):
        return False
    if not f.has(AppliedUndef):
        try:
            return bool(f.is_polynomial(x) or continuous_domain(f, x, interval) == interval)
        except (NotImplementedError, TypeError, ValueError):
            return False
    if isinstance(f, sympy.atan2) or (isinstance(f, _JUMPS_AT_A_POLE) and _may_jump(f, x)):
        return False
    parts = [part for part in f.args if isinstance(part, sympy.Expr)]
    if isinstance(f, sympy.log) or f.is_Pow:
        known = sympy.factor_terms(f.args[0]).as_independent(AppliedUndef, as_Add=False)[0]
        parts += [f.func(known, *f.args[1:])] if known.has(x) and known != f.args[0] else []
    return all(_is_continuous(part, x, interval) for part in parts)


def _may_cross_a_cut(part: Any, x: Any) -> bool:
    return bool(part.args[0].has(sympy.I) and part.args[0].has(x) and not (part.is_Pow and part.exp.is_integer))


def _may_jump(call: Any, x: Any) -> bool:
    """atan(u/v) jumps where v is 0, though its derivative is finite there."""
    (z,) = call.args
    poles = [p for p in z.atoms(sympy.Pow) if p.has(x) and not p.exp.is_nonnegative and not _is_nonzero(p.base)]
    return bool(poles) or z.has(sympy.tan, sympy.cot) or isinstance(call, sympy.acot)


def _is_nonzero(e: Any) -> bool:
    bounds = e.xreplace(dict.fromkeys(e.atoms(sympy.sin, sympy.cos), sympy.AccumBounds(-1, 1)))
    return bool((bounds.min * bounds.max).is_positive if isinstance(bounds, sympy.AccumBounds) else e.is_nonzero)
