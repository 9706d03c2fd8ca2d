"""The monomials that a characteristic of bounded order is sought among."""

from collections.abc import Sequence
from itertools import product
from math import comb

from .._kernels.terms.poly import Poly
from ..algebra.linear.system import tagged_monomials
from ..jet.atoms import Monomial, times
from ..jet.differentiate import total_derivative
from ..jet.monomials import explicit_monomials
from ..jet.shifts import shift
from ..search.members import varying_monomials
from ..search.stages import Report
from ..systems.ranking import evolution_ranking, jet_parts, jets_in, order_of
from ..systems.solved_form import SolvedForm
from .weighted_terms import UNIT, WeightedTerms, factor_degree, in_words

# Galilei's group and scalings are linear in the independent variables, and projective transformations quadratic.
EXPLICIT_DEGREE = 2
# An ODE has no end of symmetries of order 1. Cubic ones belong to quartic first integrals, the highest in common use.
ODE_DEGREE = 3
# Products of jets may pass the allowance by this factor, where the order asks for them.
OVERDRAFT = 4


def solved_in_time(equations: Sequence[Poly]) -> SolvedForm:
    """For the highest time derivatives where that can be done, so that the order is that in space."""
    solved = SolvedForm(equations, evolution_ranking(equations))
    return SolvedForm(equations) if solved.powers or solved.unsolved else solved


def by_name(vector: Sequence[Poly], solved: SolvedForm) -> list[Poly]:
    """With an entry for each dependent variable, also those that the equations lack."""
    space, entries = solved.space, dict(zip(solved.families, vector, strict=True))
    return [entries.get(family, space.number(0)) for family in range(len(space.signature.dependent))]


class CharacteristicTerms:
    def __init__(self, solved: SolvedForm, order: int) -> None:
        self.solved, self.space, self.order = solved, solved.space, order
        self.terms = WeightedTerms(solved.rules, self.space.signature.independent[-1])
        self.jets = solved.parametric_jets(order)
        self.is_ode = len(solved.axes) == 1 and not self.space.discrete_axes

    def _is_allowed(self, monomial: Monomial) -> bool:
        return set(jets_in(self.space.term(monomial))) <= set(self.jets)

    def _generators(self) -> list[Monomial]:
        space, found = self.space, self.terms.generators
        if space.discrete_axes:
            names = [space.signature.independent[axis] for axis in space.discrete_axes]
            steps = product(range(-2 * self.order - 1, 2 * self.order + 2), repeat=len(names))
            shifted = (shift(space.term(m), dict(zip(names, own, strict=True))) for own in steps for m in found)
            found = [tuple(sorted(monomial)) for f in shifted for monomial in varying_monomials(f)]
        return list(filter(self._is_allowed, filter(None, dict.fromkeys(found))))

    def _heaviest(self) -> int:
        """The weight of a characteristic whose leading term is the heaviest jet."""
        weights = [max(weight, 0) for weight in self.terms.weights.values()]
        heaviest = max(map(self.terms.weight, self.jets), default=0)
        if self.space.discrete_axes:
            # Each flow of a hierarchy weighs as D_t does more than the last, and reaches a site further.
            return max(heaviest + self.order * self.terms.time_weight, 0)
        return ODE_DEGREE * heaviest if self.is_ode else max(heaviest, 0) + max(weights) - min(weights)

    def monomials(self, allowance: float, report: Report, purpose: str = "") -> list[Monomial]:
        """About `allowance` for each degree in the independent variables; the weight falls where they are too many."""
        axes, generators, found = self.solved.axes, self._generators(), dict[Monomial, None]()
        wanted = self._heaviest()
        # A lattice with two fields may take two flows for each site.
        heaviest = wanted + self.order * UNIT * bool(self.space.discrete_axes and len(self.solved.families) > 1)
        for explicit in range(EXPLICIT_DEGREE + 1):
            room = allowance / comb(len(axes) + explicit, explicit) / len(self.solved.families)
            while (
                products := self.terms.products(
                    self.jets, heaviest, room * (1 if explicit or heaviest > wanted else OVERDRAFT)
                )
            ) is None:
                heaviest -= UNIT // 2
            degree = ODE_DEGREE if self.is_ode else factor_degree(heaviest)
            factors, degree = self.terms.factors(generators, degree, room / max(len(products), 1))
            prefactors = {times(a, b): None for a in explicit_monomials(axes, explicit) for b in factors}
            found |= dict.fromkeys(times(a, b) for a in products for b in prefactors)
            if not explicit:
                words = f"{purpose}polynomials of order {self.order} to weight {in_words(heaviest)}"
                report.searched(words + f", with factors of degree {degree}" * bool(generators))
                if heaviest < wanted and not self.is_ode:
                    report.left_out(f"those of weight up to {in_words(wanted)} are too many")
        time = self.space.dimensions - 1
        if self.space.discrete_axes and (time in self.space.discrete_axes or time not in axes):
            report.left_out("the lattice has no continuous time, so symmetries that reach back may be missed")
        elif self.space.discrete_axes:
            is_polynomial = not any(map(self.space.opaque_in, self.solved.rules.values()))
            # Fewer sites leave room for more weight, so without these a higher order could list less.
            if self.order > 1:
                found |= dict.fromkeys(CharacteristicTerms(self.solved, self.order - 1).monomials(allowance, Report()))
            terms, steps = self._along_the_flow(allowance * (OVERDRAFT if is_polynomial else 1))
            found |= dict.fromkeys(terms)
            report.searched(f"{purpose}the terms of the first {steps} time derivatives")
        return list(found)

    def _along_the_flow(self, allowance: float) -> tuple[list[Monomial], int]:
        """On a lattice the higher flows are made of the terms of u_tt, u_ttt and so on. Those, and how far they go."""
        space = self.space
        newest: list[Monomial] = [((jet, 1),) for jet in self.jets if not any(jet_parts(space, jet)[1][:-1])]
        found = dict.fromkeys(newest)
        # A flow may take two steps in time to reach one site further.
        steps = 0
        while steps < 2 * self.order and newest and len(found) <= allowance:
            steps += 1
            rates = self.solved.reduced(total_derivative(tagged_monomials(space, newest), space.dimensions - 1))
            terms = (tuple(sorted(monomial)) for monomial in varying_monomials(rates))
            newest = [m for m in terms if m not in found and order_of(space.term(m)) <= self.order]
            found |= dict.fromkeys(newest)
        return list(found), steps
