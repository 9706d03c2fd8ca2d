"""Joins atoms that differ only by the rounding of floats inside them.

The derivative of atan(a*u) holds 1 + a**2*u**2, where the input has a**2 rounded. Such a sum, or an
expanded product of them, is replaced by the one that differentiation gives, and so are rounded
arguments and exponents.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice
from math import log10

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..jet.atoms import Arbitrary, Atom, Bracket, Call, Number, Power, as_number, magnitude, parts
from ..jet.construct import arbitrary, call, power
from ..jet.powers import integer_power
from ..jet.substitute import Substitution

# An argument may be a simple multiple of another, as in sin(2*a*u), with a denominator up to this.
SIMPLE_MULTIPLE = 12
# Products of known sums that are tried for one denominator.
MOST_PRODUCTS_TRIED = 200


def with_near_atoms_joined(f: Poly, derived: Sequence[Poly], tolerance: Fraction) -> Poly:
    """`derived` are derivatives of f, whose new atoms are free of further rounding."""
    space = f.space
    own = list(filter(space.is_compound, space.all_atoms(f)))
    fresh = sorted(set(space.all_atoms(*derived)) - {*own}, key=space.key)
    known = _Known(tolerance, [part for atom in fresh for part in parts(space.describe(atom))])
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


def _guessed_roots(p: Poly) -> Iterator[tuple[Poly, int]]:
    """(q, n) such that p, if it is an n-th power of a sum of two powers of some atom, is a multiple of q**n."""
    space = p.space
    for atom in sorted(p.exponent_ranges(), key=space.key):
        by_power = {dict(monomial).get(atom, 0): part for monomial, part in collect(p, [atom]).items()}
        count, degree = len(by_power) - 1, max(by_power)
        if count > 1 and (lead := as_number(by_power[degree])) and degree - degree // count in by_power:
            rest = by_power[degree - degree // count].scaled(1 / Fraction(count * lead))
            yield space.atom(atom, degree // count) + rest, count


class _Known:
    """The expressions met so far inside atoms."""

    def __init__(self, tolerance: Fraction, polys: list[Poly]) -> None:
        self.tolerance, self.polys = tolerance, list(dict.fromkeys(polys))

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
            for q, count in _guessed_roots(p) if factorable else ():
                if (scale := self._scale(p, whole := integer_power(q, count), True)) is not None:
                    self.polys.append(q)
                    return whole.scaled(scale)
        self.polys.append(p)
        return p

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
