"""First integrals that exist only at special values of the parameters.

They are sought as exp(k*t) times a combination of trial terms, where k is one more parameter.
"""

from collections.abc import Iterator, Sequence

from ..._kernels.terms.poly import Poly
from ...algebra.linear.system import tagged_sum
from ...errors import InputError, UnsupportedError
from ...jet.atoms import Symbol, times
from ...jet.construct import exponential
from ...jet.powers import product
from ...jet.substitute import substitute
from ...linear_pde.parameter_values import Values, solved_for_parameters
from ...search.null_spaces import solutions
from .flow import TIME, Flow


def special_integrals(flow: Flow, terms: Sequence[Poly], growing: bool) -> Iterator[tuple[Values, Poly]]:
    """Each with the non-zero values at which it holds. If `growing`, those with a factor exp(k*t)."""
    space = flow.space
    k = space.intern(Symbol("#growth"))
    tagged = tagged_sum(terms, space.tag())
    obstruction = flow.derivative(tagged) + tagged * space.atom(k).scaled(int(growing))
    try:
        found = solutions(obstruction, len(terms), branches=True)
    except UnsupportedError:  # the conditions are too intricate
        return
    for solution in found:
        values = solved_for_parameters(solution.conditions, first=k) or {}
        growth = values.pop(k, space.number(0))
        if values and all(values.values()):
            try:
                integral = substitute(solution.combination(tagged), values | {k: growth})
            except InputError:  # a denominator vanishes at these values
                continue
            yield values, product(integral, exponential(product(growth, space.atom(TIME))))


def linear_parameters(flow: Flow) -> list[int]:
    """Those of terms linear in the states, but of no whole rate: the system keeps its nature without them."""
    space = flow.space
    rates = [[monomial for monomial, _ in rate.items()] for rate in flow.rates.values()]

    def may_vanish(parameter: int) -> bool:
        own = {m for rate in rates for m in rate if parameter in space.leaves(space.term(m))}
        linear = {times(((parameter, 1),), ((state, 1),)) for state in flow.states}
        return own <= linear and not any(rate and own.issuperset(rate) for rate in rates)

    return list(filter(may_vanish, flow.parameters))
