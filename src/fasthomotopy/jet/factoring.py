"""Factors a denominator. Most are irreducible at a glance, which costs a tenth of asking FLINT."""

from fractions import Fraction
from math import isqrt, prod

from .._kernels.terms.poly import Poly
from ..work import spend
from .atoms import Monomial, Number
from .ring import Ring

# Larger denominators are kept whole: FLINT's factoring cannot be interrupted.
FACTORED_DEGREE, FACTORED_TERMS, FACTORED_ATOMS = 120, 20_000, 200
# Past this many terms the glance is no cheaper.
GLANCED_TERMS = 40
# The work of FLINT's factoring, roughly, for each term and atom.
FACTORING_WORK = 100


def factorisation(f: Poly) -> tuple[Fraction, list[tuple[Poly, int]]]:
    """A polynomial as a number and factors with their multiplicities."""
    degrees = {atom: highest for atom, (_, highest) in f.exponent_ranges().items()}
    if len(f) > FACTORED_TERMS or len(degrees) > FACTORED_ATOMS or max(degrees.values()) > FACTORED_DEGREE:
        return Fraction(1), [(f, 1)]
    if len(f) <= GLANCED_TERMS and _is_plainly_irreducible(f.items(), degrees):
        return Fraction(1), [(f, 1)]
    spend(FACTORING_WORK * len(f) * len(degrees))
    ring = Ring(f.space, degrees)
    scale, found = ring.to_flint(f).factor()
    return Fraction(int(scale.p), int(scale.q)), [(ring.to_poly(p), int(k)) for p, k in found]


def is_plain_bracket(f: Poly) -> bool:
    """Whether f is a polynomial in jets and symbols that is irreducible at a glance."""
    if not 1 < len(f) <= GLANCED_TERMS or f.space.compounds_in(f):
        return False
    terms = f.items()
    if _is_irreducible_sum_of_powers(terms):
        return True
    ranges = f.exponent_ranges()
    if any(lowest for lowest, _ in ranges.values()):
        return False
    return _is_plainly_irreducible(terms, {atom: highest for atom, (_, highest) in ranges.items()})


def _is_irreducible_sum_of_powers(terms: list[tuple[Monomial, Number]]) -> bool:
    """1 + u**2, or three or more powers of distinct atoms, by Eisenstein's criterion. They are the commonest."""
    powers = [factor for monomial, _ in terms for factor in monomial]
    if len(dict(powers)) < len(powers) or any(len(monomial) > 1 for monomial, _ in terms):
        return False
    highest = FACTORED_DEGREE if len(terms) > 2 else 2 if (terms[0][1] > 0) == (terms[1][1] > 0) else 1
    return all(0 < exponent <= highest for _, exponent in powers)


def _is_plainly_irreducible(terms: list[tuple[Monomial, Number]], degrees: dict[int, int]) -> bool:
    """Primitive in some atom, and linear in it, or quadratic with a discriminant that is no square at a point."""
    tables = [dict(monomial) for monomial, _ in terms]
    if any(all(atom in table for table in tables) for atom in tables[0]):
        return False
    if max(degrees.values()) > FACTORED_DEGREE:
        return False
    for atom, degree in degrees.items():
        powers = [table.get(atom, 0) for table in tables]
        # A factor free of the atom would divide a coefficient that is one term, and so be a monomial.
        if degree > 2 or all(powers.count(power) != 1 for power in range(degree + 1)):
            continue
        if degree == 1:
            return True
        values: list[Number] = [0, 0, 0]
        for power, (monomial, coefficient) in zip(powers, terms, strict=True):
            values[power] += coefficient * prod([(a * a + 2) ** e for a, e in monomial if a != atom])
        discriminant = values[1] ** 2 - 4 * values[0] * values[2]
        whole = discriminant.numerator * discriminant.denominator
        if whole < 0 or isqrt(whole) ** 2 != whole:
            return True
    return False
