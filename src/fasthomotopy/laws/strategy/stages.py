"""The stages of the search that needs no hints, and their budgets.

The determining equations are solved outright at low order. A search by monomials then reaches higher orders, and gives
the plainest basis. Special factors are guessed only where the determining equations left something open. A stage that
runs out of work keeps what it has found.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING

from ..._kernels.terms.poly import Poly
from ...jet.powers import leading_sign
from ...search.ansatz import Ansatz
from ...search.ingredients import Ingredients
from ...search.members import varying_monomials
from ...search.screen import graded
from ...search.stages import Runner
from ...search.terms import degrees_in_words
from ...systems.ranking import jets_in, order_of
from ...work import SECOND, Budget
from ..catalogue import Catalogue
from ..law import Findings, Law
from ..special_values import SpecialValues
from . import factors
from .advection import admit_casimirs
from .general_solutions import GeneralSolutions, admit_few
from .tiers import search_terms

if TYPE_CHECKING:
    from concurrent.futures import Executor

# The work of all stages together. Each has a budget of its own too, so that a hard one leaves room for the next.
SEARCH_WORK = 12 * SECOND
WORK_PER_CURRENT = SECOND
# Candidates for each number of derivatives: of polynomial multipliers, of those at special parameters, and of a
# first try that always finishes.
POLYNOMIAL_ALLOWANCE, BRANCH_ALLOWANCE, LEAST_ALLOWANCE = 2000, 120, 3
# The work for the conditions of one grade, and the number of laws with conditions at which the search for them ends.
WORK_PER_BRANCHED_GRADE, MOST_CONDITIONAL_LAWS = SECOND // 5, 16
# The determining equations settle the non-polynomial laws that people list if they are solved to this order.
CONCLUSIVE_ORDER = 2


class Search:
    """Each stage yields the classes that it has searched, in words."""

    def __init__(self, equations: list[Poly], executor: "Executor | None") -> None:
        self.catalogue = Catalogue(equations, executor, WORK_PER_CURRENT)
        self.ingredients = Ingredients(self.catalogue.solved)
        self.general = GeneralSolutions(self.catalogue)
        self.special = SpecialValues(self.catalogue)

    def stages(self) -> list[tuple[str, Callable[[], Iterator[str]], float]]:
        """Names, and budgets in seconds of work."""
        return [
            ("determining equations", self.solve, 3.5),
            ("families", self.families, 2.5),
            ("polynomial multipliers", self.polynomials, 3),
            ("closed forms", self.closed_forms, 2),
            ("the equations' own functions", self.own_functions, 1.5),
            ("special values of the parameters", self.branches, 2.5),
            ("special factors", self.special_factors, 2),
        ]

    def _is_settled(self, order: int) -> bool:
        return self.general.order >= order and not self.general.families(constrained=True)

    def solve(self) -> Iterator[str]:
        self.general.solve()
        if self.general.order >= 0:
            yield f"any multipliers of order {self.general.order} in the parametric jets"

    def families(self) -> Iterator[str]:
        self.general.admit_free_families()
        if not self._is_settled(1):
            yield from factors.explicit_functions(self.catalogue, self.ingredients)
        if not self.general.admit_constrained_families():
            yield "a further family, with constraints, is left to `depends_on`"
        if len(self.catalogue.solved.axes) > 2 and admit_casimirs(self.catalogue):
            yield "functions of advected quantities"
        self.general.admit_parts_of_lost_families()

    def polynomials(self) -> Iterator[str]:
        if self.general.order < 0:
            # The equations are so large that the whole class may be given up, and the mass with it.
            search_terms(self.catalogue, self.ingredients.terms(), LEAST_ALLOWANCE, polynomial=True)
        terms = replace(self.ingredients.terms(), extra=self.ingredients.own_terms)
        yield "polynomial multipliers " + search_terms(self.catalogue, terms, POLYNOMIAL_ALLOWANCE, polynomial=True)

    def closed_forms(self) -> Iterator[str]:
        for order, vectors in enumerate(self.general.singles()):
            if not admit_few(self.catalogue, vectors):
                yield f"the laws of order {order} are too many to list"
                return

    def own_functions(self) -> Iterator[str]:
        if self.ingredients.functions and not self._is_settled(4):
            terms = replace(self.ingredients.terms(self.ingredients.functions), extra=self.ingredients.own_terms)
            words = search_terms(self.catalogue, terms, POLYNOMIAL_ALLOWANCE / 2)
            yield f"polynomials in the equations' own functions {words}"

    def special_factors(self) -> Iterator[str]:
        in_jets = any(jets_in(*family.functions) for family in self.general.families(constrained=False))
        if not in_jets and not self._is_settled(CONCLUSIVE_ORDER):
            models = [family.multipliers for general in self.general.found for family in general.families]
            yield from factors.borrowed_factors(self.catalogue, self.ingredients, models)
            for search in (factors.exponentials, factors.powers, factors.denominators):
                yield from search(self.catalogue, self.ingredients)

    def branches(self) -> Iterator[str]:
        equations, space = self.catalogue.equations, self.catalogue.space
        if not any(not space.varies(leaf) for leaf in space.leaves(*equations)):
            return
        terms = replace(self.ingredients.terms(), extra=self.ingredients.own_terms)
        degrees = terms.degrees(BRANCH_ALLOWANCE, len(equations))
        found, skipped = [], False
        with Budget(SECOND) as whole:
            for block in graded(self.catalogue.condition, list(terms.monomials(degrees))):
                with Budget(WORK_PER_BRANCHED_GRADE) as budget:
                    found += Ansatz.of_monomials(self.catalogue.condition, block).special(zeros=False)
                skipped |= budget.ran_out
        for multipliers, conditions in sorted(found, key=lambda pair: len(pair[1])):
            if len(self.special) < MOST_CONDITIONAL_LAWS:
                self.special.admit(multipliers, conditions)
        partly = skipped or whole.ran_out or len(self.special) >= MOST_CONDITIONAL_LAWS
        yield f"special values of the parameters for {'some ' * partly}polynomials {degrees_in_words(degrees)}"
        if self.general.pivots() and len(self.special) < MOST_CONDITIONAL_LAWS:
            self.special.follow(self.general.pivots(), self.general.search_branch, 1)
            yield "the special values that the determining equations show"


def _simplicity(law: Law) -> tuple[int, ...]:
    terms = [monomial for f in law.multipliers for monomial in varying_monomials(f)]
    space = law.density.space
    special = any(exponent < 0 or space.is_compound(atom) for monomial in terms for atom, exponent in monomial)
    degree = max(sum(abs(exponent) for _, exponent in monomial) for monomial in terms)
    return len(law.conditions), bool(law.constraints), order_of(*law.multipliers), special, len(terms), degree


def _upright(law: Law) -> Law:
    """With the first term of its density positive, as an energy's is."""
    if leading_sign(law.density or next(filter(None, law.multipliers))) > 0:
        return law
    return replace(law, density=-law.density, flux=[-f for f in law.flux], multipliers=[-f for f in law.multipliers])


def staged_laws(equations: list[Poly], executor: "Executor | None") -> Findings:
    search, runner = Search(equations, executor), Runner(SEARCH_WORK)
    for name, stage, seconds in search.stages():
        with runner.stage(name, seconds * SECOND) as report:
            for words in stage():
                report.searched(words)
    with runner.stage("currents") as report:
        for gap in (*search.catalogue.gaps, *search.special.gaps()):
            report.left_out(gap)
    laws = sorted(map(_upright, chain(search.catalogue.laws, search.special.laws())), key=_simplicity)
    return Findings(laws, runner.stages, False)
