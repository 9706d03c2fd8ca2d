"""Splits a linear equation over the variables on which none of its functions depends.

The monomials of the normal form are taken to be independent. Were they not, solutions would be lost,
but none invented; algebra/zero/independence.py says when that is known not to happen.
"""

from collections.abc import Iterable

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..algebra.linear.system import tagged_sum
from ..algebra.zero.normal_form import normal_form
from ..jet.atoms import Monomial
from ..jet.powers import cleared
from .forms import Form, variables_in


def numerator(f: Poly) -> Poly:
    """A polynomial in normal form that vanishes where f does."""
    f = cleared(f)[0]
    return cleared(normal_form(f))[0] if f.space.opaque_in(f) or len(f.space.compounds_in(f)) > 1 else f


def by_tag(tagged: Poly, tag: int) -> dict[int, Poly]:
    return {monomial[0][1] if monomial else 0: f for monomial, f in collect(tagged, [tag]).items()}


def coefficients_over(f: Poly, kept: Iterable[int]) -> list[Poly]:
    """The coefficients of a numerator's monomials in all that varies with other leaves than those kept."""
    loose = _loose_atoms(f, set(kept))
    return list(collect(f, loose).values()) if loose else [f] * bool(f)


def _loose_atoms(f: Poly, kept: set[int]) -> list[int]:
    space = f.space
    return [atom for atom in f.exponent_ranges() if any(map(space.varies, space.leaves_of(atom) - kept))]


def split(form: Form, met: set[int], separated: dict[frozenset[Monomial], None] | None = None) -> list[Form]:
    """Equivalent equations with polynomial coefficients.

    The atoms that were taken as independent join `met`, and each set of monomials that was joins `separated`.
    """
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
        if loose := _loose_atoms(f, variables_in(piece)):
            parts = collect(f, loose)
            pending += parts.values()
            if separated is not None:
                separated[frozenset(parts)] = None
        elif f:
            out.append(piece)
    return out
