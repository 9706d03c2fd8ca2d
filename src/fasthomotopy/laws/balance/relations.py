"""Lowers a source by the equations that cannot simply be substituted: constraints, and those such as u_t - u_xxt = f.

The divergences and the multiples of the equations that touch the source, and those that touch them in turn, are
the rows of a Macaulay matrix. Eliminating its worst monomials first leaves the best source within that reach.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from ..._kernels.linear.elimination import reduce_by_rows
from ..._kernels.terms.poly import Poly
from ...calculus.standard_monomials import Counts
from ...jet.atoms import Monomial, times
from ...jet.differentiate import prolonged, total_derivative
from ...jet.powers import product
from ...systems.ranking import jet_parts, jets_in, order_of
from ...variational.squares.completion import as_squares, is_square, merged, sign_of
from ...work import spend
from .split import Split, by_parts, no_flow

# A time derivative may have to be moved twice and meet two equations before anything is gained.
MOST_ROUNDS = 5
# A source that has a sign is only looked at for a step by parts and one equation.
ROUNDS_WITH_A_SIGN = 2
MOST_ROWS = 4000
WORK_PER_ROW = 1000


class _Row(NamedTuple):
    """The derivative of a monomial along an axis; or, with steps, a monomial times that derivative of an equation."""

    monomial: Monomial
    number: int
    steps: Counts | None = None


class Relations:
    """`lateness` tells by how many time derivatives a jet is beyond the state of the system."""

    def __init__(self, equations: Sequence[Poly], lateness: Callable[[int], int]) -> None:
        self.space, self.lateness = equations[0].space, cache(lateness)
        self._jets_in = cache(lambda atom: jets_in(self.space.atom(atom)))
        self._height = cache(self._new_height)
        self.equations = [(f, self._tops(f)) for f in equations if jets_in(f)]
        self._derivatives: dict[tuple[int, Counts], tuple[Poly, list[tuple[Monomial, Monomial]]]] = {}

    def _late(self, f: Poly) -> int:
        return max(map(self.lateness, jets_in(f)), default=0)

    def _jets(self, monomial: Monomial) -> list[int]:
        return [jet for atom, _ in monomial for jet in self._jets_in(atom)]

    def _new_height(self, monomial: Monomial) -> tuple[int, int, bool]:
        """Its lateness, its order, and whether it is no square."""
        jets = self._jets(monomial)
        late, order = (max(map(measure, jets), default=0) for measure in (self.lateness, self.space.order))
        return late, order, not is_square(self.space, monomial)

    def _tops(self, f: Poly) -> list[tuple[int, Counts]]:
        """Of the latest jets, those of each family's highest order."""
        space, late = self.space, self._late(f)
        parts = [jet_parts(space, jet) for jet in jets_in(f) if self.lateness(jet) == late]
        orders = {family: max(sum(own) for other, own in parts if other == family) for family, _ in parts}
        return [(family, own) for family, own in parts if space.discrete_axes or sum(own) == orders[family]]

    def _derivative(self, index: int, steps: Counts) -> tuple[Poly, list[tuple[Monomial, Monomial]]]:
        """With the terms by which it is used, and their factors that hold jets."""
        if (index, steps) not in self._derivatives:
            space = self.space
            f = prolonged(self.equations[index][0], dict(zip(space.signature.independent, steps, strict=True)))
            late = self._late(f)
            terms = [m for m, _ in space.sorted_items(f) if self._jets(m) and self._height(m)[0] == late]
            self._derivatives[index, steps] = f, [(m, tuple(p for p in m if self._jets_in(p[0]))) for m in terms]
        return self._derivatives[index, steps]

    def _value(self, row: _Row) -> Poly:
        spend(WORK_PER_ROW)
        term = self.space.term(row.monomial)
        if row.steps is None:
            return total_derivative(term, row.number)
        return product(term, self._derivative(row.number, row.steps)[0])

    def _rows(self, monomial: Monomial) -> Iterator[_Row]:
        """Those that may hold the monomial."""
        space, powers = self.space, dict(monomial)
        for atom, exponent in monomial:
            for axis, lower in space.lowered(atom) if exponent > 0 else ():
                yield _Row(times(monomial, ((atom, -1), (lower, 1))), axis)
        for axis in space.discrete_axes:
            behind = prolonged(space.term(monomial), {space.signature.independent[axis]: -1})
            yield from (_Row(own, axis) for own in (monomial, *dict(space.sorted_items(behind))))
        jets = [jet_parts(space, jet) for jet in self._jets(monomial)]
        for index, (_, tops) in enumerate(self.equations):
            moves = {tuple(a - b for a, b in zip(c, top, strict=True)) for f, c in jets for g, top in tops if f == g}
            for steps in sorted(moves | {(0,) * space.dimensions}):
                if all(count >= 0 or axis in space.discrete_axes for axis, count in enumerate(steps)):
                    for term, factors in self._derivative(index, steps)[1]:
                        if all(powers.get(a, 0) * e >= e * e for a, e in factors):
                            yield _Row(times(monomial, term, -1), index, steps)

    def score(self, source: Poly) -> tuple[int, ...]:
        """Lower is better."""
        if not source:
            return (-1,)
        crosses = sum(self._height(monomial)[2] for monomial, _ in source.items())
        return self._late(source), not sign_of(as_squares(source)), order_of(source), crosses

    def lowered(self, split: Split) -> Iterator[Split]:
        """Ever better ones. The squares of derivatives stay as they are, unless more than a cross term is gained."""
        plain = self.space.sum(factors[0] for factors in split.products if len(factors) == 1)
        squares = Poly(self.space, [(m, c) for m, c in plain.items() if self._is_steep_square(m)])
        kept = [factors for factors in split.products if len(factors) > 1] + [(squares,)] * bool(squares)
        rest = replace(split, products=[(plain - squares,)] * (plain != squares))
        while rest.products and (step := self._step(rest.source, MOST_ROUNDS, 4)):
            rest = replace(rest, products=[]) + step
            yield (split := replace(rest, products=merged([*kept, *rest.products])))
        rounds = ROUNDS_WITH_A_SIGN if sign_of(kept) else MOST_ROUNDS
        while kept and split.products and (step := self._step(split.source, rounds, 3)):
            yield (split := replace(split, products=[]) + step)

    def _is_steep_square(self, monomial: Monomial) -> bool:
        late, order, is_cross = self._height(monomial)
        return order > 0 and not late and not is_cross

    def _step(self, source: Poly, rounds: int, criteria: int) -> Split | None:
        """One that is better by the first so many entries of the score."""
        rows: dict[_Row, Poly] = {}
        newest = [monomial for monomial, _ in self.space.sorted_items(source)]
        seen, score = dict.fromkeys(newest), self.score(source)
        for _ in range(rounds if any(score[:2]) else ROUNDS_WITH_A_SIGN):
            count = len(rows)
            for monomial in newest:
                for row in self._rows(monomial) if len(rows) < MOST_ROWS else ():
                    if row not in rows:
                        rows[row] = self._value(row)
            if len(rows) == count:
                break
            newest = list(dict.fromkeys(m for value in list(rows.values())[count:] for m, _ in value.items()))
            newest = sorted((m for m in newest if m not in seen), key=self.space.term_key)
            seen |= dict.fromkeys(newest)
            used = self._reduced(source, list(rows.items()), list(seen))
            if used.vanishing:
                step = used + by_parts(used.rest_of(source))
                if self.score(step.source)[:criteria] < score[:criteria]:
                    return step
        return None

    def _reduced(self, source: Poly, rows: list[tuple[_Row, Poly]], monomials: list[Monomial]) -> Split:
        """What the rows take from the source."""
        space, given = self.space, dict(source.items())
        monomials.sort(key=lambda monomial: (self._height(monomial), monomial not in given), reverse=True)
        column = {monomial: index for index, monomial in enumerate(monomials)}
        # A further column for each row records how much of it is used. The rows found last are done without first.
        rows, size = rows[::-1], len(monomials)
        matrix = [{column[m]: c for m, c in value.items()} | {size + i: -1} for i, (_, value) in enumerate(rows)]
        left = reduce_by_rows(matrix, size + len(rows), {column[m]: c for m, c in given.items()})[1]
        inflow, vanishing = no_flow(space), []
        for (row, value), amount in ((rows[j - size], c) for j, c in left.items() if j >= size):
            if row.steps is None:
                inflow[row.number] += space.term(row.monomial, amount)
            else:
                vanishing.append(value.scaled(amount))
        return Split(inflow, [], space.sum(vanishing))
