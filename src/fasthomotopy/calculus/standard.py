"""Polynomials modulo divergences: the monomials of a graded block, and the standard ones among them.

Monomials are ordered by their explicit degree, then by their jets from the highest down. One is
standard if it leads no divergence, so standard monomials have the lowest possible order.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product

from .._kernels.elimination import reduce_by_rows
from .._kernels.poly import Poly
from .._kernels.reduction import ByParts
from ..jet.atoms import Monomial
from ..jet.differentiate import total_derivative
from ..jet.space import Space
from .linear import untagged

Counts = tuple[int, ...]


def block_monomials(space: Space, degrees: Sequence[int], counts: Counts) -> Iterator[Monomial]:
    """Those with degrees[n] jets of family n, and counts[a] derivatives along axis a in all."""
    families = [family for family, degree in enumerate(degrees) for _ in range(degree)]
    if not families or min(counts) < 0:
        return
    stack: list[tuple[tuple[int, ...], Counts, Counts]] = [((), counts, counts)]
    while stack:
        jets, left, most = stack.pop()
        position = len(jets)
        if not any(left) or position == len(families) - 1:
            if left <= most:
                rest = [space.jet(f, left if i == 0 else (0,) * len(left)) for i, f in enumerate(families[position:])]
                yield tuple(sorted(Counter((*jets, *rest)).items()))
            continue
        # The jets of one family come in falling order, so that each monomial is made once.
        same_family = families[position + 1] == families[position]
        least = -(-left[0] // (len(families) - position)) if families[position] == families[-1] else 0
        for own in product(range(least, min(left[0], most[0]) + 1), *(range(n + 1) for n in left[1:])):
            if own <= most:
                after = tuple(n - k for n, k in zip(left, own, strict=True))
                stack.append(((*jets, space.jet(families[position], own)), after, own if same_family else counts))


def order_key(space: Space, monomial: Monomial) -> tuple[object, ...]:
    jets, explicit = [], [0] * space.dimensions
    for atom, exponent in monomial:
        if jet := space.jet_parts(atom):
            jets.append((sum(jet[1]), space.signature.jet_name(space.families[jet[0]]), jet[1], exponent))
        elif atom < space.dimensions:
            explicit[atom] = exponent
    return sum(explicit), explicit, sorted(jets, reverse=True)


def reduce_in_block(f: Poly, block: list[Monomial], potentials: list[list[Monomial]]) -> tuple[list[Monomial], Poly]:
    """The block's standard monomials, and f in terms of them. potentials[a] are those that D_a maps into it."""
    space = f.space
    tag = space.tag()
    block = sorted(block, key=lambda monomial: order_key(space, monomial), reverse=True)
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
        potentials = [list(block_monomials(space, degrees, lower)) for lower in lowered_counts(counts)]
        return reduce_in_block(space.number(0), block, potentials)[0]
    return [monomial for monomial in block if not ByParts(space.term(monomial))(space.term(monomial))[0]]
