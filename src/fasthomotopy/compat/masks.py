"""Stand-ins for the parts of a SymPy expression that the library would treat in another way than SymPy."""

from collections.abc import Sequence
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from .graphs import atoms, has, parts_of, replaced

NOT_ANALYTIC = (sympy.Abs, sympy.sign, sympy.conjugate, sympy.re, sympy.im, sympy.arg)


def float_masks(e: Any) -> dict[Any, Any]:
    """One float would make every coefficient of the answer a float."""
    return {number: sympy.Dummy("c", real=True) for number in sorted(atoms(e, sympy.Float))}


def _unwinds_an_exponential(part: Any) -> bool:
    """Whether it is a logarithm or root of exp(z), which the library simplifies as if z were real."""
    branched = isinstance(part, sympy.log) or (part.is_Pow and not part.exp.is_integer)
    return bool(branched) and any(not e.args[0].is_extended_real for e in atoms(part.args[0], sympy.exp))


def needs_real_values(e: Any) -> bool:
    return has(e, sympy.exp) and any(map(_unwinds_an_exponential, atoms(e, sympy.log, sympy.Pow)))


def constant_masks(e: Any, variables: Sequence[Any]) -> dict[Any, Any]:
    """The library takes parameters to be real, so that abs(a)**2 would become a**2."""
    varying, parts = set(), []
    for part in parts_of(e):
        if (part.is_Atom and part in variables) or any(id(inner) in varying for inner in part.args):
            varying.add(id(part))
        elif isinstance(part, (*NOT_ANALYTIC, sympy.log, sympy.Pow)) and not part.has(*variables):
            parts.append(part)
    parts = [part for part in parts if isinstance(part, NOT_ANALYTIC) or _unwinds_an_exponential(part)]
    return {part: sympy.Dummy("c") for part in sorted(set(parts), key=sympy.default_sort_key)}


def site_masks(e: Any, n: Any) -> tuple[dict[Any, Any], dict[Any, Any]]:
    """Makes each of u(n + 1, m), u(n + 1, 0), z[n] and their derivatives a function of its site alone.

    Returns the masks, and what each new function stands for at n.
    """
    masks: dict[Any, Any] = {}
    functions: dict[Any, Any] = {}
    for site in sorted(e.atoms(AppliedUndef, sympy.Indexed, sympy.Derivative), key=sympy.default_sort_key):
        inner = site.expr if site.is_Derivative and n not in site.variables else site
        indices = inner.indices if inner.is_Indexed else inner.args if isinstance(inner, AppliedUndef) else ()
        moving = [index for index in indices if index.has(n)]
        if len(moving) == 1 and (shift := moving[0] - n).is_Integer:
            at_n = site.xreplace({n: n - shift})
            if at_n not in functions:
                facts = {"real": True} if site.is_real else {}
                functions[at_n] = sympy.Function(f"sequence{sympy.Dummy().dummy_index}", **facts)
            masks[site] = functions[at_n](n + shift)
    return masks, {function: at_n for at_n, function in functions.items()}


def unmasked(e: Any, masks: dict[Any, Any]) -> Any:
    return replaced(e, {stand_in: part for part, stand_in in masks.items()})
