"""Lie point symmetries, by Lie's algorithm: the determining equations are split, completed and integrated."""

from collections.abc import Sequence
from concurrent.futures import Executor
from functools import partial
from math import comb

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..algebra.linear.system import side_by_side, tagged_sum, untagged
from ..jet.atoms import as_atom, parts
from ..jet.construct import arbitrary
from ..jet.differentiate import total_derivative
from ..jet.monomials import explicit_monomials
from ..jet.powers import product
from ..jet.substitute import transplant
from ..linear_pde.assumptions import parameters_in
from ..linear_pde.elementary import lowest_terms, row_reduced, vanishing_combinations
from ..linear_pde.families import Family, free_names, independent_positions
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
from .generator import Found, Generator, coordinates, point_generator, verified
from .prolongation import invariance_conditions
from .real_basis import real_vectors

# Fifty times what the Navier-Stokes equations take, and still a wait that one sits through.
DETERMINING_WORK = 15 * SECOND
# Projective transformations are quadratic; one degree more, and so many unknowns, take hundredths of a second.
HIGHEST_MEMBER_DEGREE, MOST_MEMBER_TERMS, MEMBER_WORK = 3, 1500, 2 * SECOND


class PointSearch:
    """For parameters in general position."""

    def __init__(self, equations: Sequence[Poly], axes: Sequence[int], classify: bool) -> None:
        self.equations, self.space, self.axes, self.classify = list(equations), equations[0].space, axes, classify
        self.singles: list[list[Poly]] = []
        self.families: list[Generator] = []
        self.idle: dict[int, list[Poly]] = {}
        self.general: General | None = None

    def found(self) -> Found:
        runner = Runner()
        complete = runner.run("determining equations", self._solve)
        if not complete or any(map(_hides_its_members, self.families)):
            runner.run("polynomial infinitesimals", self._add_members, MEMBER_WORK)
        generators = [*map(point_generator, sorted(self.singles, key=plainness)), *self.families]
        if not (self.classify and self.general and parameters_in(*self.equations)):
            return Found(generators, runner.stages, complete)
        pivots = [*self.general.pivots, *degenerate_values(self.equations, generators)]
        return Found(generators, runner.stages, complete, list(dict.fromkeys(pivots)), self.general.doubt)

    def _condition(self, system: LinearPDEs) -> list[Form]:
        space, one = system.space, system.space.number(1)
        solved = SolvedForm([transplant(equation, space) for equation in self.equations])
        moving = [c for c in coordinates(space) if c in self.axes or space.is_jet(c)]
        # A variable that an algebraic equation gives is no argument, but has an infinitesimal.
        arguments = [c for c in moving if not space.is_jet(c) or solved.is_parametric(c)]
        functions = {c: system.new_function(arguments) for c in moving if c not in self.idle}
        field = [{functions[c]: one} if c in functions else {} for c in coordinates(space)]
        for relation in solved._relations.values():
            system.note_divisor(relation.initial)
        packing = PackedForms(space, functions[moving[-1]].variables)
        conditions = invariance_conditions(list(map(packing.packed, field)), solved, packing.total_derivative)
        system.impose(map(packing.unpacked, conditions))
        return field

    def _solve(self, report: Report) -> None:
        solved = SolvedForm(self.equations)
        self.idle = idle_fields(solved, self.axes)
        general = self.general = general_solution(self._condition, self.equations, DETERMINING_WORK, self.classify)
        singles = plain_basis(real_vectors([f.multipliers for f in general.families if not f.functions]))
        families = [_family(family) for family in general.families if family.functions]
        families = sorted(families, key=family_order) + list(map(self._idle_family, self.idle.values()))
        checked = verified([*map(point_generator, singles), *families], solved, report)
        self.singles = [list(g.infinitesimals or ()) for g in checked if not g.functions]
        self.families = [g for g in checked if g.functions]
        words = "point symmetries whose infinitesimals are any functions"
        if general.gave_up:
            report.left_out(f"given up: {words}")
        else:
            report.searched(words)
            if gap := general.gap or _doubt(solved):
                report.left_out(f"not proved complete, since {gap}")

    def _idle_family(self, field: list[Poly]) -> Generator:
        space = self.space
        arguments = [space.atom(c) for c in coordinates(space) if c in self.axes or space.is_jet(c)]
        function = arbitrary(free_names(self.equations, 1)[0], arguments)
        return point_generator([product(f, function) for f in field], (), [function])

    def _add_members(self, report: Report) -> None:
        """The polynomial symmetries that a family hides, or that the solver did not reach."""
        space, solved = self.space, SolvedForm(self.equations)
        size = len(self.axes) + len(space.signature.dependent)
        # One explicit generator integrates an ODE. For a PDE the affine members show what the family is.
        highest = HIGHEST_MEMBER_DEGREE if len(self.axes) == 1 or not (self.general and self.general.complete) else 1
        degree = max(d for d in range(1, highest + 1) if d == 1 or size * comb(size + d, d) <= MOST_MEMBER_TERMS)
        members = plain_basis(real_vectors(polynomial_fields(solved, self.axes, degree)))
        if any(is_superposition(family.infinitesimals or ()) for family in self.families):
            members = [field for field in members if not is_superposition(field)]
        fields = self.singles + members
        effects = [list(map(solved.reduced, point_generator(field).characteristic)) for field in fields]
        new = [point_generator(fields[j]) for j in independent_positions(effects) if j >= len(self.singles)]
        self.singles += [list(g.infinitesimals or ()) for g in verified(new, solved, report)]
        report.searched(f"polynomial infinitesimals of degree {degree}, which are listed singly")


def _family(family: Family) -> Generator:
    (field,) = real_vectors([family.multipliers], family.constraints)
    return point_generator(scaled_family(field, family.functions), (), family.functions, family.constraints)


def _hides_its_members(family: Generator) -> bool:
    """Free functions of the independent variables show their translations and boosts at a glance."""
    space = family.space
    calls = [atom for f in family.functions for atom in map(space.describe, f.exponent_ranges())]
    is_plain = all(as_atom(argument) in range(space.dimensions) for call in calls for argument in parts(call))
    return not is_superposition(family.infinitesimals or ()) and (bool(family.constraints) or not is_plain)


def _doubt(solved: SolvedForm) -> str:
    """Splitting takes the parametric jets to be free, and the powers of a leader below its equation's."""
    if not solved.is_complete:
        return "the integrability conditions of the equations were not all found"
    if solved.unsolved or len(solved.powers) > 1 or any(not solved.space.order(h[0][0]) for h, _ in solved.powers):
        return "the equations could not be solved for their leading derivatives"
    return ""


def idle_fields(solved: SolvedForm, axes: Sequence[int]) -> dict[int, list[Poly]]:
    """The vector fields along which every solution moves into itself, as a first-order equation has them.

    Any function times one is a symmetry, so the others need not move the axis that is its key.
    """
    space, zero = solved.space, solved.space.number(0)
    places = coordinates(space)
    slopes = [[solved.reduced(total_derivative(space.atom(c), axis)) for c in places] for axis in axes]
    if not any(space.order(leader) == 1 for leader in solved.rules):
        return {}
    # The parts that hold derivatives must cancel.
    tag = space.tag()
    tagged = [tagged_sum(row, tag) for row in slopes]
    moving = [atom for f in tagged for atom in f.exponent_ranges() if any(map(space.order, space.leaves_of(atom)))]
    pieces = [collect(f, [tag, *moving]) for f in tagged]
    keys = dict.fromkeys(key for own in pieces for key in own if any(atom != tag for atom, _ in key))
    rows = row_reduced([[own.get(key, zero) for own in pieces] for key in keys], len(axes))
    found = {}
    for j in set(range(len(axes))) - rows.keys():
        weights = {j: space.number(1)} | {k: -row[j] for k, row in rows.items()}
        found[axes[j]] = [
            lowest_terms(space.sum(product(weight, slopes[k][i]) for k, weight in weights.items()))
            for i in range(len(places))
        ]
    return found


def polynomial_fields(solved: SolvedForm, axes: Sequence[int], degree: int) -> list[list[Poly]]:
    """A basis of the point symmetries whose infinitesimals are polynomials."""
    space = solved.space
    tag, places = space.temporary(), coordinates(space)
    moving = [c for c in places if c in axes or space.is_jet(c)]
    columns = [(c, space.term(monomial)) for monomial in reversed(explicit_monomials(moving, degree)) for c in moving]

    def combination(coefficients: dict[int, Poly]) -> list[Poly]:
        terms = [(columns[j][0], product(columns[j][1], f)) for j, f in coefficients.items()]
        return [space.sum(term for moved, term in terms if moved == c) for c in places]

    ansatz = combination({j: space.atom(tag, j) for j in range(len(columns))})
    obstruction = side_by_side(invariance_conditions(ansatz, solved, total_derivative))
    return list(map(combination, vanishing_combinations(untagged(obstruction, tag, len(columns)))))


def _search(equations: list[Poly], axes: Sequence[int], classify: bool) -> Found:
    return PointSearch(equations, axes, classify).found()


def point_symmetries(equations: list[Poly], branches: bool, executor: Executor | None) -> Found:
    search = partial(_search, axes=active_axes(equations), classify=branches)
    return classified(equations, search, executor) if branches else search(equations)
