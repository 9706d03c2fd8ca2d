"""Integration by parts from the leading jet down, in any dimension, for any functions.

Jets are ranked by order, then by their counts along the axes, then by variable. An exact f is linear in
its leader w = D_a w'. Integrating the coefficient in w' alone gives a term G of the flux, and f - D_a G
is free of w. In one dimension that is all, and it integrates a closed 1-form variable by variable.

In several, the coefficient may hold a jet z above w', as in a Jacobian, so that D_a z outranks w. Such
a step is kept only if the jets that it raises can be lowered again along the other axes. Last come
the longer chains of steps in `exchanges`.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect, partition
from ..algebra.zero.zero_test import vanishes
from ..jet.atoms import Monomial, Number
from ..jet.differentiate import partial, total_derivative
from ..jet.powers import product, tidy
from ..jet.space import Space
from ..work import SECOND, Budget
from .apparent_dependence import free_and_bound
from .exchanges import Rank, exchanged
from .one_variable.closed_form import closed_part
from .one_variable.dependence import atoms_with, cancelled
from .one_variable.quadratures import as_quadratures, with_quadratures
from .one_variable.rules import by_rules

# Comparing the axes costs a pass over f for each group of terms, so a longer coefficient takes the first safe axis.
MOST_TERMS_COMPARED = 200
# So does a group whose integral along some axis takes more than this.
COMPARISON_WORK = SECOND // 20


class Lowered(NamedTuple):
    """f = Div flux + pending + stuck, where `stuck` holds the terms that could not be lowered."""

    flux: list[Poly]
    pending: Poly
    stuck: Poly


def rankings(space: Space) -> list[list[int]]:
    """The orders of the axes that are worth trying: each rotation, forwards and backwards."""
    axes = list(range(space.dimensions))
    found = (tuple(axes[start:] + axes[:start])[::step] for start in axes for step in (1, -1))
    return list(map(list, dict.fromkeys(found)))


class Lowering:
    """`axes` are all the space's, the dominant one first."""

    def __init__(self, space: Space, axes: list[int] | None = None) -> None:
        self.space = space
        self.axes = axes or list(range(space.dimensions))
        self.zero = space.number(0)

    def rank(self, jet: int) -> Rank:
        family, counts = self.space.jet_parts(jet) or (0, ())
        return sum(counts), tuple(counts[axis] for axis in self.axes), -family

    def stages(self, f: Poly) -> Iterator[Lowered]:
        """One after each jet, and a last one after the terms without jets."""
        last = Lowered([self.zero] * self.space.dimensions, f, self.zero)
        for stage in self._down_to(f, self.axes, (0, (), 0)):
            yield (last := stage)
        flux = list(last.flux)
        left = self._without_jets(last.pending, flux)
        yield Lowered(flux, self.zero, last.stuck + left)

    def without_order(self, f: Poly, order: int) -> Lowered | None:
        """After all jets of this order and above, unless some of them stay."""
        return self._all_down_to(f, self.axes, (order, (), 0))

    def _all_down_to(self, f: Poly, axes: list[int], floor: Rank) -> Lowered | None:
        last = Lowered([self.zero] * self.space.dimensions, f, self.zero)
        for stage in self._down_to(f, axes, floor):
            if stage.stuck and not vanishes(stage.stuck):
                return None
            last = stage
        return last

    def _jets(self, f: Poly) -> list[int]:
        return list(filter(self.space.is_jet, self.space.leaves(f)))

    def _down_to(self, f: Poly, axes: list[int], floor: Rank) -> Iterator[Lowered]:
        flux, stuck, ceiling = [self.zero] * self.space.dimensions, self.zero, None
        while ranks := [(r, jet) for jet in self._jets(f) if floor <= (r := self.rank(jet)) < (ceiling or (r[0] + 1,))]:
            ceiling, leader = max(ranks)
            flux = list(flux)
            f, left = self._eliminate(f, leader, axes, flux)
            stuck += left
            yield Lowered(flux, f, stuck)

    def _eliminate(self, f: Poly, leader: int, axes: list[int], flux: list[Poly]) -> tuple[Poly, Poly]:
        """Adds to the flux. Returns what is free of the leader, and the terms that could not be lowered."""
        space = self.space
        lowered = dict(space.lowered(leader))
        ways = [(axis, lowered[axis]) for axis in axes if axis in lowered]
        if not ways:
            return free_and_bound(f, [leader])
        f, coefficient, nonlinear = _linear_in(f, leader)
        if len(ways) > 1:
            f, coefficient = self._along_best_axes(f, coefficient, leader, ways, flux)
        for integrator in (closed_part, as_quadratures):
            for axis, lower in ways:
                safe, coefficient = free_and_bound(coefficient, self._above(coefficient, lower))
                integral, left = integrator(safe, lower) if safe else (safe, safe)
                flux[axis] += integral
                f -= self._other_terms(integral, safe - left, axis, leader)
                coefficient += left
        for axis, lower in ways if len(axes) > 1 else ():
            others = [other for other in axes if other != axis]
            raising, coefficient = self._raising(coefficient, lower, others)
            if raising and (stage := self._through_higher_jets(raising, leader, axis, others)):
                flux[:] = map(Poly.__add__, flux, stage.flux)
                f += stage.pending
            else:
                coefficient += raising
        if coefficient and len(axes) == space.dimensions > 1:
            f, coefficient = self._by_exchanges(f, coefficient, leader, flux)
        return f, nonlinear + coefficient * space.atom(leader)

    def _by_exchanges(self, f: Poly, coefficient: Poly, leader: int, flux: list[Poly]) -> tuple[Poly, Poly]:
        """For the terms that are polynomials in the jets of the order below the leader's."""
        space, order = self.space, self.space.order(leader)
        high = [jet for jet in self._jets(coefficient) if space.order(jet) >= order - 1]
        left = []
        for monomial, factor in collect(coefficient, atoms_with(coefficient, high)).items():
            if not monomial or not all(count > 0 and space.order(atom) == order - 1 > 0 for atom, count in monomial):
                left.append(factor * space.term(monomial))
                continue
            steps, rest = exchanged(space.term(monomial) * space.atom(leader), order, self.rank)
            same, lower = partition(rest, [leader])
            left.append(factor * same * space.atom(leader, -1))
            f += factor * lower
            for axis, step in enumerate(steps):
                flux[axis] += factor * step
                f -= total_derivative(factor, axis) * step
        return f, cancelled(space.sum(left))

    def _along_best_axes(
        self, f: Poly, coefficient: Poly, leader: int, ways: list[tuple[int, int]], flux: list[Poly]
    ) -> tuple[Poly, Poly]:
        """A mixed jet may be lowered in several ways. Each group of terms takes the one that cancels most of f."""
        space = self.space
        lowers = {lower for _, lower in ways}
        groups: dict[frozenset[int], list[tuple[Monomial, Number]]] = defaultdict(list)
        for term in coefficient.items() if len(coefficient) <= MOST_TERMS_COMPARED else ():
            groups[frozenset().union(*(space.leaves_of(atom) for atom, _ in term[0])) - lowers].append(term)
        for group in sorted((Poly(space, terms) for terms in groups.values()), key=hash):
            safe = [(axis, lower) for axis, lower in ways if not self._above(group, lower)]
            options = [
                (f - self._other_terms(integral, group, axis, leader), axis, integral)
                for axis, lower in safe
                if len(safe) > 1 and (integral := _quick_integral(group, lower)) is not None
            ]
            if options:
                f, axis, integral = min(options, key=lambda option: len(option[0]))
                flux[axis] += integral
                coefficient -= group
        return f, coefficient

    def _above(self, f: Poly, lower: int) -> set[int]:
        return {jet for jet in self._jets(f) if self.rank(jet) > self.rank(lower)}

    def _other_terms(self, integral: Poly, coefficient: Poly, axis: int, leader: int) -> Poly:
        """D integral - coefficient * leader, without the terms that are known to cancel."""
        derivative = total_derivative(integral, axis)
        if leader in self.space.leaves(integral):
            return derivative - coefficient * self.space.atom(leader)
        return partition(derivative, [leader])[1]

    def _raising(self, coefficient: Poly, lower: int, others: list[int]) -> tuple[Poly, Poly]:
        """The terms in which each jet above `lower` is a plain factor with a derivative along the other axes."""
        space, above = self.space, self._above(coefficient, lower)
        ranges = coefficient.exponent_ranges()
        hopeless = [
            atom
            for atom in atoms_with(coefficient, above)
            if atom not in above or ranges[atom][0] < 0 or not any(axis in others for axis, _ in space.lowered(atom))
        ]
        rest, hopeful = partition(coefficient, hopeless)
        raising, plain = partition(hopeful, above)
        return raising, rest + plain

    def _through_higher_jets(self, coefficient: Poly, leader: int, axis: int, others: list[int]) -> Lowered | None:
        lower = dict(self.space.lowered(leader))[axis]
        integral, left = with_quadratures(coefficient, lower)
        if left:
            return None
        stage = self._all_down_to(-self._other_terms(integral, coefficient, axis, leader), others, self.rank(leader))
        if stage is not None:
            stage.flux[axis] += integral
        return stage

    def _without_jets(self, f: Poly, flux: list[Poly]) -> Poly:
        """Best is a closed form along a variable that a term holds, then a factor that it lacks, last a quadrature."""
        for integrator in (closed_part, None, as_quadratures):
            for axis in self.axes:
                inside, outside = partition(f, atoms_with(f, [axis]))
                if integrator is None:
                    flux[axis] += outside * self.space.atom(axis)
                    f = inside
                elif inside:
                    integral, left = integrator(inside, axis)
                    flux[axis] += integral
                    f = outside + left
        return f


def _quick_integral(f: Poly, leaf: int) -> Poly | None:
    with Budget(COMPARISON_WORK):
        return by_rules(f, leaf)
    return None


def _linear_in(f: Poly, jet: int) -> tuple[Poly, Poly, Poly]:
    """(a, b, c) with f = a + b * jet + c, where a and b do not depend on the jet."""
    space = f.space
    zero, w = space.number(0), space.atom(jet)
    holding, free = partition(f, atoms_with(f, [jet]))
    linear = collect(holding, atoms_with(holding, [jet])).get(((jet, 1),), zero)
    if not (rest := holding - linear * w):
        return free, linear, zero
    freed, rest = free_and_bound(rest, [jet])
    if rest and space.compounds_in(rest) and vanishes(partial(slope := partial(rest, jet), jet)):
        slope = space.sum(free_and_bound(slope, [jet]))
        constant = space.sum(free_and_bound(tidy(rest - product(slope, w)), [jet]))
        return free + freed + constant, linear + slope, zero
    return free + freed, linear, rest
