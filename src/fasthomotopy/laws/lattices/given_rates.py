"""Which rates of change are divergences in space on the solutions of an implicit scheme.

Such a scheme cannot be used to remove the newest values, so multiples of it are added instead, with undetermined
polynomials for factors. That a rate is no divergence is shown by its sum over a solution on a small periodic lattice.
"""

import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product as tuples
from math import comb

from ..._kernels.terms.poly import Poly
from ...algebra.linear.field import monomials
from ...algebra.zero.balls import Point
from ...jet.atoms import Monomial, times
from ...jet.differentiate import partial, prolonged
from ...jet.monomials import explicit_monomials
from ...jet.powers import cleared, product, tidy
from ...systems.cofactors import Operator
from ...systems.ranking import jet_parts, jets_in
from ...systems.sites import extent, jets_around
from ...work import current_effort
from .implicit import MOST_SCHEME_TERMS

# Newton's method in floats, which converges in under ten steps if at all: its steps, its goal, and a sum beyond doubt.
NEWTON_STEPS, SOLVED, CHANGED = 30, 1e-13, 1e-7


def _copies(rates: Sequence[Poly], equations: Sequence[Poly]) -> dict[tuple[int, tuple[int, ...]], Poly]:
    """The shifts or derivatives in time of the equations that lie within the rates, keyed as in an `Operator`."""
    space, levels, found = equations[0].space, extent(rates, -1), {}
    for index, f in enumerate(equations):
        own = extent([f], -1)
        is_step = space.dimensions - 1 in space.discrete_axes
        ends = (levels[-1] - own[-1], levels[0] - own[0]) if is_step else (max(levels[-1] - own[-1], 0), 0)
        for count in range(min(ends), max(ends) + 1):
            found[index, (*[0] * (space.dimensions - 1), count)] = prolonged(
                f, {space.signature.independent[-1]: count}
            )
    return found


def multiples(rates: Sequence[Poly], equations: Sequence[Poly]) -> Iterator[list[tuple[Operator, Poly]]]:
    """Ever larger classes of multiples of the equations, the simplest last, each with the operator that makes it."""
    space, copies = equations[0].space, _copies(rates, equations)

    def parts(polys: Sequence[Poly], with_jets: bool) -> dict[Monomial, None]:
        kept = {
            a
            for f in polys
            for a in f.exponent_ranges()
            if space.varies(a) and bool(jets_in(space.atom(a))) == with_jets
        }
        return {tuple(factor for factor in m if factor[0] in kept): None for f in polys for m in monomials(f)}

    factors = {(): None} | parts(rates, False)
    highest = max([0, *(sum(e for a, e in m if space.is_jet(a)) for f in rates for m in monomials(cleared(f)[0]))])
    width = max([0, *(len(extent(rates, axis)) for axis in range(space.dimensions - 1))])
    for margin, degree in sorted(tuples(range(width + 1), range(max(highest, 1))), key=sum):
        jets = {key: jets_around([f], margin, extent([f, *rates], -1)) for key, f in copies.items()}
        size = sum(comb(len(jets[key]) + degree, degree) * len(f) * len(factors) for key, f in copies.items())
        if size <= 5 * MOST_SCHEME_TERMS * current_effort():
            own = parts([*rates, *copies.values()], True)
            terms = [
                (key, times(m, factor))
                for key in copies
                for m in dict.fromkeys([*explicit_monomials(jets[key], degree), *own])
                for factor in factors
            ]
            terms.sort(key=lambda pair: -sum(abs(e) for _, e in pair[1]))
            yield [({key: (q := tidy(space.term(m)))}, product(q, copies[key])) for key, m in terms]


def changes_on_a_ring(rate: Poly, equations: Sequence[Poly]) -> bool:
    """Whether the rate's sum is not zero for some periodic solution. False where none is found."""
    import flint

    space, copies = rate.space, list(_copies([rate], equations).values())
    axes = range(space.dimensions - 1)
    if any(axis not in space.discrete_axes or axis in space.leaves(rate, *copies) for axis in axes):
        return False
    periods = [len(extent([rate, *copies], axis)) + 2 for axis in axes]
    jets, chance = {jet: jet_parts(space, jet) for jet in jets_in(rate, *copies)}, random.Random(0)
    numbers: dict[tuple[int, ...], int] = {}

    def unknown(jet: int, site: Sequence[int]) -> int:
        family, counts = jets[jet]
        place = [(n + k) % period for n, k, period in zip(counts, site, periods, strict=False)]
        return numbers.setdefault((family, counts[-1], *place), len(numbers))

    sites = [{jet: unknown(jet, site) for jet in jets} for site in tuples(*map(range, periods))]
    values = [chance.uniform(0.5, 1.5) for _ in numbers]
    slopes = [{jet: partial(f, jet) for jet in jets_in(f)} for f in copies]

    def share(terms: list["flint.acb"]) -> float:
        """Of a sum in the size of its terms."""
        total = complex(sum(terms, flint.acb(0)))
        return abs(total) / (sum(abs(complex(term)) for term in terms) or 1)

    for _ in range(NEWTON_STEPS):
        points = [Point(space, 0, given={jet: Fraction(values[k]) for jet, k in site.items()}) for site in sites]
        if all(share(point.terms(f)) < SOLVED for point in points for f in copies):
            return share([term for point in points for term in point.terms(rate)]) > CHANGED
        matrix = flint.arb_mat(len(sites) * len(copies), len(values))
        for row, ((site, point), own) in enumerate(tuples(zip(sites, points, strict=True), slopes)):
            for jet, slope in own.items():
                matrix[row, site[jet]] += point(slope).real
        residues = flint.arb_mat([[point(f).real] for point in points for f in copies])
        step = matrix.transpose() * (matrix * matrix.transpose()).solve(residues, nonstop=True, algorithm="approx")
        if not all(entry.is_finite() for entry in step.entries()):
            return False
        values = [value - float(entry) for value, entry in zip(values, step.entries(), strict=True)]
    return False
