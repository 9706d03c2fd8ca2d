"""Polynomials modulo divergences: the standard monomials of a graded block.

Monomials are ordered by their explicit degree, then by their jets from the highest down. One is
standard if it leads no divergence, so standard monomials have the lowest possible order.
"""

import sys
from collections.abc import Callable, Sequence
from functools import cache

from .._kernels.linear.elimination import reduce_by_rows
from .._kernels.linear.enumeration import block_monomials, standard_in_one_dimension
from .._kernels.terms.poly import Poly
from ..algebra.linear.system import untagged
from ..jet.atoms import Monomial
from ..jet.differentiate import total_derivative
from ..jet.space import Space

Counts = tuple[int, ...]


def order_keys(space: Space) -> Callable[[Monomial], tuple[object, ...]]:
    """The key of that order, for sorting many monomials."""

    @cache
    def jet_key(atom: int) -> tuple[object, ...] | None:
        jet = space.jet_parts(atom)
        return jet and (sum(map(abs, jet[1])), space.signature.jet_name(space.families[jet[0]]), jet[1])

    def key(monomial: Monomial) -> tuple[object, ...]:
        jets, explicit = [], [0] * space.dimensions
        for atom, exponent in monomial:
            if own := jet_key(atom):
                jets.append((own, exponent))
            elif atom < space.dimensions:
                explicit[atom] = exponent
        return sum(explicit), explicit, sorted(jets, reverse=True)

    return key


def reduce_in_block(f: Poly, block: list[Monomial], potentials: list[list[Monomial]]) -> tuple[list[Monomial], Poly]:
    """The block's standard monomials, and f in terms of them. potentials[a] are those that D_a maps into it."""
    space = f.space
    tag = space.tag()
    block = sorted(block, key=order_keys(space), reverse=True)
    columns = {monomial: j for j, monomial in enumerate(block)}
    rows = []
    for axis, monomials in enumerate(potentials):
        tagged = total_derivative(Poly(space, [((*m, (tag, j)), 1) for j, m in enumerate(monomials)]), axis)
        rows += [{columns[m]: c for m, c in image.items()} for image in untagged(tagged, tag, len(monomials))]
    leading, rest = reduce_by_rows(rows, len(block), {columns[m]: c for m, c in f.items()})
    standard = [monomial for j, monomial in enumerate(block) if j not in leading]
    return standard, Poly(space, [(block[j], coefficient) for j, coefficient in rest.items()])


def lowered_counts(counts: Counts) -> list[Counts]:
    return [tuple(n - (a == axis) for a, n in enumerate(counts)) for axis in range(len(counts))]


def standard_monomials(space: Space, degrees: Sequence[int], counts: Counts, block: list[Monomial]) -> list[Monomial]:
    if space.dimensions > 1:
        potentials = [block_monomials(space, degrees, lower, sys.maxsize) for lower in lowered_counts(counts)]
        return reduce_in_block(space.number(0), block, potentials)[0]
    return standard_in_one_dimension(space, block)
