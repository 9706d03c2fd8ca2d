"""An equation without the factors that do not bear on its solutions."""

from .._kernels.terms.poly import Poly
from ..jet.powers import cleared, factored, one_fraction, tidy
from .ranking import Ranking


def essential(equation: Poly, ranking: Ranking) -> tuple[Poly, Poly]:
    """Its numerator's factors that hold its leader, over its denominator; and what it was divided by."""
    space, leader = equation.space, ranking.leader(equation)
    above, below = cleared(one_fraction(equation))
    factors = factored(above)[1]
    idle = tuple((a, n) for a, n in factors if space.varies(a) and leader not in space.leaves_of(a))
    if not idle or len(idle) == len(factors):
        return equation, space.number(1)
    return tidy(space.term(tuple(f for f in factors if f not in idle), factored(above)[0])) * space.term(below), tidy(
        space.term(idle)
    )
