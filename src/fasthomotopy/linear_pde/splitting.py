"""Splits a linear equation over the variables on which none of its functions depends.

The monomials of the normal form are taken to be independent. Were they not, solutions would be lost,
but none invented; `are_independent` says when that is known not to happen.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..algebra.linear.system import tagged_sum
from ..algebra.zero.normal_form import normal_form
from ..jet.atoms import Call, Monomial, Power, Quadrature, as_number
from ..jet.powers import cleared, factored
from ..jet.space import Space
from .forms import Form, variables_in

_EXPONENTIAL = ("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh")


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
    # By kind, the expressions that must share no variable.
    apart: dict[object, set[Poly]] = defaultdict(set)
    for number in filter(space.varies, space.all_atoms(*map(space.atom, atoms))):
        match space.describe(number):
            case Power(base, exponent) if as_number(base) is None:
                if any(map(space.varies, space.leaves(exponent))):
                    return False
                bases["power"].add(base)
                apart[base] |= {base * space.term(m) for m, _ in exponent.items() if _has_functions(space, m)}
            case Call("log", (argument,)):
                bases["log"].add(argument)
            case Call(name, (argument,)) if name in _EXPONENTIAL:
                apart["exp"] |= {space.term(m) for m, _ in argument.items() if _has_functions(space, m)}
            case Call("Abs" | "sign"):
                return False
            case Call() | Power():
                apart["other"].add(space.atom(number))
            case Quadrature():
                apart["integral"].add(space.atom(number))
    groups = [[set(filter(space.varies, space.leaves(f))) for f in group] for group in apart.values()]
    are_apart = all(sum(map(len, group)) == len(set().union(*group)) for group in groups)
    return are_apart and all(_are_coprime(list(group)) for group in bases.values())


def _has_functions(space: Space, monomial: Monomial) -> bool:
    """Fractions count, even of parameters: 1/(g - 1) and g/(g - 1) differ by a number."""
    return any(space.is_bracket(a) or (space.is_compound(a) and space.varies(a)) for a, _ in monomial)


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
