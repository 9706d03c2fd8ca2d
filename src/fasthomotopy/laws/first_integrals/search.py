"""The first integrals of an ODE system and the invariants of a map, as laws with their multipliers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache

from ..._kernels.terms.poly import Poly
from ...algebra.simplify.shorten import simplified, trimmed
from ...algebra.zero.zero_test import is_zero
from ...calculus.invert import invert
from ...errors import InputError, UnsupportedError
from ...io.writers.to_text import excerpt
from ...jet.differentiate import total_derivative
from ...jet.powers import cleared, inverse, one_fraction, product
from ...jet.space import Space
from ...jet.substitute import substitute, transplant
from ...linear_pde.constraints import reduced_by
from ...linear_pde.families import Family, plainly_scaled
from ...linear_pde.parameter_values import Values, as_conditions
from ...search.ansatz import Ansatz
from ...search.conditions import MultiplierCondition
from ...search.screen import LONGEST_DENSE_GRADE, general_solutions
from ...search.stages import SEARCH_WORK, Runner
from ...systems.cofactors import Cofactors
from ...systems.ranking import evolution_ranking, jet_parts, jets_in, order_of
from ...systems.solved_form import SolvedForm
from ...systems.spellings import essential
from ...systems.stepping import Stepping
from ..law import Findings, Law
from .flow import TIME, flow_of, map_of
from .stages import WORK_PER_STAGE, IntegralSearch


def _solved_form(equations: Sequence[Poly]) -> SolvedForm:
    """A variable with no derivative, such as the force of a constraint, ranks between accelerations and velocities."""
    ranking = evolution_ranking(equations)
    evolving = frozenset(family for family, order in enumerate(ranking.offsets) if order)
    if len(evolving) == len(ranking.offsets):
        return SolvedForm(equations)
    return SolvedForm(equations, replace(ranking, evolving=evolving, offsets=tuple(max(n, 1) for n in ranking.offsets)))


def _is_implicit(solved: SolvedForm) -> bool:
    """Whether solving mixed the equations into fractions, as a mass matrix or a constraint makes it do."""
    space = solved.space
    leaders = [space.leaves(equation) & solved.rules.keys() for equation in solved.equations]
    divides = any(space.varies(atom) for f in solved.rules.values() for atom, _ in cleared(one_fraction(f))[1])
    return bool(solved.powers or solved.unsolved) or (any(len(own) > 1 for own in leaders) and divides)


def _is_trivial(solved: SolvedForm, multipliers: Sequence[Poly]) -> bool:
    return all(is_zero(solved.numerator(multiplier)) for multiplier in sorted(multipliers, key=order_of))


def _is_fixed(solved: SolvedForm, f: Poly) -> bool:
    """Whether a non-linear constraint leaves it only one value."""
    return bool(solved.powers) and not any(map(solved.space.varies, solved.space.leaves(solved.numerator(f))))


def _by_linear_multipliers(solved: SolvedForm, equations: Sequence[Poly]) -> Iterator[tuple[Poly, list[Poly]]]:
    """For some form of the equations. In a large system each gets only the variables that it holds, as in an energy."""
    space, condition = solved.space, MultiplierCondition(equations)
    jets = solved.jets(max(order_of(*equations) - 1, 1))
    if len(jets) * len(equations) <= LONGEST_DENSE_GRADE:
        found = general_solutions(condition, [(), *(((leaf, 1),) for leaf in (*jets, TIME))])
    else:
        held = [{jet_parts(space, jet)[0] for jet in jets_in(f)} for f in equations]
        leaves = [[TIME, *(jet for jet in jets if jet_parts(space, jet)[0] in own)] for own in held]
        candidates = [(m, i) for i, own in enumerate(leaves) for m in ((), *(((leaf, 1),) for leaf in own))]
        found = Ansatz.of_monomials(condition, candidates).general()
    for multipliers in found:
        if not _is_trivial(solved, multipliers):
            multipliers = plainly_scaled(multipliers)
            yield invert(space.sum(map(product, multipliers, equations)))[0], multipliers


def _law(cofactors: Cofactors, family: Family, values: Values) -> Law | None:
    """None if the integral is constant by the equations themselves."""
    solved = cofactors.solved
    (integral,), functions, constraints = family.vector, family.functions, family.constraints
    multipliers, (correction,), _ = cofactors.characteristic_form(total_derivative(integral, TIME))
    density, *multipliers = (simplified(substitute(f, values)) for f in (integral - correction, *multipliers))
    balance = total_derivative(density, TIME) - solved.space.sum(map(product, multipliers, solved.equations))
    if not is_zero(reduced_by(substitute(balance, values), constraints, functions)):
        raise UnsupportedError("they failed their check")
    if _is_trivial(solved, multipliers) or _is_fixed(solved, density):
        return None
    return Law(density, [], multipliers, as_conditions(values), None, functions, constraints)


def _findings(search: IntegralSearch, laws: list[Law], finish: Callable[[Family, Values], Law | None]) -> Findings:
    """The work of finishing a law is not counted against the search, which may have used all of its own."""
    found: list[tuple[Family, Values]] = [(Family([f]), {}) for f in search.general.integrals]
    found += [(family, {}) for family in search.families] + [(Family([f]), values) for values, f in search.special]
    finishing = Runner()
    for family, values in found:
        with finishing.stage(f"the multipliers of {excerpt(family.vector[0])}", 2 * WORK_PER_STAGE):
            try:
                laws += filter(None, [finish(family, values)])
            except InputError as fault:
                raise UnsupportedError(f"at the special values, {fault}") from None
    stages = [*search.runner.stages, *(replace(stage, name="multipliers") for stage in finishing.stages)]
    return Findings(laws, stages, search.is_complete() and finishing.finished)


def _moved(values: Values, space: Space) -> Values:
    return {space.intern(f.space.describe(atom)): transplant(f, space) for atom, f in values.items()}


def first_integrals(equations: Sequence[Poly], branches: bool = True) -> Findings:
    """Of a system whose only axis is time. The list is complete if it has as many independent ones as states."""
    home, solved = equations[0].space, _solved_form(equations)
    search = IntegralSearch(flow_of(solved), runner := Runner(SEARCH_WORK / 2))
    laws: list[Law] = []
    is_known = solved.is_complete and not (solved.powers or solved.unsolved)

    def in_states(f: Poly) -> Poly:
        return transplant(solved.reduced(f), search.space)

    def by_multipliers() -> Iterator[Poly]:
        explicit = [home.atom(leader) - solved.reduced(value) for leader, value in solved.rules.items()]
        return (in_states(density) for density, _ in _by_linear_multipliers(solved, explicit))

    if is_implicit := _is_implicit(solved):
        # These need no solved form, whose fractions can hide even the energy.
        with runner.stage("linear multipliers", 2 * WORK_PER_STAGE) as report:
            forms, factors = zip(*(essential(f, solved.ranking) for f in equations), strict=True)
            for density, multipliers in _by_linear_multipliers(solved, forms):
                # The flow knows nothing of a non-linear constraint, so it cannot judge an integral that needs one.
                if _is_fixed(solved, density):
                    continue
                if search.general.take_as_given(in_states(density)) or solved.powers:
                    laws.append(Law(density, [], list(map(product, multipliers, map(inverse, factors))), [], None))
            report.searched("multipliers that are linear in the jets")
    if not solved.powers:
        search.run(None if is_implicit else by_multipliers)
        if branches:
            search.search_special_values()
    else:
        with runner.stage("polynomial integrals", WORK_PER_STAGE) as report:
            search.polynomials(report)
            report.left_out("left out: other integrals, since the equations are not linear in their leaders")
    cofactors = cache(lambda: Cofactors(solved))
    found = _findings(
        search, laws, lambda family, values: _law(cofactors(), family.in_space(home), _moved(values, home))
    )
    return replace(found, complete=found.complete and is_known)


def invariants(stepping: Stepping, branches: bool = True) -> Findings:
    """Of a map that is solved for its newest values."""
    search = IntegralSearch(map_of(stepping), Runner(SEARCH_WORK / 2))
    search.run()
    if branches:
        search.search_special_values()

    def finish(family: Family, given: Values) -> Law:
        density, values = transplant(family.vector[0], stepping.space), _moved(given, stepping.space)
        if not is_zero(substitute(stepping.time_derivative(density), values)):
            raise UnsupportedError("it failed its check")
        multipliers = [trimmed(one_fraction(substitute(q, values))) for q in stepping.multipliers(density)]
        return Law(density, [], multipliers, as_conditions(values), None)

    return _findings(search, [], finish)
