"""Sets of parameter values: where some polynomials vanish and others, the parameters included, do not."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import combinations

from ...jet.powers import tidy
from ...jet.ring import FlintPoly, Ring
from ...jet.space import Space
from ...work import spend
from ..groebner import WORK_PER_FLINT_CALL, Buchberger, bulk_of, remainder, saturated
from ..zero.zero_test import is_zero

# Factoring costs about this much for each word of a polynomial and each degree.
WORK_PER_FACTORED_WORD = 40


class OrderedRing(Ring):
    """The atoms are ordered as they are listed: a Gröbner basis solves for the first ones."""

    def __init__(self, space: Space, atoms: Sequence[int], order: str = "lex") -> None:
        super().__init__(space, atoms, order)
        self.atoms = list(atoms)
        self._positions = {atom: position for position, atom in enumerate(atoms)}

    def converted(self, f: FlintPoly, source: Ring) -> FlintPoly:
        """From another order of the same atoms."""
        return f.compose(*(self.context.gen(self._positions[atom]) for atom in source.atoms), ctx=self.context)

    def converted_row(self, row: dict[int, FlintPoly], source: Ring) -> dict[int, FlintPoly]:
        if self.context is source.context and self.atoms == source.atoms:
            return row
        spend(2 * WORK_PER_FLINT_CALL * len(row))
        return {column: self.converted(entry, source) for column, entry in row.items()}


def irreducible_factors(f: FlintPoly) -> list[FlintPoly]:
    """Monic, the simplest first, and without the parameters themselves."""
    if len(f) <= 1:
        return []
    spend(WORK_PER_FACTORED_WORD * (bulk_of(f) + 10) * int(f.total_degree()))
    factors = [p / p.leading_coefficient() for p, _ in f.factor()[1] if len(p) > 1]
    return sorted(factors, key=lambda p: (p.total_degree(), len(p)))


class Cell:
    """`ideal` is a reduced Gröbner basis; `units` are irreducible and reduced by it."""

    def __init__(self, ring: Ring, ideal: Sequence[FlintPoly] = (), units: Sequence[FlintPoly] = ()) -> None:
        self.ring, self.ideal, self.units = ring, list(ideal), list(units)

    def reduce(self, f: FlintPoly) -> FlintPoly:
        return remainder(f, self.ideal)

    def without_units(self, f: FlintPoly) -> FlintPoly:
        for unit in self.units:
            while len(f) > 1 and not (division := divmod(f, unit))[1]:
                f = division[0]
        return f

    def is_unit(self, f: FlintPoly) -> bool:
        return len(self.without_units(f)) == 1

    def _is_numeric(self, f: FlintPoly) -> bool:
        """Whether f holds only numbers such as pi, and is not zero."""
        present = [atom for atom, degree in zip(self.ring.atoms, f.degrees(), strict=False) if degree > 0]
        return not any(map(self.ring.space.leaves_of, present)) and not is_zero(tidy(self.ring.to_poly(f)))

    def _vanishing_factors(self, f: FlintPoly) -> list[FlintPoly]:
        return [p for p in irreducible_factors(f) if p not in self.units and not self._is_numeric(p)]

    def within(self, other: "Cell") -> bool:
        """Whether the other's conditions hold here."""
        return not any(map(self.reduce, other.ideal))

    @cached_property
    def codimension(self) -> int:
        """The fewest parameters that meet every leading monomial."""
        heads = [{i for i, e in enumerate(g.monomial(0)) if e} for g in self.ideal]
        forced = {i for head in heads if len(head) == 1 for i in head}
        heads = [head for head in heads if head.isdisjoint(forced)]
        pool = sorted(set().union(*heads))
        covers = (c for size in range(len(pool) + 1) for c in combinations(pool, size))
        return len(forced) + len(next(c for c in covers if all(not head.isdisjoint(c) for head in heads)))

    def where_not_zero(self, factors: Sequence[FlintPoly]) -> "Cell":
        return Cell(self.ring, self.ideal, [*self.units, *(f for f in factors if f not in self.units)])

    def where_zero(self, polys: Iterable[FlintPoly]) -> Iterator["Cell"]:
        """Disjoint pieces, whose ideals have irreducible generators. A piece may yet prove empty."""
        pending = [(Buchberger(self.ideal, polys), self)]
        while pending:
            completion, cell = pending.pop()
            f = completion.missing()
            if f is None:
                yield from Cell(self.ring, completion.basis(), cell.units)._settled()
                continue
            factors = cell._vanishing_factors(f)
            for i, factor in reversed(list(enumerate(factors))):
                branch = completion.fork() if i else completion
                branch.add(factor)
                pending.append((branch, cell.where_not_zero(factors[:i])))

    def _settled(self) -> Iterator["Cell"]:
        """With the units reduced, and split where a generator has factors."""
        involved = {i for g in self.ideal for i, degree in enumerate(g.degrees()) if degree > 0}
        units = [self.reduce(unit) for unit in (*self.units, *map(self.ring.context.gen, sorted(involved)))]
        if not all(units):
            return
        cell = Cell(self.ring, self.ideal)
        for unit in units:
            cell = cell.where_not_zero([unit] if unit in self.units else irreducible_factors(unit))
        for g in self.ideal:
            if (factors := cell._vanishing_factors(g)) != [g]:
                for i, factor in enumerate(factors):
                    yield from cell.where_not_zero(factors[:i]).where_zero([factor])
                return
        yield cell

    def components(self) -> Iterator["Cell"]:
        """Disjoint pieces, none empty. Each ideal is saturated: it describes the closure of its piece."""
        # Solving for some parameters and adding one irreducible relation gives a prime ideal.
        nonlinear = [g for g in self.ideal if sum(g.monomial(0)) > 1]
        if len(nonlinear) > 1:
            involved = {i for g in nonlinear for i, degree in enumerate(g.degrees()) if degree > 0}
            for unit in (*map(self.ring.context.gen, sorted(involved)), *self.units):
                if (ideal := saturated(self.ideal, unit)) != self.ideal:
                    for piece in Cell(self.ring, ideal, self.units)._settled():
                        yield from piece.components()
                    return
        yield self
