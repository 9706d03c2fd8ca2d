"""Scalings of the parameters that keep the rank of a matrix, and the slice that meets each of their orbits.

Rescaling the variables of an equation rescales its parameters, so some of them may be set to 1. That
leaves fewer unknowns, and spares a Gröbner basis the components on which those parameters vanish.
"""

from collections.abc import Iterator, Sequence
from operator import add, sub

from ...jet.ring import FlintPoly
from ...work import spend
from ..groebner import WORK_PER_FLINT_CALL, Exponents
from ..linear.row_reduction import Row
from .ideals import Cell


def _weightless_exponents(rows: Sequence[Row]) -> set[Exponents]:
    """Those that must have weight zero, if each term's weight is to be its row's less its column's."""
    found: set[Exponents] = set()
    columns: dict[int, Exponents] = {}
    pending = list(rows)
    while pending:
        spend(len(pending) + WORK_PER_FLINT_CALL * sum(map(len, pending[-1].values())))
        row = pending.pop(next((i for i, row in enumerate(pending) if not columns.keys().isdisjoint(row)), 0))
        first = next((column for column in row if column in columns), min(row))
        head = tuple(map(int, row[first].monomial(0)))
        level = tuple(map(add, head, columns.setdefault(first, (0,) * len(head))))
        for column, entry in row.items():
            for monomial in entry.monoms():
                own = tuple(map(sub, level, map(int, monomial)))
                found.add(tuple(map(sub, own, columns.setdefault(column, own))))
    return found


class Slice:
    """Of a cell whose ideal holds only the relations between constants. The last parameters are set to 1."""

    def __init__(self, rows: Sequence[Row], whole: Cell) -> None:
        import flint

        ring, count = whole.ring, whole.ring.context.nvars()
        bound = {i for g in whole.ideal for i, degree in enumerate(g.degrees()) if degree > 0}
        bound |= {i for i, atom in enumerate(ring.atoms) if ring.space.is_compound(atom)}
        constraints = _weightless_exponents(rows) | {tuple(int(i == j) for j in range(count)) for i in bound}
        matrix, rank = flint.fmpq_mat([[0] * count, *map(list, constraints)]).rref()
        solved = {next(i for i, entry in enumerate(row) if entry): row for row in matrix.tolist()[:rank]}
        # For each parameter that is set to 1, the weights of the others when it weighs 1.
        self._weights = {
            free: {i: -int(row[free].p) for i, row in solved.items()}
            for free in range(count)
            if rows and free not in solved and all(row[free].q == 1 for row in solved.values())
        }
        self._whole = whole
        ones = dict.fromkeys(self._weights, 1)
        self.rows = [{column: entry.subs(ones) for column, entry in row.items()} for row in rows] if ones else rows
        self.cell = Cell(ring, whole.ideal)

    def is_proper(self) -> bool:
        return bool(self._weights)

    def _homogeneous(self, f: FlintPoly) -> FlintPoly:
        terms = [(list(map(int, exponents)), coefficient) for exponents, coefficient in f.terms()]
        for free, weights in self._weights.items():
            own = [sum(weight * exponents[i] for i, weight in weights.items()) for exponents, _ in terms]
            for (exponents, _), weight in zip(terms, own, strict=True):
                exponents[free] = max(own) - weight
        lifted = f.context().from_dict({tuple(exponents): coefficient for exponents, coefficient in terms})
        return lifted / lifted.leading_coefficient()

    def orbits(self, piece: Cell) -> Iterator[Cell]:
        """The parts of the whole cell that scale into a piece of the slice."""
        outside = self._whole.where_not_zero(list(map(self._homogeneous, piece.units)))
        for cell in outside.where_zero(map(self._homogeneous, piece.ideal)):
            yield from cell.components()
