"""Conditions on the parameters in a form that depends only on where they hold, not on the search that met them."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from ..._kernels.terms.poly import Poly
from ...jet.ring import FlintPoly
from ...work import Budget
from ..groebner import groebner_basis
from ..linear.row_reduction import reduced, without_factor
from .conditions import LEXICOGRAPHIC_WORK, inner_parameters, is_parameter
from .exponents import primitive
from .ideals import Cell, OrderedRing


class SolvedConditions:
    """The Gröbner basis that gives as many parameters as it can in terms of the others; the first ones, in a tie."""

    def __init__(self, conditions: Sequence[Poly]) -> None:
        self.space = space = conditions[0].space
        self.conditions = list(conditions)
        self._order: list[int] = []
        atoms = sorted({atom for f in conditions for atom in f.exponent_ranges()}, key=space.key)
        # An exponent's value was substituted, so it stays as it is.
        inner = inner_parameters(space, list(space.compounds))
        if len(conditions) == 1 or not all(is_parameter(space, atom) and atom not in inner for atom in atoms):
            return
        best: tuple[int, int] | None = None
        with Budget(LEXICOGRAPHIC_WORK):
            for ring, basis in self._bases(atoms):
                cost = len(basis), sum(sum(f.monomial(0)) - 1 for f in basis)
                if best is None or cost < best:
                    best, self._order = cost, ring.atoms
                    basis = sorted(basis, key=lambda f: f.monomial(0))
                    self.conditions = [primitive(ring.to_poly(f)) for f in basis]
                if not cost[1]:
                    return

    def _bases(self, atoms: list[int]) -> Iterator[tuple[OrderedRing, list[FlintPoly]]]:
        given, ring = self.conditions, OrderedRing(self.space, atoms, "degrevlex")
        bound = Cell(ring, groebner_basis(map(ring.to_flint, given))).codimension
        for solved in combinations(atoms, bound):
            ring = OrderedRing(self.space, [*solved, *(atom for atom in atoms if atom not in solved)])
            yield ring, groebner_basis(map(ring.to_flint, given))

    def in_free_parameters(self, entries: dict[int, Poly]) -> dict[int, Poly]:
        """A multiple of a vector of polynomials."""
        if not self._order:
            return entries
        others = {atom for f in entries.values() for atom in f.exponent_ranges()}.difference(self._order)
        ring = OrderedRing(self.space, [*self._order, *sorted(others, key=self.space.key)])
        basis = [f / f.leading_coefficient() for f in map(ring.to_flint, self.conditions)]
        row = without_factor(reduced({j: ring.to_flint(f) for j, f in entries.items()}, basis))
        return {j: ring.to_poly(f) for j, f in row.items()}
