"""An explicit scheme or a map, as an evolution system whose D_t is the forward difference.

Each time level is a dependent variable of its own, and the states are the levels below the newest.
"""

from collections.abc import Sequence
from functools import cached_property

from .._kernels.terms.poly import Poly
from ..errors import UnsuitableError
from ..jet.atoms import Jet
from ..jet.shifts import shift
from ..jet.substitute import transplant
from .cofactors import Cofactors
from .evolution import Evolution
from .ranking import evolution_ranking, jet_parts, jets_in
from .sites import extent
from .solved_form import SolvedForm


class Stepping(Evolution):
    is_stepwise = True

    def __init__(self, equations: list[Poly], densities: Sequence[Poly] = ()) -> None:
        """The equations are shifted to end at one level, which leaves no level of the densities behind the states."""
        self.home = equations[0].space
        levels = [extent([f], -1) for f in equations]
        depths = [
            (jet_parts(self.home, jet), own[-1]) for f, own in zip(equations, levels, strict=True) for jet in jets_in(f)
        ]
        newest = max(own[-1] for own in levels)
        for family, counts in (jet_parts(self.home, jet) for f in densities for jet in jets_in(f)):
            newest = min(newest, counts[-1] + max([0, *(top - own[-1] for (u, own), top in depths if u == family)]))
        self._lags = [newest - own[-1] for own in levels]
        time = self.home.signature.independent[-1]
        self._aligned = [shift(f, {time: lag}) for f, lag in zip(equations, self._lags, strict=True)]
        super().__init__(self._aligned)
        jets = self._jets(*self.equations)
        self.oldest = {name: min(order for _, own, order in jets if own == name) for name in self.orders}
        if not self.states():
            raise self._refusal(f"no equation takes a step in {self.time}")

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

    @cached_property
    def _cofactors(self) -> Cofactors:
        return Cofactors(SolvedForm(self._aligned, evolution_ranking(self._aligned)))

    def multipliers(self, density: Poly) -> list[Poly]:
        density = transplant(self.on_solutions(density), self.home)
        found = self._cofactors.characteristic_form(shift(density, {self.time: 1}) - density)[0]
        return [transplant(shift(q, {self.time: -lag}), self.space) for q, lag in zip(found, self._lags, strict=True)]


def explicit_form(equations: list[Poly], densities: Sequence[Poly] = ()) -> Evolution | None:
    """In continuous or in discrete time; None if the equations cannot be solved for their newest jets."""
    space = equations[0].space
    try:
        return Stepping(equations, densities) if space.dimensions - 1 in space.discrete_axes else Evolution(equations)
    except UnsuitableError:
        return None
