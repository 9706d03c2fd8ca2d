"""An explicit scheme or a map, as an evolution system whose D_t is the forward difference.

Each time level is a dependent variable of its own, and the states are the levels below the newest.
"""

from functools import cached_property

from .._kernels.terms.poly import Poly
from ..errors import UnsuitableError
from ..jet.atoms import Jet
from ..jet.shifts import shift
from ..jet.substitute import transplant
from .cofactors import Cofactors
from .evolution import Evolution
from .ranking import evolution_ranking
from .sites import extent
from .solved_form import SolvedForm


class Stepping(Evolution):
    is_stepwise = True

    def __init__(self, equations: list[Poly]) -> None:
        """The equations are shifted to end at one level, so that it does not matter at which each was written."""
        self.home = equations[0].space
        newest = [extent([f], -1)[-1] for f in equations]
        self._lags = [max(1, *newest) - own for own in newest]
        time = self.home.signature.independent[-1]
        self._aligned = [shift(f, {time: lag}) for f, lag in zip(equations, self._lags, strict=True)]
        super().__init__(self._aligned)
        jets = self._jets(*self.equations)
        self.oldest = {name: min(order for _, own, order in jets if own == name) for name in self.orders}

    def states(self) -> list[Jet]:
        levels = [(name, n) for name, order in self.orders.items() for n in range(self.oldest[name], order)]
        return [Jet(name, ((self.time, n),) * bool(n)) for name, n in levels]

    def rates(self) -> list[Poly]:
        return [
            self.time_derivative(self.space.atom(self.space.jet_atom(s.name, dict(s.steps)))) for s in self.states()
        ]

    def _later(self, f: Poly) -> Poly:
        return self.on_solutions(shift(f, {self.time: 1}))

    def time_derivative(self, f: Poly) -> Poly:
        f = self.on_solutions(f)
        return self._later(f) - f

    def in_states(self, polys: list[Poly]) -> tuple[list[Poly], int]:
        """Shifted in time until no level is older than the states; and by how much."""
        steps = max([0, *(self.oldest.get(name, order) - order for _, name, order in self._jets(*polys))])
        return [shift(f, {self.time: steps}) for f in polys], steps

    @cached_property
    def _cofactors(self) -> Cofactors:
        return Cofactors(SolvedForm(self._aligned, evolution_ranking(self._aligned)))

    def multipliers(self, density: Poly) -> list[Poly]:
        density = transplant(self.on_solutions(density), self.home)
        found = self._cofactors.characteristic_form(shift(density, {self.time: 1}) - density)[0]
        return [transplant(shift(q, {self.time: -lag}), self.space) for q, lag in zip(found, self._lags, strict=True)]


def explicit_form(equations: list[Poly]) -> Evolution | None:
    """In continuous or in discrete time; None if the equations cannot be solved for their newest jets."""
    space = equations[0].space
    try:
        return (Stepping if space.dimensions - 1 in space.discrete_axes else Evolution)(equations)
    except UnsuitableError:
        return None
