"""Lie point symmetries, by Lie's algorithm: the determining equations are split, completed and integrated."""

from collections.abc import Sequence
from concurrent.futures import Executor
from functools import cached_property, partial

from .._kernels.terms.poly import Poly
from ..errors import UnsupportedError
from ..io.writers.to_text import excerpt
from ..jet.substitute import transplant
from ..linear_pde.assumptions import parameters_in
from ..linear_pde.forms import Form
from ..linear_pde.general_solution import General, general_solution
from ..linear_pde.packed_forms import PackedForms
from ..linear_pde.system import LinearPDEs
from ..search.stages import Report, Runner
from ..systems.ranking import active_axes
from ..systems.solved_form import SolvedForm
from ..work import SECOND
from .basis import family_order, is_superposition, plain_basis, plainness, scaled_family
from .branches import classified, degenerate_values
from .generator import Found, Generator, coordinates, moving_coordinates, point_generator, verified
from .idle_fields import idle_family, idle_fields
from .isolation import solved_form
from .polynomial_members import hides_its_members, polynomial_members
from .prolongation import invariance_conditions
from .real_basis import real_families, real_vectors

# Fifty times what the Navier-Stokes equations take, and still a wait that one sits through.
DETERMINING_WORK = 15 * SECOND
MEMBER_WORK = 2 * SECOND


class PointSearch:
    """For parameters in general position."""

    def __init__(self, equations: Sequence[Poly], axes: Sequence[int], classify: bool) -> None:
        self.equations, self.space, self.axes, self.classify = list(equations), equations[0].space, axes, classify
        self.singles: list[list[Poly]] = []
        self.families: list[Generator] = []
        self.idle: dict[int, list[Poly]] = {}
        self.is_solved = False
        self.general: General | None = None

    @cached_property
    def solved(self) -> SolvedForm:
        return solved_form(self.equations)

    def found(self) -> Found:
        runner = Runner()
        self.is_solved = complete = runner.run("determining equations", self._solve)
        if not complete or any(map(hides_its_members, self.families)):
            runner.run("polynomial infinitesimals", self._add_members, MEMBER_WORK)
        generators = [*map(point_generator, sorted(self.singles, key=plainness)), *self.families]
        if not (self.classify and self.general and parameters_in(*self.equations)):
            return Found(generators, runner.stages, complete)
        pivots = [*self.general.pivots, *degenerate_values(self.equations, generators)]
        return Found(generators, runner.stages, complete, list(dict.fromkeys(pivots)), self.general.doubt)

    def _condition(self, system: LinearPDEs) -> list[Form]:
        space, one = system.space, system.space.number(1)
        solved = SolvedForm([transplant(equation, space) for equation in self.solved.equations])
        moving = moving_coordinates(space, self.axes)
        # A variable that an algebraic equation gives is no argument, but has an infinitesimal.
        arguments = [c for c in moving if not space.is_jet(c) or solved.is_parametric(c)]
        functions = {c: system.new_function(arguments) for c in moving if c not in self.idle}
        field = [{functions[c]: one} if c in functions else {} for c in coordinates(space)]
        for divisor in (*solved.initials, *filter(None, solved.identities)):
            system.note_divisor(divisor)
        packing = PackedForms(space, functions[moving[-1]].variables)
        conditions = invariance_conditions(list(map(packing.packed, field)), solved, packing.total_derivative)
        system.impose(map(packing.unpacked, conditions))
        return field

    def _solve(self, report: Report) -> None:
        solved = self.solved
        if any(not self.space.order(head[0][0]) for head, _ in solved.powers):
            raise UnsupportedError("the dependent variables are bound by an equation that is linear in none of them")
        self.idle = idle_fields(solved, self.axes)
        general = self.general = general_solution(self._condition, self.equations, DETERMINING_WORK, self.classify)
        singles = plain_basis(real_vectors([f.vector for f in general.families if not f.functions]))
        families = [
            point_generator(scaled_family(family.vector, family.functions), (), family.functions, family.constraints)
            for family in real_families([family for family in general.families if family.functions])
        ]
        families.sort(key=family_order)
        families += [idle_family(field, self.axes, self.equations) for field in self.idle.values()]
        checked = verified([*map(point_generator, singles), *families], solved, report)
        self.singles = [list(g.infinitesimals or ()) for g in checked if not g.functions]
        self.families = [g for g in checked if g.functions]
        words = "point symmetries whose infinitesimals are any functions"
        if general.gave_up:
            report.left_out(f"given up: {words}")
        else:
            is_tied = any(g.constraints and not is_superposition(g.infinitesimals or ()) for g in self.families)
            report.searched(words + ", some given by equations that were not integrated" * is_tied)
            if gap := general.gap or _doubt(solved):
                report.left_out(f"not proved complete, since {gap}")

    def _add_members(self, report: Report) -> None:
        solved = self.solved
        words, members = polynomial_members(solved, self.axes, self.singles, self.families, self.is_solved)
        self.singles += [list(g.infinitesimals or ()) for g in verified(members, solved, report)]
        report.searched(f"{words}, which are listed singly")


def _doubt(solved: SolvedForm) -> str:
    """Splitting takes the parametric jets to be free, and the powers of a leader below its equation's."""
    if not solved.is_complete:
        return "the integrability conditions of the equations were not all found"
    if binding := list(filter(None, solved.identities)):
        return f"the equations have solutions only where {excerpt(binding[0])} = 0"
    if solved.unsolved or len(solved.powers) > 1:
        return "the equations could not be solved for their leading derivatives"
    return ""


def _search(equations: list[Poly], axes: Sequence[int], classify: bool) -> Found:
    return PointSearch(equations, axes, classify).found()


def point_symmetries(equations: list[Poly], branches: bool, executor: Executor | None) -> Found:
    search = partial(_search, axes=active_axes(equations), classify=branches)
    return classified(equations, search, executor) if branches else search(equations)
