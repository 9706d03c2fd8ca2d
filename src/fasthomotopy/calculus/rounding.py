"""Tells rounding errors from inexactness, for input that holds floats."""

from fractions import Fraction

from .._kernels.poly import Poly
from ..jet.atoms import Monomial, Number, magnitude
from ..jet.differentiate import total_derivative
from .by_parts import grade, integrate_by_parts
from .operators import is_exact

# Sums and products of the coefficients may cost this many of their digits.
LOST_DIGITS = 3


def without_rounding(f: Poly, digits: int) -> tuple[list[Poly], Poly] | None:
    """F and the remainder of f, less what is rounding error; None if f is exact as it stands.

    A term is rounding error if it is negligible beside the largest term of f in its graded block.
    """
    if is_exact(f):
        return None
    space = f.space
    tolerance = Fraction(1, 10 ** max(digits - LOST_DIGITS, digits // 2, 1))
    sizes = {monomial: magnitude(coefficient) for monomial, coefficient in f.items()}

    def block(monomial: Monomial) -> object:
        if any(space.is_compound(atom) and space.varies(atom) for atom, _ in monomial):
            return None
        return grade(space, monomial), tuple(factor for factor in monomial if not space.varies(factor[0]))

    largest: dict[object, Number] = {}
    for monomial, size in sizes.items():
        largest[block(monomial)] = max(size, largest.get(block(monomial), 0))

    def negligible(monomial: Monomial, coefficient: Number) -> bool:
        return magnitude(coefficient) <= tolerance * largest.get(block(monomial), largest.get(None, 0))

    def is_noise(term: tuple[Monomial, Number], axis: int) -> bool:
        image = total_derivative(Poly(space, [term]), axis).items()
        return all(negligible(m, c) and (m not in sizes or magnitude(c) <= tolerance * sizes[m]) for m, c in image)

    flux, remainder = integrate_by_parts(f)
    flux = [Poly(space, [t for t in part.items() if not is_noise(t, axis)]) for axis, part in enumerate(flux)]
    return flux, Poly(space, [term for term in remainder.items() if not negligible(*term)])
