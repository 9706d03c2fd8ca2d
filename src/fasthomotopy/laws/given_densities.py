"""Laws whose densities the caller gives, in full or term by term.

An evolution system or an explicit scheme takes the direct route. Any other goes by its solved form.
"""

from collections.abc import Sequence

from .._kernels.terms.poly import Poly
from .._limits import check
from ..calculus.invert import invert
from ..calculus.operators import is_exact
from ..calculus.rounding import corrected, without_noise
from ..jet.monomials import explicit_monomials
from ..jet.substitute import transplant
from ..search.null_spaces import has_parameters, is_decisive
from ..search.special_values import AT_SPECIAL_VALUES
from ..search.stages import Stage
from ..systems.stepping import explicit_form
from .any_form import densities, fluxes
from .densities import completed_law, densities_among
from .law import Findings


def laws_of_terms(equations: list[Poly], terms: Sequence[Poly], explicit: int, branches: bool) -> Findings:
    """The laws whose densities combine the terms, each times monomials in the explicit variables."""
    evolution, home = explicit_form(equations, terms), equations[0].space
    factors = list(map(home.term, explicit_monomials(range(home.dimensions), explicit)))
    check("candidates", len(factors) * len(terms))
    searched = f"densities made of {len(terms)} given term(s)"
    searched += f", to degree {explicit} in explicit variables" * bool(explicit)
    searched += AT_SPECIAL_VALUES * (branches and has_parameters([*equations, *terms]))
    terms = [term * factor for factor in factors for term in terms]
    if evolution is None:
        laws, complete = densities.laws_from_densities(equations, terms, branches)
    else:
        terms = [transplant(term, evolution.space) for term in terms]
        laws = [completed_law(evolution, *found, None) for found in densities_among(evolution, terms, branches)]
        complete = is_decisive([*evolution.rates(), *terms], branches)
    return Findings(laws, [Stage("given densities", searched, True)], complete)


def flux_of_density(density: Poly, equations: list[Poly], digits: int | None) -> list[Poly]:
    """`digits` are those of any floats. Raises Inexact, with the Euler operator in space of -D_t density."""
    evolution = explicit_form(equations, [density])
    if evolution is None:
        return fluxes.flux(density, equations).flux
    density = transplant(density, evolution.space)
    if digits:
        loss = -evolution.time_derivative(density)
        if (mended := corrected(loss, digits)) != loss and is_exact(mended):
            return without_noise(invert(mended), loss, digits)
    return completed_law(evolution, density, [], None).flux
