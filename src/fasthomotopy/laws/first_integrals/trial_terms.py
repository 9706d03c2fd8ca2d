"""The terms of which first integrals are sought, and the linear problems for their coefficients."""

from collections.abc import Iterator, Sequence
from math import comb

from ..._kernels.terms.poly import Poly
from ...algebra.linear.field import monomials
from ...algebra.linear.system import tagged_sum, untagged
from ...jet.atoms import Call
from ...jet.construct import call
from ...jet.functions import PARTNERS
from ...jet.monomials import explicit_monomials
from ...jet.powers import bracket_bodies, product, tidy
from ...linear_pde.elementary import vanishing_combinations
from ...search.suggested import integral_terms
from .flow import Flow

# A potential stands beside squares of velocities, so it counts as that degree.
POTENTIAL_DEGREE = 2
_COMPANION_WAVES = PARTNERS | {"tan": "cos", "tanh": "cosh"}


class TrialTerms:
    """Products of the states, of their sines and cosines, and of the functions in the integrals of the rates."""

    def __init__(self, flow: Flow) -> None:
        self.flow, space = flow, flow.space
        waves: dict[Poly, None] = {}
        for number in sorted(space.all_atoms(*flow.rates.values()), key=space.key):
            atom = space.describe(number)
            if (
                isinstance(atom, Call)
                and atom.name in _COMPANION_WAVES
                and not space.leaves_of(number).isdisjoint(flow.states)
            ):
                names = _COMPANION_WAVES[atom.name], _COMPANION_WAVES[_COMPANION_WAVES[atom.name]]
                waves |= {call(name, *atom.arguments): None for name in names}
        self.waves = {atom for wave in waves for atom in wave.exponent_ranges()}
        self.factors = [*flow.states, *sorted(self.waves, key=space.key)]
        self.potentials = sorted(set(self._potentials()), key=hash)

    def _potentials(self) -> Iterator[Poly]:
        space = self.flow.space
        for monomial in dict.fromkeys(m for rate in self.flow.rates.values() for m in monomials(rate)):
            term = space.term(monomial)
            # Such denominators come from inverting a mass matrix, not from a potential.
            if any(
                self.waves & body.exponent_ranges().keys() for body in bracket_bodies(space, dict(monomial)).values()
            ):
                continue
            if any(e < 0 or a not in self.factors for a, e in monomial):
                for own in (m for s in space.leaves(term) & set(self.flow.states) for m in integral_terms(term, s)):
                    core = space.term(tuple((a, e) for a, e in own if e < 0 or a not in self.factors))
                    if not space.leaves(core).isdisjoint(self.flow.states):
                        yield core

    def count(self, degree: int) -> int:
        return sum(
            comb(len(self.potentials) + k - 1, k)
            * comb(len(self.factors) + degree - POTENTIAL_DEGREE * k, len(self.factors))
            if k
            else comb(len(self.factors) + degree, degree)
            for k in range(degree // POTENTIAL_DEGREE + 1)
        )

    def of_degree(self, degree: int) -> list[Poly]:
        """Up to that degree, linearly independent, the highest first and 1 last."""
        space = self.flow.space
        found: dict[Poly, int] = {}
        for choice in explicit_monomials(range(len(self.potentials)), degree // POTENTIAL_DEGREE):
            core = space.number(1)
            for index, exponent in choice:
                for _ in range(exponent):
                    core = product(core, self.potentials[index])
            used = POTENTIAL_DEGREE * sum(exponent for _, exponent in choice)
            for monomial in explicit_monomials(self.factors, degree - used):
                found.setdefault(tidy(core * space.term(monomial)), used + sum(e for _, e in monomial))
        return independent(sorted(found, key=found.__getitem__)[::-1])


def independent(terms: list[Poly]) -> list[Poly]:
    """Without those that are combinations of later ones."""
    if not any(map(terms[0].space.compounds_in, terms)):
        return list(dict.fromkeys(terms[::-1]))[::-1]
    idle = set(map(min, vanishing_combinations(terms)))
    return [term for j, term in enumerate(terms) if j not in idle]


def integrals_among(flow: Flow, terms: Sequence[Poly]) -> list[Poly]:
    """A basis of the combinations that are constant along the flow."""
    space = flow.space
    rates = untagged(flow.derivative(tagged_sum(terms, space.tag())), space.tag(), len(terms))
    return [space.sum(product(terms[j], c) for j, c in vector.items()) for vector in vanishing_combinations(rates)]
