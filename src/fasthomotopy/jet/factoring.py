"""Factors a denominator."""

from fractions import Fraction

from .._kernels.jet.irreducible import is_plainly_irreducible
from .._kernels.terms.poly import Poly
from ..work import spend
from .ring import Ring

# Larger denominators are kept whole: FLINT's factoring cannot be interrupted.
FACTORED_DEGREE, FACTORED_TERMS, FACTORED_ATOMS = 120, 20_000, 200
# The work of FLINT's factoring, roughly, for each term and atom.
FACTORING_WORK = 100


def factorisation(f: Poly) -> tuple[Fraction, list[tuple[Poly, int]]]:
    """A polynomial as a number and factors with their multiplicities."""
    degrees = {atom: highest for atom, (_, highest) in f.exponent_ranges().items()}
    if len(f) > FACTORED_TERMS or len(degrees) > FACTORED_ATOMS or max(degrees.values()) > FACTORED_DEGREE:
        return Fraction(1), [(f, 1)]
    if is_plainly_irreducible(f):
        return Fraction(1), [(f, 1)]
    spend(FACTORING_WORK * len(f) * len(degrees))
    ring = Ring(f.space, degrees)
    scale, found = ring.to_flint(f).factor()
    return Fraction(int(scale.p), int(scale.q)), [(ring.to_poly(p), int(k)) for p, k in found]
