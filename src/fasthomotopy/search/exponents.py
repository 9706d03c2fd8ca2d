"""The exponents a for which exp(a*z), or a power base**a, is a factor of some simple solution.

The exponent enters the determining system as one more parameter, and the values that lower its rank are read off.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..algebra.linear.system import LinearSystem
from ..algebra.parametric.branches import all_branches
from ..algebra.zero.normal_form import normal_form
from ..jet.atoms import Monomial, Symbol, times
from ..jet.construct import power
from ..jet.powers import cleared, factored, inverse, leading_sign, one_fraction, product, tidy
from ..jet.space import Space
from .ansatz import Ansatz
from .conditions import Condition
from .screen import graded


def unknown_exponent(space: Space) -> int:
    return space.intern(Symbol("#exponent"))


class Exponent(NamedTuple):
    """With an imaginary part, it stands for its conjugate too."""

    real: Poly
    imaginary: Poly | None = None


def _square_root(f: Poly) -> Poly:
    """One of the two, with square factors outside."""
    space = f.space
    numerator, below = cleared(f)
    number, monomial = factored(numerator)
    exponents = times(monomial, below)
    inside = tidy(space.term(tuple((atom, 1) for atom, exponent in exponents if exponent % 2), number))
    outside = tidy(space.term(tuple((atom, exponent // 2) for atom, exponent in exponents if exponent // 2)))
    return product(outside, power(inside, inverse(space.number(2))))


def _roots(condition: Poly, unknown: int) -> Iterator[Exponent]:
    """Of a linear or quadratic condition."""
    space = condition.space
    parts = {dict(monomial).get(unknown, 0): part for monomial, part in collect(condition, [unknown]).items()}
    low, middle, high = (parts.get(k, space.number(0)) for k in range(3))
    if max(parts) == 1:
        yield Exponent(one_fraction(-product(low, inverse(middle))))
    elif max(parts) == 2:
        half = inverse(high.scaled(2))
        centre, discriminant = -product(middle, half), tidy(middle * middle - (low * high).scaled(4))
        if leading_sign(discriminant) < 0:
            yield Exponent(centre, product(_square_root(-discriminant), half))
        elif discriminant:
            yield from (Exponent(centre + product(_square_root(discriminant), half).scaled(sign)) for sign in (1, -1))


def fitting_exponents(condition: Condition, factor: Poly, monomials: Sequence[Monomial]) -> list[Exponent]:
    """`factor` is one atom, which holds the unknown exponent. Exponents that bind other parameters are left out."""
    space = factor.space
    unknown = unknown_exponent(space)
    found: list[Exponent] = []
    for block in graded(condition, [times(monomial, factor.items()[0][0]) for monomial in monomials]):
        ansatz = Ansatz.of_monomials(condition, block)
        system = LinearSystem(normal_form(cleared(ansatz.obstruction())[0]), space.tag(), len(block), algebraic=True)
        for branch in all_branches(system):
            conditions = [f for g in branch.conditions if (f := tidy(system.ring.to_poly(g)))]
            if len(conditions) == 1 and unknown in conditions[0].exponent_ranges():
                found += _roots(conditions[0], unknown)
    return list(dict.fromkeys(found))
