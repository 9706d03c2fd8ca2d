"""The curl by which the paper's vector differs from any other flux.

For f = Div F, the paper's integrands are M F_a + Σ_b D_b (J_a F_b - J_b F_a), where M is the degree
operator. J_a is the integrand along a with other weights: the next operator of Anderson's homotopy.
"""

from fractions import Fraction
from itertools import product
from math import comb, factorial, prod

from .._kernels.terms.poly import Poly
from ..jet.differentiate import partial, total_derivative


def potential(flux: list[Poly], a: int, b: int) -> Poly:
    """J_a F_b - J_b F_a."""
    return _weighted_integrand(flux[b], a) - _weighted_integrand(flux[a], b)


def _weighted_integrand(f: Poly, axis: int) -> Poly:
    """The sum of c(I, K) u_I (-D)^(K - I - e) ∂f/∂u_K, where e is the step along the axis."""
    space = f.space
    pieces = []
    for jet in filter(space.is_jet, space.leaves(f)):
        family, counts = space.jet_parts(jet) or (0, ())
        if not counts[axis]:
            continue
        top = [n - (a == axis) for a, n in enumerate(counts)]
        derivatives: dict[tuple[int, ...], Poly] = {}
        for moved in product(*(range(n + 1) for n in top)):
            last = next((a for a, n in enumerate(moved) if n), None)
            if last is None:
                derivatives[moved] = partial(f, jet)
            else:
                before = tuple(n - (a == last) for a, n in enumerate(moved))
                derivatives[moved] = -total_derivative(derivatives[before], last)
            kept = [n - m for n, m in zip(top, moved, strict=True)]
            beta = Fraction(factorial(sum(kept) + 1) * factorial(sum(moved)), factorial(sum(top) + 2))
            weight = counts[axis] * prod(map(comb, top, moved)) * beta
            pieces.append(derivatives[moved] * space.term(((space.jet(family, kept), 1),), weight))
    return space.sum(pieces)
