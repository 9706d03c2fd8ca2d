"""The conserved densities among given terms, for a system in any form."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from ..._kernels.terms.poly import Poly
from ...algebra.linear.system import untagged
from ...algebra.parametric.conditions import inner_parameters
from ...errors import InputError, UnsupportedError
from ...io.writers.to_text import excerpt
from ...jet.differentiate import total_derivative
from ...jet.powers import cleared, product
from ...linear_pde.assumptions import parameter_factors, parameters_in
from ...linear_pde.elementary import vanishing_combinations
from ...linear_pde.families import plainly_scaled
from ...search.cases import Case, Cases
from ...search.null_spaces import has_parameters, solutions
from ...search.special_values import degenerates
from ...search.stages import SEARCH_WORK, left_out
from ...systems.ranking import order_of
from ...systems.solved_form import SolvedForm
from ...work import Budget
from ..lattices.given_rates import multiples
from ..law import Law, without_poles
from .flux_equations import FluxEquations, flux_orders
from .fluxes import WORK_PER_FLUX_ORDER, law_of_density, space_obstruction

# Special values cost far more for each unknown than general ones.
MOST_BRANCHED_MULTIPLES = 60


class DensitySearch:
    """`complete` stays true while every question was decided."""

    def __init__(self, equations: Sequence[Poly], terms: Sequence[Poly]) -> None:
        self.equations, self.space = equations, equations[0].space
        self.terms = sorted(terms, key=order_of)
        self.found: list[tuple[Case, Law]] = []
        self.pivots: list[Poly] = []
        self.complete = True

    def _divergences(self, expressions: list[Poly], solved: SolvedForm, axes: Sequence[int]) -> list[dict[int, Poly]]:
        """The combinations that are divergences on solutions. The last index of each occurs in no other."""
        space, last = self.space, len(expressions) - 1
        given, expressions = expressions[::-1], list(map(solved.reduced, solved.ahead(expressions[::-1])))
        vectors = vanishing_combinations(untagged(space_obstruction(expressions, solved), space.tag(), last + 1))
        if space.dimensions == 1 or space.discrete_axes:
            self.complete &= not (space.discrete_axes or solved.powers or solved.unsolved)
            return _mirrored(_spanning(vectors, self._with_multiples(given, solved)), last)
        for order in flux_orders(expressions, solved):
            with Budget(WORK_PER_FLUX_ORDER) as budget:
                equations = FluxEquations(expressions, solved, order, axes)
                vectors = _spanning(vectors, equations.combinations())
                self.pivots += equations.pivots()
                self.complete &= equations.is_decisive
            if budget.ran_out:
                self.complete = False
                break
        return _mirrored(vectors, last)

    def _with_multiples(self, expressions: list[Poly], solved: SolvedForm) -> list[dict[int, Poly]]:
        """On a lattice, the combinations that some multiples of the equations make divergences."""
        vectors: list[dict[int, Poly]] = []
        with Budget(WORK_PER_FLUX_ORDER) as budget:
            for more in multiples(expressions, solved.equations) if self.space.discrete_axes else ():
                columns = [*expressions, *(f for _, f in more)]
                obstruction = space_obstruction(columns)
                for own in solutions(obstruction, len(columns), branches=False):
                    if vector := {j: f for j, f in own.coefficients.items() if j < len(expressions)}:
                        vectors = _spanning(vectors, [vector])
                if has_parameters(solved.equations) and len(more) <= MOST_BRANCHED_MULTIPLES:
                    found = solutions(obstruction, len(columns), branches=True)
                    self.pivots += [
                        f for own in found if min(own.coefficients) < len(expressions) for f in own.conditions
                    ]
        if budget.ran_out:
            left_out("given up: the larger classes of multipliers")
        return vectors

    def search(self, case: Case) -> None:
        """Adds the laws at these values that those known there do not span."""
        space, time = self.space, self.space.dimensions - 1
        solved = SolvedForm(case.equations)
        holding = [law.density for wider, law in self.found if case.implies(wider)]
        terms = [case.at(f * without_poles([f], case.values)) for f in (*holding, *self.terms)]
        # In the space variables too, the velocity of an incompressible flow would be a divergence.
        trivial = set(map(max, self._divergences(terms, solved, [time])))
        terms = [term for j, term in enumerate(terms) if j >= len(holding) and j not in trivial]
        terms = [term for term in terms if any(map(space.is_jet, space.leaves(term)))]
        rates = [total_derivative(term, time) for term in terms]
        for vector in self._divergences(rates, solved, range(space.dimensions)) if terms else ():
            (density,) = plainly_scaled([space.sum(product(terms[j], c) for j, c in vector.items())])
            try:
                self.found.append((case, replace(law_of_density(density, solved), conditions=case.conditions)))
            except UnsupportedError as fault:
                left_out(f"left out the conserved density {excerpt(density)}: {fault}")

    def search_special_values(self, cases: Cases) -> None:
        def add_below(case: Case) -> None:
            zeros = map(self.space.atom, sorted(parameters_in(*case.equations), key=self.space.key))
            cases.add_below(
                case, [*(factor for f in self.pivots for factor in parameter_factors(cleared(f)[0])), *zeros]
            )
            self.pivots = []

        with Budget(SEARCH_WORK) as budget:
            add_below(cases.general)
            for case in chain.from_iterable(cases.levels()):
                with suppress(InputError):  # a denominator vanishes at these values
                    self.search(case)
                add_below(case)
        if budget.ran_out:
            left_out("given up: some special values of the parameters")


def _mirrored(vectors: list[dict[int, Poly]], last: int) -> list[dict[int, Poly]]:
    return [{last - j: c for j, c in vector.items()} for vector in sorted(vectors, key=min, reverse=True)]


def _spanning(known: list[dict[int, Poly]], more: list[dict[int, Poly]]) -> list[dict[int, Poly]]:
    """Vectors with distinct first indices, from two such lists."""
    return list({min(vector): vector for vector in more + known}.values())


def laws_from_densities(equations: Sequence[Poly], terms: Sequence[Poly], branches: bool) -> tuple[list[Law], bool]:
    """And whether they are proved to be all."""
    space, search = equations[0].space, DensitySearch(equations, terms)
    cases = Cases(equations, lambda case: all(case.values.values()) or not degenerates(equations, case.values))
    search.search(cases.general)
    if branches:
        search.search_special_values(cases)
    complete = search.complete and not (branches and inner_parameters(space, space.all_atoms(*equations, *terms)))
    return [law for _, law in search.found], complete
