"""The terms that a density of a given rank may hold, modulo divergences."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement
from math import comb, factorial, gcd, lcm, prod

from .._kernels.enumeration import block_monomials
from .._limits import check, limits
from ..calculus.standard_monomials import Counts, order_key, standard_monomials
from ..jet.atoms import Monomial, times
from .evolution import Evolution
from .scaling import Weights

# A rank has no end of terms in quantities of zero or negative weight; this bounds their total degree.
WEIGHTLESS_DEGREE = 3
# Monomials that may be looked at for each candidate allowed.
MONOMIALS_PER_CANDIDATE = 8


def solutions(weights: Sequence[Fraction], total: Fraction) -> Iterator[Counts]:
    """The tuples n >= 0 with n . weights = total."""
    scale = lcm(total.denominator, *(weight.denominator for weight in weights))
    order = sorted(range(len(weights)), key=lambda i: weights[i] > 0)
    whole = [int(weights[i] * scale) for i in order]

    def extend(chosen: Counts, left: int, allowance: int) -> Iterator[Counts]:
        rest = whole[len(chosen) :]
        if not rest or (left % gcd(*rest) if any(rest) else left):
            yield from [tuple(chosen[order.index(i)] for i in range(len(order)))] if not rest and not left else []
            return
        if rest[0] > 0:
            check("candidates", left // rest[0] // 100)
        choices = range(allowance + 1 if rest[0] <= 0 else left // rest[0] + 1)
        for n in choices[-1:] if len(rest) == 1 and rest[0] > 0 else choices:
            yield from extend((*chosen, n), left - n * rest[0], allowance - n * (rest[0] <= 0))

    return extend((), int(total * scale), WEIGHTLESS_DEGREE)


def explicit_monomials(variables: Sequence[int], degree: int) -> list[Monomial]:
    check("candidates", comb(len(variables) + degree, len(variables)))
    choices = (c for size in range(degree + 1) for c in combinations_with_replacement(sorted(variables), size))
    return [tuple((atom, choice.count(atom)) for atom in dict.fromkeys(choice)) for choice in choices]


class Candidates:
    def __init__(self, evolution: Evolution, weights: Weights, weighted: Sequence[str], explicit: int) -> None:
        self.space = space = evolution.space
        states = evolution.states()
        self.families = [space.family(state) for state in states]
        self.state_weights = [weights[s.name] + sum(n for _, n in s.steps) * weights[evolution.time] for s in states]
        self.axis_weights = [weights[axis] for axis in space.signature.independent]
        self.parameter_weights = sorted({weights[name] for name in weighted} - {0})
        variables = dict(enumerate(self.axis_weights)) | {evolution.clock: weights[evolution.time]}
        self.explicit = {
            monomial: -sum((variables[atom] * n for atom, n in monomial), Fraction(0))
            for monomial in explicit_monomials(list(variables), explicit)
        }
        self.bounded = min(self.state_weights + self.axis_weights + self.parameter_weights) <= 0
        self._standard: dict[tuple[Counts, Counts], list[Monomial]] = {}

    def ranks(self) -> Iterator[Fraction]:
        """The values that a rank can take, from the lowest up."""
        steps = [*self.state_weights, *self.axis_weights, *self.parameter_weights, *self.explicit.values()]
        step = Fraction(gcd(*(w.numerator for w in steps)), lcm(*(w.denominator for w in steps)))
        rank = min(self.state_weights) + min(self.explicit.values())
        while True:
            yield rank
            rank += step

    def _blocks(self, rank: Fraction) -> Iterator[tuple[Monomial, Counts, Counts]]:
        # Over the parameters' field a weighted parameter only lowers the rank that the jets must reach.
        first, second = len(self.state_weights), len(self.state_weights) + len(self.axis_weights)
        weights = self.state_weights + self.axis_weights + self.parameter_weights
        for monomial, own_rank in self.explicit.items():
            for numbers in solutions(weights, rank - own_rank):
                degrees, counts = numbers[:first], numbers[first:second]
                if sum(degrees) > 1 or (sum(degrees) == 1 and not any(counts)):
                    yield monomial, degrees, counts

    def size(self, rank: Fraction) -> int:
        """A quick lower bound on the monomials of a rank, divergences included."""
        size = 0
        for _, degrees, counts in self._blocks(rank):
            check("order", max(sum(counts), sum(degrees)))
            ways = prod(comb(n + sum(degrees) - 1, n) for n in counts)
            size += -(-ways // prod(map(factorial, degrees)))
            check("candidates", size // MONOMIALS_PER_CANDIDATE)
        return size

    def of_rank(self, rank: Fraction) -> list[Monomial]:
        self.size(rank)
        found: list[Monomial] = []
        for monomial, degrees, counts in dict.fromkeys(self._blocks(rank)):
            found += [times(jets, monomial) if monomial else jets for jets in self._block(degrees, counts)]
            check("candidates", len(found))
        return found

    def _block(self, degrees: Counts, counts: Counts) -> list[Monomial]:
        if (degrees, counts) not in self._standard:
            by_family = [0] * len(self.space.families)
            for family, degree in zip(self.families, degrees, strict=True):
                by_family[family] = degree
            too_many = min((limits.candidates + 1) * MONOMIALS_PER_CANDIDATE, 2**62)
            block = block_monomials(self.space, by_family, counts, too_many)
            check("candidates", len(block) // MONOMIALS_PER_CANDIDATE)
            self._standard[degrees, counts] = standard_monomials(self.space, by_family, counts, block)
        return self._standard[degrees, counts]

    def leading_first(self, monomials: Sequence[Monomial], ranks: dict[Monomial, Fraction]) -> list[Monomial]:
        """The order in which a density is normalised: by falling rank and degree, then rising order."""
        space = self.space

        def key(monomial: Monomial) -> tuple[object, ...]:
            degree = sum(exponent for atom, exponent in monomial if space.is_jet(atom))
            return -ranks.get(monomial, 0), -degree, order_key(space, monomial), hash(space.term(monomial))

        return sorted(monomials, key=key)
