"""The determining equations: the Euler operator of Q . equations, for multipliers Q in unknown functions.

While the operator is taken, a derivative of an unknown is a monomial in one constant for each of its
variables. A total derivative is then a kernel call and a product, and no atom is made for it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect
from ...jet.differentiate import total_derivative
from ...linear_pde.forms import Form, Partials, form_sum, multiple, unknown, unknowns_in


def determining_equations(multipliers: Sequence[Form], equations: Sequence[Poly], partials: Partials) -> list[Form]:
    balance = form_sum(map(multiple, multipliers, equations))
    by_family: dict[int, Form] = defaultdict(dict)
    for variables in dict.fromkeys(function.variables for function in unknowns_in(balance)):
        own = {derivative: c for derivative, c in balance.items() if derivative.variables == variables}
        for family, form in _euler_operator(own, variables, partials):
            by_family[family] |= form
    return [by_family[family] for family in sorted(by_family)]


def _euler_operator(form: Form, variables: tuple[int, ...], partials: Partials) -> Iterator[tuple[int, Form]]:
    """Of a form whose functions all have the given variables, for each family of jets."""
    space = partials.space
    tag, slots = space.tag(), {variable: space.temporary() for variable in variables}
    packed = space.sum(
        c * Poly(space, [([(tag, d.number), *zip(slots.values(), d.orders, strict=True)], 1)]) for d, c in form.items()
    )
    chains = [
        space.sum(total_derivative(space.atom(variable), axis) * space.atom(slot) for variable, slot in slots.items())
        for axis in range(space.dimensions)
    ]
    terms: dict[int, dict[int, Poly]] = defaultdict(dict)
    for leaf in sorted(space.leaves(packed) | set(variables)):
        if jet := space.jet_parts(leaf):
            through = packed * space.atom(slots[leaf]) if leaf in slots else space.number(0)
            terms[jet[0]][leaf] = partials(packed, leaf) + through
    for family, pending in terms.items():
        # Horner's scheme: each term joins that of the jet below before it is differentiated again.
        while lowered := space.lowered(top := max(pending, key=space.order)):
            axis, lower = min(lowered, key=lambda step: step[1] not in pending)
            term = pending.pop(top)
            pending[lower] = pending.get(lower, space.number(0)) - total_derivative(term, axis) - term * chains[axis]
        result: Form = {}
        for monomial, coefficient in collect(pending[top], [tag, *slots.values()]).items():
            exponents = dict(monomial)
            orders = tuple(exponents.get(slot, 0) for slot in slots.values())
            result[unknown(exponents.get(tag, 0), variables).with_orders(orders)] = coefficient
        yield family, result
