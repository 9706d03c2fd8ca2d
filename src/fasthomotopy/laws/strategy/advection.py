"""Casimirs of a flow: a density times any function of a quantity that the flow carries along.

The velocity V is read off an equation's advective terms. A density rho obeys D_t rho + Div(rho V) = 0, and the ratio
of two such is carried along, so rho * f(ratio) is a density too. Potential vorticity is the model. Its multipliers are
of third order in many variables, beyond the other stages, but the two densities are linear in the jets.
"""

from collections.abc import Iterator, Sequence

from ..._kernels.terms.poly import Poly
from ...algebra.linear.system import tagged_sum
from ...algebra.simplify.shorten import simplified
from ...algebra.zero.zero_test import is_zero
from ...calculus.operators import divergence
from ...jet.construct import arbitrary
from ...jet.differentiate import partial
from ...jet.powers import inverse, product
from ...linear_pde.families import Family, free_names
from ...search.null_spaces import solutions
from ...systems.cofactors import Cofactors
from ...systems.ranking import jet_parts, jets_in, order_of
from ...systems.solved_form import SolvedForm
from ..catalogue import Catalogue
from ..law import Law


def _velocities(solved: SolvedForm) -> Iterator[list[Poly]]:
    """Each with a last component 1, for time."""
    space = solved.space
    for equation in solved.equations:
        leader = solved.ranking.leader(equation)
        family, counts = jet_parts(space, leader or 0)
        if leader is None or counts[-1] != 1:
            continue
        across = [[n + (a == axis) for a, n in enumerate((*counts[:-1], 0))] for axis in range(space.dimensions)]
        rate = inverse(partial(equation, leader))
        velocity = [simplified(product(partial(equation, space.jet(family, own)), rate)) for own in across]
        if jets_in(*velocity):
            yield velocity


def _densities(solved: SolvedForm, velocity: Sequence[Poly]) -> list[Poly]:
    """Those linear in the jets and the space variables, the simplest first."""
    space = solved.space
    order = max(1, order_of(*solved.equations) - 1)
    jets = [jet for jet in solved.parametric_jets(order) if not jet_parts(space, jet)[1][-1]]
    terms = [space.number(1), *map(space.atom, [*range(space.dimensions - 1), *jets])]
    tagged = tagged_sum(terms[::-1], space.tag())
    balance = solved.numerator(divergence([product(tagged, component) for component in velocity]))
    return [solution.combination(tagged) for solution in reversed(solutions(balance, len(terms), branches=False))]


def admit_casimirs(catalogue: Catalogue) -> bool:
    """False if the equations describe no flow."""
    solved, equations = catalogue.solved, catalogue.equations
    velocities = list(dict.fromkeys(map(tuple, _velocities(solved))))
    for velocity in velocities:
        densities = _densities(solved, velocity)
        for other in densities[1:]:
            function = arbitrary(free_names(equations, 1)[0], [simplified(product(other, inverse(densities[0])))])
            carried = [product(product(densities[0], function), component) for component in velocity]
            multipliers, correction, _ = Cofactors(solved).characteristic_form(divergence(carried))
            multipliers = list(map(simplified, multipliers))
            *flux, density = current = [simplified(a - b) for a, b in zip(carried, correction, strict=True)]
            balance = divergence(current) - solved.space.sum(map(product, multipliers, equations))
            if is_zero(balance) and catalogue.is_new_family(Family(multipliers, (function,))):
                catalogue.admit_law(Law(density, flux, multipliers, [], None, (function,)))
    return bool(velocities)
