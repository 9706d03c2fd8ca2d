"""The obstruction of each monomial at random points, without forming it.

A linear differential operator applied to m is a dot product of m's Taylor coefficients with its own. By Leibniz's
rule so is the Euler operator of m * equation, with an adjoint operator: the equation's own, plus one for each factor
of m. These are found once, so a candidate costs a few products of short series at each point, whatever the size of
the equation, and needs no normal form.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product as tuples
from math import factorial, prod
from operator import sub

from .._kernels.linear.samples import Relations, Samples, Series, SeriesProduct
from .._kernels.terms.poly import Poly
from ..algebra.linear.system import untagged
from ..algebra.modular.points import Points
from ..algebra.modular.prime_field import PrimeField
from ..calculus.standard_monomials import Counts
from ..jet.atoms import Monomial
from ..jet.differentiate import partial, total_derivative
from ..jet.powers import product, tidy
from ..jet.space import Space
from ..systems.ranking import jet_parts, jets_in, order_of
from ..systems.solved_form import SolvedForm

# A monomial, and the entry of the vector in which it stands.
Candidate = tuple[Monomial, int]
# Points beyond the number of columns. One would do, were it not for factors that take few values, such as sign(u).
SPARE_POINTS = 8


def _below(counts: Counts) -> Iterable[Counts]:
    return tuples(*(range(n + 1) for n in counts))


def _factorial(counts: Counts) -> int:
    return prod(map(factorial, counts))


class Columns:
    # For each entry of the vector: the weights of a candidate's Taylor coefficients, and how many it needs.
    _own: list[Series]
    _own_lengths: list[int]

    def __init__(
        self, space: Space, field: PrimeField, atoms: Iterable[int], jets: Iterable[int], longest: int
    ) -> None:
        """The series go as far as the derivatives in the given jets."""
        self.space, self.field = space, field
        self.points = Points.suiting(field, space, atoms, longest + SPARE_POINTS)
        below = {counts for jet in jets for counts in _below(jet_parts(space, jet)[1])}
        self.steps = sorted(below, key=lambda counts: (sum(counts), counts))
        place = {counts: k for k, counts in enumerate(self.steps)}
        self._product = SeriesProduct(
            [[(place[part], place[tuple(map(sub, counts, part))]) for part in _below(counts)] for counts in self.steps]
        )
        self._one = self._taylor_series(space.number(1))
        self._series: dict[tuple[int, int], Series] = {}
        self._factors: dict[int, dict[tuple[int, int], tuple[Series, tuple[Series, int] | None, int]]] = defaultdict(
            dict
        )

    def _step(self, f: Poly, axis: int) -> Poly:
        return total_derivative(f, axis)

    def _derivatives(self, f: Poly, steps: Iterable[Counts]) -> dict[Counts, Samples]:
        """`steps` lists each after those below it."""
        found: dict[Counts, Poly] = {}
        for counts in steps:
            axis = next((a for a, n in enumerate(counts) if n), None)
            lower = tuple(n - (a == axis) for a, n in enumerate(counts))
            found[counts] = f if axis is None else found[lower] and self._step(found[lower], axis)
        return {counts: self.points(derivative) for counts, derivative in found.items() if derivative}

    def _taylor_series(self, f: Poly) -> Series:
        derivatives, residue = self._derivatives(f, self.steps), self.field.residue
        terms = {k: [(residue(Fraction(1, _factorial(k))), [values])] for k, values in derivatives.items()}
        return Series([self.points.combination(terms.get(counts, ())) for counts in self.steps])

    def _share(self, atom: int, index: int) -> tuple[Series | None, int]:
        """The weights that a factor adds for each power of it, and the number of Taylor coefficients that they meet."""
        return None, 0

    def _new_factor(self, factor: tuple[int, int], index: int) -> tuple[Series, tuple[Series, int] | None, int]:
        if factor not in self._series:
            self._series[factor] = self._taylor_series(self.space.atom(*factor))
        weights, length = self._share(factor[0], index)
        found = self._series[factor], (weights, factor[1] % self.field.prime) if weights else None, length
        return self._factors[index].setdefault(factor, found)

    def _column(self, candidate: Candidate, size: int) -> Samples:
        monomial, index = candidate
        known, factors, weights, longest = self._factors[index], [], [(self._own[index], 1)], self._own_lengths[index]
        for factor in monomial:
            series, share, length = known.get(factor) or self._new_factor(factor, index)
            factors.append(series)
            if share:
                weights.append(share)
                longest = length if length > longest else longest
        return self._product.paired(factors or [self._one], weights, size, longest)

    def solutions(self, candidates: Sequence[Candidate]) -> list[dict[int, int]]:
        """Their coefficients modulo the prime. Each ends with a candidate that no other holds."""
        size = len(candidates) + SPARE_POINTS
        relations = Relations(size)
        return [found for candidate in candidates if (found := relations.add(self._column(candidate, size)))]


class EulerColumns(Columns):
    def __init__(self, equations: Sequence[Poly], field: PrimeField, atoms: Iterable[int], longest: int) -> None:
        space, self.equations = equations[0].space, equations
        atoms = {*atoms, *space.all_atoms(*equations)}
        super().__init__(space, field, atoms, jets_in(*map(space.atom, atoms)), longest)
        # A candidate needs the coefficients up to its own order, or its equation's.
        lengths = {sum(counts): k + 1 for k, counts in enumerate(self.steps)}
        self._own_lengths = [lengths[order_of(f)] for f in equations]
        self._factor_lengths = {atom: lengths[order_of(space.atom(atom))] for atom in atoms}
        self._own = [self._adjoint({jet: partial(f, jet) for jet in jets_in(f)}) for f in equations]
        self._of_factors: dict[tuple[int, int], Series | None] = {}

    def _adjoint(self, coefficients: dict[int, Poly]) -> Series:
        """The weight of each Taylor coefficient of m in the sum of (-D)^J (m * coefficients[u_J]).

        The entries for the dependent variables are added up with random factors.
        """
        terms: dict[Counts, list[tuple[int, list[Samples]]]] = defaultdict(list)
        for jet, coefficient in coefficients.items():
            family, top = jet_parts(self.space, jet)
            share = self.points.noise(("family", family))
            for counts, values in self._derivatives(coefficient, _below(top)).items():
                weight = (-1) ** sum(top) * _factorial(top) // _factorial(counts)
                terms[tuple(map(sub, top, counts))].append((weight % self.field.prime, [values, share]))
        return Series([self.points.combination(terms[counts]) for counts in self.steps])

    def _share(self, atom: int, index: int) -> tuple[Series | None, int]:
        if (atom, index) not in self._of_factors:
            factor, over = self.space.atom(atom), product(self.equations[index], self.space.atom(atom, -1))
            coefficients = {jet: product(partial(factor, jet), over) for jet in jets_in(factor)}
            self._of_factors[atom, index] = self._adjoint(coefficients) if coefficients else None
        return self._of_factors[atom, index], self._factor_lengths[atom]


class LinearisedColumns(Columns):
    """On solutions. The equations are added up with random factors."""

    def __init__(self, solved: SolvedForm, field: PrimeField, atoms: Iterable[int], longest: int) -> None:
        space, equations, self.solved = solved.space, solved.equations, solved
        atoms = {*atoms, *space.all_atoms(*equations, *solved.rules.values())}
        super().__init__(space, field, atoms, jets_in(*equations), longest)
        terms: dict[tuple[int, Counts], list[tuple[int, list[Samples]]]] = defaultdict(list)
        for index, f in enumerate(equations):
            for jet in jets_in(f):
                values = [self.points(solved.reduced(partial(f, jet))), self.points.noise(("equation", index))]
                terms[jet_parts(space, jet)].append((_factorial(jet_parts(space, jet)[1]) % field.prime, values))
        self._own = [
            Series([self.points.combination(terms[family, counts]) for counts in self.steps])
            for family in solved.families
        ]
        self._own_lengths = [len(self.steps)] * len(self._own)

    def _step(self, f: Poly, axis: int) -> Poly:
        return self.solved.reduced(total_derivative(f, axis))

    def _taylor_series(self, f: Poly) -> Series:
        return super()._taylor_series(self.solved.reduced(f))


@dataclass(frozen=True)
class FormedColumns:
    """For a lattice, where a shift has no series: the obstructions of a tagged vector are formed, and evaluated."""

    space: Space
    field: PrimeField
    entries: int
    obstructions: Callable[[Sequence[Poly]], list[Poly]]

    def solutions(self, candidates: Sequence[Candidate]) -> list[dict[int, int]]:
        space, tag, size = self.space, self.space.tag(), len(candidates) + SPARE_POINTS
        terms = [((*monomial, (tag, j)), index) for j, (monomial, index) in enumerate(candidates)]
        tagged = self.obstructions(
            [tidy(Poly(space, [(m, 1) for m, own in terms if own == i])) for i in range(self.entries)]
        )
        points = Points.suiting(self.field, space, set(space.all_atoms(*tagged)) - {tag}, size)
        shares, relations = [points.noise(("equation", index)) for index in range(len(tagged))], Relations(size)
        columns = (
            points.combination([(1, [points(f), share]) for f, share in zip(column, shares, strict=True) if f])
            for column in zip(*(untagged(f, tag, len(candidates)) for f in tagged), strict=True)
        )
        return [found for column in columns if (found := relations.add(column))]
