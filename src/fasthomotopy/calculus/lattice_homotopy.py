"""The discrete homotopy operator.

For a dependent variable u the integrands are the I with Σ u(n + k) ∂f/∂u(n + k) = u E(f) + Div I: each term is
shifted until its factor u is at the site 0. In one dimension that is the sum over k and 0 <= i < k of
u(n + i) S**(i - k) ∂f/∂u(n + k).
"""

from collections import defaultdict
from concurrent.futures import Executor
from contextlib import suppress

from .._kernels.terms.poly import Poly
from ..algebra.simplify.shorten import simplified
from ..errors import UnsupportedError
from ..jet.atoms import Jet, Quadrature
from ..jet.construct import dependent_variable
from ..jet.powers import product
from ..jet.substitute import transplant
from . import operators
from .homotopy import homotopy_operator as continuous_homotopy
from .invert import add, invert
from .lambda_integral import scaling_integral
from .lattice.euler import euler_by_site
from .lattice.sites import at_fixed_sites, without_site
from .lattice.standard_place import swept
from .operators import divergence, listed_families, require_exact


def homotopy_integrands(f: Poly) -> list[list[Poly]]:
    """By dependent variable, then by direction."""
    space = f.space
    names = space.signature.independent
    zero = space.number(0)
    rows: dict[int, list[Poly]] = defaultdict(lambda: [zero] * space.dimensions)
    if continuous := [axis for axis in range(space.dimensions) if axis not in space.discrete_axes]:
        held = at_fixed_sites(f)
        for family, parts in zip(listed_families(held.space), operators.homotopy_integrands(held), strict=True):
            row = rows[without_site(space, held.space.families[family])]
            for axis, part in zip(continuous, parts, strict=True):
                row[axis] += transplant(part, space)
    terms: dict[Jet, Poly] = {
        jet: product(dependent_variable(space, jet.name, dict(jet.steps)), entry) for jet, entry in euler_by_site(f)
    }
    for axis in space.discrete_axes:
        lines: dict[Jet, dict[int, Poly]] = defaultdict(dict)
        for jet, term in terms.items():
            line = Jet(jet.name, tuple(step for step in jet.steps if step[0] != names[axis]))
            lines[line][dict(jet.steps).get(names[axis], 0)] = term
        terms = {}
        for line, by_site in lines.items():
            flux, terms[line] = swept(by_site, names[axis])
            rows[without_site(space, line)][axis] += flux
    return [rows[family] for family in listed_families(space)]


def homotopy_operator(f: Poly, executor: Executor | None = None) -> list[Poly]:
    """The λ-integral of the integrands. What it drops, or cannot do in closed form, is summed directly."""
    space = f.space
    if space.dimensions == 1:
        return continuous_homotopy(f, executor)
    require_exact(f)
    with suppress(UnsupportedError):
        vector = [
            simplified(scaling_integral(space.sum(column))[0]) for column in zip(*homotopy_integrands(f), strict=True)
        ]
        if vector and not any(isinstance(space.describe(atom), Quadrature) for atom in space.all_atoms(*vector)):
            return add(vector, invert(simplified(f - divergence(vector))))
    return invert(f)


def remove_curl(vector: list[Poly]) -> list[Poly]:
    with suppress(UnsupportedError):
        return min(invert(divergence(vector)), vector, key=lambda parts: sum(map(len, parts)))
    return vector
