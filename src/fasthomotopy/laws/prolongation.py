"""Reduction modulo a system in any form, to tell which expressions vanish on its solutions.

Each equation is solved for its highest derivative. Where two leaders have a common derivative, the
two ways to reach it give a further equation, such as the pressure equation of an incompressible flow.
"""

from collections.abc import Iterator
from itertools import combinations

from .._kernels.poly import Poly
from .._kernels.reshape import collect, rewrite
from ..algebra.normal_form import normal_form
from ..algebra.zero_test import is_zero
from ..calculus.standard_monomials import Counts
from ..errors import UnsupportedError
from ..io.writers.to_text import excerpt
from ..jet.atoms import Monomial
from ..jet.differentiate import total_derivative
from ..jet.powers import cleared, inverse, product
from ..jet.substitute import substitute

MOST_RULES = 40


class Prolongation:
    def __init__(self, equations: list[Poly], order: int) -> None:
        """Ready for expressions up to the given order."""
        self.space = equations[0].space
        self.order = order
        self.rules: dict[int, Poly] = {}
        self.powers: list[tuple[Monomial, Poly]] = []
        self._values: dict[int, Poly | None] = {}
        for equation in sorted(equations, key=self._order_of):
            self._add(equation)
        depth = max(order, *map(self._order_of, equations)) + 1
        done: set[tuple[int, int]] = set()
        while len(self.rules) < MOST_RULES and (pairs := [p for p in self._overlaps(depth) if p[:2] not in done]):
            first, second, common = pairs[0]
            done.add((first, second))
            self._add(self._prolonged(first, common) - self._prolonged(second, common))

    def _parts(self, jet: int) -> tuple[int, Counts]:
        return self.space.jet_parts(jet) or (-1, ())

    def _rank(self, jet: int) -> tuple[object, ...]:
        family, counts = self._parts(jet)
        return sum(counts), counts[-1], counts, -family

    def _order_of(self, f: Poly) -> int:
        return max(map(self.space.order, self.space.leaves(f)), default=0)

    def _overlaps(self, depth: int) -> Iterator[tuple[int, int, Counts]]:
        for first, second in combinations(self.rules, 2):
            (family, counts), (other_family, other_counts) = self._parts(first), self._parts(second)
            common = tuple(map(max, counts, other_counts))
            if family == other_family and sum(common) <= depth:
                yield first, second, common

    def _prolonged(self, leader: int, counts: Counts) -> Poly:
        value = self.rules[leader]
        for axis, (wanted, own) in enumerate(zip(counts, self._parts(leader)[1], strict=True)):
            value = total_derivative(value, axis, wanted - own)
        return value

    def _add(self, equation: Poly) -> None:
        space = self.space
        equation = self.numerator(equation)
        jets = list(filter(space.is_jet, space.leaves(equation)))
        if not jets or is_zero(equation):
            return
        leader = max(jets, key=self._rank)
        if leader in space.leaves(*map(space.atom, space.compounds_in(equation))):
            if self._order_of(equation) > self.order:
                return
            raise UnsupportedError(f"cannot solve {excerpt(equation)} = 0 for its highest derivative")
        head, initial = max(collect(equation, [leader]).items(), key=lambda item: item[0])
        value = space.term(head) - product(equation, inverse(initial))
        self._values.clear()
        if head[0][1] == 1:
            self.rules[leader] = normal_form(value)
            return
        self.powers.append((head, normal_form(value)))
        # The derivatives of an equation are always linear in their leaders.
        for axis in range(space.dimensions):
            self._add(total_derivative(equation, axis))

    def _value(self, jet: int) -> Poly | None:
        if jet not in self._values:
            family, counts = self._parts(jet)
            self._values[jet] = None
            for leader in self.rules:
                own_family, own = self._parts(leader)
                if own_family == family and all(a <= b for a, b in zip(own, counts, strict=True)):
                    self._values[jet] = self._reduced(self._prolonged(leader, counts))
                    break
        return self._values[jet]

    def _reduced(self, f: Poly) -> Poly:
        images = {leaf: value for leaf in self.space.leaves(f) if (value := self._value(leaf)) is not None}
        return substitute(f, images) if images else f

    def numerator(self, f: Poly) -> Poly:
        """f on solutions, times a factor that clears its denominators."""
        f = cleared(self._reduced(f))[0]
        return normal_form(cleared(rewrite(f, self.powers))[0] if self.powers else f)
