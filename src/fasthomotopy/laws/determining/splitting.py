"""Splits a linear equation over the variables on which none of its functions depends.

The monomials of the normal form are taken to be independent. Were they not, solutions would be lost,
but none invented; `are_independent` says when that is known not to happen.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from ..._kernels.poly import Poly
from ..._kernels.reshape import collect
from ...algebra.linear import tagged_sum
from ...algebra.normal_form import normal_form
from ...jet.atoms import Arbitrary, Bracket, Call, Power, Quadrature, as_number
from ...jet.powers import cleared, factored
from ...jet.space import Space
from .forms import Form, variables_in

_ANGLE_KINDS = dict.fromkeys(("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh"), "exp")
_INVERSE_KINDS = dict.fromkeys(("log", "asin", "acos", "atan", "asinh", "acosh", "atanh"), "log")


def numerator(f: Poly) -> Poly:
    """A polynomial in normal form that vanishes where f does."""
    f = cleared(f)[0]
    return cleared(normal_form(f))[0] if f.space.opaque_in(f) or len(f.space.compounds_in(f)) > 1 else f


def by_tag(tagged: Poly, tag: int) -> dict[int, Poly]:
    return {monomial[0][1] if monomial else 0: f for monomial, f in collect(tagged, [tag]).items()}


def coefficients_over(f: Poly, kept: Iterable[int]) -> list[Poly]:
    """The coefficients of a numerator's monomials in all that varies with other leaves than those kept."""
    space, kept = f.space, set(kept)
    loose = [a for a in f.exponent_ranges() if any(map(space.varies, space.leaves_of(a) - kept))]
    return list(collect(f, loose).values()) if loose else [f] * bool(f)


def split(form: Form, met: set[int]) -> list[Form]:
    """Equivalent equations with polynomial coefficients. The atoms that were taken as independent join `met`."""
    if not form:
        return []
    derivatives = list(form)
    space = form[derivatives[0]].space
    tag = space.tag()
    pending, out = [numerator(tagged_sum(list(form.values()), tag))], []
    met.update(space.compounds_in(pending[0]))
    while pending:
        f = pending.pop()
        piece = {derivatives[j]: coefficient for j, coefficient in by_tag(f, tag).items()}
        parts = coefficients_over(f, variables_in(piece))
        if len(parts) == 1 and parts[0] is f:
            out.append(piece)
        else:
            pending += parts
    return out


def are_independent(space: Space, atoms: Iterable[int]) -> bool:
    """Whether some atoms surely obey no relation beyond those that the normal form knows.

    By Risch's structure theorem that holds for exponentials of polynomials, and for logarithms and powers
    of coprime irreducible polynomials. Any other function must be alone of its kind in its variables.
    """
    bases: dict[str, set[Poly]] = defaultdict(set)
    others: dict[str, list[frozenset[int]]] = defaultdict(list)
    for number in filter(space.varies, space.all_atoms(*map(space.atom, atoms))):
        match space.describe(number):
            case Power(base, exponent):
                if any(map(space.varies, space.leaves(exponent))) and as_number(base) is None:
                    return False
                bases["power"].add(base)
            case Call("log", (argument,)):
                bases["log"].add(argument)
                others["log"].append(frozenset((number,)))
            case Call(name, (argument,)) if name in _ANGLE_KINDS:
                if space.opaque_in(argument):
                    others["exp"].append(space.leaves_of(number))
            case Call("Abs" | "sign"):
                return False
            case Call(name):
                others[_INVERSE_KINDS.get(name, "special")].append(space.leaves_of(number))
            case Quadrature():
                others["integral"].append(space.leaves_of(number))
            case Arbitrary() | Bracket():
                pass
    varying = [[set(filter(space.varies, leaves)) for leaves in group] for group in others.values()]
    apart = all(sum(map(len, group)) == len(set().union(*group)) for group in varying)
    return apart and all(_are_coprime(list(group)) for group in bases.values())


def _are_coprime(bases: Sequence[Poly]) -> bool:
    """Whether each base has a simple factor that no other base has."""
    factors = []
    for base in bases:
        above, below = cleared(base)
        factors.append({a: e for a, e in (*factored(above)[1], *below) if base.space.varies(a)})
    return all(
        not own or any(abs(e) == 1 and sum(atom in other for other in factors) == 1 for atom, e in own.items())
        for own in factors
    )
