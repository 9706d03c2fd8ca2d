"""Generalised symmetries of bounded order (Olver, Applications of Lie Groups to Differential Equations, chapter 5).

The determining equations give them all, and the proof of that, where they can be solved. An ansatz gives the plainest
basis, and is all that there is for lattices and ODEs.
"""

from collections.abc import Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import groupby, islice

from .._kernels.terms.poly import Poly
from .._limits import check, limits
from ..algebra.simplify.shorten import simplified
from ..algebra.zero.zero_test import is_zero
from ..errors import LimitError
from ..jet.differentiate import partial as derivative
from ..jet.powers import leading_sign
from ..linear_pde.assumptions import parameters_in
from ..linear_pde.families import independent_positions
from ..linear_pde.general_solution import General
from ..search.conditions import SymmetryCondition
from ..search.independence import Independence, Kind
from ..search.screen import general_solutions, special_ansatzes
from ..search.stages import STAGE_WORK, Report, Runner
from ..settings import using
from ..systems.ranking import jet_parts, jets_in, order_of
from ..work import current_effort
from .basis import scaled
from .branches import classified, degenerate_values
from .characteristic_terms import CharacteristicTerms, by_name, solved_in_time
from .characteristics import characteristics_depending_on
from .generator import Found, Generator, generator_of, verified
from .lattice_points import lattice_points
from .point import point_symmetries
from .real_basis import real_vectors

DETERMINING_WORK, ANSATZ_WORK, POINT_WORK = STAGE_WORK, 2 * STAGE_WORK, STAGE_WORK // 2
# Candidates for each degree in the independent variables: in general, and for the conditions on parameters.
ALLOWANCE, BRANCH_ALLOWANCE = 3000, 400
# Of each order, where a family in the jets hides them.
MOST_MEMBERS = 6
# Determining equations with more terms take longer to pose than the work allows for solving them.
MOST_DETERMINING_TERMS = 200_000
# For the cases that the determining equations ask for, which prove a classification complete.
PIVOT_WORK = STAGE_WORK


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
        # Single ones in closed form. They come after the ansatz, whose basis is plainer.
        self.waiting: list[Sequence[Poly]] = []

    def found(self) -> Found:
        runner, complete = Runner(), False
        if len(self.solved.axes) > 1 and not self.space.discrete_axes:
            complete = runner.run("determining equations", self._solve, 2 * DETERMINING_WORK)
        if not complete and not self.space.discrete_axes:
            runner.run("point symmetries", self._add_point_symmetries, POINT_WORK)
        runner.run("polynomial characteristics", partial(self._by_ansatz, complete), ANSATZ_WORK)
        complete &= runner.run("closed forms", partial(self._admit_waiting, complete))
        generators = [*sorted(self.singles, key=lambda single: _plainness(single.characteristic)), *self.families]
        if not self.classify:
            return Found(generators, runner.stages, complete)
        pivots, doubt = list(degenerate_values(self.solved.equations, generators)), "only an ansatz was solved for them"
        if (general := self.general) and not general.gave_up:
            # Each pivot costs a search like this one, and has as many below it. Most are accidents of the elimination.
            cases = len(general.pivots) ** min(len(parameters_in(*self.solved.equations)), 3)
            if cases * runner.total.spent <= PIVOT_WORK * current_effort():
                pivots, doubt = pivots + general.pivots, general.doubt
        special: list[list[Poly]] = []
        if doubt:
            runner.run("conditions of the ansatz", partial(self._add_conditions, special), STAGE_WORK)
        return Found(generators, runner.stages, complete, list(dict.fromkeys(pivots)), doubt, special)

    def _add_conditions(self, special: list[list[Poly]], report: Report) -> None:
        """Those under which the ansatz has a further solution."""
        terms = CharacteristicTerms(self.solved, self.order)
        monomials = terms.monomials(BRANCH_ALLOWANCE * current_effort(), report, "special values for ")
        for ansatz in special_ansatzes(self.condition, monomials):
            special += [conditions for _, conditions in ansatz.special()]

    def _solve(self, report: Report) -> None:
        variables = [*self.solved.axes, *self.solved.parametric_jets(self.order)]
        words = f"characteristics that are any functions of the jets to order {self.order}"
        with using(terms=min(limits.terms, int(MOST_DETERMINING_TERMS * current_effort()))), suppress(LimitError):
            self.general = characteristics_depending_on(self.solved, variables, DETERMINING_WORK, self.classify)
        if general := self.general:
            families = [Generator(f.vector, None, (), f.functions, f.constraints) for f in general.families]
            self._admit_families([family for family in families if family.functions], report)
            self.waiting += [family.characteristic for family in families if not family.functions]
        if general is None or general.gave_up:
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

    def _admit(
        self, vectors: Sequence[Sequence[Poly]], report: Report, independence: Independence | None = None
    ) -> None:
        """Those that are new."""
        if self.space.signature.complex:
            vectors = [vectors[j] for j in independent_positions(vectors)]
        real = real_vectors(vectors)
        new = [real[j] for j in (independence or self.independence).new(real)]
        for generator in verified([Generator(_upright(vector)) for vector in new], self.solved, report):
            self.singles.append(generator)
            self.independence.record(generator.characteristic)

    def _admit_waiting(self, is_solved: bool, report: Report) -> None:
        self._admit(self.waiting, report)
        # The members of a family are told by their form alone, so a complete list does not rest on that.
        if is_solved and len(self.singles) < len(self.waiting):
            plain = Independence(self.solved, self.condition.field)
            for single in self.singles:
                plain.record(single.characteristic)
            self._admit(self.waiting, report, plain)

    def _by_ansatz(self, is_solved: bool, report: Report) -> None:
        monomials = CharacteristicTerms(self.solved, self.order).monomials(ALLOWANCE * current_effort(), report)
        vectors = [by_name(vector, self.solved) for vector in general_solutions(self.condition, monomials)]
        if self.independence.has_family_in_jets(Kind.CONSTRAINED):
            plain = sorted((vector for vector in vectors if not _is_explicit(vector)), key=_plainness)
            by_order = groupby(plain, lambda vector: order_of(*vector))
            members = [vector for _, group in by_order for vector in islice(group, MOST_MEMBERS)]
            self._admit(members, report, Independence(self.solved, self.condition.field))
            report.searched("the simplest members of the families, which are listed singly too")
            vectors = [] if is_solved else vectors
        self._admit(vectors, report)

    def _add_point_symmetries(self, report: Report) -> None:
        found = point_symmetries(self.solved.equations, False, None)
        reduced = [replace(g.mapped(self.solved.reduced), infinitesimals=None) for g in found.generators]
        low = [
            g for g in reduced if order_of(*g.characteristic) <= self.order and not all(map(is_zero, g.characteristic))
        ]
        if not self.families:
            self._admit_families([generator for generator in low if generator.functions], report)
        self.waiting += [generator.characteristic for generator in low if not generator.functions]
        report.searched("the point symmetries of that order")


def _is_explicit(vector: Sequence[Poly]) -> bool:
    space = vector[0].space
    return not space.leaves(*vector).isdisjoint(range(space.dimensions))


def _plainness(vector: Sequence[Poly]) -> tuple[int, ...]:
    return order_of(*vector), _is_explicit(vector), sum(map(len, vector))


def _upright(vector: Sequence[Poly]) -> list[Poly]:
    """Without a constant factor, and with the highest derivative or the furthest shift positive."""
    vector = scaled(list(map(simplified, vector)))
    first = next(filter(None, vector))
    top = max(jets_in(first), key=lambda jet: (first.space.order(jet), jet_parts(first.space, jet)[1]), default=None)
    return vector if top is None or leading_sign(derivative(first, top)) > 0 else [-f for f in vector]


def _search(equations: list[Poly], order: int, classify: bool) -> Found:
    return _Search(equations, order, classify).found()


def generalised_symmetries(equations: list[Poly], order: int, branches: bool, executor: Executor | None) -> Found:
    check("order", order)
    search = partial(_search, order=order, classify=branches) if order else partial(lattice_points, classify=branches)
    found = classified(equations, search, executor) if branches else search(equations)
    return replace(found, generators=[generator_of(g.characteristic, *g.provisos) for g in found.generators])
