"""Conserved densities of an evolution system: the determining system, its solutions, and their fluxes."""

from collections.abc import Sequence
from fractions import Fraction

from .._kernels.poly import Poly
from ..algebra.linear import LinearSystem, Row, side_by_side, tagged_sum
from ..algebra.normal_form import normal_form
from ..algebra.shorten import simplified
from ..algebra.zero_test import is_zero
from ..calculus.blocks import run_kernel
from ..calculus.by_parts import is_polynomial
from ..calculus.invert import invert
from ..calculus.operators import divergence, euler_by_family
from ..errors import UnsupportedError
from ..io.writers.to_text import excerpt
from ..jet.atoms import Jet
from ..jet.powers import leading_sign, tidy
from ..jet.ring import content
from ..jet.substitute import substitute
from .branches import all_branches
from .evolution import Evolution
from .law import Law, modulo, normalised


def divergence_conditions(evolution: Evolution, tagged: Poly, columns: int) -> LinearSystem:
    """The conditions for a combination of the tagged expressions to be a divergence."""
    space = evolution.space
    if space.dimensions == 1 and is_polynomial(tagged):
        obstruction = run_kernel("by_parts", tagged)[-1]
    else:
        obstruction = side_by_side(euler_by_family(tagged))
    if evolution.clock in space.leaves(obstruction):
        # Time is a constant of this space, but the coefficients may not depend on it.
        obstruction = substitute(obstruction, {evolution.clock: space.atom(space.temporary())})
    return LinearSystem(normal_form(obstruction), space.tag(), columns, algebraic=True)


def without_trivial(evolution: Evolution, terms: Sequence[Poly]) -> list[Poly]:
    """A subset, of the lowest order, of which no combination is a divergence."""
    space = evolution.space

    def order(term: Poly) -> int:
        jets = [atom for atom in map(space.describe, space.leaves(term)) if isinstance(atom, Jet)]
        return max((sum(count for _, count in jet.steps) for jet in jets), default=-1)

    falling = sorted(range(len(terms)), key=lambda i: (order(terms[i]), i), reverse=True)
    tagged = evolution.on_solutions(tagged_sum([terms[i] for i in falling], space.tag()))
    dropped = {falling[min(vector)] for vector in divergence_conditions(evolution, tagged, len(terms)).null_space()}
    return [term for i, term in enumerate(terms) if i not in dropped]


def conserved_densities(evolution: Evolution, terms: Sequence[Poly], branches: bool) -> list[tuple[Poly, list[Poly]]]:
    """Each with its conditions. No combination of the terms may be a divergence."""
    if not terms:
        return []
    space = evolution.space
    rate = evolution.time_derivative(tagged_sum(terms, space.tag()))
    system = divergence_conditions(evolution, rate, len(terms))
    ring = system.ring
    solutions: list[tuple[Row, list[Poly]]]
    if branches and ring.atoms:
        solutions = [(branch.vector, list(map(ring.to_poly, branch.cell.ideal))) for branch in all_branches(system)]
    else:
        solutions = [(vector, []) for vector in system.null_space()]
    return [
        (
            tidy(space.sum(simplified(c) * terms[j] for j, c in normalised(vector, ring).items())),
            [c.scaled(leading_sign(c) / content(c)) for c in map(tidy, conditions) if not is_zero(c)],
        )
        for vector, conditions in solutions
    ]


def completed_law(evolution: Evolution, density: Poly, conditions: list[Poly], rank: Fraction | None) -> Law:
    """With its flux, and verified. Raises Inexact if the density is not conserved."""
    rate = evolution.time_derivative(density)
    flux = invert(-modulo(rate, conditions))
    if not is_zero(modulo(rate + divergence(flux), conditions)):
        raise UnsupportedError(f"the flux found for {excerpt(density)} failed its check")
    return Law(density, flux, list(map(simplified, evolution.multipliers(density))), conditions, rank)
