"""First integrals that exist only at special values of the parameters.

They are sought as a combination of trial terms that grows at a constant rate, which is one more parameter.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from ..._kernels.terms.poly import Poly
from ...algebra.linear.system import tagged_sum
from ...errors import InputError
from ...jet.atoms import Symbol
from ...jet.powers import cleared, product
from ...jet.substitute import substitute
from ...linear_pde.parameter_values import Values, solved_for_parameters
from ...search.null_spaces import solutions
from ...search.stages import left_out
from .flow import Flow


def special_integrals(flow: Flow, terms: Sequence[Poly]) -> Iterator[tuple[Values, Poly]]:
    """Each with the values at which it holds."""
    space = flow.space
    k = space.intern(Symbol("#growth"))
    tagged = tagged_sum(terms, space.tag())
    change = flow.derivative(tagged)
    for obstruction in (change, change - tagged * space.atom(k)):
        for solution in solutions(cleared(obstruction)[0], len(terms), branches=True, vital=flow.changes()):
            values = solved_for_parameters(solution.conditions, first=k)
            if values is None:
                left_out("left out: special values whose conditions could not be solved")
                continue
            growth = values.pop(k, space.number(0))
            # A denominator may vanish at these values.
            with suppress(InputError):
                if values:
                    integral = substitute(solution.combination(tagged), values | {k: growth})
                    yield values, product(integral, flow.against_growth(growth))


def special_measures(flow: Flow, terms: Sequence[Poly], jacobian: Poly) -> Iterator[Values]:
    """The values at which a map has a further polynomial that a step multiplies by its Jacobian."""
    tagged = tagged_sum(terms, flow.space.tag())
    excess = cleared(flow.derivative(tagged) + tagged - product(jacobian, tagged))[0]
    found = solutions(excess, len(terms), branches=True)
    return filter(None, (solved_for_parameters(solution.conditions) for solution in found))
