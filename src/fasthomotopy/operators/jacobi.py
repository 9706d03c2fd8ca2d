"""The Jacobi identity for operators with tails, by the normal form of Casati, Lorenzoni and Vitolo.

For a skew P and test vectors p, q, r, the cyclic sum of p · P′[P r] q must be a total derivative. Each D⁻¹ of a tail
applied to a test vector is a further variable, a potential. Integration by parts takes the derivatives off one test
vector in the terms with two potentials, then with one, then with none. What is left is unique, but for the derivatives
of products of three potentials.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, permutations
from math import prod

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..algebra.linear.system import tagged_sum
from ..algebra.zero.zero_test import is_zero
from ..jet.atoms import Jet
from ..jet.construct import dependent_variable
from ..jet.differentiate import total_derivative
from ..jet.powers import product, tidy
from ..jet.space import Space
from ..jet.substitute import substitute
from ..search.null_spaces import solutions
from .frechet import Direction
from .matrix import Matrix, dot, times
from .normal_form import is_null, normalised

_CYCLE = ((0, 1, 2), (1, 2, 0), (2, 0, 1))


class Trivector:
    """Of a skew operator with the fewest tails."""

    def __init__(self, operator: Matrix, fields: Sequence[int]) -> None:
        home, rights = operator.space, [right for _, right in operator.tails]
        tests = [[f"#test {slot} {i}" for i in range(len(fields))] for slot in range(3)]
        potentials = [[f"#potential {slot} {a}" for a in range(len(rights))] for slot in range(3)]
        names = [name for group in (*tests, *potentials) for name in group]
        self.space = space = Space(replace(home.signature, dependent=(*home.signature.dependent, *names)))
        self._fields = [space.family(home.families[field]) for field in fields]
        self._operator = operator.in_space(space)
        self._tests = [[dependent_variable(space, name, {}) for name in group] for group in tests]
        self._potentials = [[dependent_variable(space, name, {}) for name in group] for group in potentials]
        self._test_slots = {space.family(Jet(n, ())): slot for slot, group in enumerate(tests) for n in group}
        self._potential_slots = {space.jet_atom(n, {}): slot for slot, group in enumerate(potentials) for n in group}
        rates = [dot(right, test) for test in self._tests for _, right in self._operator.tails]
        self._rates = Direction([space.family(Jet(n, ())) for group in potentials for n in group], rates)

    def _local(self, f: Poly) -> Poly:
        """With the derivatives of the potentials replaced."""
        space, images = self.space, {}
        for leaf in space.leaves(f):
            if (lower := space.lowered(leaf)) and (image := self._rates.images(space.atom(lower[0][1]))):
                images[leaf] = image[lower[0][1]]
        return substitute(f, images) if images else f

    def _tails(self, slot: int) -> list[Poly]:
        """Applied to a test vector."""
        terms = [times(left, phi) for (left, _), phi in zip(self._operator.tails, self._potentials[slot], strict=True)]
        return [self.space.sum(term[i] for term in terms) for i in range(len(self._fields))]

    def normal_form(self) -> Poly:
        local = self._operator.local_part()
        pieces = []
        for p, q, r in _CYCLE:
            # The tails of a skew operator are symmetric, so their right vectors need not be varied.
            pairing = dot(self._tests[p], local(self._tests[q]))
            pairing += dot(self._tests[p], self._tails(q)) - dot(self._tests[q], self._tails(p))
            flow = list(map(Poly.__add__, local(self._tests[r]), self._tails(r)))
            pieces.append(self._local(Direction(self._fields, flow)(pairing)))
        return self._by_parts(self.space.sum(pieces))

    def _by_parts(self, f: Poly) -> Poly:
        space = self.space
        for count in (2, 1, 0):
            for monomial, part in collect(f, self._potential_slots).items():
                slots = {self._potential_slots[atom] for atom, _ in monomial}
                if len(slots) == count:
                    slot = min({0, 1, 2} - slots)
                    term = part * space.term(monomial)
                    f += self._freed(term, slot) - term
        return tidy(f)

    def _freed(self, f: Poly, slot: int) -> Poly:
        """f less a total derivative, with no derivative of one test vector."""
        space = self.space
        jets = {a: jet for a in f.exponent_ranges() if (jet := space.jet_parts(a))}
        terms = collect(f, [atom for atom, jet in jets.items() if self._test_slots.get(jet[0]) == slot])
        by_jet = {jets[atom]: coefficient for ((atom, _),), coefficient in terms.items()}
        pieces = []
        for family in {family for family, _ in by_jet}:
            total = space.number(0)
            for order in range(max(counts[0] for own, counts in by_jet if own == family), -1, -1):
                total = by_jet.get((family, (order,)), space.number(0)) - self._local(total_derivative(total, 0))
            pieces.append(product(total, space.atom(space.jet(family, (0,)))))
        return space.sum(pieces)

    def derivatives(self) -> list[Poly]:
        """The total derivatives that are in normal form and skew: those of determinants of potentials."""
        found = []
        for chosen in combinations(range(len(self._potentials[0])), 3):
            terms = []
            for order in permutations(chosen):
                p, q, r = (group[a] for group, a in zip(self._potentials, order, strict=True))
                terms.append((p * q * r).scaled(prod(1 if a < b else -1 for a, b in combinations(order, 2))))
            found.append(self._local(total_derivative(self.space.sum(terms), 0)))
        return found


def is_hamiltonian(operator: Matrix, fields: Sequence[int]) -> bool:
    if not is_null(operator + operator.adjoint()):
        return False
    trivector = Trivector(normalised(operator), fields)
    obstruction, exact = trivector.normal_form(), trivector.derivatives()
    if is_zero(obstruction):
        return True
    tagged = tagged_sum([obstruction, *exact], trivector.space.tag())
    return bool(exact) and any(0 in own.coefficients for own in solutions(tagged, len(exact) + 1, branches=False))
