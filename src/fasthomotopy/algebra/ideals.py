"""Sets of parameter values: where some polynomials vanish and others, the parameters included, do not."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations
from math import lcm
from typing import Any

from ..errors import UnsupportedError
from ..jet.powers import tidy
from ..jet.ring import FlintPoly, Ring
from .linear import remainder
from .zero_test import is_zero

# Basis length, terms and coefficient bits at which Buchberger's algorithm gives up.
GROEBNER_LIMITS = (400, 4000, 6000)


def irreducible_factors(f: FlintPoly) -> list[FlintPoly]:
    """Monic, and without the parameters themselves."""
    return [p / p.leading_coefficient() for p, _ in f.factor()[1] if len(p) > 1] if len(f) > 1 else []


def groebner_basis(ring: Ring, polys: Sequence[FlintPoly], unit: FlintPoly | None = None) -> list[FlintPoly]:
    """Reduced and lexicographic. With `unit`, of the part of the variety where that is not zero."""
    import flint

    context = flint.fmpz_mpoly_ctx.get(("x", ring.context.nvars() + 1), "lex")

    def lifted(f: FlintPoly) -> FlintPoly:
        scale = lcm(*(int(c.q) for c in f.coeffs()))
        return context.from_dict({(0, *e): (c * scale).p for e, c in f.terms()})

    ideal = [lifted(f) for f in polys if f] + ([] if unit is None else [context.gen(0) * lifted(unit) - 1])
    basis: Any  # the stubs give a polynomial here, but it is a vector
    basis, complete = flint.fmpz_mpoly_vec(ideal, context).buchberger_naive(limits=GROEBNER_LIMITS)
    if not complete:
        raise UnsupportedError(
            "the conditions on the parameters are too intricate to solve; fix some parameters, or pass branches=False"
        )
    kept = [g for g in basis.autoreduction() if g.degrees()[0] == 0]
    lowered = [ring.context.from_dict({e[1:]: c for e, c in g.terms()}) for g in kept]
    return sorted((g / g.leading_coefficient() for g in lowered), key=lambda g: g.monoms()[0])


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

    def is_numeric(self, f: FlintPoly) -> bool:
        """Whether f holds only numbers such as pi, and is not zero."""
        present = [atom for atom, degree in zip(self.ring.atoms, f.degrees(), strict=False) if degree > 0]
        return not any(map(self.ring.space.leaves_of, present)) and not is_zero(tidy(self.ring.to_poly(f)))

    def within(self, other: "Cell") -> bool:
        """Whether the other's conditions hold here."""
        return not any(map(self.reduce, other.ideal))

    @cached_property
    def codimension(self) -> int:
        """The fewest parameters that meet every leading monomial."""
        heads = [{i for i, e in enumerate(g.monoms()[0]) if e} for g in self.ideal]
        forced = {i for head in heads if len(head) == 1 for i in head}
        heads = [head for head in heads if head.isdisjoint(forced)]
        pool = sorted(set().union(*heads))
        covers = (c for size in range(len(pool) + 1) for c in combinations(pool, size))
        return len(forced) + len(next(c for c in covers if all(not head.isdisjoint(c) for head in heads)))

    def where_not_zero(self, factors: Sequence[FlintPoly]) -> "Cell":
        return Cell(self.ring, self.ideal, [*self.units, *(f for f in factors if f not in self.units)])

    def where_zero(self, f: FlintPoly) -> Iterator["Cell"]:
        return Cell(self.ring, groebner_basis(self.ring, [*self.ideal, f]), self.units).components()

    def components(self) -> Iterator["Cell"]:
        """Disjoint pieces, each with a saturated ideal whose generators are irreducible."""
        if any(len(g) == 1 or self.is_numeric(g) for g in self.ideal):
            return
        for g in self.ideal:
            factors = [p for p in irreducible_factors(g) if p not in self.units]
            if factors != [g]:
                for i, factor in enumerate(factors):
                    yield from self.where_not_zero(factors[:i]).where_zero(factor)
                return
        involved = {i for g in self.ideal for i, degree in enumerate(g.degrees()) if degree > 0}
        units = [self.reduce(unit) for unit in (*self.units, *map(self.ring.context.gen, sorted(involved)))]
        if not all(units):
            return
        # Solving for some parameters and adding one irreducible relation gives a prime ideal.
        if sum(sum(g.monoms()[0]) > 1 for g in self.ideal) > 1:
            for unit in units:
                if not unit.is_constant() and (ideal := groebner_basis(self.ring, self.ideal, unit)) != self.ideal:
                    yield from Cell(self.ring, ideal, self.units).components()
                    return
        yield Cell(self.ring, self.ideal).where_not_zero(_distinct(p for u in units for p in irreducible_factors(u)))


def _distinct(polys: Iterator[FlintPoly]) -> list[FlintPoly]:
    return list({str(p): p for p in polys}.values())
