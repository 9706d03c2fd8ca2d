"""Takes roots out of denominators, by multiplying with their conjugates."""

from collections.abc import Iterable

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect
from ...jet.function_field import FunctionField, Quotient, modulo
from ...jet.powers import bracket_bodies, expanded_product, integer_power, root_of
from .dependence import atoms_with


def rationalised(f: Poly, leaf: int, roots: Iterable[int]) -> Poly:
    """f with these atoms, where they are roots, in no denominator that holds the leaf."""
    space = f.space
    # The latest first, since a root's base may hold earlier ones.
    for number in sorted(roots, reverse=True):
        if not (root := root_of(space, number)):
            continue
        images = {}
        for bracket, body in bracket_bodies(space, atoms_with(f, [leaf])).items():
            if number in body.exponent_ranges():
                field = FunctionField(space, number, [body, root[1]])
                relation = Quotient(field.variable ** root[0]) - field(root[1])
                images[bracket] = field.expression(modulo(Quotient(field.variable**0) / field(body), relation.above))
        f = space.sum(
            expanded_product([part, *(integer_power(images[bracket], -count) for bracket, count in monomial)])
            for monomial, part in collect(f, images).items()
        )
    return f
