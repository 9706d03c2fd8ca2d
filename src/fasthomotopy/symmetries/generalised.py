"""Generalised symmetries of bounded order (Olver, Applications of Lie Groups to Differential Equations, chapter 5).

The determining equations give them all, and the proof of that, where they can be solved. An ansatz gives the plainest
basis, and is all that there is for lattices and ODEs.
"""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

from .._kernels.terms.poly import Poly
from .._limits import check
from ..algebra.simplify.shorten import simplified
from ..linear_pde.assumptions import parameters_in
from ..linear_pde.general_solution import General
from ..search.conditions import SymmetryCondition
from ..search.independence import Independence, Kind
from ..search.screen import general_solutions, special_ansatzes
from ..search.stages import STAGE_WORK, Report, Runner
from ..systems.ranking import evolution_ranking, order_of
from ..systems.solved_form import SolvedForm
from ..work import current_effort
from .basis import scaled
from .branches import classified, degenerate_values
from .characteristic_terms import CharacteristicTerms
from .characteristics import characteristics_depending_on
from .generator import Found, Generator, generator_of, verified
from .point import point_symmetries
from .real_basis import real_vectors

DETERMINING_WORK, ANSATZ_WORK, POINT_WORK = STAGE_WORK, 2 * STAGE_WORK, STAGE_WORK // 2
# Candidates for each degree in the independent variables: in general, and for the conditions on parameters.
ALLOWANCE, BRANCH_ALLOWANCE = 3000, 400
# For the cases that the determining equations ask for, which prove a classification complete.
PIVOT_WORK = STAGE_WORK


def solved_in_time(equations: Sequence[Poly]) -> SolvedForm:
    """For the highest time derivatives where that can be done, so that the order is that in space."""
    solved = SolvedForm(equations, evolution_ranking(equations))
    return SolvedForm(equations) if solved.powers or solved.unsolved else solved


class _Search:
    """For parameters in general position."""

    def __init__(self, equations: Sequence[Poly], order: int, classify: bool) -> None:
        self.solved, self.order = solved_in_time(equations), order
        self.classify = classify and bool(parameters_in(*equations))
        self.space, self.condition = self.solved.space, SymmetryCondition(self.solved)
        self.independence = Independence(self.solved, self.condition.field)
        self.general: General | None = None
        self.singles: list[Generator] = []
        self.families: list[Generator] = []

    def found(self) -> Found:
        runner, complete = Runner(), False
        if len(self.solved.axes) > 1 and not self.space.discrete_axes:
            complete = runner.run("determining equations", self._solve, 2 * DETERMINING_WORK)
        runner.run("polynomial characteristics", self._by_ansatz, ANSATZ_WORK)
        with runner.stage("closed forms") as report:
            self._admit(
                [f.multipliers for f in self.general.families if not f.functions] if self.general else [], report
            )
        complete &= report.finished
        if not complete and not self.space.discrete_axes:
            runner.run("point symmetries", self._add_point_symmetries, POINT_WORK)
        generators = [*sorted(self.singles, key=_plainness), *self.families]
        if not self.classify:
            return Found(generators, runner.stages, complete)
        pivots, doubt = list(degenerate_values(self.solved.equations, generators)), "only an ansatz was solved for them"
        if (general := self.general) and not general.gave_up:
            # Each pivot costs a search like this one, and has as many below it. Most are accidents of the elimination.
            cases = len(general.pivots) ** min(len(parameters_in(*self.solved.equations)), 3)
            if cases * runner.total.spent <= PIVOT_WORK * current_effort():
                pivots, doubt = pivots + general.pivots, general.doubt
        if doubt:
            runner.run("conditions of the ansatz", partial(self._add_conditions, pivots), STAGE_WORK)
        return Found(generators, runner.stages, complete, list(dict.fromkeys(pivots)), doubt)

    def _add_conditions(self, pivots: list[Poly], _: Report) -> None:
        """One from each set under which the ansatz has a further solution; the search there finds the others."""
        monomials = CharacteristicTerms(self.solved, self.order).monomials(
            BRANCH_ALLOWANCE * current_effort(), Report()
        )
        for ansatz in special_ansatzes(self.condition, monomials):
            pivots += [min(conditions, key=len) for _, conditions in ansatz.special()]

    def _solve(self, report: Report) -> None:
        variables = [*self.solved.axes, *self.solved.parametric_jets(self.order)]
        general = self.general = characteristics_depending_on(self.solved, variables, DETERMINING_WORK, self.classify)
        families = [Generator(f.multipliers, None, (), f.functions, f.constraints) for f in general.families]
        self._admit_families([family for family in families if family.functions], report)
        words = f"characteristics that are any functions of the jets to order {self.order}"
        if general.gave_up:
            report.left_out(f"given up: {words}")
            return
        report.searched(words)
        if self.solved.powers or self.solved.unsolved or not self.solved.is_complete:
            report.left_out(
                "not proved complete, since the equations could not be solved for their leading derivatives"
            )
        elif general.gap:
            report.left_out(f"not proved complete, since {general.gap}")

    def _admit_families(self, families: Sequence[Generator], report: Report) -> None:
        for family in verified(families, self.solved, report):
            self.families.append(family)
            self.independence.record(family.characteristic, family.functions, bool(family.constraints))

    def _admit(self, vectors: Sequence[Sequence[Poly]], report: Report) -> None:
        """The new ones. Members of a family with constraints in the jets are listed, since they are hard to see."""
        is_plain = not self.independence.has_family_in_jets(Kind.CONSTRAINED)
        real = real_vectors(vectors)
        new = [real[j] for j in self.independence.new(real, Kind.CONSTRAINED if is_plain else Kind.FREE)]
        for generator in verified([Generator(scaled(list(map(simplified, v)))) for v in new], self.solved, report):
            self.singles.append(generator)
            self.independence.record(generator.characteristic)

    def _by_ansatz(self, report: Report) -> None:
        monomials = CharacteristicTerms(self.solved, self.order).monomials(ALLOWANCE * current_effort(), report)
        found = [dict(zip(self.solved.families, v, strict=True)) for v in general_solutions(self.condition, monomials)]
        families, zero = range(len(self.space.signature.dependent)), self.space.number(0)
        self._admit([[vector.get(family, zero) for family in families] for vector in found], report)

    def _add_point_symmetries(self, report: Report) -> None:
        found = point_symmetries(self.solved.equations, False, None)
        reduced = [replace(g.mapped(self.solved.reduced), infinitesimals=None) for g in found.generators]
        low = [generator for generator in reduced if order_of(*generator.characteristic) <= self.order]
        if not self.families:
            self._admit_families([generator for generator in low if generator.functions], report)
        self._admit([generator.characteristic for generator in low if not generator.functions], report)
        report.searched("the point symmetries of that order")


def _plainness(generator: Generator) -> tuple[int, ...]:
    entries, space = generator.characteristic, generator.space
    is_explicit = not space.leaves(*entries).isdisjoint(range(space.dimensions))
    return order_of(*entries), is_explicit, sum(map(len, entries))


def _search(equations: list[Poly], order: int, classify: bool) -> Found:
    return _Search(equations, order, classify).found()


def generalised_symmetries(equations: list[Poly], order: int, branches: bool, executor: Executor | None) -> Found:
    check("order", order)
    search = partial(_search, order=order, classify=branches)
    found = classified(equations, search, executor) if branches else search(equations)
    return replace(found, generators=[generator_of(g.characteristic, *g.provisos) for g in found.generators])
