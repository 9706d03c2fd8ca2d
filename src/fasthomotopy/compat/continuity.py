"""Whether an antiderivative is free of jumps between two limits.

The unknown functions are assumed to keep the integrand finite, so a place where the antiderivative is infinite is never
met. What must be ruled out is a finite jump: at a pole inside a bounded function, as in erf(1/u); at the zero of a root
over a denominator, as in sqrt(u**2)/u; and across a cut. A function that is not listed here is taken to jump.
"""

from typing import Any

import sympy
from sympy.calculus.util import continuous_domain
from sympy.core.function import AppliedUndef

# Each is continuous along the real axis, but where it is infinite.
_CONTINUOUS = {
    *("exp", "log", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch"),
    *("asin", "acos", "atan", "asec", "acsc", "asinh", "acosh", "atanh", "asech", "acsch", "Abs", "Max", "Min"),
    *("erf", "erfc", "erfi", "Ei", "Si", "Ci", "Shi", "Chi", "li", "fresnels", "fresnelc", "LambertW", "polylog"),
    *("gamma", "loggamma", "polygamma", "airyai", "airybi", "airyaiprime", "airybiprime", "conjugate", "re", "im"),
    *("besselj", "bessely", "besseli", "besselk"),
}
# These do not tend to two different numbers as the argument passes through a pole.
_UNBOUNDED = {"exp", "log", "sin", "cos", "sinh", "cosh", "asin", "acos", "asinh", "acosh", "erfi", "Abs", "conjugate"}
_WITH_A_CUT = (
    sympy.Pow,
    sympy.log,
    sympy.atan,
    sympy.acot,
    sympy.atanh,
    sympy.acoth,
    sympy.asin,
    sympy.acos,
    sympy.asinh,
    sympy.acosh,
    sympy.Ei,
    sympy.Ci,
    sympy.Chi,
)
# The zeros of the second are poles of the first.
_POLES = {
    sympy.tan: sympy.cos,
    sympy.sec: sympy.cos,
    sympy.cot: sympy.sin,
    sympy.csc: sympy.sin,
    sympy.coth: sympy.sinh,
    sympy.csch: sympy.sinh,
}


def is_continuous(f: Any, x: Any, interval: Any) -> bool:
    if f.has(sympy.I) and any(_may_cross_a_cut(part, x) for part in f.atoms(*_WITH_A_CUT)):
        return False
    return not _has_a_hidden_sign(f, x) and _has_no_jump(f, x, interval, is_inside=False)


def _has_no_jump(f: Any, x: Any, interval: Any, *, is_inside: bool) -> bool:
    """`is_inside` a function or a denominator, which may turn an infinite jump into a finite one."""
    if not f.has(x) or f == x or f.is_Derivative and not _divisors(f.expr, x):
        return True
    if not f.has(AppliedUndef):
        try:
            return bool(f.is_polynomial(x) or continuous_domain(f, x, interval) == interval)
        except (NotImplementedError, TypeError, ValueError):
            return False
    if isinstance(f, sympy.RootSum):
        # log(u - r) stays on one side of the cut, and log(u - r*v) does not.
        (root,), summand = f.fun.variables, f.fun.expr
        return not f.poly.has(x) and not any(log.args[0].diff(root).has(x) for log in summand.atoms(sympy.log))
    parts = [part for part in f.args if isinstance(part, sympy.Expr)]
    parts += f.point if isinstance(f, sympy.Subs) else []
    parts += [end for limit in f.limits for end in limit[1:]] if isinstance(f, sympy.Integral) else []
    if not (f.is_Add or f.is_Mul or f.is_Pow and not f.exp.has(x)):
        name = "exp" if f.is_Pow else type(f).__name__
        if isinstance(f, sympy.Function) and not isinstance(f, AppliedUndef) and name not in _CONTINUOUS:
            return False
        is_bounded = isinstance(f, AppliedUndef) or name not in _UNBOUNDED
        if (is_bounded or is_inside and name not in ("Abs", "conjugate")) and any(_divisors(part, x) for part in parts):
            return False
        is_inside = True
    if isinstance(f, sympy.log) or f.is_Pow:
        known = sympy.factor_terms(f.args[0]).as_independent(AppliedUndef, as_Add=False)[0]
        parts += [f.func(known, *f.args[1:])] if known.has(x) and known != f.args[0] else []
    is_inside |= bool(f.is_Pow and not f.exp.is_positive)
    return all(_has_no_jump(part, x, interval, is_inside=is_inside) for part in parts)


def _has_a_hidden_sign(f: Any, x: Any) -> bool:
    """At a simple zero a root stays 0 or infinite whatever divides it. At a double zero it is a modulus."""
    radicands = [p.base for p in f.atoms(sympy.Pow) if not p.exp.is_integer and p.base.has(AppliedUndef)]
    radicands += [modulus.args[0] ** 2 for modulus in f.atoms(sympy.Abs) if modulus.has(AppliedUndef)]
    moduli = [part for z in radicands for part in sympy.fraction(sympy.together(z)) if _may_vanish_twice(part, x)]
    unknowns = set().union(*(z.atoms(AppliedUndef) for z in moduli))
    return bool(unknowns) and any(divisor.has(*unknowns) for divisor in _divisors(f, x))


def _may_vanish_twice(z: Any, x: Any) -> bool:
    if not z.has(x) or _is_nonzero(z):
        return False
    z = _in_real_symbols(z)
    return not z.is_polynomial() or any(n > 1 and not _is_nonzero(factor) for factor, n in sympy.sqf_list(z)[1])


def _divisors(e: Any, x: Any) -> list[Any]:
    """Those that hold an unknown function and may vanish. A pole in x alone is found from the interval."""
    found = [p.base for p in e.atoms(sympy.Pow) if not p.exp.is_nonnegative and not p.exp.has(x)]
    found += [zeros(call.args[0]) for kind, zeros in _POLES.items() for call in e.atoms(kind)]
    return [z for z in found if z.has(x) and z.has(AppliedUndef) and not _is_nonzero(z)]


def _may_cross_a_cut(part: Any, x: Any) -> bool:
    return bool(part.args[0].has(sympy.I) and part.args[0].has(x) and not (part.is_Pow and part.exp.is_integer))


def _in_real_symbols(e: Any) -> Any:
    unknowns = e.atoms(AppliedUndef, sympy.Derivative, sympy.Subs)
    return e.xreplace({g: sympy.Dummy(positive=True) if g.is_positive else sympy.Dummy(real=True) for g in unknowns})


def _is_nonzero(e: Any) -> bool:
    e = _in_real_symbols(e)
    bounds = e.xreplace(dict.fromkeys(e.atoms(sympy.sin, sympy.cos), sympy.AccumBounds(-1, 1)))
    return bool((bounds.min * bounds.max).is_positive if isinstance(bounds, sympy.AccumBounds) else e.is_nonzero)
