"""A system as a balance law needs it: what can be substituted for a rate, and what cannot."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from ..._kernels.terms.poly import Poly
from ...calculus.operators import euler_by_family
from ...errors import InputError
from ...jet.atoms import Jet, Number
from ...jet.differentiate import partial, total_derivative
from ...jet.powers import inverse, product
from ...jet.shifts import shift
from ...jet.substitute import substitute, transplant
from ...systems.evolution import at_fixed_time
from ...systems.ranking import evolution_ranking, jet_parts, jets_in
from ...systems.solved_form import SolvedForm
from .relations import Relations
from .split import without_forcing


class Dynamics:
    """A system, as what gives time derivatives and what does not."""

    def __init__(self, equations: Sequence[Poly]) -> None:
        self.space = space = equations[0].space
        self.time, self.fixed = space.dimensions - 1, at_fixed_time(space)
        self.name = space.signature.independent[-1]
        levels = [self._levels(f) for f in equations]
        self.is_stepped = is_stepped = self.time in space.discrete_axes
        moves = [len({n for _, n in own}) > 1 if is_stepped else any(n for _, n in own) for own in levels]
        self.moving = [f for f, does in zip(equations, moves, strict=True) if does]
        self.constraints = [f for f, does in zip(equations, moves, strict=True) if not does]
        if not self.moving:
            raise InputError(f"no equation has a derivative in {self.name}, so nothing has a rate; pass `time`")
        self.orders: dict[str, int] = {}
        for name, count in (pair for own in levels for pair in own):
            self.orders[name] = max(self.orders.get(name, count if is_stepped else 1), count)
        evolving = {name for own, does in zip(levels, moves, strict=True) for name, count in own if does and count}
        # A bed, say, or a pressure.
        self.passive = {name for own in levels for name, _ in own} - evolving
        # What does not evolve is not solved for.
        ranking = evolution_ranking(self.moving)
        offsets = tuple(self.orders.get(root.name, 1) for root in space.families)
        self.solved = SolvedForm(self.moving, ranking if is_stepped else replace(ranking, offsets=offsets))
        rules = self.solved.rules
        self.is_explicit = len(rules) == len(self.moving) and all(map(self._gives_a_rate, rules))
        self.is_implicit_scheme = is_stepped and not self.is_explicit and not self.constraints

    def _gives_a_rate(self, leader: int) -> bool:
        space = self.space
        ((name, count),) = self._levels(space.atom(leader))
        is_pure = all(axis == self.time for axis, _ in space.lowered(leader))
        return is_pure and count == self.orders[name] and (name, count) not in self._levels(self.solved.rules[leader])

    def _levels(self, f: Poly) -> set[tuple[str, int]]:
        atoms = map(f.space.describe, f.space.leaves(f))
        return {(atom.name, dict(atom.steps).get(self.name, 0)) for atom in atoms if isinstance(atom, Jet)}

    def lateness(self, jet: int) -> int:
        ((name, count),) = self._levels(self.fixed.atom(jet))
        return max(count - self.orders.get(name, count + 1) + 1, 0)

    def reduced(self, f: Poly) -> Poly:
        """With time held fixed. On a lattice, an implicit equation would only trade one unknown site for another."""
        is_usable = self.is_explicit or not self.space.discrete_axes
        return transplant(self.solved.reduced(f) if is_usable else f, self.fixed)

    def rate(self, f: Poly) -> Poly:
        return self.reduced(total_derivative(f, self.time))

    def relations(self, rate: Poly) -> Relations:
        found = [] if self.is_explicit else [transplant(f, self.fixed) for f in self.moving]
        # In mechanics, a constraint does no work by its first derivative.
        depth = max([int(not self.fixed.dimensions), *map(self.lateness, jets_in(rate))])
        for f in self.constraints:
            found += [
                self.reduced(f),
                *(self.reduced(total_derivative(f, self.time, n + 1)) for n in range(depth)),
            ]
        return Relations(found, self.lateness)

    def energy_estimates(self, density: Poly) -> list[Poly]:
        """For an implicit scheme, the multiples of it that the energy method takes from the density's change.

        Each equation is multiplied by the density's gradient, at the end of the step or midway.
        """
        space = self.space
        held = transplant(density, self.fixed)
        gradient = dict(zip(self.fixed.families, euler_by_family(held), strict=False))
        terms = []
        for f in self.moving:
            for root, slope in gradient.items():
                family = space.family(Jet(root.name, ()))
                levels = {
                    jet: counts[-1] for jet in jets_in(f) for own, counts in [jet_parts(space, jet)] if own == family
                }
                if slope and not root.steps and set(levels.values()) == {0, 1}:
                    # For f = (u' - u)/dt + ..., this is 2/dt.
                    speed = without_forcing(space.sum(partial(f, jet).scaled(2 * n - 1) for jet, n in levels.items()))[
                        1
                    ]
                    terms += [(transplant(slope, space), product(f, inverse(speed)).scaled(2))] if speed else []
        return [
            transplant(space.sum(product(_at(slope, self.name, weight), f) for slope, f in terms), self.fixed)
            for weight in (1, Fraction(1, 2))
        ]


def _at(f: Poly, time: str, weight: Number) -> Poly:
    """That far through a step."""
    jets = {jet: f.space.atom(jet) for jet in jets_in(f)}
    return substitute(f, {jet: u + (shift(u, {time: 1}) - u).scaled(weight) for jet, u in jets.items()})
