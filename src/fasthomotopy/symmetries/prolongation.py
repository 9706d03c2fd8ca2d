"""Lie's determining equations: the prolonged vector field, applied to the equations, vanishes on their solutions."""

from collections.abc import Callable, Sequence

from .._kernels.terms.poly import Poly
from ..jet.differentiate import partial
from ..jet.powers import product
from ..systems.solved_form import SolvedForm
from .generator import coordinates


def invariance_conditions(
    field: Sequence[Poly], solved: SolvedForm, total_derivative: Callable[[Poly, int], Poly]
) -> list[Poly]:
    """One for each equation. `field` holds ξ for each axis, and then η for each dependent variable."""
    space = solved.space
    rates = dict(zip(coordinates(space), field, strict=True))
    slopes = [[total_derivative(xi, axis) for xi in field[: space.dimensions]] for axis in range(space.dimensions)]

    def rate(leaf: int) -> Poly:
        """The prolongation formula, one derivative at a time."""
        if leaf not in rates:
            axis, lower = min(space.lowered(leaf), key=lambda step: step[1] not in rates)
            family, counts = space.jet_parts(lower) or (0, ())
            carried = space.sum(
                slope * space.atom(space.jet(family, [n + (a == j) for a, n in enumerate(counts)]))
                for j, slope in enumerate(slopes[axis])
                if slope
            )
            rates[leaf] = total_derivative(rate(lower), axis) - carried
        return rates[leaf]

    def change(equation: Poly) -> Poly:
        leaves = sorted(filter(space.varies, space.leaves(equation)), key=space.order)
        return space.sum(product(partial(equation, leaf), rate(leaf)) for leaf in leaves)

    return [solved.numerator(change(equation)) for equation in solved.equations]
