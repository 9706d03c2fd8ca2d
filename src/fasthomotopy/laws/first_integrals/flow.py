"""An ODE system as a vector field, and a map as its counterpart in discrete time."""

from collections.abc import Mapping

from ..._kernels.terms.poly import Poly
from ...jet.atoms import as_atom
from ...jet.construct import exponential, power
from ...jet.differentiate import Derivation, partial, total_derivative
from ...jet.powers import cleared, inverse, one_fraction, product
from ...jet.space import Space
from ...jet.substitute import substitute, transplant
from ...linear_pde.elementary import lowest_terms
from ...systems.ranking import order_of
from ...systems.solved_form import SolvedForm
from ...systems.stepping import Stepping

# The atom of the only axis.
TIME = 0


class Flow:
    """`rates` gives the derivative of each state: of the jets that a solution may start from."""

    def __init__(self, space: Space, rates: Mapping[int, Poly]) -> None:
        self.space, self.rates, self.states = space, dict(rates), list(rates)
        self.field = self.rates | {TIME: space.number(1)}
        self._derivation = Derivation(space, self.field)
        leaves = space.leaves(*rates.values())
        self.is_autonomous = TIME not in leaves
        self.parameters = sorted((leaf for leaf in leaves if not space.varies(leaf)), key=space.key)

    def derivative(self, f: Poly) -> Poly:
        return self._derivation(f)

    def changes(self) -> list[Poly]:
        """The derivatives of the states that move."""
        return [f for state in self.states if (f := self.derivative(self.space.atom(state)))]

    def against_growth(self, rate: Poly) -> Poly:
        """The factor that makes an integral of a function whose `derivative` is the rate times itself."""
        return exponential(-product(rate, self.space.atom(TIME)))

    def at(self, values: Mapping[int, Poly]) -> "Flow":
        """With values for some parameters."""
        return type(self)(self.space, {state: substitute(rate, values) for state, rate in self.rates.items()})

    def is_linear(self) -> bool:
        slopes = (partial(rate, s) for rate in self.rates.values() for s in self.space.leaves(rate) & self.rates.keys())
        return all(self.space.leaves(slope).isdisjoint(self.rates) for slope in slopes)

    def closed_parts(self) -> list[list[int]]:
        """For each state those on which it depends, however indirectly; the smallest sets first."""
        needs, found = {state: self.space.leaves(rate) & self.rates.keys() for state, rate in self.rates.items()}, []
        for state in self.states:
            part, new = set[int](), {state}
            while new:
                part |= new
                new = set().union(*map(needs.__getitem__, new)) - part
            found.append(tuple(own for own in self.states if own in part))
        return [list(part) for part in sorted(dict.fromkeys(found), key=len)]

    def velocities(self) -> list[int]:
        """Half of the states, if the others' rates are linear in them, as x' = p/m is, and all are polynomial."""
        space = self.space
        ranges = [item for rate in self.rates.values() for item in rate.exponent_ranges().items()]
        buried = {leaf for a, (low, _) in ranges if low < 0 or space.is_compound(a) for leaf in space.leaves_of(a)}
        positions: set[int] = set()
        found: set[int] = set()
        for state, rate in self.rates.items():
            own = space.leaves(rate) & self.rates.keys() - buried - {state} - positions
            if state not in found and own and all(sum(e for a, e in m if a in own) == 1 for m, _ in rate.items()):
                positions.add(state)
                found |= own
        return [
            state for state in self.states if state in found and len(found) == len(positions) == len(self.states) / 2
        ]


class Map(Flow):
    """Here `rates` gives the next value of each state, and `derivative` is the forward difference."""

    def derivative(self, f: Poly) -> Poly:
        return substitute(f, self.rates | {TIME: self.space.atom(TIME) + self.space.number(1)}) - f

    def against_growth(self, rate: Poly) -> Poly:
        """0 if a step leaves nothing of the function."""
        factor = one_fraction(rate + self.space.number(1))
        if factor and (factor == -self.space.number(1) or (len(factor) == 1 and cleared(factor)[1])):
            return power(inverse(factor), self.space.atom(TIME))
        return factor and power(factor, -self.space.atom(TIME))

    def velocities(self) -> list[int]:
        return []


def map_of(stepping: Stepping) -> Map:
    space = Space(stepping.home.signature)
    states = [space.jet_atom(state.name, dict(state.steps)) for state in stepping.states()]
    changes = zip(states, stepping.rates(), strict=True)
    return Map(space, {state: lowest_terms(space.atom(state) + transplant(f, space)) for state, f in changes})


def flow_of(solved: SolvedForm) -> Flow:
    """In a space of its own, so that the search leaves nothing behind in the caller's."""
    home, space = solved.space, Space(solved.space.signature)
    jets = map(home.atom, solved.parametric_jets(max(order_of(*solved.equations), 1) - (not solved.unsolved)))
    pairs = [(transplant(jet, space), transplant(solved.reduced(total_derivative(jet, TIME)), space)) for jet in jets]
    return Flow(space, {as_atom(jet) or 0: rate for jet, rate in pairs})
