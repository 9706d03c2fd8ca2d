"""The flux of a given density, for a system in any form.

If the density's rate is a divergence as it stands or once reduced, it is inverted. Otherwise the equations must be
used backwards, as u_t = (u_xt - u**2)_x is: a search among likely terms comes first, then the flux's own equations.
"""

from collections.abc import Sequence

from ..._kernels.terms.poly import Poly
from ...algebra.linear.system import side_by_side, tagged_sum, untagged
from ...algebra.simplify.shorten import simplified
from ...algebra.zero.zero_test import is_zero
from ...calculus.invert import invert
from ...calculus.operators import Inexact, divergence, euler_by_family, euler_operator, is_exact
from ...errors import UnsupportedError
from ...io.writers.to_text import excerpt
from ...jet.differentiate import total_derivative
from ...jet.powers import product
from ...jet.substitute import transplant
from ...linear_pde.elementary import quotient, vanishing_combinations
from ...systems.cofactors import Cofactors, adjoint_multipliers
from ...systems.evolution import at_fixed_time
from ...systems.solved_form import SolvedForm
from ...work import SECOND, Budget
from ..lattices.given_rates import changes_on_a_ring, multiples
from ..law import Law
from .flux_equations import FluxEquations, flux_orders
from .flux_search import searched_flux

# In one dimension either step takes a small part of this. In more, curls make the flux's equations swell.
WORK_PER_FLUX_SEARCH, WORK_PER_FLUX_ORDER = SECOND, 3 * SECOND // 2


def space_obstruction(expressions: Sequence[Poly], solved: SolvedForm | None = None) -> Poly:
    """A tagged sum that vanishes for the combinations that are divergences in space; without space, on solutions."""
    space = expressions[0].space
    tagged = tagged_sum(expressions, space.tag())
    if space.dimensions == 1:
        return solved.numerator(tagged) if solved else tagged
    return transplant(side_by_side(euler_by_family(transplant(tagged, at_fixed_time(space)))), space)


def _on_lattice(density: Poly, equations: Sequence[Poly]) -> Law | None:
    """With the flux that makes the law an identity, where multiples of the equations can."""
    space = density.space
    rate = total_derivative(density, space.dimensions - 1)
    with Budget(2 * WORK_PER_FLUX_ORDER):
        for more in multiples([rate], equations) if space.discrete_axes else ():
            obstruction = space_obstruction([rate, *(f for _, f in more)])
            for vector in vanishing_combinations(untagged(obstruction, space.tag(), len(more) + 1)):
                if 0 in vector:
                    used = [(quotient(-c, vector[0]), *more[j - 1]) for j, c in vector.items() if j]
                    loss = space.sum(product(c, f) for c, _, f in used) - rate
                    found = invert(transplant(loss, at_fixed_time(space))) if space.dimensions > 1 else []
                    parts = [adjoint_multipliers(operator, c, len(equations)) for c, operator, _ in used]
                    multipliers = [space.sum(part[i] for part in parts) for i in range(len(equations))]
                    flux = [simplified(transplant(f, space)) for f in found]
                    if is_zero(divergence([*flux, density]) - rate - loss):
                        return Law(density, flux, list(map(simplified, multipliers)), [], None)
    return None


def _flux(loss: Poly, solved: SolvedForm) -> list[Poly]:
    space, reduced = solved.space, solved.reduced(loss)
    if space.dimensions == 1:
        if not solved.vanishes(loss):
            raise Inexact([reduced])
        return []
    fixed = at_fixed_time(space)
    for form in (reduced, loss):
        if is_exact(held := transplant(form, fixed)):
            return [transplant(component, space) for component in invert(held)]
    if space.discrete_axes:
        if changes_on_a_ring(loss, solved.equations):
            raise Inexact(euler_operator(transplant(loss, fixed)))
        raise UnsupportedError(f"no flux was found for {excerpt(-loss)}, nor was it shown that there is none")
    for explicit in (False, True):
        with Budget(WORK_PER_FLUX_SEARCH):
            if found := searched_flux(loss, solved, explicit):
                return found
    orders = flux_orders([reduced], solved)
    for order, axes in [*((order, ()) for order in orders), (orders[-1], range(space.dimensions))]:
        with Budget(WORK_PER_FLUX_ORDER):
            equations = FluxEquations([reduced], solved, order, axes)
            if not equations.combinations():
                if axes and equations.is_decisive:
                    raise Inexact(euler_operator(transplant(reduced, fixed)))
            elif found := equations.flux():
                return found
    raise UnsupportedError(f"no flux was found for {excerpt(-loss)}, nor was it shown that there is none")


def _verified_flux(density: Poly, solved: SolvedForm) -> list[Poly]:
    flux = list(map(simplified, _flux(-total_derivative(density, solved.space.dimensions - 1), solved)))
    if not solved.vanishes(divergence([*flux, density])):
        raise UnsupportedError(f"the flux found for {excerpt(density)} failed its check")
    return flux


def law_of_density(density: Poly, solved: SolvedForm) -> Law:
    """It holds on solutions, and has the multipliers of an equivalent law that holds identically."""
    if law := _on_lattice(density, solved.equations):
        return law
    flux = _verified_flux(density, solved)
    multipliers = Cofactors(solved).characteristic_form(divergence([*flux, density]))[0]
    return Law(density, flux, list(map(simplified, multipliers)), [], None)


def flux(density: Poly, equations: Sequence[Poly]) -> Law:
    """Perhaps without multipliers. Raises Inexact, with the Euler operator in space of minus the density's rate."""
    return _on_lattice(density, equations) or Law(density, _verified_flux(density, SolvedForm(equations)), [], [], None)
