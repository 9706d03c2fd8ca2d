"""From a multiplier to its verified law, with the density as people write it.

The multipliers fix the density up to a divergence in space. Integration by parts in space picks the one of lowest
order, a sum of squares if there is one. The flux makes up the difference, so that
D_t density + Div flux stays the sum of multiplier times equation.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import nullcontext, suppress
from dataclasses import replace
from typing import Any

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import partition
from ..algebra.zero.zero_test import is_zero
from ..calculus.by_parts import integrate_by_parts, is_polynomial
from ..calculus.invert import add, invert
from ..calculus.operators import divergence
from ..errors import UnsupportedError
from ..io.writers.to_text import excerpt
from ..jet.atoms import Quadrature
from ..jet.differentiate import total_derivative
from ..jet.powers import product
from ..jet.substitute import transplant
from ..systems.evolution import at_fixed_time
from ..systems.ranking import active_axes, jet_parts, jets_in, order_of
from ..systems.solved_form import SolvedForm
from ..variational.squares.exchanges import towards_squares
from ..work import SECOND, Budget
from .law import Findings, Law, modulo

# A density that takes longer than this to put in order is left as it was found.
TIDYING_WORK = SECOND // 4


def _awkwardness(density: Poly) -> tuple[Any, ...]:
    space = density.space
    counts = [jet_parts(space, jet)[1] for jet in jets_in(density)]
    explicit = sum(highest for atom, (_, highest) in density.exponent_ranges().items() if atom < space.dimensions - 1)
    in_time, order = max((c[-1] for c in counts), default=0), max(map(sum, counts), default=0)
    has_quadrature = any(isinstance(space.describe(atom), Quadrature) for atom in space.all_atoms(density))
    orders = sorted((order_of(space.term(monomial)) for monomial, _ in density.items()), reverse=True)
    return in_time, has_quadrature, order, explicit, orders


def _may_hold_a_divergence(law: Law) -> bool:
    """Whether the density has a derivative in space, or a term without jets such as t*sin(x)."""
    density, space = law.density, law.density.space
    if any(any(jet_parts(space, jet)[1][:-1]) for jet in jets_in(density)):
        return True
    with_jets = [atom for atom in density.exponent_ranges() if jets_in(space.atom(atom))]
    # In a family, such a term would bring an integral of its function into the flux.
    return bool(partition(density, with_jets)[1]) and not space.discrete_axes and not law.functions


def with_plain_density(law: Law) -> Law:
    """The same law, multipliers included, with the density integrated by parts where that simplifies it."""
    space = law.density.space
    if space.dimensions == 1 or not _may_hold_a_divergence(law):
        return law
    spatial = at_fixed_time(space)
    with Budget(TIDYING_WORK):
        potential, rest = integrate_by_parts(transplant(law.density, spatial))
        if _awkwardness(transplant(rest, space)) < _awkwardness(law.density):
            law = _with_density(law, rest, potential)
        held = transplant(law.density, spatial)
        if (squares := towards_squares(held)) is not held:
            law = _with_density(law, squares, integrate_by_parts(held - squares)[0])
    return law


def _with_density(law: Law, held: Poly, potential: list[Poly]) -> Law:
    """`held` is the new density at a fixed time, and the old one less Div potential. Unchanged if the check fails."""
    space, spatial = law.density.space, held.space
    density = transplant(held, space)
    flux = add(law.flux, [total_derivative(transplant(part, space), spatial.dimensions) for part in potential])
    outflow = transplant(divergence(flux), spatial)
    if space.dimensions > 2 and is_polynomial(outflow):
        shorter = [transplant(part, space) for part in invert(outflow)]
        flux = min(flux, shorter, key=lambda vector: sum(map(len, vector)))
    is_right = is_zero(divergence([*flux, density]) - divergence([*law.flux, law.density]))
    return replace(law, density=density, flux=flux) if is_right else law


def with_physical_densities(findings: Findings, equations: Sequence[Poly]) -> Findings:
    """An energy gets its positive sign, and on a lattice the squares of its bonds."""
    laws = []
    for law in findings.laws:
        with Budget(TIDYING_WORK):
            if law.density.space.discrete_axes:
                law = _with_bonds(law, equations)
            if _is_upside_down(law.density):
                flux, multipliers = ([-f for f in group] for group in (law.flux, law.multipliers))
                law = replace(law, density=-law.density, flux=flux, multipliers=multipliers)
        laws.append(law)
    return replace(findings, laws=laws)


def _is_upside_down(density: Poly) -> bool:
    """Whether its quadratic part has several squares, all negative. One alone is often that of u**3 - u_x**2."""
    space = density.space
    squares = []
    for monomial, coefficient in density.items():
        varying = [(atom, exponent) for atom, exponent in monomial if space.varies(atom)]
        squares += [coefficient] * (len(varying) == 1 and varying[0][1] == 2 and space.is_jet(varying[0][0]))
    return len(squares) >= min(2, len(density)) > 0 and max(squares) < 0


def _with_bonds(law: Law, equations: Sequence[Poly]) -> Law:
    space = equations[0].space
    held = transplant(law.density, at_fixed_time(space))
    if (squares := towards_squares(held)) is held:
        return law
    potential, left = integrate_by_parts(held - squares)
    if left:
        return law
    own = [transplant(part, space) for part in law.flux]
    flux = add(own, [total_derivative(transplant(part, space), space.dimensions - 1) for part in potential])
    solved = SolvedForm(equations)
    if all(map(solved.is_parametric, jets_in(*own))):
        flux = list(map(solved.reduced, flux))
    home = law.density.space
    return replace(law, density=transplant(squares, home), flux=[transplant(part, home) for part in flux])


def law_of(multipliers: Sequence[Poly], equations: Sequence[Poly], conditions: Sequence[Poly] = ()) -> Law:
    """Raises UnsupportedError if no current is found."""
    space = equations[0].space
    balance = modulo(space.sum(map(product, multipliers, equations)), list(conditions))
    if len(active_axes([balance, *equations])) < space.dimensions and not space.discrete_axes:
        flux = [transplant(part, space) for part in invert(transplant(balance, at_fixed_time(space)))]
        density = space.number(0)
    else:
        *flux, density = invert(balance)
    if not is_zero(divergence([*flux, density]) - balance):
        longest = max(multipliers, key=len)
        raise UnsupportedError(f"the flux found for the multiplier {excerpt(longest)} failed its check")
    return with_plain_density(Law(density, flux, list(multipliers), list(conditions), None))


def within(work: float, make: Callable[[], Law]) -> Law | None:
    """None if no current is found, or that takes more work."""
    with Budget(work) if work < math.inf else nullcontext(), suppress(UnsupportedError):
        return make()
    return None
