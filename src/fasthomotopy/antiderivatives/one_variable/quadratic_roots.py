"""Integrals of a rational function over the square root of a quadratic q = a X**2 + c, with X = x + b/2a.

The polynomial part gives an inverse sine. Of the rest, the part that is odd in X is rational in sqrt(q),
and the even part in X/sqrt(q) (Abel's substitution).
"""

from fractions import Fraction

from ..._kernels.terms.poly import Poly
from ...jet.atoms import as_number
from ...jet.construct import call, power
from ...jet.differentiate import partial
from ...jet.function_field import FunctionField, Quotient, divide
from ...jet.powers import inverse, one_fraction, product, tidy
from ...jet.substitute import substitute
from .dependence import polynomial_in
from .hermite import rational_integral
from .hyperexponential import reduced
from .radicals import likely_sign, some_root
from .substitutions import eliminated


def over_quadratic_root(f: Poly, radicand: Poly, leaf: int) -> Poly | None:
    """The integral of f * sqrt(radicand), for an f that `reduced` has left."""
    space = f.space
    zero, powers = space.number(0), polynomial_in(radicand, leaf)
    if powers is None or max(powers) != 2:
        return None
    a, radical = powers[2], power(radicand, space.number(Fraction(1, 2)))
    shift = product(powers.get(1, zero), inverse(a.scaled(2)))
    x = space.atom(leaf) + shift
    c = tidy(one_fraction(powers.get(0, zero) - product(a * shift, shift)))
    if not c:
        return None
    field = FunctionField(space, leaf, [f, radicand])
    ratio = field(f) * field(radicand)
    whole, poles = divide(Quotient(ratio.above), ratio.below)
    algebraic, constant = _polynomial_over_root(field.expression(whole), radicand, leaf)
    pieces = [product(algebraic, radical), product(constant, _inverse_sine(a, x, c, radical))]
    if poles:
        centred = substitute(field.expression(poles / Quotient(ratio.below)), {leaf: space.atom(leaf) - shift})
        mirrored = substitute(centred, {leaf: -space.atom(leaf)})
        variable = space.temporary()
        t, field = space.atom(variable), FunctionField(space, leaf, [centred, mirrored])
        odd, even = (field.expression((field(centred) + field(mirrored).scaled(s)).scaled(1, 2)) for s in (-1, 1))
        stretch = inverse(space.number(1) - a * t * t)
        for part, square, rate, value in (
            (odd * space.atom(leaf, -1), product(t * t - c, inverse(a)), inverse(a), radical),
            (even, product(c * t * t, stretch), stretch, product(x, inverse(radical))),
        ):
            if (integrand := eliminated(part, leaf, 2, square, {})) is None:
                return None
            pieces.append(substitute(rational_integral(product(integrand, rate), variable), {variable: value}))
    return space.sum(pieces)


def _polynomial_over_root(p: Poly, radicand: Poly, leaf: int) -> tuple[Poly, Poly]:
    """(y, k) with p/sqrt(q) = (y sqrt(q))' + k/sqrt(q)."""
    reciprocal = inverse(radicand)
    y, constant = reduced(p, product(partial(radicand, leaf), reciprocal).scaled(Fraction(-1, 2)), leaf)
    return tidy(one_fraction(product(y, reciprocal))), constant


def _inverse_sine(a: Poly, x: Poly, c: Poly, radical: Poly) -> Poly:
    """The integral of 1/sqrt(a x**2 + c), in a form that holds for every sign of the coefficients."""
    sign = likely_sign(a)
    root = some_root(a.scaled(sign))
    z = product(root, x)
    if (size := as_number(c)) is not None and size > 0:
        function = call("asinh" if sign > 0 else "asin", product(z, inverse(some_root(c))))
    else:
        function = call("log", z + radical) if sign > 0 else call("atan", product(z, inverse(radical)))
    return product(function, inverse(root))
