"""The balance law of a density, by the cheapest route that gives a source of one sign, or else of lowest order.

1. The equations that can be solved for a time derivative give the density's rate.
2. If the system is a gradient flow of the density, the source is the square of the driving force.
3. Else the rate is integrated by parts.
4. Constraints, and equations in another form, then take away what they can of the source.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from ..._kernels.terms.poly import Poly
from ...algebra.zero.zero_test import is_zero
from ...calculus.operators import Inexact, is_exact
from ...calculus.rounding import corrected, without_noise
from ...errors import InputError, UnsupportedError
from ...io.writers.to_text import excerpt
from ...jet.atoms import Jet
from ...jet.conjugation import conjugate, real_part
from ...jet.differentiate import total_derivative
from ...jet.substitute import transplant
from ...systems.ranking import evolution_ranking, jets_in, order_of
from ...systems.solved_form import SolvedForm
from ...variational.squares.completion import MOST_SQUARED_TERMS, Product, as_squares
from ...work import SECOND, Budget
from ..any_form.fluxes import at_fixed_time
from ..given_densities import flux_of_density
from .gradient_flow import as_gradient_flow
from .relations import Relations
from .split import Split, by_parts

# For using the equations on a source, and again for proving it a divergence on solutions. Both only improve it.
LOWERING_WORK, CONSERVATION_WORK = 2 * SECOND, SECOND // 2


@dataclass(frozen=True)
class Balance:
    """The source is the sum of the products."""

    density: Poly
    flux: list[Poly]
    products: Sequence[Product]


class _Dynamics:
    """A system, as what gives time derivatives and what does not."""

    def __init__(self, equations: Sequence[Poly]) -> None:
        self.space = space = equations[0].space
        self.time, self.fixed = space.dimensions - 1, at_fixed_time(space)
        self.name = space.signature.independent[-1]
        levels = [self._levels(f) for f in equations]
        is_stepped = self.time in space.discrete_axes
        moves = [len({n for _, n in own}) > 1 if is_stepped else any(n for _, n in own) for own in levels]
        self.moving = [f for f, does in zip(equations, moves, strict=True) if does]
        self.constraints = [f for f, does in zip(equations, moves, strict=True) if not does]
        if not self.moving:
            raise InputError(f"no equation has a derivative in {self.name}, so nothing has a rate; pass `time`")
        self.orders: dict[str, int] = {}
        for name, count in (pair for own in levels for pair in own):
            self.orders[name] = max(self.orders.get(name, count if is_stepped else 1), count)
        # What does not evolve, such as a pressure, is not solved for.
        ranking = evolution_ranking(self.moving)
        offsets = tuple(self.orders.get(root.name, 1) for root in space.families)
        self.solved = SolvedForm(self.moving, ranking if is_stepped else replace(ranking, offsets=offsets))
        rules = self.solved.rules
        self.is_explicit = len(rules) == len(self.moving) and all(map(self._gives_a_rate, rules))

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
        depth = max(map(self.lateness, jets_in(rate)), default=0)
        for f in self.constraints:
            found += [
                self.reduced(f),
                *(self.reduced(total_derivative(f, self.time, n + 1)) for n in range(depth or 1)),
            ]
        return Relations(found, self.lateness)


def balance(density: Poly, equations: Sequence[Poly], digits: int | None, *, may_be_conserved: bool = True) -> Balance:
    """Checked. `digits` are those of any floats."""
    dynamics, space = _Dynamics(equations), density.space
    rate = dynamics.rate(density)
    if digits and rate.space.dimensions and (mended := corrected(rate, digits)) != rate and is_exact(mended):
        return Balance(
            density, [transplant(-f, space) for f in without_noise(by_parts(mended).inflow, rate, digits)], []
        )
    split = _split(density, rate, dynamics)
    if split.products and (dynamics.constraints or not dynamics.is_explicit):
        with Budget(LOWERING_WORK):
            for better in dynamics.relations(rate).lowered(split):
                split = better
        if may_be_conserved and split.products and not (split.is_plain and order_of(split.source)):
            with Budget(CONSERVATION_WORK), suppress(Inexact, UnsupportedError):
                return Balance(density, flux_of_density(density, list(equations), None), [])
    if space.signature.complex and conjugate(rate) == rate:
        split = _real(split)
    if not is_zero(split.rest_of(rate)):
        raise UnsupportedError(f"the balance law found for {excerpt(density)} failed its check")
    products = [tuple(transplant(f, space) for f in factors) for factors in split.products]
    return Balance(density, [transplant(-f, space) for f in split.inflow], products)


def _split(density: Poly, rate: Poly, dynamics: _Dynamics) -> Split:
    space, flow = dynamics.space, None
    if rate and dynamics.time not in space.discrete_axes and len(density) <= MOST_SQUARED_TERMS:
        flow = as_gradient_flow(dynamics.reduced(density), rate, lambda f: dynamics.rate(transplant(f, space)))
    if flow and flow.is_plain:
        return flow
    plain = by_parts(rate)
    if not flow or plain.is_plain or order_of(flow.source) > order_of(plain.source):
        return plain
    return min(plain, flow, key=lambda split: sum(len(factors[0]) for factors in split.products))


def _real(split: Split) -> Split:
    """Integration by parts favours a field over its conjugate."""
    inflow, vanishing = list(map(real_part, split.inflow)), real_part(split.vanishing)
    products = split.products if conjugate(split.source) == split.source else as_squares(real_part(split.source))
    return replace(split, inflow=inflow, products=products, vanishing=vanishing)
