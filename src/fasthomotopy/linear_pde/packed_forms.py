"""A form as one expression, so that the kernels can take its total derivatives.

The derivative of an unknown is a monomial in one constant for each of its variables, and a power of one more numbers
the unknown. A total derivative is then a kernel call and a product, and no atom is made for it.
"""

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..jet.differentiate import total_derivative
from ..jet.space import Space
from .forms import Derivative, Form, Partials


class PackedForms:
    """For unknowns that all have the given variables."""

    def __init__(self, space: Space, variables: tuple[int, ...]) -> None:
        self.space, self.variables = space, variables
        self._tag, self._slots = space.temporary(), {variable: space.temporary() for variable in variables}
        self._chains = [
            space.sum(total_derivative(space.atom(v), axis) * space.atom(slot) for v, slot in self._slots.items())
            for axis in range(space.dimensions)
        ]

    def packed(self, form: Form) -> Poly:
        space, slots = self.space, self._slots.values()
        return space.sum(
            c * Poly(space, [([(self._tag, d.number), *zip(slots, d.orders, strict=True)], 1)]) for d, c in form.items()
        )

    def unpacked(self, packed: Poly) -> Form:
        form: Form = {}
        slots = list(self._slots.values())
        for monomial, coefficient in collect(packed, [self._tag, *slots]).items():
            exponents = dict(monomial)
            orders = tuple([exponents.get(slot, 0) for slot in slots])
            form[Derivative(len(slots), sum(orders), exponents.get(self._tag, 0), orders, self.variables)] = coefficient
        return form

    def total_derivative(self, packed: Poly, axis: int) -> Poly:
        return total_derivative(packed, axis) + packed * self._chains[axis]

    def partial(self, packed: Poly, leaf: int, partials: Partials) -> Poly:
        own = partials(packed, leaf)
        return own + packed * self.space.atom(self._slots[leaf]) if leaf in self._slots else own
