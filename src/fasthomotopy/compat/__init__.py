"""Drop-in replacements for three SymPy functions. Importing this module changes nothing in SymPy.

They follow SymPy's conventions where the library's own differ: a function is real only if it is
declared so, parameters may take special values, and a jump counts. What does not fit goes to SymPy.
"""

from collections.abc import Iterable
from typing import Any, TypeAlias

import sympy
from sympy.core.function import AppliedUndef
from sympy.utilities.iterables import iterable

from ..api import inversion, operators
from ..api.types import Answer, Symbolic
from ..errors import FastHomotopyError
from ..io.subclasses import is_own_function
from .between_limits import counted_from, definite_integral, definite_sum
from .graphs import atoms, has, replaced, require_walkable
from .masks import NOT_ANALYTIC, constant_masks, float_masks, needs_real_values, site_masks, unmasked
from .special_values import with_special_values

__all__ = ["euler_equations", "integrate", "summation"]

# x, or (x, upper), or (x, lower, upper).
Limit: TypeAlias = Symbolic | tuple[Symbolic | float, ...]
# SymPy writes out a sum of up to this many terms.
WRITTEN_OUT_TERMS = 100


def _is_unknown_function(item: Any) -> bool:
    arguments = item.args if isinstance(item, AppliedUndef) or is_own_function(item) else ()
    return bool(arguments) and all(a.is_Symbol for a in arguments) and len(set(arguments)) == len(arguments)


def euler_equations(
    L: Symbolic | float, funcs: Symbolic | Iterable[Symbolic] = (), vars: Symbolic | Iterable[Symbolic] = ()
) -> list[Answer]:
    """`sympy.euler_equations`, with small equations expanded. Unusual input and its errors are SymPy's.

    Parameters
    ----------
    L : Expr
        The Lagrangian.
    funcs : applied function or iterable of them, optional
        The functions to vary; all those in L if left out.
    vars : Symbol or iterable of them, optional
        Their arguments.

    Returns
    -------
    list of Eq
        One for each function, but for any that is trivially true or false.

    Examples
    --------
    >>> import sympy as sp
    >>> t = sp.Symbol("t")
    >>> q = sp.Function("q")(t)
    >>> euler_equations(q.diff(t) ** 2 / 2 + sp.cos(q), q, t)
    [Eq(-sin(q(t)) - Derivative(q(t), (t, 2)), 0)]
    """
    functions: tuple[Any, ...] = tuple(funcs) if isinstance(funcs, Iterable) and iterable(funcs) else (funcs,)
    variables: tuple[Any, ...] = tuple(vars) if isinstance(vars, Iterable) and iterable(vars) else (vars,)
    entries = _euler_operator(L, functions, variables) if isinstance(L, sympy.Expr) else None
    if entries is None:
        if isinstance(L, sympy.Expr):
            require_walkable(L, "call `fasthomotopy.euler_operator`")
        return list(sympy.euler_equations(L, functions, variables))
    equations = [sympy.Eq(entry, 0, evaluate=not _has_a_derivative_as_factor(entry)) for entry in entries]
    return [equation for equation in equations if isinstance(equation, sympy.Eq)]


def _has_a_derivative_as_factor(e: Any) -> bool:
    """Then SymPy cannot tell whether it is 0, and asking would take as long as all the rest."""
    factors = [factor for term in sympy.Add.make_args(e) for factor in sympy.Mul.make_args(term)]
    return any(f.is_Derivative for f in factors) or any(f.is_Add and has(f, sympy.Derivative) for f in factors)


def _euler_operator(L: Any, functions: tuple[Any, ...], variables: tuple[Any, ...]) -> list[Any] | None:
    unknowns = functions or tuple(atoms(L, sympy.Function))
    if not unknowns or not all(_is_unknown_function(f) and f.args == (variables or unknowns[0].args) for f in unknowns):
        return None
    masks = float_masks(L) | constant_masks(L, unknowns[0].args)
    L = replaced(L, masks)
    # SymPy differentiates these to delta functions, or to real and imaginary parts.
    if has(L, *NOT_ANALYTIC) or needs_real_values(L):
        return None
    try:
        entries = operators.euler_operator(L, unknowns[0].args, dependent=unknowns, complex=(), discrete=())
    except FastHomotopyError:
        return None
    return [unmasked(entry, masks) for entry in entries[: len(unknowns)]]


def integrate(
    *args: Limit | float,
    meijerg: bool | None = None,
    conds: str = "piecewise",
    risch: bool | None = None,
    heurisch: bool | None = None,
    manual: bool | None = None,
    **kwargs: object,
) -> Answer:
    """`sympy.integrate`, which here also integrates exact expressions in unknown functions.

    Parameters
    ----------
    *args
        The integrand, then each variable or (variable, lower, upper).
    meijerg, conds, risch, heurisch, manual, **kwargs
        Passed to SymPy with whatever is left to it.

    Returns
    -------
    Expr or Matrix
        A Piecewise if some values of the parameters need another formula.

    Examples
    --------
    >>> import sympy as sp
    >>> x = sp.Symbol("x")
    >>> u, v = sp.Function("u")(x), sp.Function("v")(x)
    >>> integrate(u.diff(x) * v + u * v.diff(x), (x, 0, 1))
    -u(0)*v(0) + u(1)*v(1)
    """
    options = {"meijerg": meijerg, "conds": conds, "risch": risch, "heurisch": heurisch, "manual": manual, **kwargs}
    answer: Answer = _integrate(args, options, kwargs)
    return answer


def _integrate(args: tuple[Any, ...], options: dict[str, Any], assumptions: dict[str, object]) -> Any:
    f = args[0] if args else None
    if isinstance(f, sympy.Expr):
        require_walkable(f, "call `fasthomotopy.integrate`")
    if isinstance(f, sympy.MatrixBase) and f.has(AppliedUndef) and len(args) > 1:
        return f.applyfunc(lambda entry: _integrate((entry, *args[1:]), options, assumptions))
    if isinstance(f, sympy.Expr) and any(map(_is_unknown_function, f.atoms(sympy.Function))):
        integral = sympy.Integral(*args, **assumptions)
        if isinstance(integral, sympy.Integral):
            first, *others = integral.limits
            result = _exact_integral(integral.function, first, options)
            if result is not None:
                return _integrate((result, *others), options, assumptions) if others else result
    return sympy.integrate(*args, **options)


def _exact_integral(f: Any, limit: Any, options: dict[str, Any]) -> Any:
    x, *ends = limit
    unknowns = sorted((g for g in f.atoms(sympy.Function) if _is_unknown_function(g) and x in g.args), key=str)
    if not unknowns or not x.is_Symbol:
        return None
    # SymPy keeps the terms without unknown functions, so their special cases come out as it gives them.
    ordinary, exact = f.as_independent(*unknowns, as_Add=True)
    antiderivative = _antiderivative(exact, x, unknowns, discrete=())
    # A sign stands for a jump, which is no part of any integral.
    if antiderivative is None or any(jump.has(x) for jump in antiderivative.atoms(sympy.sign)):
        return None
    if (value := definite_integral(antiderivative, x, ends) if ends else antiderivative) is None:
        return None
    value = with_special_values(
        value, antiderivative, sympy.Integral(exact, limit), lambda special: _integrate((special, limit), options, {})
    )
    return value + sympy.integrate(ordinary, limit, **options)


def _antiderivative(f: Any, x: Any, unknowns: list[Any], discrete: tuple[Any, ...]) -> Any:
    """None if the library finds none. Functions not known to be real are complex, where that can matter."""
    masks = constant_masks(f, [x])
    f = f.xreplace(masks)
    rational = not f.has(*NOT_ANALYTIC) and not f.atoms(sympy.Function) - f.atoms(AppliedUndef)
    rational = rational and all(power.exp.is_Integer for power in f.atoms(sympy.Pow))
    complex = [] if rational else [g for g in unknowns if not g.is_extended_real]
    try:
        return unmasked(inversion.integrate(f, x, dependent=unknowns, complex=complex, discrete=discrete), masks)
    except FastHomotopyError:
        return None


def summation(f: Symbolic | float, *symbols: Limit, **kwargs: object) -> Answer:
    """`sympy.summation`, which here also sums exact differences of unknown functions.

    Parameters
    ----------
    f : Expr
        The summand. Its unknowns are applied functions such as u(n + 1), or indexed ones such as u[n + 1].
    *symbols
        Each (index, first, last), innermost first.
    **kwargs
        Passed to SymPy with whatever is left to it.

    Returns
    -------
    Expr

    Examples
    --------
    >>> import sympy as sp
    >>> n, N = sp.symbols("n N", integer=True)
    >>> u = sp.Function("u")
    >>> summation((u(n + 1) - u(n)) * (u(n + 1) + u(n)), (n, 0, N))
    -u(0)**2 + u(N + 1)**2
    """
    answer: Answer = _summation(f, symbols, kwargs)
    return answer


def _summation(f: Any, limits: tuple[Any, ...], options: dict[str, object]) -> Any:
    if isinstance(f, sympy.Expr):
        require_walkable(f, "call `fasthomotopy.integrate`")
    if isinstance(f, sympy.MatrixBase) and f.has(AppliedUndef, sympy.Indexed):
        return f.applyfunc(lambda entry: _summation(entry, limits, options))
    if isinstance(f, sympy.Expr) and f.has(AppliedUndef, sympy.Indexed):
        whole = sympy.Sum(f, *limits, **options)
        if isinstance(whole, sympy.Sum):
            first, *others = whole.limits
            if (result := _exact_sum(whole.function, first, options)) is not None:
                return _summation(result, tuple(others), options) if others else result
    return sympy.summation(f, *limits, **options)


def _exact_sum(f: Any, limit: Any, options: dict[str, object]) -> Any:
    n, first, last = limit
    masks, sequences = site_masks(f, n)
    # The library ignores where the argument of a sign is 0, which a sum may well meet.
    if not masks or f.has(sympy.sign) or ((last - first).is_Integer and abs(last - first) < WRITTEN_OUT_TERMS):
        return None
    ordinary, exact = f.as_independent(*masks, as_Add=True)
    summand, restored = counted_from(first, n, exact.xreplace(masks))
    antidifference = _antiderivative(summand, n, [name(n) for name in sequences], discrete=(n,))
    if antidifference is None:
        return None
    antidifference = restored(antidifference)
    sites = [site for site in antidifference.atoms(AppliedUndef) if site.func in sequences]
    antidifference = antidifference.xreplace({g: sequences[g.func].xreplace({n: g.args[0]}) for g in sites})
    if (value := definite_sum(antidifference, n, first, last)) is None:
        return None
    value = with_special_values(
        value, antidifference, sympy.Sum(exact, limit), lambda special: _summation(special, (limit,), options)
    )
    return value + sympy.summation(ordinary, limit, **options)
