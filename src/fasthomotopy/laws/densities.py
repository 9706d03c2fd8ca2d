"""Conserved densities of an evolution system: the determining system, its solutions, and their fluxes.

Candidates come as one tagged sum, so that each step is a single call of a kernel.
"""

from collections.abc import Sequence
from fractions import Fraction

from .._kernels.calculus.grading import split_by_degree
from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import partition
from .._kernels.terms.tags import in_runs
from ..algebra.linear.system import LinearSystem, side_by_side, tagged_sum
from ..algebra.parametric.conditions import at_conditions, modulo
from ..algebra.simplify.shorten import simplified
from ..algebra.zero.normal_form import normal_form
from ..algebra.zero.zero_test import is_zero
from ..calculus.blocks import run_kernel
from ..calculus.by_parts import is_polynomial
from ..calculus.invert import invert
from ..calculus.lattice.standard_place import in_standard_place
from ..calculus.operators import Inexact, divergence, euler_operator
from ..errors import UnsupportedError
from ..io.writers.to_text import excerpt
from ..jet.atoms import Jet, Number
from ..jet.differentiate import partial
from ..jet.ring import content
from ..jet.substitute import substitute
from ..search.null_spaces import has_parameters, solutions
from ..systems.evolution import Evolution
from .law import Law

Density = tuple[Poly, list[Poly]]
# The rates of this many candidates fit a core's cache. The continuous kernels divide their input themselves.
CANDIDATES_PER_RUN = 1000
# The coefficients of a shorter law fit machine words as they are.
FEWEST_RESCALED_TERMS = 2000
# The common factor of this many terms is nearly that of all; any that it misses only leaves a few fractions.
CONTENT_SAMPLE = 60


def obstruction(evolution: Evolution, *parts: Poly) -> Poly:
    """Linear in the sum of the parts, and zero if that is a divergence in space: its normal form, or Euler operator."""
    space = evolution.space
    if space.dimensions and len(space.discrete_axes) == space.dimensions and not any(map(space.opaque_in, parts)):
        return _with_time_as_variable(evolution, space.sum(map(_without_differences, parts)))
    f = space.sum(parts)
    if space.dimensions == 1 and not space.discrete_axes and is_polynomial(f):
        f = run_kernel("by_parts", f)[-1]
    elif space.dimensions:
        f = side_by_side(evolution.euler(f))
    return _with_time_as_variable(evolution, f)


def _without_differences(f: Poly) -> Poly:
    space = f.space
    for axis in space.discrete_axes:
        f = in_standard_place(f, axis)[1]
    # A function of the sites alone has a sum.
    return partition(f, filter(space.is_jet, f.exponent_ranges()))[0]


def _with_time_as_variable(evolution: Evolution, f: Poly) -> Poly:
    """Time is a constant of this space, but coefficients may not depend on it."""
    space = evolution.space
    return substitute(f, {evolution.clock: space.atom(space.temporary())}) if evolution.clock in space.leaves(f) else f


def _substance(evolution: Evolution, tagged: Poly) -> Poly:
    """Zero for the trivial densities: divergences, or without space variables the constants."""
    tagged = evolution.on_solutions(tagged)
    if evolution.space.dimensions:
        return obstruction(evolution, tagged)
    return obstruction(evolution, side_by_side([*evolution.euler(tagged), partial(tagged, evolution.clock)]))


def without_trivial(evolution: Evolution, terms: Sequence[Poly]) -> list[int]:
    """The positions of a subset, of the lowest order, of which no combination is a trivial density."""
    if not terms:
        return []
    space = evolution.space

    def order(term: Poly) -> int:
        jets = [atom for atom in map(space.describe, space.leaves(term)) if isinstance(atom, Jet)]
        return max(
            (sum(count for x, count in jet.steps if x not in space.signature.discrete) for jet in jets), default=-1
        )

    falling = sorted(range(len(terms)), key=lambda i: (order(terms[i]), i), reverse=True)
    substance = normal_form(_substance(evolution, tagged_sum([terms[i] for i in falling], space.tag())))
    dropped = {falling[min(v)] for v in LinearSystem(substance, space.tag(), len(terms), algebraic=True).null_space()}
    return [i for i in range(len(terms)) if i not in dropped]


def conserved_densities(evolution: Evolution, tagged: Poly, columns: int, branches: bool) -> list[Density]:
    """Each with its conditions. No combination of the tagged candidates may be trivial."""
    if not columns:
        return []
    space = evolution.space
    runs = in_runs(tagged, CANDIDATES_PER_RUN) if space.discrete_axes else [tagged]
    conditions = obstruction(evolution, *map(evolution.time_derivative, runs))
    substance = _substance(evolution, tagged) if branches and has_parameters([tagged]) else None
    found = solutions(
        conditions, columns, branches=branches, candidates=substance, vital=list(filter(None, evolution.rates()))
    )
    return [(solution.combination(tagged), solution.conditions) for solution in found]


def densities_among(evolution: Evolution, terms: Sequence[Poly], branches: bool) -> list[Density]:
    """For candidates of any kind, which may be dependent or trivial."""
    terms = [terms[i] for i in without_trivial(evolution, terms)]
    tagged = tagged_sum(terms, evolution.space.tag()) if terms else evolution.space.number(0)
    return conserved_densities(evolution, tagged, len(terms), branches)


def completed_law(evolution: Evolution, density: Poly, conditions: list[Poly], rank: Fraction | None) -> Law:
    """With its flux, and verified. Raises Inexact if the density is not conserved."""
    space = evolution.space
    pieces = _in_small_numbers(density)
    rate = space.sum(evolution.time_derivative(piece).scaled(scale) for scale, piece in pieces)
    fluxes = []
    for scale, piece in _in_small_numbers(rate) if space.dimensions == 1 else [(1, rate)]:
        try:
            flux = _flux(-modulo(piece, conditions))
        except Inexact as fault:
            if conditions:
                raise UnsupportedError(
                    f"no flux was found for {excerpt(density)} where {excerpt(conditions[-1])} = 0; "
                    "fix some parameters, or pass branches=False"
                ) from None
            raise fault if piece is rate else Inexact(euler_operator(-rate)) from None
        if flux and not is_zero(modulo(piece + divergence(flux), conditions)):
            raise UnsupportedError(f"the flux found for {excerpt(density)} failed its check")
        fluxes.append([part.scaled(scale) for part in flux])
    by_piece = [[q.scaled(scale) for q in evolution.multipliers(piece)] for scale, piece in pieces]
    multipliers = [simplified(at_conditions(space.sum(own), conditions)) for own in zip(*by_piece, strict=True)]
    return Law(density, list(map(space.sum, zip(*fluxes, strict=True))), multipliers, conditions, rank)


def _in_small_numbers(f: Poly) -> list[tuple[Number, Poly]]:
    """f as a sum of multiples. Each degree of a long law has a large common factor, without which it fits words."""
    if len(f) < FEWEST_RESCALED_TERMS or f.space.compounds_in(f):
        return [(1, f)]
    scales = [(content(part.sample(CONTENT_SAMPLE)), part) for _, part in sorted(split_by_degree(f).items())]
    return [(scale, part.scaled(1 / scale)) for scale, part in scales]


def _flux(loss: Poly) -> list[Poly]:
    if loss.space.dimensions:
        return invert(loss)
    if not is_zero(loss):
        raise Inexact([loss])
    return []
