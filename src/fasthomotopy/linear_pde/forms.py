"""Linear differential forms: sums of coefficients times derivatives of unknown functions.

The variables of the functions are leaves of a jet space, and all derivatives here are partial.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from .._kernels.terms.poly import Poly
from ..jet.differentiate import Derivation
from ..jet.powers import product
from ..jet.space import Space
from ..work import spend

# The work of the interpreter for one term of a form, beside the arithmetic, which counts its own.
WORK_PER_FORM_TERM = 150


class Derivative(NamedTuple):
    """Of an unknown function; of order 0, the function itself.

    The order of these tuples is the ranking: functions of more variables first, then higher derivatives.
    """

    arity: int
    order: int
    number: int
    orders: tuple[int, ...]
    variables: tuple[int, ...]

    def with_orders(self, orders: tuple[int, ...]) -> "Derivative":
        return Derivative(self.arity, sum(orders), self.number, orders, self.variables)

    @property
    def function(self) -> "Derivative":
        return self.with_orders((0,) * self.arity) if self.order else self

    def along(self, variable: int, count: int = 1) -> "Derivative":
        """`count` derivatives further; the function must depend on the variable."""
        slot = self.variables.index(variable)
        orders = (*self.orders[:slot], self.orders[slot] + count, *self.orders[slot + 1 :])
        return Derivative(self.arity, self.order + count, self.number, orders, self.variables)

    def order_in(self, variable: int) -> int:
        return self.orders[self.variables.index(variable)] if variable in self.variables else 0

    def directions(self) -> list[int]:
        return [variable for variable, count in zip(self.variables, self.orders, strict=True) if count]

    def divides(self, other: "Derivative") -> bool:
        """Whether the other is a derivative of this one."""
        return self.number == other.number and all(map(int.__le__, self.orders, other.orders))


Form = dict[Derivative, Poly]


def unknown(number: int, variables: Iterable[int]) -> Derivative:
    variables = tuple(variables)
    return Derivative(len(variables), 0, number, (0,) * len(variables), variables)


def form_of(terms: Iterable[tuple[Derivative, Poly]]) -> Form:
    """The sum of some terms."""
    out: Form = {}
    for derivative, coefficient in terms:
        spend(WORK_PER_FORM_TERM)
        out[derivative] = out[derivative] + coefficient if derivative in out else coefficient
    return {derivative: coefficient for derivative, coefficient in out.items() if coefficient}


def form_sum(forms: Iterable[Form]) -> Form:
    return form_of(term for form in forms for term in form.items())


def mapped(form: Form, change: Callable[[Poly], Poly]) -> Form:
    return form_of((derivative, change(coefficient)) for derivative, coefficient in form.items())


def multiple(form: Form, factor: Poly) -> Form:
    return mapped(form, lambda coefficient: product(coefficient, factor))


def unknowns_in(*forms: Form) -> list[Derivative]:
    return sorted({derivative.function for form in forms for derivative in form})


def variables_in(form: Form) -> set[int]:
    """Those of its functions."""
    return {variable for derivative in form for variable in derivative.variables}


def full_functions(equation: Form) -> dict[Derivative, list[Derivative]]:
    """The functions of all its variables, each with its derivatives, the highest first."""
    count = len(variables_in(equation))
    derivatives = sorted(equation, reverse=True)
    return {f: [d for d in derivatives if d.number == f.number] for f in unknowns_in(equation) if f.arity == count}


class Partials:
    """Partial derivatives of expressions and forms, which keeps the rules of the atoms that it has met."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self._derivations: dict[int, Derivation] = {}

    def __call__(self, f: Poly, variable: int) -> Poly:
        if variable not in self._derivations:
            self._derivations[variable] = Derivation(self.space, {variable: self.space.number(1)})
        return self._derivations[variable](f)

    def of_form(self, form: Form, variable: int) -> Form:
        terms = [(derivative, self(coefficient, variable)) for derivative, coefficient in form.items()]
        return form_of(terms + [(d.along(variable), c) for d, c in form.items() if variable in d.variables])

    def along_field(self, form: Form, field: Mapping[int, Poly]) -> Form:
        return form_sum(multiple(self.of_form(form, variable), rate) for variable, rate in field.items())


class Replacement:
    """Replaces some functions by forms. `differentiate` takes a form's derivative along one of their variables."""

    def __init__(self, images: Mapping[Derivative, Form], differentiate: Callable[[Form, int], Form]) -> None:
        self.numbers = {function.number for function in images}
        self.images, self.differentiate = dict(images), differentiate

    def touches(self, form: Form) -> bool:
        return any(derivative.number in self.numbers for derivative in form)

    def image(self, derivative: Derivative) -> Form:
        if derivative not in self.images:
            variable = derivative.directions()[-1]
            self.images[derivative] = self.differentiate(self.image(derivative.along(variable, -1)), variable)
        return self.images[derivative]

    def __call__(self, form: Form) -> Form:
        terms = []
        for derivative, coefficient in form.items():
            if derivative.number in self.numbers:
                terms += [(d, product(c, coefficient)) for d, c in self.image(derivative).items()]
            else:
                terms.append((derivative, coefficient))
        return form_of(terms)


def components(forms: Iterable[Form]) -> list[tuple[set[Derivative], list[Form]]]:
    """Groups of forms that share no function, each with its functions."""
    groups: list[tuple[set[Derivative], list[Form]]] = []
    for form in forms:
        functions, members = set(unknowns_in(form)), [form]
        for group in [group for group in groups if not group[0].isdisjoint(functions)]:
            groups.remove(group)
            functions, members = functions | group[0], group[1] + members
        groups.append((functions, members))
    return groups
