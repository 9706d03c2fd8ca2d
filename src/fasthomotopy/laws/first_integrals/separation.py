"""First integrals by separation of variables, between any two of the states and time."""

from collections.abc import Iterator
from itertools import combinations

from ..._kernels.terms.poly import Poly
from ...jet.atoms import times
from ...jet.powers import cleared, factored, inverse, one_fraction, tidy
from ...linear_pde.integrals import antiderivative
from .flow import Flow


def separated_integrals(flow: Flow) -> Iterator[Poly]:
    """If dx/dy = a(x)*b(y), then the integral of dx/a less that of b*dy."""
    space = flow.space
    rates = {}
    for variable, rate in flow.field.items():
        if (fraction := cleared(one_fraction(rate)))[0]:
            number, factors = factored(fraction[0])
            rates[variable] = number, times(factors, fraction[1])
    for (x, (number, factors)), (y, (scale, others)) in combinations(rates.items(), 2):
        slope = times(factors, others, -1)
        if all(leaf in (x, y) for atom, _ in slope for leaf in space.leaves_of(atom) if leaf in flow.field):
            a = tidy(space.term(tuple(f for f in slope if x in space.leaves_of(f[0]))))
            b = tidy(space.term(tuple(f for f in slope if x not in space.leaves_of(f[0])), number / scale))
            if y not in space.leaves(a):
                left, right = antiderivative(inverse(a), x), antiderivative(b, y)
                if left is not None and right is not None:
                    yield left - right
