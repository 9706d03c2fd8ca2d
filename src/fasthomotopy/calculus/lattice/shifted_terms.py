"""A short flux on a lattice, as the cheapest combination of shifted terms.

In one dimension the sum is unique. In several, telescoping axis by axis may carry a term the long way round.
"""

from collections.abc import Iterable
from itertools import product

from ..._kernels.terms.poly import Poly
from ...algebra.linear.field import monomials
from ...algebra.simplify.cheap_combination import Candidate, combine, support
from ...algebra.zero.normal_form import Normaliser
from ...jet.atoms import times
from ...jet.shifts import shift

# The sparse search takes about a second for this many candidates.
MOST_SHIFTED_TERMS = 12_000


def flux_of_shifted_terms(target: Poly, known: list[Poly], forms: Iterable[Poly] = ()) -> list[Poly] | None:
    """F with Div F = target, from the terms of a `known` flux and the neighbours of those of other `forms`."""
    space = target.space
    names = [space.signature.independent[axis] for axis in space.discrete_axes]
    seeds = space.sum(space.term(monomial) for form in (target, *forms) for monomial in monomials(form))
    if len(seeds) * len(names) * 2 ** len(names) > MOST_SHIFTED_TERMS:
        return None
    pool: dict[Candidate, int] = dict.fromkeys(support(known), 0)
    for steps in product((0, -1), repeat=len(names)):
        for monomial in monomials(shift(seeds, dict(zip(names, steps, strict=True)))):
            lowered = [
                (axis, times(monomial, ((atom, -1), (lower, 1))))
                for atom, exponent in monomial
                if exponent > 0
                for axis, lower in space.lowered(atom)
            ]
            pool.update(dict.fromkeys([*((axis, monomial) for axis in space.discrete_axes), *lowered], 0))
    if len(pool) > 2 * MOST_SHIFTED_TERMS:
        return None
    found = combine(target, pool, Normaliser(space)).parts
    return None if found is None else found[:-1]
