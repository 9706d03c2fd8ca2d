"""Adds a divergence that makes an expression a sum of squares, as a Jacobian turns |∇u|² - (div u)² into (curl u)².

This is the systematic integration by parts of Jüngel and Matthes, one exchange at a time: each is judged by the
2 x 2 minors of the expression's Gram matrix. On a lattice, each bond takes the terms of its own sites.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations
from math import isqrt

from ..._kernels.terms.poly import Poly
from ...calculus.lattice.standard_place import in_standard_place
from ...errors import InputError
from ...jet.atoms import Monomial, Number, times
from ...jet.differentiate import total_derivative
from ...jet.space import Space
from ...jet.substitute import substitute
from ...systems.ranking import jet_parts, order_of
from ...work import spend
from .completion import is_square

# Every exchange compares each term with all the others.
MOST_EXCHANGED_TERMS = 100
WORK_PER_COMPARISON = 40

Terms = dict[Monomial, Number]


def towards_squares(f: Poly) -> Poly:
    """f plus a divergence, of no higher order; f itself if nothing is gained."""
    if not 1 < len(f) <= MOST_EXCHANGED_TERMS or not order_of(f):
        return f
    return _by_bonds(f) if f.space.discrete_axes else _Gram(f).improved()


class _Gram:
    def __init__(self, f: Poly) -> None:
        self.f, self.space, self.order = f, f.space, order_of(f)
        top = [c for m, c in f.items() if self._order(m) == self.order and is_square(f.space, m)]
        self.sign = 1 if 2 * sum(c > 0 for c in top) >= len(top) else -1
        self.has_squares = bool(top)

    def _order(self, monomial: Monomial) -> int:
        return order_of(self.space.term(monomial))

    def _pairs(self, cross: Monomial, squares: Terms) -> list[tuple[Monomial, Monomial]]:
        """The squares whose geometric mean a term is."""
        spend(WORK_PER_COMPARISON * len(squares))
        double = times(cross, cross)
        return [(m, other) for m in squares if (other := times(double, m, -1)) in squares and m < other]

    def _squares(self, terms: Terms) -> Terms:
        return {m: c for m, c in terms.items() if is_square(self.space, m)}

    def _defects(self, f: Poly) -> tuple[int, set[Monomial]]:
        """How many terms can change the sign, and the cross terms that complete a square."""
        terms = dict(f.scaled(self.sign).items())
        squares = self._squares(terms)
        wrong, perfect = sum(c < 0 and self._order(m) > 0 for m, c in squares.items()), set()
        for cross in terms.keys() - squares.keys():
            bounds = [4 * squares[a] * squares[b] for a, b in self._pairs(cross, squares) if squares[a] > 0]
            wrong += terms[cross] ** 2 > max(bounds, default=0)
            perfect |= {cross} if terms[cross] ** 2 in bounds else set()
        return wrong, perfect

    def improved(self) -> Poly:
        """Of the exchanges that gain, the one with the simplest numbers: a strain, say, and not a curl."""
        f, (wrong, perfect) = self.f, self._defects(self.f)
        for monomial, _ in self.space.sorted_items(f) if self.has_squares else ():
            coefficient = dict(f.items()).get(monomial, 0)
            if not coefficient or (coefficient * self.sign > 0 and is_square(self.space, monomial)):
                continue
            gains = []
            for option in (f + null.scaled(t) for null in self._null_forms(monomial) for t in self._amounts(f, null)):
                own_wrong, own_perfect = self._defects(option)
                if (own_wrong, -len(own_perfect)) < (wrong, -len(perfect)):
                    size = sum(abs(c.numerator) * c.denominator for _, c in option.items())
                    gains.append(((own_wrong, own_perfect <= perfect, size), option, own_perfect))
            if gains:
                (wrong, *_), f, perfect = min(gains, key=lambda gain: gain[0])
        return f

    def _null_forms(self, monomial: Monomial) -> Iterator[Poly]:
        """Divergences that hold the monomial: from undoing one derivative, or a Jacobian."""
        space = self.space
        steps = [(jet, axis, lower) for jet, e in monomial if e > 0 for axis, lower in space.lowered(jet)]
        steps.sort(key=lambda step: (space.key(step[0]), step[1]))

        def undone(m: Monomial, jet: int, axis: int, lower: int) -> Poly:
            return total_derivative(space.term(times(m, ((jet, -1), (lower, 1)))), axis)

        forms = [undone(monomial, *step) for step in steps]
        for (jet, axis, lower), (other, across, below) in combinations(steps, 2):
            if axis != across and (jet != other or dict(monomial)[jet] > 1):
                family, counts = jet_parts(space, below)
                turned = space.jet(family, [n + (a == axis) for a, n in enumerate(counts)])
                partner = times(monomial, ((other, -1), (turned, 1)))
                forms.append(undone(monomial, jet, axis, lower) - undone(partner, jet, across, lower))
        return (form for form in forms if form and order_of(form) <= self.order)

    def _amounts(self, f: Poly, null: Poly) -> list[Number]:
        """Those that cancel a term, or make a minor vanish; where that is irrational, make it largest."""
        terms, change = dict(f.items()), dict(null.items())
        found = {-Fraction(terms[m]) / c for m, c in change.items() if m in terms}
        squares = self._squares(terms | change)
        for cross in change.keys() - squares.keys():
            for pair in self._pairs(cross, squares):
                (g, dg), (p, dp), (q, dq) = ((terms.get(m, 0), change.get(m, 0)) for m in (cross, *pair))
                a, b, c = dg * dg - 4 * dp * dq, 2 * g * dg - 4 * (p * dq + q * dp), g * g - 4 * p * q
                if a and (discriminant := Fraction(b * b - 4 * a * c)) >= 0:
                    root = Fraction(isqrt(discriminant.numerator), isqrt(discriminant.denominator))
                    root *= root * root == discriminant
                    found |= {(-b + root) / (2 * a), (-b - root) / (2 * a)}
        return sorted(found - {0})


def _sites(space: Space, jet: int) -> tuple[int, ...]:
    return tuple(jet_parts(space, jet)[1][axis] for axis in space.discrete_axes)


def _by_bonds(f: Poly) -> Poly:
    """Each term T(a, b) of two sites gives up T(a, a) and T(b, b), if that takes up the terms of single sites.

    The two are shared by the degree in each site, so that a polynomial vanishes to second order where a = b.
    """
    space = f.space
    bonds, others = [], []
    for monomial, coefficient in f.items():
        term = space.term(monomial, coefficient)
        jets = list(filter(space.is_jet, space.leaves(term)))
        if len(sites := {_sites(space, jet) for jet in jets}) != 2:
            others.append(term)
            continue
        degrees = {site: sum(e for a, e in monomial if a in jets and _sites(space, a) == site) for site in sites}
        if min(degrees.values()) <= 0 or space.opaque_in(term):
            degrees = dict.fromkeys(sites, 1)
        try:
            alone = {site: substitute(term, {jet: _at_site(space, jet, site) for jet in jets}) for site in sites}
        except InputError:
            others.append(term)
            continue
        bonds.append(
            term - space.sum(alone[site].scaled(Fraction(n, sum(degrees.values()))) for site, n in degrees.items())
        )
    rest = f - space.sum(bonds)
    for axis in space.discrete_axes:
        rest = in_standard_place(rest, axis)[1]
    return space.sum([*bonds, rest]) if len(rest) < len(others) else f


def _at_site(space: Space, jet: int, site: tuple[int, ...]) -> Poly:
    family, counts = jet_parts(space, jet)
    moved = dict(zip(space.discrete_axes, site, strict=True))
    return space.atom(space.jet(family, [moved.get(axis, count) for axis, count in enumerate(counts)]))
