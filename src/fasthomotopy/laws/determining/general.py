"""The general multiplier of a given dependence or form, from its determining equations."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ..._kernels.terms.poly import Poly
from ...jet.atoms import Call
from ...jet.instantiate import functions_in
from ...jet.substitute import transplant
from ...linear_pde.families import Family, independent_singles, length
from ...linear_pde.forms import Form, form_sum
from ...linear_pde.general_solution import Condition, General, general_solution
from ...linear_pde.system import LinearPDEs
from ...linear_pde.unknown_functions import FormReader
from ...systems.ranking import jet_parts, jets_in
from ...systems.solved_form import SolvedForm
from ...work import SECOND
from .conditions import determining_equations

__all__ = ["Family", "General", "multipliers_depending_on", "multipliers_of_form"]

# When the caller names no bound: far more than the standard equations need, yet a wait that one sits through.
DEFAULT_SOLVER_WORK = 30 * SECOND
# Mass, velocity, momentum and energy are among the five shortest members that are quadratic in the velocity.
MOST_PLAIN_MEMBERS, WORK_FOR_PLAIN_MEMBERS = 5, SECOND // 5


def multipliers_depending_on(
    equations: Sequence[Poly], variables: Sequence[int], work: int = DEFAULT_SOLVER_WORK, classify: bool = False
) -> General:
    """All that are functions of some axes and jets.

    A hodograph family hides its plainest members, such as the energy of a gas, so a few are listed singly too.
    """
    variables, gap = _without_leaders(equations, variables)
    general = _depending_on(equations, variables, None, work, classify)
    general = replace(general, gap=general.gap or gap)
    members = [
        family
        for jet in _hodograph_variables(general.families)
        for family in _depending_on(equations, variables, jet, min(work, WORK_FOR_PLAIN_MEMBERS)).families
        if not family.functions
    ]
    if not members:
        return general
    singles = [family for family in general.families if not family.functions]
    ordered = singles + sorted(members, key=_plainness)
    singles = independent_singles(ordered)[: len(singles) + MOST_PLAIN_MEMBERS]
    return replace(general, families=singles + [family for family in general.families if family.functions])


def _without_leaders(equations: Sequence[Poly], variables: Sequence[int]) -> tuple[Sequence[int], str]:
    """A class that holds all jets of an equation holds every divergence divided by it, which is no multiplier.

    So the jets go that the others give on solutions. In Cauchy-Kovalevskaya form that loses no law (Martínez Alonso).
    """
    if not any(set(jets_in(equation)) <= set(variables) for equation in equations):
        return variables, ""
    space, solved = equations[0].space, SolvedForm(equations)
    parametric = {leaf for leaf in variables if not space.is_jet(leaf) or solved.is_parametric(leaf)}
    kept = [v for v in variables if v in parametric or not set(jets_in(solved.reduced(space.atom(v)))) <= parametric]
    leaders = [jet_parts(space, leader) for leader in solved.rules]
    is_normal = len(leaders) == len(dict(leaders)) == len(equations) == len(solved.families)
    is_normal &= all(0 < counts[solved.ranking.axis] == sum(counts) for _, counts in leaders)
    return kept, "" if is_normal or len(kept) == len(variables) else "the leading jets were left out"


def _plainness(member: Family) -> tuple[bool, tuple[int, int]]:
    """Separated solutions, which are exponential in one jet, go after the energy however short they are."""
    space = member.vector[0].space
    atoms = map(space.describe, space.all_atoms(*member.vector))
    return any(isinstance(atom, Call) and atom.name != "log" for atom in atoms), length(member.vector)


def _hodograph_variables(families: Sequence[Family]) -> list[int]:
    """Two jets on which alone a constrained family depends, or two free ones."""
    found: Counter[frozenset[int]] = Counter()
    for family in (family for family in families if family.functions):
        space = family.functions[0].space
        leaves = frozenset(filter(space.varies, space.leaves(*family.functions)))
        if len(leaves) == 2 and all(map(space.is_jet, leaves)):
            found[leaves] += 1 + bool(family.constraints)
    return sorted({jet for leaves, count in found.items() if count > 1 for jet in leaves})


def _depending_on(
    equations: Sequence[Poly], variables: Sequence[int], quadratic_in: int | None, work: int, classify: bool = False
) -> General:
    def ansatz(system: LinearPDEs) -> list[Form]:
        space = system.space
        own = {leaf: min(transplant(equations[0].space.atom(leaf), space).exponent_ranges()) for leaf in variables}
        functions = [system.new_function(own.values()) for _ in equations]
        if quadratic_in is not None:
            system.impose([{function.along(own[quadratic_in], 3): space.number(1)} for function in functions])
        return [{function: space.number(1)} for function in functions]

    return _general(equations, ansatz, work, classify)


def multipliers_of_form(
    equations: Sequence[Poly],
    candidates: Sequence[Sequence[Poly]],
    work: int = DEFAULT_SOLVER_WORK,
    classify: bool = False,
) -> General:
    """All sums of the candidate vectors, in which every function that the equations do not hold is unknown."""

    def ansatz(system: LinearPDEs) -> list[Form]:
        unknown = functions_in(*(f for vector in candidates for f in vector)).keys() - functions_in(*equations).keys()
        read = FormReader(system, unknown)
        forms = []
        for vector in candidates:
            constant = system.new_function(())
            forms.append([read(transplant(f, system.space), constant) for f in vector])
        return [form_sum(column) for column in zip(*forms, strict=True)]

    return _general(equations, ansatz, work, classify)


def _general(equations: Sequence[Poly], ansatz: Condition, work: int, classify: bool) -> General:
    def condition(system: LinearPDEs) -> list[Form]:
        multipliers = ansatz(system)
        own = [transplant(equation, system.space) for equation in equations]
        system.impose(determining_equations(multipliers, own, system.partials))
        return multipliers

    return general_solution(condition, equations, work, classify)
