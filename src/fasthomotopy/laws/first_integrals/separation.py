"""First integrals by separation of variables, between any two of the states and time."""

from collections.abc import Iterator
from itertools import combinations

from ..._kernels.terms.poly import Poly
from ...jet.powers import cleared, factored, inverse, tidy
from ...linear_pde.elementary import quotient
from ...linear_pde.integrals import antiderivative
from .flow import Flow


def separated_integrals(flow: Flow) -> Iterator[Poly]:
    """If dx/dy = a(x)*b(y), then the integral of dx/a less that of b*dy."""
    space = flow.space
    for (x, rate), (y, other) in combinations([item for item in flow.field.items() if item[1]], 2):
        slope = quotient(rate, other)
        if space.leaves(slope) & flow.field.keys() <= {x, y}:
            above, below = cleared(slope)
            number, factors = factored(above)
            a = tidy(space.term(tuple(f for f in (*factors, *below) if x in space.leaves_of(f[0]))))
            b = tidy(space.term(tuple(f for f in (*factors, *below) if x not in space.leaves_of(f[0])), number))
            if y not in space.leaves(a):
                left, right = antiderivative(inverse(a), x), antiderivative(b, y)
                if left is not None and right is not None:
                    yield left - right
