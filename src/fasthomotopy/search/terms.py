"""The monomials that one stage tries: the simplest that its allowance affords.

A monomial's tier is its number of derivatives, over all its jets, and its degree, explicit variables included. For
each number of derivatives the degree is taken as high as the allowance lets it. So one equation in one space variable
is searched to order 6, and eight equations in three are still searched to degree 3 without derivatives.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations_with_replacement
from math import comb

from ..jet.atoms import Monomial, times
from ..jet.space import Space

# (derivatives, degree)
Tier = tuple[int, int]
# By number of derivatives: the highest degree that is tried, and the share of the allowance. Six derivatives reach
# the fifth law of the KdV hierarchy. The laws of physics have none or one in their multipliers, so those get most.
TIER_LIMITS = ((6, 5), (5, 3), (5, 1), (5, 1), (5, 1), (5, 1), (4, 1))


def simplest_first(tier: Tier) -> Tier:
    return sum(tier), tier[0]


@dataclass(frozen=True)
class Terms:
    """Products of one of the `prefactors`, any of the `factors`, which count as variables, and any of the `jets`."""

    space: Space
    factors: Sequence[Monomial]
    # Those that hold derivatives, the lowest first.
    jets: Sequence[int]
    prefactors: Sequence[Monomial] = ((),)
    # Further monomials, tried whatever the allowance.
    extra: dict[Monomial, Tier] = field(default_factory=dict)

    def degrees(self, allowance: float, equations: int) -> list[int]:
        """The highest, by number of derivatives, for about `allowance` candidates with each."""
        ways: Counter[Tier] = Counter({(0, 0): 1})
        orders = list(map(self.space.order, self.jets))
        # Setting up the screen costs about the square of the number of jets, however few monomials hold them.
        reach = max(n for n in range(len(TIER_LIMITS)) if n < 2 or sum(o <= n for o in orders) ** 2 <= allowance * 0.8)
        for order in orders:
            for derivatives in range(order, len(TIER_LIMITS)):
                for size in range(1, derivatives + 1):
                    ways[derivatives, size] += ways[derivatives - order, size - 1]

        def count(derivatives: int, degree: int) -> int:
            plain = len(self.factors)
            fills = (ways[derivatives, size] * comb(plain + degree - size, plain) for size in range(degree + 1))
            return equations * len(self.prefactors) * sum(fills)

        return [
            max(degree for degree in range(most + 1) if not degree or count(derivatives, degree) <= allowance * share)
            for derivatives, (most, share) in enumerate(TIER_LIMITS[: reach + 1])
        ]

    def _jet_products(
        self, degrees: Sequence[int], first: int = 0, tier: Tier = (0, 0)
    ) -> Iterator[tuple[Monomial, Tier]]:
        yield (), tier
        for position in range(first, len(self.jets)):
            jet, (derivatives, size), exponent = self.jets[position], tier, 0
            if derivatives + self.space.order(jet) >= len(degrees):
                break
            while (size := size + 1) <= max(degrees[(derivatives := derivatives + self.space.order(jet)) :], default=0):
                exponent += 1
                for rest, whole in self._jet_products(degrees, position + 1, (derivatives, size)):
                    yield ((jet, exponent), *rest), whole

    def monomials(self, degrees: Sequence[int]) -> dict[Monomial, Tier]:
        """The simplest first."""
        plain: list[list[Monomial]] = []
        for degree in range(max(degrees) + 1):
            choices = combinations_with_replacement(self.factors, degree)
            plain.append([times((), sum(choice, ())) for choice in choices])
        by_tier: dict[Tier, list[Monomial]] = defaultdict(list)
        for jets, (derivatives, size) in self._jet_products(degrees):
            for degree in range(size, degrees[derivatives] + 1):
                by_tier[derivatives, degree] += [rest + jets for rest in plain[degree - size]]
        found: dict[Monomial, Tier] = {}
        for tier in sorted({*by_tier, *self.extra.values()}, key=simplest_first):
            own = [times(prefactor, monomial) for prefactor in self.prefactors for monomial in by_tier[tier]]
            for monomial in own + [monomial for monomial, own_tier in self.extra.items() if own_tier == tier]:
                found.setdefault(monomial, tier)
        return found


def degrees_in_words(degrees: Sequence[int]) -> str:
    last = max(derivatives for derivatives, degree in enumerate(degrees) if degree or not derivatives)
    if not last:
        return f"to degree {degrees[0]} without derivatives"
    return f"to degree {', '.join(map(str, degrees[: last + 1]))} with 0 to {last} derivatives"
