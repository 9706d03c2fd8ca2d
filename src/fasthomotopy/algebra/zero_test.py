"""The zero test.

"Zero" from the normal form is a proof, and so is "not zero" for a polynomial or from a ball that
excludes zero. Only "zero" for an identity that the normal form does not know is probabilistic.
"""

from fractions import Fraction

from .._kernels.poly import Poly
from .._kernels.reshape import collect
from ..errors import UnsupportedError
from ..io.writers.to_text import excerpt
from ..jet.atoms import Number, magnitude, parts
from .balls import Ball, Point, precision
from .normal_form import Normaliser

POINTS = 24
LEAST_POINTS = 8
# A sum counts as zero at a point if it is this many bits below its smallest term.
SPARE_BITS = 160
MOST_EXTRA_BITS = 1 << 14


def is_zero(f: Poly) -> bool:
    if not f.space.compounds_in(f):
        return not f
    return all(_vanishes(piece) for piece in _independent_pieces(Normaliser(f.space)(f)).values())


def without_zeros(f: Poly, normaliser: Normaliser) -> Poly:
    """The normal form, less the groups of terms that vanish by other identities."""
    space = f.space
    f = normaliser(f)
    if not space.compounds_in(f):
        return f
    pieces = _independent_pieces(f)
    verdicts = {piece: _vanishes(piece) for piece in set(pieces.values())}
    return space.sum(space.term(monomial) * piece for monomial, piece in pieces.items() if not verdicts[piece])


def _independent_pieces(f: Poly) -> dict[tuple[tuple[int, int], ...], Poly]:
    """The coefficients of the leaves that occur in no compound atom."""
    space = f.space
    compounds = space.compounds_in(f)
    entangled = set(compounds).union(*map(space.leaves_of, compounds))
    return collect(f, f.exponent_ranges().keys() - entangled)


def _vanishes(f: Poly) -> bool:
    space = f.space
    if not space.compounds_in(f):
        return not f
    inner = [part for atom in space.all_atoms(f) for part in parts(space.describe(atom))]
    inner_numbers = {magnitude(coefficient) for part in inner for _, coefficient in part.items()}
    numbers = inner_numbers | {coefficient for _, coefficient in f.items()}
    bits = 2 * SPARE_BITS + 2 * max(c.numerator.bit_length() + c.denominator.bit_length() for c in numbers)
    # A branch can change where a variable passes one of the numbers inside a function.
    scales: list[Number] = [1, 1, 6, 1, Fraction(1, 6), 1]
    largest = max((max(c, 1 / Fraction(c)) for c in inner_numbers), default=1)
    scales += [4 * largest, 1 / Fraction(4 * largest)] * (largest > 3)
    agreeing = 0
    for seed in range(POINTS):
        verdict = _vanishes_at(f, seed, scales[seed % len(scales)], bits)
        if verdict is False:
            return False
        agreeing += bool(verdict)
    if agreeing < LEAST_POINTS:
        raise UnsupportedError(f"cannot tell whether {excerpt(f)} is zero: it cannot be evaluated at enough points")
    return True


def _vanishes_at(f: Poly, seed: int, scale: Number, bits: int) -> bool | None:
    extra = 0
    while extra <= MOST_EXTRA_BITS:
        with precision(bits + extra):
            terms = Point(f.space, seed, scale).terms(f)
            value: Ball = sum(terms[1:], terms[0])
            if value.is_finite():
                if not value.contains(0):
                    return False
                sizes = [term.abs_lower() for term in terms if not term.contains(0)]
                if value.abs_upper() * 2**SPARE_BITS <= min(sizes, default=2**-SPARE_BITS):
                    return True
            elif extra:
                return None
        extra = 4 * extra or 1024
    return None
