"""The null space of a parametric system at every non-zero value of the parameters.

Elimination goes on while some entry is known not to vanish, and otherwise splits on the factors
of the simplest entry. The cells are then visited from the largest down, and each adds only the
vectors that those found so far fail to span there.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from .._limits import check
from ..algebra.ideals import Cell, groebner_basis, irreducible_factors
from ..algebra.linear import LinearSystem, Pivot, Row, back_substitution, echelon, eliminate, reduced, without_factor

# Each split of a cell counts as this many candidates against that limit.
CANDIDATES_PER_SPLIT = 10


@dataclass
class Branch:
    cell: Cell
    vector: Row


def _simplified(cell: Cell, row: Row) -> Row:
    row = without_factor(reduced(row, cell.ideal), keep_sums=True)
    for unit in cell.units:
        while row and not any(entry % unit for entry in row.values()):
            row = {column: entry / unit for column, entry in row.items()}
    return row


def deficient_cells(rows: list[Row], cell: Cell, full_rank: int) -> Iterator[tuple[Cell, list[Pivot]]]:
    """The parts of a cell where the rank is below `full_rank`, each with pivots that do not vanish on it."""
    pending: list[tuple[list[Row], Cell, list[Pivot]]] = [(rows, cell, [])]
    splits = 0
    while pending:
        rows, cell, pivots = pending.pop()
        more, rows = eliminate(rows, cell.is_unit, partial(_simplified, cell))
        pivots = pivots + more
        if len(pivots) == full_rank:
            continue
        if not rows:
            yield from ((piece, pivots) for piece in cell.components())
            continue
        splits += 1
        check("candidates", CANDIDATES_PER_SPLIT * splits)
        entries = (cell.without_units(entry) for row in rows for entry in row.values())
        factors = irreducible_factors(min(entries, key=lambda entry: (entry.total_degree(), len(entry))))
        for i, factor in enumerate(factors):
            pending += [(rows, piece, pivots) for piece in cell.where_not_zero(factors[:i]).where_zero(factor)]
        pending.append((rows, cell.where_not_zero(factors), pivots))


def all_branches(system: LinearSystem) -> list[Branch]:
    ring = system.ring
    units = [factor for body in system.denominators for factor in irreducible_factors(ring.to_flint(body))]
    everywhere = Cell(ring, groebner_basis(ring, system.relations) if system.relations else ()).where_not_zero(units)
    queue = []
    for cell, pivots in deficient_cells(system.rows(), everywhere, system.columns):
        free = sorted(set(range(system.columns)) - {column for column, _ in pivots})
        vectors = back_substitution(pivots, system.columns, ring.one, partial(reduced, basis=cell.ideal))
        queue.append((cell, dict(zip(free, vectors, strict=True))))
    found: list[Branch] = []
    while queue:
        cell, basis = queue.pop(min(range(len(queue)), key=lambda i: (queue[i][0].codimension, len(queue[i][0].ideal))))
        # A null vector is fixed by its entries in the free columns.
        known = [{j: e for j, e in b.vector.items() if j in basis} for b in found if cell.within(b.cell)]
        lacking = list(deficient_cells(known, cell, len(basis)))
        whole = next((pivots for piece, pivots in lacking if piece.ideal == cell.ideal), None)
        if whole is None:
            queue += [(piece, basis) for piece, _ in lacking]
            continue
        new = [without_factor(reduced(v, cell.ideal)) for j, v in basis.items() if j not in dict(whole)]
        if cell.ideal == everywhere.ideal:
            new = echelon(new, system.simplified)
        found += [Branch(cell, vector) for vector in new]
        queue.append((cell, basis))
    return found
