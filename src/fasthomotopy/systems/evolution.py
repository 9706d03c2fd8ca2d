"""The solved form at a fixed time, for a system whose leaders are its highest time derivatives.

Time is held fixed in this jet space, so u_t is a dependent variable of its own: that reduces a
system of higher order in time to evolution form, in the user's own variables. Space may be continuous,
discrete, both, or absent.
"""

from dataclasses import replace

from .._kernels.terms.poly import Poly
from ..calculus.operators import euler_by_family, variational_derivative
from ..errors import UnsuitableError
from ..jet.atoms import Jet, Symbol, as_atom
from ..jet.differentiate import Derivation, partial, total_derivative
from ..jet.powers import one_fraction, product
from ..jet.shifts import shift
from ..jet.space import Space
from ..jet.substitute import substitute, transplant
from ..work import note_kept
from .cofactors import with_sources
from .ranking import evolution_ranking


def at_fixed_time(space: Space) -> Space:
    """There a time derivative is a dependent variable of its own, and a divergence is one in space."""
    return Space(replace(space.signature, independent=space.signature.independent[:-1]))


class Evolution:
    # The fewest space derivatives that a variable has in a density.
    lowest_derivative = 0
    is_stepwise = False

    def __init__(self, equations: list[Poly]) -> None:
        """The equations' last independent variable is time."""
        signature = equations[0].space.signature
        self.time = signature.independent[-1]
        if self.time in signature.discrete and not self.is_stepwise:
            raise self._refusal(f"{self.time} is discrete")
        # Each equation is set equal to a source, which later shows how much of it a law uses.
        self.sources = [f"#source {i}" for i in range(len(equations))]
        self.space = space = Space(
            replace(signature, independent=signature.independent[:-1], dependent=(*signature.dependent, *self.sources))
        )
        self.equations = [transplant(equation, space) for equation in equations]
        self.orders: dict[str, int] = {}
        for _, name, order in self._jets(*self.equations):
            self.orders[name] = max(order, self.orders.get(name, order))
        self.orders = {name: self.orders[name] for name in signature.dependent if name in self.orders}
        self.clock = space.intern(Symbol(self.time))
        self._forced = self._solved(equations)
        sources = [atom for atom, name, _ in self._jets(*self._forced.values()) if name in self.sources]
        silent = dict.fromkeys(sources, space.number(0))
        values = {self._atom(name, self.orders[name]): substitute(f, silent) for name, f in self._forced.items()}
        # A factor of a whole equation cancels only once its source is gone.
        self._values = {atom: min(f, one_fraction(f), key=len) for atom, f in values.items()}

    def states(self) -> list[Jet]:
        """The variables that a density may depend on, with their space derivatives."""
        return [Jet(name, ((self.time, n),) * bool(n)) for name, order in self.orders.items() for n in range(order)]

    def rates(self) -> list[Poly]:
        """D_t of each state, on solutions."""
        later = [(name, n + 1) for name, order in self.orders.items() for n in range(order)]
        return [self._value(self._atom(name, order), name, order) for name, order in later]

    def _steps(self, jet: int) -> dict[str, int]:
        """Along the space variables."""
        return dict(zip(self.space.signature.independent, (self.space.jet_parts(jet) or (0, ()))[1], strict=True))

    def _shifts(self, jet: int) -> dict[str, int]:
        return {axis: count for axis, count in self._steps(jet).items() if axis in self.space.signature.discrete}

    def _atom(self, name: str, order: int) -> int:
        return self.space.jet_atom(name, {self.time: order})

    def _jets(self, *polys: Poly) -> list[tuple[int, str, int]]:
        """Each with its variable and its order in time."""
        atoms = {number: self.space.describe(number) for number in sorted(self.space.leaves(*polys))}
        return [(n, a.name, dict(a.steps).get(self.time, 0)) for n, a in atoms.items() if isinstance(a, Jet)]

    def _highest(self, f: Poly) -> dict[int, str]:
        return {atom: name for atom, name, order in self._jets(f) if order == self.orders.get(name)}

    def _refusal(self, cause: str) -> UnsuitableError:
        return UnsuitableError(f"not an evolution system: {cause}; multiplier_laws takes equations in any form")

    def _solved(self, equations: list[Poly]) -> dict[str, Poly]:
        space = self.space
        if still := [name for name, order in self.orders.items() if not order and not self.is_stepwise]:
            raise self._refusal(f"{still[0]} has no derivative in {self.time}")
        if len(self.orders) != len(self.equations):
            raise self._refusal(f"{len(self.equations)} equation(s) for {len(self.orders)} dependent variable(s)")
        form, solved = with_sources(equations, evolution_ranking(equations)), {}
        for leader in form.rules:
            (atom,) = transplant(form.space.atom(leader), space).exponent_ranges()
            rate = transplant(form.reduced(form.rules[leader]), space)
            for name in self._highest(space.atom(atom)).values() if not self._highest(rate) else ():
                back = {axis: -count for axis, count in self._shifts(atom).items()}
                if shift(space.atom(atom), back) == space.atom(self._atom(name, self.orders[name])):
                    solved[name] = shift(rate, back)
        for name in sorted(self.orders.keys() - solved.keys()):
            top = space.signature.jet_name(Jet(name, ((self.time, self.orders[name]),)))
            raise self._refusal(f"the equations cannot be solved for {top}")
        return solved

    def _value(self, atom: int, name: str, order: int) -> Poly:
        """A jet on solutions."""
        if order < self.orders.get(name, order + 1):
            return self.space.atom(atom)
        chain = [(0, atom)]
        while chain[-1][1] not in self._values and (lower := self.space.lowered(chain[-1][1])):
            chain.append(lower[0])
        root = self._atom(name, order)
        if root not in self._values:
            self._values[root] = self._later(self._value(self._atom(name, order - 1), name, order - 1))
        if chain[-1][1] not in self._values:
            self._values[chain[-1][1]] = shift(self._values[root], self._shifts(atom))
        for (_, above), (axis, below) in reversed(list(zip(chain, chain[1:], strict=False))):
            self._values[above] = total_derivative(self._values[below], axis)
            note_kept(len(self._values[above]))
        return self._values[atom]

    def _later(self, f: Poly) -> Poly:
        """What raises the order in time of each jet by one."""
        return self.time_derivative(f)

    def on_solutions(self, f: Poly) -> Poly:
        values = {jet[0]: self._value(*jet) for jet in self._jets(f)}
        images = {atom: value for atom, value in values.items() if as_atom(value) != atom}
        return substitute(f, images) if images else f

    def time_derivative(self, f: Poly) -> Poly:
        """D_t f on solutions."""
        space = self.space
        f = self.on_solutions(f)
        images = {self.clock: space.number(1)}
        for atom, name, order in self._jets(f):
            later = space.jet_atom(name, self._steps(atom) | {self.time: order + 1})
            images[atom] = self._value(later, name, order + 1)
        return Derivation(space, images)(f)

    def euler(self, f: Poly) -> list[Poly]:
        """The Euler operator in space, by family. Without space variables it is the gradient."""
        space = self.space
        if space.dimensions:
            return euler_by_family(f)
        return [partial(f, space.jet(family, ())) for family in range(len(space.families))]

    def multipliers(self, density: Poly) -> list[Poly]:
        """The factor of each equation in D_t density, after integration by parts."""
        space = self.space
        last = {name: space.family(Jet(name, ((self.time, n - 1),) * (n > 1))) for name, n in self.orders.items()}
        euler = self.euler(self.on_solutions(density))
        work = space.sum(
            product(euler[last[name]], forced - self._values[self._atom(name, self.orders[name])])
            for name, forced in self._forced.items()
        )
        sources = [space.family(Jet(source, ())) for source in self.sources]
        if space.dimensions and not space.discrete_axes:
            return [variational_derivative(work, source) for source in sources]
        by_family = self.euler(work)
        return [by_family[source] for source in sources]


class LightCone(Evolution):
    """Systems u_xt = F give the rate of u_x, so densities may hold it and its derivatives, but not u."""

    lowest_derivative = 1

    def _atom(self, name: str, order: int) -> int:
        (axis,) = self.space.signature.independent
        return self.space.jet_atom(name, {self.time: order, axis: order})

    def multipliers(self, density: Poly) -> list[Poly]:
        space = self.space
        images = {}
        for atom, name, _ in self._jets(density):
            forcing = self._forced[name] - self._values[self._atom(name, 1)]
            images[atom] = total_derivative(forcing, 0, space.order(atom) - 1)
        work = Derivation(space, images)(density)
        return [variational_derivative(work, space.family(Jet(source, ()))) for source in self.sources]


def evolution_or_light_cone(equations: list[Poly]) -> Evolution:
    try:
        return Evolution(equations)
    except UnsuitableError:
        space = equations[0].space
        steps = {jet[1] for leaf in space.leaves(*equations) if (jet := space.jet_parts(leaf)) and jet[1][-1]}
        if steps != {(1, 1)} or space.discrete_axes:
            raise
    return LightCone(equations)
