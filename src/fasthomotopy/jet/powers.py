"""Integer powers, inverses and fractions. The commonest steps are in the kernel `tidying`."""

from collections.abc import Iterable
from fractions import Fraction
from functools import reduce

from .._kernels.jet.tidying import HUGE_EXPONENT as HUGE_EXPONENT
from .._kernels.jet.tidying import bracketed, inverse_term
from .._kernels.jet.tidying import inverse as inverse
from .._kernels.jet.tidying import leading_sign as leading_sign
from .._kernels.jet.tidying import note_bounds as note_bounds
from .._kernels.jet.tidying import product as product
from .._kernels.jet.tidying import root_of as root_of
from .._kernels.jet.tidying import tidy as tidy
from .._kernels.jet.tidying import tidying_rules as tidying_rules
from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect, rewrite
from .._limits import check
from ..errors import InputError
from ..work import spend
from .atoms import Bracket, Monomial, as_atom, times
from .factoring import factorisation
from .power_size import check_size_of_power
from .ring import Ring, exact_quotient
from .space import Space

# Up to this exponent times terms, plain multiplication is quicker than the binomial theorem.
SHORT_POWER = 24
# A numerator whose degree passes its length by this much is not cancelled: (u**n - 1)/(u - 1) has n terms.
SPARSE_DEGREE = 200


def expanded_product(factors: list[Poly]) -> Poly:
    """Within the limits on terms and digits."""
    # Sums in disjoint atoms cannot cancel, which shows a runaway product before it is tried.
    least, seen = 1, set[int]()
    sums = [factor for factor in factors if len(factor) > 1]
    for factor in sums if len(sums) > 1 else ():
        if seen.isdisjoint(atoms := factor.exponent_ranges()):
            least *= len(factor)
            seen.update(atoms)
    check("terms", least)
    out = factors[0]
    for factor in factors[1:]:
        expanding = len(out) > 1 and len(factor) > 1
        out = product(out, factor)
        check("terms", len(out) * expanding)
        for _, coefficient in out.sample(1).items():
            check("digits", 0.3 * max(coefficient.numerator.bit_length(), coefficient.denominator.bit_length()))
    return out


def integer_power(f: Poly, n: int) -> Poly:
    space = f.space
    if n < 0:
        f, n = inverse(f), -n
    if n == 0:
        return space.number(1)
    if n == 1 or not f:
        return f
    if len(f) == 1:
        ((monomial, coefficient),) = f.items()
        if coefficient not in (1, -1):
            check_size_of_power(f, n)
        if not any(root_of(space, atom) for atom, _ in monomial):
            return tidy(space.term(tuple([(atom, exponent * n) for atom, exponent in monomial]), coefficient**n))
        out = space.number(coefficient**n)
        for atom, exponent in monomial:
            exponent *= n
            if space.is_compound(atom) and (root := root_of(space, atom)):
                whole, exponent = divmod(exponent, root[0])
                out = product(out, integer_power(root[1], whole))
            out = product(out, space.atom(atom, exponent))
        return out
    check_size_of_power(f, n)
    if n * len(f) <= SHORT_POWER:
        return reduce(product, [f] * n)
    # By the binomial theorem: the rest has a term fewer, so its powers are far shorter than f's.
    first = f.sample(1)
    rest = f - first
    rest_power, weight, pieces = space.number(1), 1, [integer_power(first, n)]
    for k in range(1, n + 1):
        rest_power, weight = product(rest_power, rest), weight * (n - k + 1) // k
        pieces.append(product(rest_power, integer_power(first, n - k).scaled(weight)))
        if len(pieces) > 8 and sum(map(len, pieces[1:])) > len(pieces[0]):
            pieces = [space.sum(pieces)]
    return space.sum(pieces)


def bracket_bodies(space: Space, atoms: Iterable[int]) -> dict[int, Poly]:
    return {number: atom.body for number in atoms if isinstance(atom := space.describe(number), Bracket)}


def cleared(f: Poly) -> tuple[Poly, Monomial]:
    """(numerator, m) with f = numerator * m, where m holds all the negative powers."""
    below = tuple((atom, lowest) for atom, (lowest, _) in f.exponent_ranges().items() if lowest < 0)
    if not below:
        return f, ()
    space = f.space
    brackets = bracket_bodies(space, dict(below))
    pieces = []
    for monomial, piece in collect(f * space.term(times((), below, -1)), brackets).items():
        for atom, exponent in monomial:
            piece = piece * integer_power(brackets[atom], exponent)
        pieces.append(piece)
    numerator, more = cleared(tidy(space.sum(pieces)))
    return numerator, times(below, more)


def factored_inverse(space: Space, f: Poly) -> Poly:
    """Of a sum that may have factors or denominators."""
    numerator, below = cleared(f)
    if not numerator:
        raise InputError("division by zero")
    coefficient, monomial = factored(numerator)
    return tidy(inverse_term(space.term(times(monomial, below), coefficient)))


def factored(f: Poly) -> tuple[Fraction, Monomial]:
    """A polynomial as a number times a monomial in atoms and brackets."""
    space = f.space
    if len(f) == 1:
        ((monomial, coefficient),) = f.items()
        return Fraction(coefficient), monomial
    f = in_roots(f, space.compounds_in(f))
    number, factors = factorisation(f)
    out: Monomial = ()
    for factor, multiplicity in factors:
        ((monomial, unit),) = (factor if as_atom(factor) is not None else bracketed(tidy(factor))).items()
        number, out = number * unit**multiplicity, times(out, monomial, multiplicity)
    return number, out


def in_roots(f: Poly, atoms: Iterable[int]) -> Poly:
    """Writes u as sqrt(u)**2 if sqrt(u) is among the atoms, so that 1 + 2*sqrt(u) + u is seen to be a square."""
    space = f.space
    rules: dict[int, Poly] = {}
    for number in sorted(atoms, key=space.key):
        if (root := root_of(space, number)) and (base := as_atom(root[1])) is not None:
            rules.setdefault(base, space.atom(number, root[0]))
    return rewrite(f, [(((base, 1),), image) for base, image in rules.items()]) if rules else f


def one_fraction(f: Poly) -> Poly:
    """f over its least common denominator, with the numerator expanded."""
    space = f.space
    if not any(map(space.is_bracket, space.compounds_in(f))):
        return f
    numerator, below = cleared(f)
    bodies = bracket_bodies(space, dict(below))
    degree = max((highest for _, highest in numerator.exponent_ranges().values()), default=0)
    for atom, body in bodies.items() if degree <= len(numerator) + SPARSE_DEGREE else ():
        numerator, count = divided(numerator, body, -dict(below)[atom])
        below = times(below, ((atom, count),))
    return numerator * space.term(below)


def divided(f: Poly, divisor: Poly, most: int) -> tuple[Poly, int]:
    """f / divisor**n and n, for the largest n up to `most` that leaves a polynomial."""
    ring = Ring(f.space, f.exponent_ranges().keys() | divisor.exponent_ranges().keys())
    top, bottom = ring.to_flint(f), ring.to_flint(divisor)
    spend(len(f) * len(divisor))
    count = 0
    while count < most and (quotient := exact_quotient(top, bottom)) is not None:
        top, count = quotient, count + 1
    return ring.to_poly(top) if count else f, count
