"""Joins atoms that differ only by the rounding of floats inside them.

The derivative of atan(a*u) holds 1 + a**2*u**2, where the input has a**2 rounded. Such a sum, or an
expanded product of them, is replaced by the one that differentiation gives, and so are rounded
arguments and exponents.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice, permutations
from math import gcd, log10

from .._kernels.terms.poly import Poly
from ..jet.atoms import Arbitrary, Atom, Bracket, Call, Monomial, Number, Power, magnitude, parts, times
from ..jet.construct import arbitrary, call, power
from ..jet.powers import integer_power
from ..jet.space import Space
from ..jet.substitute import Substitution

# An argument may be a simple multiple of another, as in sin(2*a*u), with a denominator up to this.
SIMPLE_MULTIPLE = 12
# Products of known sums that are tried for one denominator.
MOST_PRODUCTS_TRIED = 200
# Long division in Python takes a millisecond for each term.
MOST_DIVIDED_TERMS, MOST_PAIRS_DIVIDED = 40, 12


def with_near_atoms_joined(f: Poly, derived: Sequence[Poly], tolerance: Fraction) -> Poly:
    """`derived` are derivatives of f, whose new atoms are free of further rounding."""
    space = f.space
    own = list(filter(space.is_compound, space.all_atoms(f)))
    fresh = sorted(set(space.all_atoms(*derived)) - {*own}, key=space.key)
    known = _Known(tolerance, [part for atom in fresh for part in parts(space.describe(atom))])
    bodies = [atom.body for atom in map(space.describe, sorted(own, key=space.key)) if isinstance(atom, Bracket)]
    known.factors += islice(_shared_factors(bodies, tolerance), 1)
    images = {leaf: space.atom(leaf) for leaf in space.leaves(f)}
    # Factors come before their products, and short numbers before their roundings.
    for number in sorted(own, key=lambda n: ([_size(part) for part in parts(space.describe(n))], space.key(n))):
        if (image := known.nearest_atom(space.describe(number))) is not None:
            images[number] = image
    return Substitution(space, space, images)(f)


def _height(value: Number) -> int:
    return max(abs(value.numerator), value.denominator)


def _size(p: Poly) -> tuple[int, int]:
    degree = sum(highest for _, highest in p.exponent_ranges().values())
    return degree, max((_height(c) for _, c in p.items()), default=0)


def _leading(terms: Iterable[tuple[Monomial, Number]], space: Space) -> tuple[Monomial, Number]:
    """In lexicographic order."""
    return max(terms, key=lambda term: sorted(((space.key(atom), n) for atom, n in term[0]), reverse=True))


def _left_over(p: Poly, part: Poly, tolerance: Fraction) -> list[tuple[Monomial, Number]]:
    """The terms of p - part that are no rounding errors. Half the digits leave room for those of earlier steps."""
    own = dict(p.items())
    return [(m, c) for m, c in (p - part).items() if c * c > tolerance * own.get(m, 0) ** 2]


def _quotient(p: Poly, divisor: Poly, tolerance: Fraction) -> Poly | None:
    """By long division; None if more than rounding errors are left."""
    space, (leader, lead) = p.space, _leading(divisor.items(), p.space)
    q = space.number(0)
    while left := _left_over(p, q * divisor, tolerance):
        monomial, coefficient = _leading(left, space)
        monomial = times(monomial, leader, -1)
        if any(exponent < 0 for _, exponent in monomial) or len(q) >= len(p):
            return None
        q += space.term(monomial, Fraction(coefficient) / lead)
    return q


def _guessed_roots(p: Poly, tolerance: Fraction) -> Iterator[tuple[Poly, Poly]]:
    """(q, q**n + c), where p is a multiple of the second but for rounding. The highest n comes first.

    The terms of q follow from the leading one down, as in long division.
    """
    space, (leader, lead) = p.space, _leading(p.items(), p.space)
    monic, common = p.scaled(1 / Fraction(lead)), gcd(*dict(leader).values())
    for count in (n for n in range(min(common, len(p) - 1), 1, -1) if common % n == 0):
        first = tuple((atom, exponent // count) for atom, exponent in leader)
        q = space.term(first)
        for _ in range(len(p) - 1):
            left = _left_over(monic, integer_power(q, count), tolerance)
            if not any(monomial for monomial, _ in left):
                yield q, integer_power(q, count) + Poly(space, left)
                break
            monomial, coefficient = _leading(left, space)
            monomial = times(monomial, first, 1 - count)
            if any(exponent < 0 for _, exponent in monomial):
                break
            q += space.term(monomial, Fraction(coefficient) / count)


def _shared_factors(bodies: Sequence[Poly], tolerance: Fraction) -> Iterator[Poly]:
    """The derivative of 1/(a*b) has the denominators a*a*b and a*b*b. The square of one over the other is a cube."""
    short = [p for p in bodies if len(p) <= MOST_DIVIDED_TERMS and _size(p)[1] ** 2 * tolerance > 1]
    for p, other in islice(permutations(short, 2), MOST_PAIRS_DIVIDED):
        if p.exponent_ranges().keys() == other.exponent_ranges().keys() and (q := _quotient(p * p, other, tolerance)):
            roots = (root for root, _ in _guessed_roots(q, tolerance) if len(root) > 1)
            yield from islice((root for root in roots if _quotient(p, root, tolerance)), 1)


class _Known:
    """The expressions met so far inside atoms."""

    def __init__(self, tolerance: Fraction, polys: list[Poly]) -> None:
        self.tolerance, self.polys = tolerance, list(dict.fromkeys(polys))
        # Those that were found only as factors of others.
        self.factors: list[Poly] = []

    def nearest_atom(self, atom: Atom) -> Poly | None:
        """None if the atom stays as it is."""
        factorable = isinstance(atom, Bracket | Power)
        near = [self._nearest(part, factorable and not slot) for slot, part in enumerate(parts(atom))]
        if near == list(parts(atom)):
            return None
        match atom:
            case Bracket():
                return near[0]
            case Power():
                return power(*near)
            case Call(name):
                return call(name, *near)
            case Arbitrary(name, _, orders):
                return arbitrary(name, near, orders)
        return None

    def _nearest(self, p: Poly, factorable: bool) -> Poly:
        # Numbers of few digits were not rounded.
        if p not in self.polys and _size(p)[1] ** 2 * self.tolerance > 1:
            products = islice(self._products(p, p.space.number(1), 0), MOST_PRODUCTS_TRIED) if factorable else ()
            for q in (*self.polys, *products):
                if (scale := self._scale(p, q, factorable and len(p) > 1)) is not None:
                    return q.scaled(scale)
            for q, whole in self._factorisations(p) if factorable else ():
                if (scale := self._scale(p, whole, True)) is not None:
                    self.polys.append(q)
                    self.factors += [q] * (len(q) > 1 and bool(self.factors))
                    return whole.scaled(scale)
        self.polys.append(p)
        return p

    def _factorisations(self, p: Poly) -> Iterator[tuple[Poly, Poly]]:
        """A new factor, and its product with known ones that p may be."""
        rest, part = p, p.space.number(1)
        for factor in self.factors:
            while q := _quotient(rest, factor, self.tolerance):
                rest, part = q, part * factor
        for root, whole in _guessed_roots(rest, self.tolerance):
            yield root, whole * part
        if rest is not p:
            yield rest, rest * part

    def _scale(self, p: Poly, q: Poly, any_scale: bool) -> Fraction | None:
        """k, if p is k*q but for rounding."""
        theirs = dict(q.items())
        if len(p) != len(q) or any(monomial not in theirs for monomial, _ in p.items()):
            return None
        ratios = sorted((Fraction(c) / theirs[monomial] for monomial, c in p.items()), key=lambda k: (_height(k), k))
        if any_scale:
            # Sums are kept with whole coefficients, so the true scale is a simple fraction times a power of ten.
            tens = Fraction(10) ** round(log10(abs(ratios[0].numerator)) - log10(ratios[0].denominator))
            scales = [(ratios[0] / tens).limit_denominator(SIMPLE_MULTIPLE**4) * tens, ratios[0]]
        else:
            scales = [k for k in [ratios[0].limit_denominator(SIMPLE_MULTIPLE)] if _height(k) <= SIMPLE_MULTIPLE]
        fitting = (k for k in scales if all(magnitude(r - k) <= self.tolerance * magnitude(r) for r in ratios))
        return next(fitting, None)

    def _products(self, p: Poly, so_far: Poly, start: int) -> Iterator[Poly]:
        """Of known sums, within the degrees of p."""
        room = p.exponent_ranges()
        for index, factor in enumerate(self.polys[start:], start):
            if len(factor) > 1:
                q = so_far * factor
                if all(low >= 0 and high <= room.get(a, (0, 0))[1] for a, (low, high) in q.exponent_ranges().items()):
                    yield q
                    yield from self._products(p, q, index)
