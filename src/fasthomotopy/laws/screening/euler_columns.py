"""The Euler operator of monomial * equation at random points, without forming the product.

By Leibniz's rule, the Euler operator of m * equation is a dot product of m's Taylor coefficients with those of an
adjoint operator: the equation's own, plus one for each factor of m. These are found once, so a candidate costs a
few products of short series at each point, whatever the size of the equation, and needs no normal form.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import product as tuples
from math import factorial, prod
from operator import sub

from ..._kernels.linear.samples import Relations, Samples, Series, SeriesProduct
from ..._kernels.terms.poly import Poly
from ...calculus.standard_monomials import Counts
from ...jet.differentiate import partial, total_derivative
from ...jet.powers import product
from ...systems.ranking import jet_parts, jets_in, order_of
from ..multiplier_ansatz import Candidate
from .points import Field, Points

# Points beyond the number of columns. One would do, were it not for factors that take few values, such as sign(u).
SPARE_POINTS = 8


def _below(counts: Counts) -> Iterable[Counts]:
    return tuples(*(range(n + 1) for n in counts))


def _factorial(counts: Counts) -> int:
    return prod(map(factorial, counts))


class EulerColumns:
    def __init__(self, equations: Sequence[Poly], field: Field, atoms: Iterable[int], longest: int) -> None:
        """Ready for up to `longest` candidates at a time, made of the given atoms."""
        self.space = space = equations[0].space
        self.equations, self.field = equations, field
        atoms = {*atoms, *space.all_atoms(*equations)}
        self.points = Points.suiting(field, space, atoms, longest + SPARE_POINTS)
        tops = {jet_parts(space, jet)[1] for jet in jets_in(*map(space.atom, atoms))}
        self.steps = sorted(
            {counts for top in tops for counts in _below(top)}, key=lambda counts: (sum(counts), counts)
        )
        # A candidate needs the coefficients up to its own order, or its equation's.
        self._lengths = {sum(counts): k + 1 for k, counts in enumerate(self.steps)}
        self._own_lengths = [self._lengths[order_of(f)] for f in equations]
        self._factor_lengths = {atom: self._lengths[order_of(space.atom(atom))] for atom in atoms}
        place = {counts: k for k, counts in enumerate(self.steps)}
        self._product = SeriesProduct(
            [[(place[part], place[tuple(map(sub, counts, part))]) for part in _below(counts)] for counts in self.steps]
        )
        self._one = self._taylor_series(space.number(1))
        self._series: dict[tuple[int, int], Series] = {}
        self._own = [self._adjoint({jet: partial(f, jet) for jet in jets_in(f)}) for f in equations]
        self._of_factors: dict[tuple[int, int], Series | None] = {}

    def _derivatives(self, f: Poly, steps: Iterable[Counts]) -> dict[Counts, Samples]:
        """`steps` lists each after those below it."""
        found: dict[Counts, Poly] = {}
        for counts in steps:
            axis = next((a for a, n in enumerate(counts) if n), None)
            lower = tuple(n - (a == axis) for a, n in enumerate(counts))
            found[counts] = f if axis is None else found[lower] and total_derivative(found[lower], axis)
        return {counts: self.points(derivative) for counts, derivative in found.items() if derivative}

    def _taylor_series(self, f: Poly) -> Series:
        derivatives, residue = self._derivatives(f, self.steps), self.field.residue
        terms = {k: [(residue(Fraction(1, _factorial(k))), [values])] for k, values in derivatives.items()}
        return Series([self.points.combination(terms.get(counts, ())) for counts in self.steps])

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

    def _of_factor(self, atom: int, index: int) -> Series | None:
        if (atom, index) not in self._of_factors:
            factor, over = self.space.atom(atom), product(self.equations[index], self.space.atom(atom, -1))
            coefficients = {jet: product(partial(factor, jet), over) for jet in jets_in(factor)}
            self._of_factors[atom, index] = self._adjoint(coefficients) if coefficients else None
        return self._of_factors[atom, index]

    def _column(self, candidate: Candidate, size: int) -> Samples:
        monomial, index = candidate
        factors, weights = [], [(self._own[index], 1)]
        for factor in monomial:
            if factor not in self._series:
                self._series[factor] = self._taylor_series(self.space.atom(*factor))
            factors.append(self._series[factor])
            if adjoint := self._of_factor(factor[0], index):
                weights.append((adjoint, factor[1] % self.field.prime))
        length = max([self._own_lengths[index], *(self._factor_lengths[atom] for atom, _ in monomial)])
        return self._product.paired(factors or [self._one], weights, size, length)

    def multipliers(self, candidates: Sequence[Candidate]) -> list[dict[int, int]]:
        """Their coefficients modulo the prime. Each ends with a candidate that no other holds."""
        size = len(candidates) + SPARE_POINTS
        relations = Relations(size)
        return [found for candidate in candidates if (found := relations.add(self._column(candidate, size)))]
