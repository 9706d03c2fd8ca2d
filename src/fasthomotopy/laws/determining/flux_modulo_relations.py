"""Inverts a divergence modulo relations, by undetermined coefficients.

Each term of the target suggests candidates, and so does each new term in the divergence of a candidate,
until some combination fits or the rounds run out.
"""

from collections.abc import Callable, Iterable, Iterator

from ..._kernels.terms.poly import Poly
from ...algebra.linear.field import monomials
from ...algebra.simplify.cheap_combination import Candidate, combine
from ...algebra.zero.normal_form import Normaliser
from ...jet.atoms import Monomial, times
from ...jet.space import Space
from ...linear_pde.integrals import antiderivative

# Each round moves one derivative, so the order of the target is enough but for the relations.
SPARE_CLOSURE_ROUNDS = 2
# A current that is not among this many candidates has nearly always no closed form in them.
MOST_CLOSURE_CANDIDATES = 3000


def vector_with_divergence(
    f: Poly, normaliser: Normaliser, candidates: Callable[[Monomial], Iterable[Candidate]]
) -> list[Poly] | None:
    """A short one, if the relations that the normaliser applies hold."""
    space = f.space
    target = normaliser(f)
    if not target:
        return [target] * space.dimensions
    rows = dict.fromkeys([*monomials(f), *monomials(target)])
    pending, pool = list(rows), dict[Candidate, int]()
    for _ in range(max(map(space.order, space.leaves(f)), default=0) + SPARE_CLOSURE_ROUNDS):
        size = len(pool)
        for row in pending:
            pool |= dict.fromkeys(candidates(row), 0)
            if len(pool) > MOST_CLOSURE_CANDIDATES:
                return None
        if len(pool) == size:
            break
        attempt = combine(target, pool, normaliser)
        if attempt.parts:
            return attempt.parts[:-1]
        pending = list(dict.fromkeys(m for c in attempt.columns.values() for m, _ in c.items() if m not in rows))
        rows.update(dict.fromkeys(pending))
    return None


class Antecedents:
    """Undoes one derivative of a monomial."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self._integrals: dict[tuple[Monomial, int], list[Monomial]] = {}

    def steps(self, monomial: Monomial) -> Iterator[tuple[int, Monomial, int]]:
        """(axis, m, v), where the monomial is m times the derivative of the leaf v along the axis."""
        space = self.space
        for atom, exponent in monomial:
            for axis, lower in space.lowered(atom) if exponent > 0 else ():
                yield axis, times(monomial, ((atom, -1),)), lower
        if not any(map(space.is_jet, space.leaves(space.term(monomial)))):
            yield from ((axis, monomial, axis) for axis in range(space.dimensions - 1))

    def integral(self, monomial: Monomial, leaf: int) -> list[Monomial]:
        if (monomial, leaf) not in self._integrals:
            integral = antiderivative(self.space.term(monomial), leaf)
            self._integrals[monomial, leaf] = monomials(integral) if integral else []
        return self._integrals[monomial, leaf]
