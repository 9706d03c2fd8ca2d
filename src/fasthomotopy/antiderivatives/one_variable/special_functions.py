"""The integrals that define erf, Ei, Si and Ci, for what the reductions leave."""

from fractions import Fraction

from ..._kernels.terms.poly import Poly
from ...jet.construct import call, constant, exponential
from ...jet.differentiate import partial
from ...jet.function_field import FunctionField, Quotient, degree, factors, modulo
from ...jet.powers import integer_power, inverse, one_fraction, product, tidy
from .dependence import polynomial_in
from .radicals import likely_sign, some_root


def linear_poles(f: Poly, leaf: int) -> tuple[Poly, list[tuple[Poly, int, Poly]]] | None:
    """A rational f as a polynomial and terms c/p**n, given as (p, n, c). None if a denominator is not linear."""
    field = FunctionField(f.space, leaf, [f])
    rest, poles = field(f), []
    for p, multiplicity in factors(rest.below):
        if degree(p) > 1:
            return None
        for n in range(multiplicity, 0, -1):
            if c := modulo(rest * Quotient(p**n), p):
                poles.append((field.polynomial(p), n, field.expression(c)))
                rest -= c / Quotient(p**n)
    return field.expression(rest), poles


def _from_pole(z: Poly, p: Poly, leaf: int) -> tuple[Poly, Poly]:
    """A linear z as a multiple of the linear p, and a constant."""
    multiple = product(partial(z, leaf) * p, inverse(partial(p, leaf)))
    return multiple, tidy(one_fraction(z - multiple))


def times_exponential(f: Poly, z: Poly, leaf: int) -> Poly | None:
    """The integral of f exp(z): for a constant f and a quadratic z, or simple poles and a linear z."""
    space, powers = f.space, polynomial_in(z, leaf) or {0: z}
    if max(powers) == 2 and leaf not in space.leaves(f):
        sign = likely_sign(powers[2])
        root = some_root(powers[2].scaled(sign))
        y = product(partial(z, leaf), inverse(root.scaled(2 * sign)))
        scale = exponential(tidy(one_fraction(z - product(y, y).scaled(sign)))) * call("sqrt", constant(space, "pi"))
        return product(f * scale * call("erfi" if sign > 0 else "erf", y), inverse(root.scaled(2)))
    if max(powers) != 1 or (fractions := linear_poles(f, leaf)) is None:
        return None
    polynomial, poles = fractions
    if polynomial or any(n > 1 for _, n, _ in poles):
        return None
    pieces = []
    for p, _, c in poles:
        y, start = _from_pole(z, p, leaf)
        pieces.append(product(c * exponential(start) * call("Ei", y), inverse(partial(p, leaf))))
    return space.sum(pieces)


def wave_over_pole(kind: int, z: Poly, p: Poly, n: int, leaf: int, sign: int) -> Poly:
    """The integral of sin(z)/p**n (kind 0) or cos(z)/p**n (kind 1); of sinh or cosh for a positive sign."""
    suffix = "h" * (sign > 0)
    scale, pieces = inverse(partial(p, leaf)), []
    weight, frequency, reciprocal = scale, partial(z, leaf), inverse(p)
    for lower in range(n - 1, 0, -1):
        weight = weight.scaled(Fraction(-1, lower))
        pieces.append(weight * call(("sin", "cos")[kind] + suffix, z) * integer_power(reciprocal, lower))
        weight, kind = product(weight * frequency, scale).scaled(-(sign if kind else 1)), 1 - kind
    y, start = _from_pole(z, p, leaf)
    sine, cosine = (call(name + suffix, start) for name in ("sin", "cos"))
    shares = (sine.scaled(sign), cosine) if kind else (cosine, sine)
    pieces += [weight * share * call(f"{name}{suffix}i", y) for share, name in zip(shares, "SC", strict=True)]
    return tidy(z.space.sum(pieces))
