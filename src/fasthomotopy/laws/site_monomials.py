"""Monomials on a lattice, modulo differences: those whose lowest site is 0 along each discrete variable."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from itertools import permutations, product
from math import comb, floor, prod

from .._limits import check
from ..jet.atoms import Jet, Monomial
from ..jet.shifts import shift
from ..jet.space import Space
from ..systems.evolution import Evolution
from ..work import spend

# Monomials, by the set of discrete axes (as bits) along which they reach the site 0. Their factors are in no order.
Placed = dict[int, list[Monomial]]
ONE: Placed = {0: [()]}
# Joining two tuples, in Python.
WORK_PER_SITE_MONOMIAL = 10


def extents(space: Space, monomial: Monomial) -> list[tuple[int, int]]:
    """The lowest and the highest site along each discrete axis."""
    sites = [jet[1] for atom, _ in monomial for leaf in space.leaves_of(atom) if (jet := space.jet_parts(leaf))]
    along = [[site[axis] for site in sites] or [0] for axis in space.discrete_axes]
    return [(min(own), max(own)) for own in along]


def shifted(space: Space, monomial: Monomial, steps: Sequence[int]) -> Monomial:
    """Of a function of the jets alone; up to its sign."""
    names = [space.signature.independent[axis] for axis in space.discrete_axes]
    return shift(space.term(monomial), dict(zip(names, steps, strict=True))).sample(1).items()[0][0]


def centred(space: Space, monomial: Monomial) -> Monomial:
    return shifted(space, monomial, [-lowest for lowest, _ in extents(space, monomial)])


def joined(first: Placed, second: Placed) -> Placed:
    found: Placed = defaultdict(list)
    for (mask, left), (other, right) in product(first.items(), second.items()):
        check("candidates", len(left) * len(right))
        spend(WORK_PER_SITE_MONOMIAL * len(left) * len(right))
        found[mask | other] += [a + b for a in left for b in right]
    return found


def _multisets(places: list[tuple[int, Monomial]], degree: int) -> Placed:
    """In lexicographic order within each mask, so that the first has all its factors at the lowest site."""
    if len(places) == 1 and degree:
        return {places[0][0]: [tuple((atom, degree * exponent) for atom, exponent in places[0][1])]}
    tails: list[Placed] = [ONE, *({} for _ in range(degree))]
    for mask, letter in reversed(places):
        powers = [{mask: [tuple((atom, n * exponent) for atom, exponent in letter)]} for n in range(degree + 1)]
        for total in range(degree, 0, -1):
            found: Placed = defaultdict(list)
            for part in (*(joined(powers[n], tails[total - n]) for n in range(total, 0, -1)), tails[total]):
                for own, monomials in part.items():
                    found[own] += monomials
            tails[total] = found
    return tails[degree]


class Window:
    """The sites from 0 to `span` along each discrete variable. Without any, it is one site."""

    def __init__(self, space: Space, span: int) -> None:
        check("order", span)
        self.space, self.span = space, span
        self._powers: dict[tuple[tuple[Monomial, ...], int], Placed] = {}

    def _places(self, letter: Monomial) -> list[tuple[int, Monomial]]:
        if not self.space.discrete_axes:
            return [(0, letter)]
        ranges = [range(self.span + 1 - highest) for _, highest in extents(self.space, letter)]
        check("candidates", prod(map(len, ranges)))
        return [
            (sum(1 << i for i, step in enumerate(steps) if not step), shifted(self.space, letter, steps))
            for steps in product(*ranges)
        ]

    def powers(self, letters: Sequence[Monomial], degree: int) -> Placed:
        """The products of `degree` factors, each one of the centred letters at any of its places."""
        key = tuple(letters), degree
        if key not in self._powers:
            places = [place for letter in letters for place in self._places(letter)] if degree else []
            size = comb(max(len(places) + degree - 1, 0), degree)
            check("candidates", size // (1 + degree))
            self._powers[key] = _multisets(places, degree)
        return self._powers[key]

    def standard(self, *parts: Placed) -> list[Monomial]:
        """The products, of one monomial from each part, that reach the site 0 along every axis."""
        everywhere = (1 << len(self.space.discrete_axes)) - 1
        *others, last = parts
        found = []
        for mask, left in reduce(joined, others, ONE).items():
            found += joined({mask: left}, {m: own for m, own in last.items() if m | mask == everywhere})[everywhere]
        return found

    def count(self, degrees: Sequence[int]) -> int:
        """Of the standard products with these degrees in different variables, by inclusion and exclusion."""
        axes, span = len(self.space.discrete_axes), self.span
        sizes = [(span + 1) ** (axes - k) * span**k for k in range(axes + 1)]
        free = [prod(comb(max(size + degree - 1, 0), degree) for degree in degrees) for size in sizes]
        return sum((-1) ** k * comb(axes, k) * number for k, number in enumerate(free))


def reach(evolution: Evolution) -> int:
    """How far from its own site a rate looks."""
    space = evolution.space
    jets = [jet for leaf in space.leaves(*evolution.rates()) if (jet := space.jet_parts(leaf))]
    return max((abs(counts[axis]) for _, counts in jets for axis in space.discrete_axes), default=0)


def span_of_rank(evolution: Evolution, weights: Sequence[Fraction], step: Fraction, rank: Fraction) -> int:
    """The widest term that D_t makes, within the rank, from the states at one site.

    `weights` are the states', and `step` is what D_t adds. Densities are built from such terms
    (Göktaş and Hereman). Only the two ends of a term are followed, so no term is ever formed.
    """
    space = evolution.space
    index = {space.family(state): i for i, state in enumerate(evolution.states())}
    widest = 0
    for axis in space.discrete_axes:
        rates = [[_ends(space, monomial, axis, index) for monomial, _ in f.items()] for f in evolution.rates()]
        # A term such as a*u(n + 1) in the rate of u lets a product spread without raising its degree.
        spreads = any(len(t) == 1 and weights[t[0][0]] == weights[i] for i, rate in enumerate(rates) for t in rate)
        starts = {(a, b, 0, weights[a] + weights[b]) for a in index.values() for b in index.values()}
        for i, rate in enumerate(rates):
            pairs = (pair for term in rate for pair in permutations(term, 2))
            starts |= {(a, b, right - left, weights[i] + step) for (a, left), (b, right) in pairs}
        budgets = [(a, b, gap, floor((rank - used) / step) + spreads) for a, b, gap, used in starts]
        most = max(steps for *_, steps in budgets)
        check("order", most)
        left, right = _farthest(rates, -1, most), _farthest(rates, 1, most)
        widths = (gap + left[k][a] + right[steps - k][b] for a, b, gap, steps in budgets for k in range(steps + 1))
        widest = max(widest, max(widths, default=0))
    return widest


def _ends(space: Space, monomial: Monomial, axis: int, index: dict[int, int]) -> list[tuple[int, int]]:
    """The state and the site of each jet in a term."""
    leaves = [leaf for atom, exponent in monomial for leaf in [*space.leaves_of(atom)] * min(abs(exponent), 2)]
    return [(index[jet[0]], jet[1][axis]) for leaf in leaves if (jet := space.jet_parts(leaf))]


def _farthest(rates: list[list[list[tuple[int, int]]]], direction: int, steps: int) -> list[list[int]]:
    """For each number of steps and each state, how far its time derivatives get."""
    found = [[0] * len(rates)]
    for _ in range(steps):
        moves = [[direction * site + found[-1][state] for term in rate for state, site in term] for rate in rates]
        found.append([max([before, *own]) for before, own in zip(found[-1], moves, strict=True)])
    return found


def state_letter(space: Space, state: Jet) -> Monomial:
    return ((space.jet_atom(state.name, dict(state.steps)), 1),)
