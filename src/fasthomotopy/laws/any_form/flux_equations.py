"""Decides which combinations of some expressions are divergences in space on solutions.

The flux is taken to be any function of the parametric jets up to an order. That gives a linear first-order
system, whose completion tells which constants may multiply the expressions without integrating it.
"""

from collections.abc import Sequence

from ..._kernels.terms.poly import Poly
from ...algebra.zero.independence import are_independent
from ...jet.differentiate import total_derivative
from ...jet.space import Space
from ...jet.substitute import transplant
from ...linear_pde.elementary import quotient
from ...linear_pde.families import Solutions
from ...linear_pde.forms import form_of
from ...linear_pde.ode_steps import eliminate_leaders
from ...linear_pde.solving import measure, solve
from ...linear_pde.system import LinearPDEs
from ...systems.ranking import order_of
from ...systems.solved_form import SolvedForm


def flux_orders(expressions: Sequence[Poly], solved: SolvedForm) -> range:
    """Those worth trying. The equations can lower an order, as u_t = (u_xt - u**2)_x does, by one less than theirs."""
    order = order_of(*expressions)
    return range(max(order - 1, 0), order + max(order_of(*solved.equations) - 2, 0) + 1)


class FluxEquations:
    """For a flux in the given axes and in the jets up to an order. The expressions must be reduced on solutions."""

    def __init__(self, expressions: Sequence[Poly], solved: SolvedForm, order: int, axes: Sequence[int]) -> None:
        home = self.home = solved.space
        system = self.system = LinearPDEs(space := Space(home.signature))
        self.constants = [system.new_function(()) for _ in expressions]
        leaves = [home.atom(leaf) for leaf in (*axes, *solved.parametric_jets(order))]
        variables = [min(transplant(leaf, space).exponent_ranges()) for leaf in leaves]
        flux = [system.new_function(variables) for _ in range(home.dimensions - 1)]
        terms = [(constant, -f) for constant, f in zip(self.constants, expressions, strict=True)]
        terms += [
            (component.along(variable), solved.reduced(total_derivative(leaf, axis)))
            for axis, component in enumerate(flux)
            for variable, leaf in zip(variables, leaves, strict=True)
        ]
        system.values = [{function: space.number(1)} for function in (*self.constants, *flux)]
        system.impose([form_of((derivative, transplant(f, space)) for derivative, f in terms)])
        measure(system)
        eliminate_leaders(system)
        # Otherwise the jets, or the functions of them, may obey relations that were not used.
        self.is_decisive = not (solved.powers or solved.unsolved) and are_independent(space, system.atoms_met)

    def combinations(self) -> list[dict[int, Poly]]:
        """A basis of those that are divergences. The first index of each occurs in no other."""
        values = self.system.values[: len(self.constants)]
        vectors = [{j: value[c] for j, value in enumerate(values) if c in value} for c in self.constants]
        return [{j: transplant(f, self.home) for j, f in vector.items()} for vector in vectors if vector]

    def pivots(self) -> list[Poly]:
        return [transplant(f, self.home) for f in self.system.divisors]

    def flux(self) -> list[Poly] | None:
        """For a single expression."""
        solve(self.system)
        for single in Solutions(self.system, [self.system.space.number(0)]).singles():
            scale, *flux = single.in_space(self.home).vector
            if scale:
                return [quotient(component, scale) for component in flux]
        return None
