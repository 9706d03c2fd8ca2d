"""A system solved for its leading jets, to reduce expressions on its solutions.

The leaders and their derivatives are the principal jets. The others are parametric: a solution can give them any
values at a point. Where two leaders have a common derivative, the two ways to reach it give a further equation, such
as the pressure equation of an incompressible flow, or an identity, such as that for D_t div B (Riquier's method).
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect, rewrite
from ..algebra.zero.normal_form import normal_form
from ..algebra.zero.zero_test import is_zero
from ..calculus.standard_monomials import Counts
from ..errors import InputError, UnsupportedError
from ..io.writers.to_text import excerpt
from ..jet.atoms import Monomial, as_number
from ..jet.differentiate import prolonged, total_derivative
from ..jet.powers import cleared, inverse, product
from ..jet.substitute import substitute
from .ranking import Ranking, active_axes, best_ranking, is_buried, jet_parts, jets_in, order_of

# Completion need not end soon for a non-linear system. No system of physics has come near this many rules.
MOST_SOLVED_RULES = 40
# Common derivatives are compared up to this far above the order of the equations.
OVERLAP_DEPTH = 3


class SolvedForm:
    def __init__(self, equations: Sequence[Poly], ranking: Ranking | None = None) -> None:
        self.equations = list(equations)
        self.space = space = equations[0].space
        self.ranking = ranking or best_ranking([cleared(equation)[0] for equation in equations])
        self.axes = active_axes(equations)
        self.families = sorted({jet_parts(space, jet)[0] for jet in jets_in(*equations)} - self.ranking.given)
        self.rules: dict[int, Poly] = {}
        # Equations that are polynomial, but not linear, in their leaders; and those that are not even that.
        self.powers: list[tuple[Monomial, Poly]] = []
        self.unsolved: list[Poly] = []
        # The consequences that hold no leader. They are zero unless the ranking has given functions.
        self.identities: list[Poly] = []
        self._values: dict[int, Poly | None] = {}
        for equation in sorted(equations, key=order_of):
            self._add(equation)
        depth = order_of(*equations) + OVERLAP_DEPTH
        done: set[tuple[int, int]] = set()
        while len(self.rules) < MOST_SOLVED_RULES and (
            pairs := [p for p in self._overlaps(depth) if p[:2] not in done]
        ):
            first, second, common = pairs[0]
            done.add((first, second))
            self._add(self._prolonged(first, common) - self._prolonged(second, common))

    def _overlaps(self, depth: int) -> Iterator[tuple[int, int, Counts]]:
        for first, second in combinations(self.rules, 2):
            (family, counts), (other, other_counts) = jet_parts(self.space, first), jet_parts(self.space, second)
            common = tuple(map(max, counts, other_counts))
            if family == other and sum(common) <= depth:
                yield first, second, common

    def _prolonged(self, leader: int, counts: Counts) -> Poly:
        steps = zip(self.space.signature.independent, counts, jet_parts(self.space, leader)[1], strict=True)
        return prolonged(self.rules[leader], {name: wanted - own for name, wanted, own in steps})

    def _add(self, equation: Poly) -> None:
        space = self.space
        equation = self.numerator(equation)
        leader = self.ranking.leader(equation)
        if leader is None or is_zero(self._without_given(equation)):
            if not self.ranking.given and as_number(equation):
                raise InputError("the equations contradict each other, so they have no solution")
            self.identities.append(equation)
            return
        self._values.clear()
        if is_buried(leader, equation):
            self.unsolved.append(equation)
        else:
            head, initial = max(collect(equation, [leader]).items(), key=lambda item: item[0])
            value = normal_form(space.term(head) - product(equation, inverse(initial)))
            if head[0][1] == 1:
                self.rules[leader] = value
                return
            self.powers.append((head, value))
        # The derivatives of an equation are always linear in their leaders.
        for axis in self.axes:
            if axis not in space.discrete_axes:
                self._add(total_derivative(equation, axis))

    def _without_given(self, f: Poly) -> Poly:
        given = [jet for jet in jets_in(f) if jet_parts(self.space, jet)[0] in self.ranking.given]
        return substitute(f, dict.fromkeys(given, self.space.number(0))) if given else f

    def _reaches(self, leader: int, jet: int) -> bool:
        """Whether the jet is a derivative or a shift of the leader, by which it can be removed for good."""
        space = self.space
        (own_family, own), (family, counts) = jet_parts(space, leader), jet_parts(space, jet)
        behind = {axis for axis, (a, b) in enumerate(zip(own, counts, strict=True)) if a > b} if counts else set()
        if own_family != family or not behind.issubset(space.discrete_axes):
            return False
        # A shift backwards would never end, if the value held the leader at another site.
        others = [jet_parts(space, other) for other in jets_in(self.rules[leader])] if behind else []
        falling = {self.ranking.axis, *(axis for axis in range(space.dimensions) if axis not in space.discrete_axes)}
        return not any(f == family and all(c[axis] >= own[axis] for axis in falling - behind) for f, c in others)

    def leader_of(self, jet: int) -> int | None:
        """The leader that a principal jet comes from."""
        return next((leader for leader in self.rules if self._reaches(leader, jet)), None)

    def is_parametric(self, jet: int) -> bool:
        return self.leader_of(jet) is None

    def jets(self, order: int) -> list[int]:
        """Up to an order, the lowest first. On a lattice, a step either way counts as 1."""
        space = self.space
        moves = [(axis, 1) for axis in self.axes] + [(axis, -1) for axis in self.axes if axis in space.discrete_axes]
        steps = [choice for size in range(order + 1) for choice in combinations_with_replacement(moves, size)]
        counts = dict.fromkeys(
            tuple(choice.count((axis, 1)) - choice.count((axis, -1)) for axis in range(space.dimensions))
            for choice in steps
        )
        return [space.jet(family, own) for own in counts for family in self.families]

    def parametric_jets(self, order: int) -> list[int]:
        return list(filter(self.is_parametric, self.jets(order)))

    def _value(self, jet: int) -> Poly | None:
        if jet not in self._values:
            self._values[jet] = None if (leader := self.leader_of(jet)) is None else self._new_value(leader, jet)
        return self._values[jet]

    def _new_value(self, leader: int, jet: int) -> Poly:
        for axis, below in self.space.lowered(jet):
            if self._reaches(leader, below):
                return self.reduced(total_derivative(self.reduced(self.space.atom(below)), axis))
        return self.reduced(self._prolonged(leader, jet_parts(self.space, jet)[1]))

    def reduced(self, f: Poly) -> Poly:
        """f on solutions, in the parametric jets."""
        images = {jet: value for jet in jets_in(f) if (value := self._value(jet)) is not None}
        return substitute(f, images) if images else f

    def numerator(self, f: Poly) -> Poly:
        """f on solutions, times a factor that clears its denominators. It is zero if f vanishes there."""
        f = cleared(self.reduced(f))[0]
        return normal_form(cleared(rewrite(f, self.powers))[0] if self.powers else f)

    def require_decided(self, f: Poly) -> None:
        """Raises unless `numerator` can tell whether f vanishes on solutions."""
        for equation in self.unsolved:
            if set(jets_in(equation)) <= set(jets_in(self.reduced(f))):
                raise UnsupportedError(f"cannot solve {excerpt(equation)} = 0 for one of its highest derivatives")

    def vanishes(self, f: Poly) -> bool:
        if is_zero(self.numerator(f)):
            return True
        self.require_decided(f)
        return False
