"""Laws whose densities the caller gives, in full or term by term.

An evolution system takes the direct route, in which D_t is a derivation. Any other goes by its solved form.
"""

from collections.abc import Sequence

from .._kernels.terms.poly import Poly
from ..calculus.invert import invert
from ..calculus.operators import is_exact
from ..calculus.rounding import corrected, without_noise
from ..errors import UnsuitableError
from ..jet.substitute import transplant
from ..systems.evolution import Evolution
from .any_form import densities, fluxes
from .by_rank import ansatz_findings
from .densities import completed_law
from .law import Findings


def _as_evolution(equations: list[Poly]) -> Evolution | None:
    try:
        return Evolution(equations)
    except UnsuitableError:
        return None


def laws_of_terms(equations: list[Poly], terms: Sequence[Poly], explicit: int, branches: bool) -> Findings:
    search = ansatz_findings if _as_evolution(equations) else densities.laws_from_densities
    return search(equations, terms, explicit, branches)


def flux_of_density(density: Poly, equations: list[Poly], digits: int | None) -> list[Poly]:
    """`digits` are those of any floats. Raises Inexact, with the Euler operator in space of -D_t density."""
    evolution = _as_evolution(equations)
    if evolution is None:
        return fluxes.flux(density, equations).flux
    density = transplant(density, evolution.space)
    if digits:
        loss = -evolution.time_derivative(density)
        if (mended := corrected(loss, digits)) != loss and is_exact(mended):
            return without_noise(invert(mended), loss, digits)
    return completed_law(evolution, density, [], None).flux
