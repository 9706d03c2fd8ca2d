"""Integration by parts: f = Div F + remainder, for any f. `lowest_order` takes what is no polynomial."""

import operator
from collections import defaultdict
from fractions import Fraction
from itertools import islice, product

from .._kernels.calculus.grading import split_by_degree
from .._kernels.linear.enumeration import block_monomials
from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..algebra.linear.field import cancel_constants
from ..algebra.simplify.shorten import MOST_TERMS
from ..algebra.zero.normal_form import Normaliser, normal_form
from ..algebra.zero.zero_test import without_zeros
from ..jet.atoms import Monomial, Number, times
from ..jet.space import Space
from .blocks import run_kernel
from .invert import add, by_kernels, invert
from .lattice.summation import sum_by_parts
from .lowest_order import lowest_order
from .operators import euler_operator, is_exact, listed_families
from .standard_monomials import Counts, lowered_counts, reduce_in_block

# In a block with more monomials, the remainder is canonical but not reduced to standard monomials.
LARGEST_BLOCK = 12_000
# Nor is it in a block of higher degree, where even listing the monomials takes a step for each factor.
HIGHEST_BLOCK_DEGREE = 200


def is_polynomial(f: Poly) -> bool:
    space = f.space
    ranges = f.exponent_ranges().items()
    return not any(space.varies(atom) and (low < 0 or space.is_compound(atom)) for atom, (low, _) in ranges)


def integrate_by_parts(f: Poly) -> tuple[list[Poly], Poly]:
    space = f.space
    if space.discrete_axes:
        return sum_by_parts(f, integrate_by_parts)
    normaliser = Normaliser(space)
    if not is_polynomial(f):
        normal = without_zeros(f, normaliser) if len(f) <= MOST_TERMS else normaliser(f)
        f = normal if is_polynomial(normal) else f
    if is_polynomial(f):
        flux, rest = by_kernels(f)
        if space.dimensions == 1:
            return flux, without_zeros(rest, normaliser)
        remainder = normal_remainder(rest)
        if len(f) <= MOST_TERMS:
            return invert(f - remainder), remainder
        return add(flux, invert(rest - remainder)), remainder
    if is_exact(f):
        return invert(f), space.number(0)
    return lowest_order(f)


def normal_remainder(f: Poly) -> Poly:
    """Of a polynomial. It is made from the Euler operator alone, so divergences cannot change it."""
    space = f.space
    normaliser = Normaliser(space)
    roots = [space.atom(space.jet(family, (0,) * space.dimensions)) for family in listed_families(space)]
    weighted = space.sum(u * without_zeros(e, normaliser) for u, e in zip(roots, euler_operator(f), strict=True))
    lagrangian = space.sum(part.scaled(Fraction(1, degree)) for degree, part in split_by_degree(weighted).items())
    lagrangian = normal_form(run_kernel("by_parts", lagrangian)[-1])
    pieces = []
    for constant, part in collect(lagrangian, [a for a in lagrangian.exponent_ranges() if not space.varies(a)]).items():
        blocks: dict[tuple[Counts, Counts], list[tuple[Monomial, Number]]] = defaultdict(list)
        for term in part.items():
            blocks[grade(space, term[0])].append(term)
        pieces += [space.term(constant) * _in_standard_monomials(Poly(space, t), *g) for g, t in blocks.items()]
    return cancel_constants(space.sum(pieces))


def grade(space: Space, monomial: Monomial) -> tuple[Counts, Counts]:
    """The degree in each family, and the derivatives along each axis less the power of its variable."""
    degrees, counts = [0] * len(space.families), [0] * space.dimensions
    for atom, exponent in monomial:
        if jet := space.jet_parts(atom):
            degrees[jet[0]] += exponent
            counts = [n + exponent * k for n, k in zip(counts, jet[1], strict=True)]
        elif atom < space.dimensions:
            counts[atom] -= exponent
    return tuple(degrees), tuple(counts)


def _in_standard_monomials(f: Poly, degrees: Counts, counts: Counts) -> Poly:
    space = f.space
    ranges = f.exponent_ranges()
    powers = [range(ranges.get(axis, (0, 0))[1] + 1) for axis in range(space.dimensions)]

    def graded(net: Counts) -> list[Monomial]:
        found = (
            times(monomial, tuple(enumerate(explicit))) if any(explicit) else monomial
            for explicit in product(*powers)
            for monomial in block_monomials(space, degrees, list(map(operator.add, net, explicit)), LARGEST_BLOCK + 1)
        )
        return list(islice(found, LARGEST_BLOCK + 1))

    if sum(degrees) > HIGHEST_BLOCK_DEGREE or len(block := graded(counts)) > LARGEST_BLOCK:
        return f
    return reduce_in_block(f, block, list(map(graded, lowered_counts(counts))))[1]
