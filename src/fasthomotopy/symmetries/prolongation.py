"""Lie's determining equations: the prolonged vector field, applied to the equations, vanishes on their solutions."""

from collections.abc import Sequence

from .._kernels.terms.poly import Poly
from ..jet.differentiate import partial
from ..jet.powers import product
from ..linear_pde.forms import Form
from ..linear_pde.packed_forms import PackedForms
from ..systems.solved_form import SolvedForm
from .generator import coordinates


def invariance_conditions(field: Sequence[Form], solved: SolvedForm, packing: PackedForms) -> list[Poly]:
    """One packed form for each equation. `field` holds ξ for each axis, and then η for each dependent variable."""
    space = solved.space
    rates = dict(zip(coordinates(space), map(packing.packed, field), strict=True))
    slopes = [[packing.total_derivative(rates[j], i) for j in range(space.dimensions)] for i in range(space.dimensions)]

    def rate(leaf: int) -> Poly:
        """The prolongation formula, one derivative at a time."""
        if leaf not in rates:
            axis, lower = min(space.lowered(leaf), key=lambda step: step[1] not in rates)
            family, counts = space.jet_parts(lower) or (0, ())
            raised = [space.jet(family, [n + (a == j) for a, n in enumerate(counts)]) for j in range(len(counts))]
            carried = space.sum(slope * space.atom(jet) for slope, jet in zip(slopes[axis], raised, strict=True))
            rates[leaf] = packing.total_derivative(rate(lower), axis) - carried
        return rates[leaf]

    def change(equation: Poly) -> Poly:
        leaves = sorted(filter(space.varies, space.leaves(equation)), key=space.order)
        return space.sum(product(partial(equation, leaf), rate(leaf)) for leaf in leaves)

    return [solved.numerator(change(equation)) for equation in solved.equations]
