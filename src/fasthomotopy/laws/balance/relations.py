"""Lowers a source by the equations that cannot simply be substituted: constraints, and those such as u_t - u_xxt = f.

The divergences and the multiples of the equations that touch the source, and those that touch them in turn, are
the rows of a Macaulay matrix. Eliminating its worst monomials first leaves the best source within that reach.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from ..._kernels.linear.elimination import reduce_by_rows
from ..._kernels.terms.poly import Poly
from ...calculus.standard_monomials import Counts
from ...jet.atoms import Monomial, Number, times
from ...jet.differentiate import prolonged, total_derivative
from ...jet.powers import tidy
from ...systems.ranking import jet_parts, jets_in, order_of
from ...variational.squares.completion import as_squares, is_square, sign_of
from ...work import spend
from .split import Split, by_parts, no_flow

# A time derivative may have to be moved twice and meet two equations before anything is gained.
MOST_ROUNDS = 5
MOST_ROWS = 4000
WORK_PER_ROW = 1000


@dataclass(frozen=True)
class _Row:
    """D_axis of the potential, or without an axis a multiple of an equation."""

    value: Poly
    axis: int | None = None
    potential: Monomial = ()


class Relations:
    """`lateness` tells by how many time derivatives a jet is beyond the state of the system."""

    def __init__(self, equations: Sequence[Poly], lateness: Callable[[int], int]) -> None:
        self.space, self.lateness = equations[0].space, lateness
        self.equations = [(f, self._tops(f)) for f in equations if jets_in(f)]
        self._derivatives: dict[tuple[int, Counts], tuple[Poly, list[Monomial]]] = {}

    def _late(self, f: Poly) -> int:
        return max(map(self.lateness, jets_in(f)), default=0)

    def _tops(self, f: Poly) -> list[tuple[int, Counts]]:
        """Of the latest jets, those of each family's highest order."""
        space, late = self.space, self._late(f)
        parts = [jet_parts(space, jet) for jet in jets_in(f) if self.lateness(jet) == late]
        orders = {family: max(sum(own) for other, own in parts if other == family) for family, _ in parts}
        return [(family, own) for family, own in parts if space.discrete_axes or sum(own) == orders[family]]

    def _derivative(self, index: int, steps: Counts) -> tuple[Poly, list[Monomial]]:
        """With the terms by which it is used."""
        if (index, steps) not in self._derivatives:
            space = self.space
            f = prolonged(self.equations[index][0], dict(zip(space.signature.independent, steps, strict=True)))
            terms = [m for m, _ in space.sorted_items(f) if jets_in(space.term(m))]
            self._derivatives[index, steps] = f, [m for m in terms if self._late(space.term(m)) == self._late(f)]
        return self._derivatives[index, steps]

    def _rows(self, monomial: Monomial) -> Iterator[tuple[object, Callable[[], _Row]]]:
        """Each with a key, so that it is built once."""
        space, powers = self.space, dict(monomial)
        for atom, exponent in monomial:
            for axis, lower in space.lowered(atom) if exponent > 0 else ():
                m = times(monomial, ((atom, -1), (lower, 1)))
                yield (axis, m), lambda m=m, axis=axis: _Row(total_derivative(space.term(m), axis), axis, m)
        for axis in space.discrete_axes:
            for own in (space.term(monomial), prolonged(space.term(monomial), {space.signature.independent[axis]: -1})):
                for m, _ in own.items():
                    yield (axis, m), lambda m=m, axis=axis: _Row(total_derivative(space.term(m), axis), axis, m)
        jets = [jet_parts(space, jet) for jet in jets_in(space.term(monomial))]
        for index, (_, tops) in enumerate(self.equations):
            moves = {tuple(a - b for a, b in zip(c, top, strict=True)) for f, c in jets for g, top in tops if f == g}
            for steps in sorted(moves | {(0,) * space.dimensions}):
                if all(count >= 0 or axis in space.discrete_axes for axis, count in enumerate(steps)):
                    f, terms = self._derivative(index, steps)
                    for term in terms:
                        if all(powers.get(a, 0) * e >= e * e for a, e in term if jets_in(space.atom(a))):
                            m = times(monomial, term, -1)
                            yield (index, steps, m), lambda m=m, f=f: _Row(tidy(f * space.term(m)))

    def score(self, source: Poly) -> tuple[int, ...]:
        """Lower is better."""
        if not source:
            return (-1,)
        crosses = sum(not is_square(self.space, monomial) for monomial, _ in source.items())
        return self._late(source), not sign_of(as_squares(source)), order_of(source), crosses

    def lowered(self, split: Split) -> Iterator[Split]:
        """Ever better ones. Squares that are known stay as they are, unless that leaves more than them."""
        kept = [factors for factors in split.products if len(factors) > 1]
        rest = Split(split.inflow, [factors for factors in split.products if len(factors) == 1], split.vanishing)
        while rest.products and (step := self._step(rest.source)):
            rest = replace(rest, products=[]) + step
            yield (split := replace(rest, products=[*kept, *rest.products]))
        if kept and not split.is_plain:
            while split.products and (step := self._step(split.source)):
                yield (split := replace(split, products=[]) + step)

    def _step(self, source: Poly) -> Split | None:
        rows: dict[object, _Row] = {}
        newest = [monomial for monomial, _ in self.space.sorted_items(source)]
        seen, score = dict.fromkeys(newest), self.score(source)
        for _ in range(MOST_ROUNDS):
            count = len(rows)
            for monomial in newest:
                for key, build in self._rows(monomial) if len(rows) < MOST_ROWS else ():
                    if key not in rows:
                        spend(WORK_PER_ROW)
                        rows[key] = build()
            if len(rows) == count:
                break
            newest = list(dict.fromkeys(m for row in list(rows.values())[count:] for m, _ in row.value.items()))
            newest = sorted((m for m in newest if m not in seen), key=self.space.term_key)
            seen |= dict.fromkeys(newest)
            for used, rest in self._reduced(source, list(rows.values()), list(seen)):
                if used.vanishing and self.score((step := used + by_parts(rest)).source) < score:
                    return step
        return None

    def _reduced(self, source: Poly, rows: list[_Row], monomials: list[Monomial]) -> list[tuple[Split, Poly]]:
        """What the rows take from the source and what they leave: with its squares kept as they are, and not."""
        space, given = self.space, dict(source.items())

        def badness(monomial: Monomial) -> tuple[int, ...]:
            term = space.term(monomial)
            return self._late(term), order_of(term), not is_square(space, monomial), monomial not in given

        monomials.sort(key=badness, reverse=True)
        column = {monomial: index for index, monomial in enumerate(monomials)}
        # A further column for each row records how much of it is used. The rows found last are done without first.
        rows = rows[::-1]
        size = len(monomials)
        matrix = [{column[m]: c for m, c in row.value.items()} | {size + i: -1} for i, row in enumerate(rows)]
        squares = {m for m in given if is_square(space, m) and not self._late(space.term(m))}
        found = []
        for kept in (squares, set()) if squares else (squares,):
            target: dict[int, Number] = {column[m]: c for m, c in given.items() if m not in kept}
            left = reduce_by_rows(matrix, size + len(rows), target)[1]
            inflow, vanishing = no_flow(space), []
            for row, amount in ((rows[j - size], c) for j, c in left.items() if j >= size):
                if row.axis is None:
                    vanishing.append(row.value.scaled(amount))
                else:
                    inflow[row.axis] += space.term(row.potential, amount)
            rest = [(monomials[j], c) for j, c in left.items() if j < size] + [(m, given[m]) for m in kept]
            found.append((Split(inflow, [], space.sum(vanishing)), Poly(space, rest)))
        return sorted(found, key=lambda pair: self.score(pair[1]))
