"""The stages of the search that needs no hints, for partial differential equations.

The determining equations are solved outright at low order. A search by monomials then reaches higher orders, and gives
the plainest basis. Special factors are guessed only where the determining equations left something open. Last, the
whole is run again at each special value of the parameters.
"""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

from ..._kernels.terms.poly import Poly
from ...algebra.parametric.conditions import is_parameter
from ...errors import UnsupportedError
from ...jet.powers import leading_sign
from ...search.ansatz import Ansatz
from ...search.cases import Case
from ...search.conditions import MultiplierCondition
from ...search.independence import Kind
from ...search.ingredients import Ingredients
from ...search.members import Vector, varying_monomials
from ...search.null_spaces import has_parameters
from ...search.screen import graded, lifted
from ...search.stages import SEARCH_WORK, STAGE_WORK, Report, Runner, left_out
from ...search.tasks import Task, workers
from ...search.terms import degrees_in_words
from ...systems.canonical_form import CanonicalForm
from ...systems.ranking import is_linear, jet_parts, jets_in, order_of
from ...systems.solved_form import SolvedForm
from ...work import Budget, current_effort
from ..catalogue import Catalogue
from ..law import Findings, Law
from ..special_values import Leads, SpecialValues
from . import factors
from .advection import admit_casimirs
from .general_solutions import GeneralSolutions
from .tiers import CLASS_SIZE, LONGEST_LIST, Screened, admit_if_few, admit_screened, screened, search_terms

# The determining equations settle the non-polynomial laws that people list if they are solved to this order.
CONCLUSIVE_ORDER = 2
# Special values are found in exact arithmetic, in which a candidate costs this many times more than modulo a prime.
EXACT_COST = 16


def _polynomials(equations: list[Poly], condition: MultiplierCondition | None = None) -> Screened:
    with Budget(STAGE_WORK):
        ingredients = Ingredients(SolvedForm(equations))
        terms = replace(ingredients.terms(), extra=ingredients.own_terms)
        return screened(condition or MultiplierCondition(equations), terms, CLASS_SIZE)
    raise UnsupportedError("the class is too large")


def _conditional_polynomials(equations: list[Poly]) -> tuple[list[tuple[list[Poly], list[Poly]]], str]:
    """Multipliers with their conditions, and their class in words. Zeros are cases of their own."""
    ingredients, condition = Ingredients(SolvedForm(equations)), MultiplierCondition(equations)
    terms = replace(ingredients.terms(), extra=ingredients.own_terms)
    degrees = terms.degrees(CLASS_SIZE * current_effort() / EXACT_COST, len(equations))
    found, runner = [], Runner(STAGE_WORK / 3)
    for block in graded(condition, list(terms.monomials(degrees))):
        # A grade whose conditions are too intricate is tried again with its simplest candidates.
        for length in (len(block), len(block) // 4, len(block) // 16):
            with runner.stage("special values", STAGE_WORK / EXACT_COST) as report:
                found += Ansatz.of_monomials(condition, block[:length]).special(zeros=False)
            if report.finished:
                break
        if runner.total.ran_out:
            break
    if not runner.finished:
        left_out("given up: the special values of some polynomials")
    return found, degrees_in_words(degrees)


class Search:
    def __init__(self, catalogue: Catalogue, form: CanonicalForm | None = None) -> None:
        self.catalogue, self.form = catalogue, form
        self.ingredients = Ingredients(catalogue.solved)
        self.general = GeneralSolutions(catalogue)
        # These two need nothing from the stages before theirs, so a helper may start on them at once.
        equations = catalogue.equations
        self._polynomials = Task(catalogue.space, _polynomials, equations)
        self._conditional = (
            Task(catalogue.space, _conditional_polynomials, equations) if has_parameters(equations) else None
        )

    def stages(self) -> dict[str, Callable[[Report], None]]:
        return {
            "determining equations": self.solve,
            "families": self.families,
            "polynomial multipliers": self.polynomials,
            "the equations as written": self.as_written,
            "closed forms": self.closed_forms,
            "the equations' own functions": self.own_functions,
            "special factors": self.special_factors,
        }

    def run(self, runner: Runner) -> None:
        for name, stage in self.stages().items():
            runner.run(name, stage, STAGE_WORK)

    def _is_settled(self, order: int) -> bool:
        return self.general.order >= order and not self.general.families(constrained=True)

    def solve(self, report: Report) -> None:
        self.general.solve()
        if self.general.order >= 0:
            report.searched(f"any multipliers of order {self.general.order} in the parametric jets")
        else:
            report.left_out(f"the determining equations were not solved in full, since {self.general.found[0].gap}")

    def families(self, report: Report) -> None:
        self.general.admit_free_families()
        if not self._is_settled(1):
            factors.explicit_functions(self.catalogue, self.ingredients, report)
        if not self.general.admit_constrained_families():
            report.left_out("a further family, with constraints, is left to `depends_on`")
        if len(self.catalogue.solved.axes) > 2 and admit_casimirs(self.catalogue):
            report.searched("functions of advected quantities")
        self.general.admit_parts_of_lost_families()

    def polynomials(self, report: Report) -> None:
        if self.general.order < 0:
            # The equations are so large that the whole class may be given up, and the mass with it.
            least = screened(self.catalogue.condition, self.ingredients.terms(), 0)
            admit_screened(self.catalogue, least, polynomial=True)
        # Its answer is modulo the prime of the equations alone.
        is_current = self.catalogue.condition.field.prime == MultiplierCondition(self.catalogue.equations).field.prime
        found = (
            self._polynomials.result()
            if is_current
            else _polynomials(self.catalogue.equations, self.catalogue.condition)
        )
        report.searched(f"polynomial multipliers {found.words}")
        admit_screened(self.catalogue, found, polynomial=True)

    def as_written(self, report: Report) -> None:
        """A Lagrangian's own equations, for one, have simpler multipliers than their solved form.

        Beside a non-linear constraint they are simple only in the principal jets.
        """
        catalogue, solved = self.catalogue, self.catalogue.solved
        if self.form and (self.form.divides() or solved.powers):
            condition, terms = MultiplierCondition(self.form.given), self.ingredients.terms()
            if solved.powers:
                fields, jets = solved.jets(0), solved.jets(1)
                terms = replace(terms, factors=[((a, 1),) for a in (*fields, *solved.axes)], jets=jets[len(fields) :])
            found = screened(condition, terms, CLASS_SIZE / EXACT_COST)
            report.searched(f"polynomial multipliers of the equations as they were written, {found.words}")
            exact = (lifted(condition, sighting) for _, sighting in found.sightings)
            admit_if_few(catalogue, [self.form.own_multipliers(vector) for vector in exact if vector], Kind.CONSTRAINED)

    def closed_forms(self, _: Report) -> None:
        self.general.admit_singles()

    def own_functions(self, report: Report) -> None:
        if self.ingredients.functions and not self._is_settled(4):
            terms = replace(self.ingredients.terms(self.ingredients.functions), extra=self.ingredients.own_terms)
            search_terms(self.catalogue, terms, CLASS_SIZE / 2, "polynomials in the equations' own functions", report)

    def special_factors(self, report: Report) -> None:
        in_jets = any(jets_in(*family.functions) for family in self.general.families(constrained=False))
        if not in_jets and not self._is_settled(CONCLUSIVE_ORDER):
            models = [family.vector for general in self.general.found for family in general.families]
            factors.borrowed_factors(self.catalogue, self.ingredients, models, report)
            for search in (factors.exponentials, factors.powers, factors.denominators):
                search(self.catalogue, self.ingredients, report)

    def leads(self, report: Report) -> Leads:
        if not self._conditional:
            return Leads()
        space, (multipliers, words) = self.catalogue.space, self._conditional.result()
        report.searched(f"the same at the special values that the determining equations or polynomials {words} show")
        report.searched("the same where parameters vanish, unless the equations degenerate")
        leaves = sorted(space.leaves(*self.catalogue.equations), key=space.key)
        zeros = [space.atom(leaf) for leaf in leaves if is_parameter(space, leaf)]
        return Leads([*self.general.pivots(), *zeros], multipliers)


def _whole_search(catalogue: Catalogue, _: Sequence[Vector], is_special: bool) -> Leads:
    search, runner = Search(catalogue), Runner(STAGE_WORK)
    if not is_special:
        with runner.stage("determining equations"):
            search.general.solve(quickly=True)
            if not search.general.shows_new():
                return Leads()
    search.run(runner)
    if not runner.finished:
        left_out(f"unfinished: {', '.join(stage.name for stage in runner.stages if not stage.finished)}")
    return search.leads(Report())


def _stays_coupled(equations: Sequence[Poly], case: Case) -> bool:
    """Where a zero takes a variable out of an equation, the laws are those of a smaller system."""

    def variables(f: Poly) -> set[int]:
        return {jet_parts(f.space, jet)[0] for jet in jets_in(f)}

    return all(case.values.values()) or list(map(variables, equations)) == list(map(variables, case.equations))


def _simplicity(is_of_linear_system: bool, law: Law) -> tuple[int, ...]:
    """A linear system has a law for each solution of its adjoint. Those in explicit variables follow the energy."""
    terms = [monomial for f in law.multipliers for monomial in varying_monomials(f)]
    space = law.density.space
    is_member = is_of_linear_system and any(terms) and not jets_in(*law.multipliers)
    special = any(exponent < 0 or space.is_compound(atom) for monomial in terms for atom, exponent in monomial)
    degree = max(sum(abs(exponent) for _, exponent in monomial) for monomial in terms)
    order = order_of(*law.multipliers)
    place = (1, 2) if is_member else (order, special)
    return len(law.conditions), bool(law.constraints), *place, len(terms), degree


def _upright(law: Law) -> Law:
    """With the first term of its density positive, as an energy's is."""
    if leading_sign(law.density or next(filter(None, law.multipliers))) > 0:
        return law
    return replace(law, density=-law.density, flux=[-f for f in law.flux], multipliers=[-f for f in law.multipliers])


def staged_laws(given: list[Poly], executor: Executor | None) -> Findings:
    runner, form = Runner(SEARCH_WORK), CanonicalForm(given)
    with workers(executor), Budget(math.inf):
        search = Search(catalogue := Catalogue(form.equations, STAGE_WORK / 3), form)
        search.run(runner)
        special = SpecialValues(catalogue, partial(_stays_coupled, form.equations))
        with runner.stage("special values of the parameters") as report:
            room = LONGEST_LIST * current_effort()
            special.follow(search.leads(report), _whole_search, (), SEARCH_WORK / 3, room)
    laws = sorted(catalogue.laws + special.laws, key=partial(_simplicity, is_linear(form.equations)))
    laws = [_upright(replace(law, multipliers=form.given_multipliers(law.multipliers))) for law in laws]
    return Findings(laws, runner.stages, False)
