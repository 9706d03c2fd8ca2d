"""The determining equations: the Euler operator of Q . equations, for multipliers Q in unknown functions."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ..._kernels.terms.poly import Poly
from ...linear_pde.forms import Form, Partials, form_sum, multiple, unknowns_in
from ...linear_pde.packed_forms import PackedForms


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
    packing = PackedForms(space, variables)
    packed = packing.packed(form)
    terms: dict[int, dict[int, Poly]] = defaultdict(dict)
    for leaf in sorted(space.leaves(packed) | set(variables)):
        if jet := space.jet_parts(leaf):
            terms[jet[0]][leaf] = packing.partial(packed, leaf, partials)
    for family, pending in terms.items():
        # Horner's scheme: each term joins that of the jet below before it is differentiated again.
        while lowered := space.lowered(top := max(pending, key=space.order)):
            axis, lower = min(lowered, key=lambda step: step[1] not in pending)
            pending[lower] = pending.get(lower, space.number(0)) - packing.total_derivative(pending.pop(top), axis)
        yield family, packing.unpacked(pending[top])
