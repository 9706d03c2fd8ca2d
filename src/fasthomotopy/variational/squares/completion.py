"""Writes an expression as a sum of weighted squares, by Lagrange's completion of the square.

Parameters, undifferentiated variables, roots and functions count as positive, as a depth or a mobility is.
That decides only which of several equal forms is shown.
"""

from collections.abc import Iterable, Sequence
from functools import reduce

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect, partition
from ...jet.atoms import Bracket, Call, Jet, Monomial, as_number, times
from ...jet.conjugation import conjugate
from ...jet.powers import bracket_bodies, cleared, divided, factored, inverse, leading_sign, one_fraction, product, tidy
from ...jet.space import Space, conjugate_name, conjugated_name

# Factors that are not multiplied out. The first is the weight.
Product = tuple[Poly, ...]
# A longer expression shows its sign to nobody.
MOST_SQUARED_TERMS = 400


def expanded(space: Space, products: Iterable[Product]) -> Poly:
    return space.sum(reduce(product, factors) for factors in products)


def folded(space: Space, products: Iterable[Product]) -> Poly:
    """For the writers alone: each factor that is a sum stays in brackets, which no other code expects."""
    terms = []
    for weight, *factors in products:
        plain = reduce(product, [f for f in factors if len(f) == 1], weight)
        sums, term = [f for f in factors if len(f) != 1], plain
        if sums and len(plain) > 1:
            sums, term = [*sums, plain], space.number(1)
        for f in sums:
            unit = f.content() * leading_sign(f) if f else 1
            term *= space.term(((space.intern(Bracket(f * inverse(space.number(unit)))), 1),), unit) if f else f
        terms.append(term)
    return space.sum(terms)


def is_square(space: Space, monomial: Monomial) -> bool:
    """Whether it is a weight times a square, or a squared modulus, of derivatives."""
    powers = dict(monomial)
    for number, exponent in monomial:
        match space.describe(number):
            case Jet(name, steps) if (conjugated_name(name) or name) in space.signature.complex:
                if powers.get(space.jet_atom(conjugate_name(name), dict(steps))) != exponent:
                    return False
            case Jet(_, steps) if exponent % 2 and any(axis not in space.signature.discrete for axis, _ in steps):
                return False
            case Call("I"):
                return False
    return True


def plain_sign(f: Poly) -> int:
    """1 or -1 if every term is a square of that sign, else 0."""
    if len(f) > MOST_SQUARED_TERMS:
        return 0
    signs = {(1 if c > 0 else -1) * is_square(f.space, monomial) for monomial, c in f.items()}
    return signs.pop() if len(signs) == 1 else 0


def sign_of(products: Sequence[Product]) -> int:
    """1 or -1 if every product is a square, or a squared modulus, with a weight of that sign; else 0."""
    signs = {plain_sign(weight) * _are_paired(factors) for weight, *factors in products}
    return signs.pop() if len(signs) == 1 else 0


def _are_paired(factors: list[Poly]) -> bool:
    if len(factors) == 2 and factors[0].space.signature.complex:
        return conjugate(factors[0]) == factors[1]
    return all(factors.count(f) % 2 == 0 for f in factors)


def as_squares(f: Poly) -> list[Product]:
    """f itself, with the squares completed in each parameter's terms; or in other groups, if that shows a sign."""
    if not 2 < len(f) <= MOST_SQUARED_TERMS:
        return [(f,)] * bool(f)
    space, atoms = f.space, f.exponent_ranges()
    constants = [atom for atom in atoms if not space.varies(atom)]
    first = _by_groups(f, constants)
    if sign_of(first):
        return first
    slopes = [atom for atom in atoms if any(map(space.order, space.leaves_of(atom)))]
    steep, level = partition(f, slopes)
    others = (
        _completed(f) if constants else None,
        _by_groups(steep, atoms.keys() - slopes) + _by_groups(level, constants),
    )
    return next((found for found in others if found and sign_of(found)), first)


def _by_groups(f: Poly, weights: Iterable[int]) -> list[Product]:
    """The terms with the same powers of these atoms are taken together."""
    parts = [part * f.space.term(monomial) for monomial, part in collect(f, weights).items()]
    return merged(factors for part in parts for factors in _completed(part) or [_factored(part)])


def merged(products: Iterable[Product]) -> list[Product]:
    """Those with the same factors have their weights added."""
    weights: dict[Product, list[Poly]] = {}
    for weight, *factors in products:
        weights.setdefault(tuple(sorted(factors, key=hash)), []).append(weight)
    return [(weight, *factors) for factors, own in weights.items() if (weight := own[0].space.sum(own))]


def without_denominator(weight: Poly, first: Poly, second: Poly) -> Product:
    """The sums under the terms of a square go into its weight, with the factors that all terms then have."""
    space = first.space
    if first != second or len(first) < 2:
        return weight, first, second
    has_sums = any(map(space.is_bracket, space.compounds_in(first)))
    numerator, below = cleared(one_fraction(first)) if has_sums else (first, ())
    common = tuple(sorted(set.intersection(*(set(monomial) for monomial, _ in numerator.items()))))
    base, outside = numerator * space.term(times((), common, -1)), space.term(times(below, common))
    return one_fraction(product(weight, product(outside, outside))), base, base


def _factored(f: Poly) -> Product:
    """Without derivatives, a product of two differences shows its sign too, as that of u and log(u) does."""
    if (f.space.discrete_axes or not f.space.dimensions) and len(f) > 2:
        numerator, below = cleared(f)
        number, monomial = factored(numerator)
        bodies = bracket_bodies(f.space, dict(monomial))
        factors = [bodies[atom] for atom, exponent in monomial if atom in bodies for _ in range(exponent)]
        if len(factors) > 1:
            weight = times(tuple(factor for factor in monomial if factor[0] not in bodies), below)
            return tidy(f.space.term(weight, number)), *factors
    return (f,)


def _completed(f: Poly) -> list[Product] | None:
    space, found = f.space, list[Product]()
    while pivots := _pivots(f):
        jet, weight, slope = min(pivots, key=lambda p: (-space.order(p[0]), len(p[2]), space.key(p[0])))
        if not plain_sign(weight) or (ratio := _quotient(slope, weight.scaled(2))) is None:
            return None
        base, below = cleared(space.atom(jet) + ratio)
        found.append((product(weight, space.term(times(below, below))), base, base))
        f -= expanded(space, found[-1:])
        if len(f) > MOST_SQUARED_TERMS:
            return None
    found += [(f,)] * bool(f)
    return found if sign_of(found) else None


def _pivots(f: Poly) -> list[tuple[int, Poly, Poly]]:
    """Each jet z in which f is w*z**2 + b*z + c, with w and b."""
    space = f.space
    buried = frozenset().union(*map(space.leaves_of, space.compounds_in(f)))
    found = []
    for jet, (lowest, highest) in f.exponent_ranges().items():
        if highest == 2 and lowest >= 0 and space.is_jet(jet) and jet not in buried:
            parts = collect(f, [jet])
            if slope := parts.get(((jet, 1),)):
                found.append((jet, parts[((jet, 2),)], slope))
    return found


def _quotient(f: Poly, divisor: Poly) -> Poly | None:
    """None if it would have a sum as its denominator."""
    if len(divisor) == 1:
        return product(f, inverse(divisor))
    (top, above), (bottom, below) = cleared(f), cleared(divisor)
    quotient, count = divided(top, bottom, 1) if as_number(bottom) is None else (top, 0)
    return product(quotient, f.space.term(times(above, below, -1))) if count else None
