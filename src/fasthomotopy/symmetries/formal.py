"""The formal symmetry of a scalar evolution equation (Mikhailov, Shabat and Sokolov, 1991).

It is a series L = r D + r₀ + r₋₁ D⁻¹ + ... with L_t = [F′, L], and each coefficient is an integral. Any recursion
operator that is free of t is a series in L. So an integrand that is not exact proves that there is none. Otherwise the
powers of L give its local part, and their residues the densities whose gradients stand in its tails.
"""

from fractions import Fraction
from itertools import accumulate

from .._kernels.terms.poly import Poly
from ..algebra.simplify.shorten import trimmed
from ..calculus.invert import invert
from ..calculus.operators import euler_by_family
from ..jet.atoms import Bracket, Power
from ..jet.construct import power
from ..jet.differentiate import total_derivative
from ..jet.powers import cleared, expanded_product, factored, integer_power, inverse, product, tidy
from ..operators.matrix import Matrix, Vector
from .flow import Flow

# The coefficient of each power of D.
Series = dict[int, Poly]


def _root(f: Poly, degree: int) -> Poly:
    """Up to a constant factor, which may differ between the regions where f has no zero."""
    space, (above, below) = f.space, cleared(f)
    factors = [space.number(1)]
    for number, count in (*factored(above)[1], *below):
        if space.varies(number):
            atom, share = space.describe(number), space.number(Fraction(count, degree))
            base = atom.body if isinstance(atom, Bracket) else space.atom(number)
            factors.append(
                power(atom.base, product(atom.exponent, share)) if isinstance(atom, Power) else power(base, share)
            )
    return expanded_product(factors)


class FormalSymmetry:
    def __init__(self, flow: Flow) -> None:
        """The flow must be scalar, of order 2 or more, and free of t."""
        self.flow, self.space = flow, flow.space
        self._linearised = dict(enumerate(flow.linearised.local[0][0]))
        self._order = max(self._linearised)
        self._leading = _root(self._linearised[self._order], self._order)
        self._towers: dict[Poly, list[Poly]] = {}
        self.series: Series = {1: self._leading}

    def _derivative(self, f: Poly, count: int) -> Poly:
        tower = self._towers.setdefault(f, [f])
        while len(tower) <= count:
            tower.append(total_derivative(tower[-1], 0))
        return tower[count]

    def _coefficient(self, first: Series, second: Series, wanted: int) -> Poly:
        """Of one power in a product."""
        terms = []
        for i, a in first.items():
            for j, b in second.items():
                if (count := i + j - wanted) >= 0 and a and (share := _binomial(i, count)):
                    terms.append((a * self._derivative(b, count)).scaled(share))
        return tidy(self.space.sum(terms))

    def extend(self) -> None:
        """By one coefficient. Raises Inexact if there is none."""
        series, linearised, order = self.series, self._linearised, self._order
        k = min(series) - 1
        place = k + order - 1
        rest = self._coefficient(series, linearised, place) - self._coefficient(linearised, series, place)
        if place in series:
            rest += self.flow.time_derivative(series[place])
        scale = integer_power(self._leading, k)
        integrand = trimmed(product(rest, inverse(product(scale, linearised[order].scaled(order)))))
        series[k] = trimmed(product(scale, invert(integrand)[0])) if integrand else integrand

    def _powers(self, highest: int) -> list[Series]:
        """L, L², and so on, each as far as it is known."""

        def times_series(known: Series, _: int) -> Series:
            places = range(max(known) + 1, min(known), -1)
            return {place: trimmed(self._coefficient(known, self.series, place)) for place in places}

        return list(accumulate(range(highest - 1), times_series, initial=self.series))

    def ingredients(self, order: int) -> tuple[list[Matrix], list[Vector]]:
        """The local parts of the powers up to an order, and the gradients of the canonical densities below it."""
        while min(self.series) > 1 - order:
            self.extend()
        powers, one = self._powers(order), self.space.number(1)
        local = [Matrix.diagonal([own[k] for k in range(max(own) + 1)]) for own in ({0: one}, *powers)]
        below = inverse(self._leading)
        densities = [below, product(self.series[0], below), *(own[-1] for own in powers[:-1])]
        return local, [[gradient] for f in densities if (gradient := trimmed(euler_by_family(f)[0]))]


def _binomial(top: int, count: int) -> Fraction:
    """For any integer above."""
    value = Fraction(1)
    for i in range(count):
        value *= Fraction(top - i, i + 1)
    return value
