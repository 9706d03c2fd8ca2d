"""Roots of coefficients, and the real factors of cubics and quartics that square and cube roots can express."""

from fractions import Fraction

from ..._kernels.terms.poly import Poly
from ...algebra.zero.balls import Point
from ...jet.atoms import as_number, times
from ...jet.construct import call, power
from ...jet.function_field import FunctionField, degree, factors
from ...jet.powers import cleared, factored, integer_power, inverse, leading_sign, one_fraction, product, root_of, tidy
from ...jet.substitute import substitute
from .dependence import by_power


def likely_sign(f: Poly) -> int:
    """That of a real number; else that of the term written first. A wrong guess only makes an answer complex."""
    if f.space.compounds_in(f) and not f.space.leaves(f):
        return -1 if Point(f.space, 0)(f).real < 0 else 1
    return leading_sign(f)


def some_root(f: Poly, n: int = 2) -> Poly:
    """An expression whose n-th power is f, with as little as possible under the root."""
    space = f.space
    numerator, below = cleared(f)
    if not numerator:
        return numerator
    number, monomial = factored(numerator)
    monomial = times(monomial, below)
    roots = {atom: root for atom, _ in monomial if (root := root_of(space, atom)) and as_number(root[1]) not in (1, -1)}
    inside = tidy(space.term(tuple((atom, exponent % n) for atom, exponent in monomial if atom not in roots), number))
    sign = likely_sign(inside) if n % 2 else 1
    outside = space.term(tuple((atom, exponent // n) for atom, exponent in monomial if atom not in roots), sign)
    for atom, (order, base) in roots.items():
        outside *= power(base, space.number(Fraction(dict(monomial)[atom], order * n)))
    return product(outside, power(inside.scaled(sign), space.number(Fraction(1, n))))


def arctangent(z: Poly, square: Poly) -> tuple[Poly, Poly]:
    """A coefficient and a function, whose product has the derivative square/(z**2 + square) by z."""
    sign = likely_sign(square)
    root = some_root(square.scaled(sign))
    return root, call("atan" if sign > 0 else "atanh", product(z, inverse(root)))


def real_factors(p: Poly, leaf: int) -> list[Poly]:
    """Monic factors of degree 1 or 2 of an irreducible polynomial, or none."""
    space = p.space
    zero, powers = space.number(0), by_power(p, leaf)
    n = max(powers)
    if n not in (3, 4):
        return []
    monic = product(p, inverse(powers[n]))
    shift = by_power(monic, leaf).get(n - 1, zero).scaled(Fraction(1, n))
    x = space.atom(leaf) + shift
    depressed = by_power(substitute(monic, {leaf: space.atom(leaf) - shift}), leaf)
    a, b, c = (tidy(one_fraction(depressed.get(k, zero))) for k in (2, 1, 0))
    if n == 4:
        return [tidy(x * x + slope * x + constant) for slope, constant in _quadratic_factors(a, b, c, leaf)]
    if b:
        return []
    root = some_root(c, 3)
    return [x + root, tidy(x * x - root * x + root * root)]


def _quadratic_factors(a: Poly, b: Poly, c: Poly, leaf: int) -> list[tuple[Poly, Poly]]:
    """Descartes's method for x**4 + a x**2 + b x + c: the slopes' square is a root of a cubic."""
    space = a.space
    half = Fraction(1, 2)
    discriminant = tidy(a * a - c.scaled(4))
    if not b and likely_sign(discriminant) > 0:
        return [(space.number(0), (a + some_root(discriminant).scaled(sign)).scaled(half)) for sign in (1, -1)]
    if b:
        y = space.atom(leaf)
        cubic = integer_power(y, 3) + (a * y * y).scaled(2) + discriminant * y - product(b, b)
        field = FunctionField(space, leaf, [cubic])
        lines = [by_power(field.polynomial(p), leaf) for p, _ in factors(field(cubic).above) if degree(p) == 1]
        squares = [product(-line[0], inverse(line[1])) for line in lines]
    else:
        squares = [some_root(c).scaled(2) - a]
    for square in squares:
        if square and likely_sign(square) > 0:
            slope = some_root(square)
            # In the slope's own atoms, the square cancels against what is computed from the factors.
            middle, offset = a + product(slope, slope), product(b, inverse(slope))
            return [(slope.scaled(sign), (middle - offset.scaled(sign)).scaled(half)) for sign in (1, -1)]
    return []
