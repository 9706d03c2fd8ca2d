"""Moves derivatives between the jets of one product, where no single step lowers its leader.

In three dimensions, three steps lead from u_xx*u_xyz to its own negative, so it is a divergence.
Elimination among the products that such steps connect finds every relation of this kind.
"""

from collections.abc import Callable
from fractions import Fraction

from .._kernels.terms.poly import Poly
from ..jet.atoms import Monomial, Number, times
from ..jet.differentiate import total_derivative

Rank = tuple[int, tuple[int, ...], int]
# The elimination is quadratic and in Python. Products of up to four jets of low order stay below this.
MOST_EXCHANGES = 150


def exchanged(term: Poly, order: int, rank: Callable[[int], Rank]) -> tuple[list[Poly], Poly]:
    """F and the lowest-ranked form of term - Div F, for one jet of this order times jets of the order below."""
    space = term.space
    zeros = [space.number(0)] * space.dimensions
    pivots: dict[Monomial, tuple[list[Poly], Poly]] = {}

    def height(item: tuple[Monomial, Number]) -> list[Rank]:
        return sorted((rank(jet) for jet, count in item[0] for _ in range(count)), reverse=True)

    def reduced(flux: list[Poly], rest: Poly) -> tuple[list[Poly], Poly]:
        while reducible := [item for item in rest.items() if item[0] in pivots]:
            monomial, share = max(reducible, key=height)
            steps, image = pivots[monomial]
            flux, rest = [a + b.scaled(share) for a, b in zip(flux, steps, strict=True)], rest - image.scaled(share)
        return flux, rest

    rows, seen = [term.items()[0][0]], set[tuple[int, Monomial]]()
    for row in rows:
        top = next(jet for jet, _ in row if space.order(jet) == order)
        for axis, lower in space.lowered(top):
            if (step := (axis, times(row, ((top, -1), (lower, 1))))) in seen or len(seen) >= MOST_EXCHANGES:
                continue
            seen.add(step)
            image = total_derivative(space.term(step[1]), axis)
            rows += [monomial for monomial, _ in space.sorted_items(image) if monomial not in rows]
            flux, rest = reduced([space.term(step[1], -(a == axis)) for a in range(space.dimensions)], image)
            if rest:
                head, lead = max(rest.items(), key=height)
                pivots[head] = [part.scaled(-1 / Fraction(lead)) for part in flux], rest.scaled(1 / Fraction(lead))
    return reduced(zeros, term)
