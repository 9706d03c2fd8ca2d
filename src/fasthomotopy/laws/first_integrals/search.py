"""The first integrals of an ODE system, as laws with their multipliers."""

from collections.abc import Iterator, Sequence

from ..._kernels.terms.poly import Poly
from ...algebra.simplify.shorten import simplified
from ...algebra.zero.zero_test import is_zero
from ...calculus.invert import invert
from ...errors import UnsupportedError
from ...jet.differentiate import total_derivative
from ...jet.powers import product
from ...jet.substitute import substitute, transplant
from ...linear_pde.constraints import reduced_by
from ...linear_pde.families import Family, plainly_scaled
from ...linear_pde.parameter_values import Values, as_conditions
from ...search.conditions import MultiplierCondition
from ...search.screen import graded, lifted, sightings
from ...systems.cofactors import Cofactors
from ...systems.ranking import order_of
from ...systems.solved_form import SolvedForm
from ..law import Findings, Law
from .flow import TIME, flow_of
from .stages import LINEAR_MULTIPLIERS, IntegralSearch


def _is_implicit(solved: SolvedForm) -> bool:
    """Whether solving mixed the equations, as a mass matrix or a constraint makes it do."""
    leaders = [solved.space.leaves(equation) & solved.rules.keys() for equation in solved.equations]
    return bool(solved.powers or solved.unsolved) or any(len(own) > 1 for own in leaders)


def _is_trivial(solved: SolvedForm, multipliers: Sequence[Poly]) -> bool:
    return all(is_zero(solved.numerator(multiplier)) for multiplier in multipliers)


def _by_linear_multipliers(solved: SolvedForm) -> Iterator[Law]:
    """These need no solved form, whose fractions can hide even the energy."""
    space, equations = solved.space, solved.equations
    leaves = [*solved.jets(max(order_of(*equations) - 1, 1)), TIME]
    condition = MultiplierCondition(equations)
    blocks = graded(condition, [(), *(((leaf, 1),) for leaf in leaves)])
    for _, sighting in sightings(condition, blocks):
        if (multipliers := lifted(condition, sighting)) and not _is_trivial(solved, multipliers):
            multipliers = plainly_scaled(multipliers)
            (density,) = invert(space.sum(map(product, multipliers, equations)))
            if any(map(space.varies, space.leaves(solved.numerator(density)))):
                yield Law(density, [], multipliers, [], None)


def _law(cofactors: Cofactors, family: Family, values: Values) -> Law | None:
    """None if the integral is constant by the equations themselves, or is not polynomial in their leaders."""
    solved = cofactors.solved
    (integral,), functions, constraints = family.multipliers, family.functions, family.constraints
    try:
        multipliers, (correction,), _ = cofactors.characteristic_form(total_derivative(integral, TIME))
    except UnsupportedError:
        return None
    density, *multipliers = (simplified(substitute(f, values)) for f in (integral - correction, *multipliers))
    balance = total_derivative(density, TIME) - solved.space.sum(map(product, multipliers, solved.equations))
    if _is_trivial(solved, multipliers) or not is_zero(reduced_by(substitute(balance, values), constraints, functions)):
        return None
    return Law(density, [], multipliers, as_conditions(values), None, functions, constraints)


def first_integrals(equations: Sequence[Poly], branches: bool = True) -> Findings:
    """Of a system whose only axis is time. The list is complete if it has as many independent ones as states."""
    home, solved = equations[0].space, SolvedForm(equations)
    search = IntegralSearch(flow_of(solved))
    laws: list[Law] = []
    if is_implicit := _is_implicit(solved):
        with search.stage(LINEAR_MULTIPLIERS):
            for law in _by_linear_multipliers(solved):
                is_new = search.general.take_as_given(transplant(solved.reduced(law.density), search.space))
                # The flow knows nothing of a non-linear constraint, so it cannot judge an integral that needs one.
                laws += [law] * bool(is_new or solved.powers)
    if solved.powers:
        search.polynomials()
    else:
        linear = () if is_implicit else _by_linear_multipliers(solved)
        search.run(branches, (transplant(solved.reduced(law.density), search.space) for law in linear))
    found: list[tuple[Family, Values]] = [(Family([f]), {}) for f in search.general.integrals]
    found += [(family, {}) for family in search.families]
    for values, integral in sorted(search.special, key=lambda pair: len(pair[0])):
        moved = {home.intern(search.space.describe(atom)): transplant(f, home) for atom, f in values.items()}
        found.append((Family([integral]), moved))
    cofactors = Cofactors(solved)
    checked = [_law(cofactors, family.in_space(home), values) for family, values in found]
    complete = all(checked) and not solved.powers and not search.lacks(with_time=True)
    return Findings(laws + list(filter(None, checked)), search.description(), complete)
