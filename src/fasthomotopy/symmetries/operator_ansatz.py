"""The operators of bounded rank that a flow preserves, after Baldwin and Hereman (2010).

The local part is an ansatz. The tails are symmetry · D⁻¹ · cosymmetry for a recursion operator, and symmetry · D⁻¹ ·
symmetry for a Hamiltonian one. Such a tail leaves no tail in the Lie derivative, so the condition is local and linear.
"""

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeVar

from .._kernels.terms.poly import Poly
from ..algebra.linear.system import side_by_side
from ..errors import UnsupportedError
from ..jet.atoms import Monomial, times
from ..jet.powers import inverse, product, tidy
from ..operators.frechet import frechet
from ..operators.matrix import Matrix, Vector, tagged_operators
from ..search.ansatz import complexity
from ..search.null_spaces import solutions
from ..work import current_effort, spend
from .flow import Flow
from .weighted_terms import UNIT, WORK_PER_TERM, factor_degree, in_words

Item = TypeVar("Item")
# Products of jets are never cut short, and may pass the allowance by this factor.
OVERDRAFT = 10


class Ranked(NamedTuple, Generic[Item]):
    rank: int
    item: Item


class OperatorAnsatz:
    def __init__(self, flow: Flow, generators: Sequence[Monomial], allowance: int) -> None:
        """`allowance` is the number of candidates up to which the factors rise in degree."""
        self.flow, self.generators, self.allowance = flow, generators, allowance * current_effort()
        self._key = complexity(flow.space)
        # By rank, the degree that the factors reached in the ansatz for a local part.
        self.degrees: dict[int, int] = {}

    def __str__(self) -> str:
        if not self.generators:
            return f"to rank {in_words(max(self.degrees))}"
        highest = {degree: rank for rank, degree in self.degrees.items() if degree >= self._best_above(rank)}
        return "with factors " + ", ".join(f"of degree {d} to rank {in_words(rank)}" for d, rank in highest.items())

    def _best_above(self, rank: int) -> int:
        return max(degree for other, degree in self.degrees.items() if other >= rank)

    def _terms(self, offsets: Sequence[int], rank: int) -> tuple[list[tuple[int, int, Monomial]], int]:
        """The rank, slot and monomial of each candidate, the heaviest first; and the degree of their factors.

        In a slot, a term of rank 0 weighs as much as the offset.
        """
        flow, heaviest = self.flow, rank + max(offsets)
        orders = range(max((heaviest - flow.lightest) // UNIT, 0) + 1)
        jets = [flow.space.jet(field, (order,)) for order in orders for field in flow.fields]
        products = flow.terms.products(jets, heaviest, OVERDRAFT * self.allowance)
        plain = [
            (weight - offset, slot, monomial)
            for slot, offset in enumerate(offsets)
            for monomial, weight in (products or {}).items()
            if weight - offset <= rank
        ]
        if products is None or len(plain) > OVERDRAFT * self.allowance:
            raise UnsupportedError(f"rank {in_words(rank)} has too many terms")
        factors, degree = flow.terms.factors(self.generators, factor_degree(rank), self.allowance / max(len(plain), 1))
        spend(WORK_PER_TERM * len(plain) * len(factors))
        plain.sort(key=lambda term: (term[0], -offsets[term[1]], self._key(term[2]), -term[1]), reverse=True)
        return [(own, slot, times(monomial, f)) for own, slot, monomial in plain for f in reversed(factors)], degree

    def _tagged(self, offsets: Sequence[int], rank: int) -> tuple[list[Poly], list[int]]:
        """The candidate vectors as a tagged sum, and the rank of each."""
        space, terms = self.flow.space, self._terms(offsets, rank)[0]
        tagged = [
            tidy(Poly(space, [((*m, (space.tag(), j)), 1) for j, (_, slot, m) in enumerate(terms) if slot == field]))
            for field in self.flow.fields
        ]
        return tagged, [own for own, _, _ in terms]

    def _vectors(self, offsets: Sequence[int], rank: int, defect: Callable[[Vector], Vector]) -> list[Ranked[Vector]]:
        """The lightest first."""
        tagged, ranks = self._tagged(offsets, rank)
        found = reversed(self.flow.solve(defect(tagged), len(ranks)))
        return [Ranked(ranks[min(own.coefficients)], list(map(own.combination, tagged))) for own in found]

    def symmetries(self, rank: int) -> list[Ranked[Vector]]:
        return self._vectors(self.flow.weights, rank, self.flow.symmetry_defect)

    def cosymmetries(self, rank: int) -> list[Ranked[Vector]]:
        return self._vectors([-weight for weight in self.flow.weights], rank, self.flow.cosymmetry_defect)

    def gradient_for(self, operator: Matrix, rank: int) -> Vector | None:
        """One that a local operator maps to the flow. Its coefficients are any functions of time."""
        flow, tag = self.flow, self.flow.space.tag()
        tagged, ranks = self._tagged([-weight for weight in flow.weights], rank)
        tagged = [f * flow.space.atom(tag) for f in tagged]
        derivative = frechet(tagged, flow.fields)
        defects = [
            *map(Poly.__sub__, operator(tagged), flow.rates),
            *(derivative - derivative.adjoint()).coefficients(),
        ]
        for own in solutions(side_by_side(defects), len(ranks) + 1, branches=False):
            if 0 in own.coefficients:
                return [product(own.combination(f), inverse(own.coefficients[0])) for f in tagged]
        return None

    def local(self, rank: int, *, of_gradients: bool) -> list[Ranked[Matrix]]:
        """The candidates with one term, the heaviest first."""
        flow, sign = self.flow, 1 if of_gradients else -1
        shares = {(i, j): flow.weights[i] + sign * flow.weights[j] for i in flow.fields for j in flow.fields}
        slots = [(i, j, k) for (i, j), share in shares.items() for k in range((rank + share) // UNIT + 1)]
        self.degrees[rank] = 0
        if not slots:
            return []
        terms, self.degrees[rank] = self._terms([shares[i, j] - k * UNIT for i, j, k in slots], rank)
        zero, found = flow.space.number(0), []
        for own, slot, monomial in terms:
            i, j, k = slots[slot]
            found.append(Ranked(own, Matrix.single(flow.size, i, j, [*[zero] * k, flow.space.term(monomial)])))
        return found


def preserved(flow: Flow, candidates: Sequence[Ranked[Matrix]], *, of_gradients: bool) -> list[Ranked[Matrix]]:
    """A basis of the combinations, each without the earliest candidates that it can do without; the latest first.

    Those of gradients are skew, if the candidates' tails are.
    """
    if not candidates:
        return []
    tagged = tagged_operators([candidate.item for candidate in candidates])
    obstructions = flow.lie_derivative(tagged, of_gradients=of_gradients).coefficients()
    if of_gradients:
        obstructions += (tagged + tagged.adjoint()).coefficients()
    return [
        Ranked(max(candidates[j].rank for j in own.coefficients), tagged.linearly(own.combination))
        for own in reversed(flow.solve(obstructions, len(candidates)))
    ]
