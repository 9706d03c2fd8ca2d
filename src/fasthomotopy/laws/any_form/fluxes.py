"""The flux of a given density, for a system in any form.

If the density's rate is a divergence as it stands or once reduced, it is inverted. Otherwise the equations must be
used backwards, as u_t = (u_xt - u**2)_x is: a search among likely terms comes first, then the flux's own equations.
"""

from collections.abc import Sequence
from dataclasses import replace

from ..._kernels.terms.poly import Poly
from ...algebra.simplify.shorten import simplified
from ...calculus.invert import invert
from ...calculus.operators import Inexact, divergence, euler_operator, is_exact
from ...errors import UnsupportedError
from ...io.writers.to_text import excerpt
from ...jet.differentiate import total_derivative
from ...jet.space import Space
from ...jet.substitute import transplant
from ...systems.cofactors import Cofactors
from ...systems.solved_form import SolvedForm
from ...work import SECOND, Budget
from ..law import Law
from .flux_equations import FluxEquations, flux_orders
from .flux_search import searched_flux

# In one dimension either step takes a small part of this. In more, curls make the flux's equations swell.
WORK_PER_FLUX_SEARCH, WORK_PER_FLUX_ORDER = SECOND, 3 * SECOND // 2


def at_fixed_time(space: Space) -> Space:
    """There a time derivative is a dependent variable of its own, and a divergence is one in space."""
    return Space(replace(space.signature, independent=space.signature.independent[:-1]))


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
        raise UnsupportedError("on a lattice, the flux of this density can be sought only for an evolution system")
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
    flux = _verified_flux(density, solved)
    multipliers = Cofactors(solved).characteristic_form(divergence([*flux, density]))[0]
    return Law(density, flux, list(map(simplified, multipliers)), [], None)


def flux(density: Poly, equations: Sequence[Poly]) -> Law:
    """Without multipliers. Raises Inexact, with the Euler operator in space of minus the density's rate."""
    return Law(density, _verified_flux(density, SolvedForm(equations)), [], [], None)
