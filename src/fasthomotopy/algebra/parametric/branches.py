"""The null space of a parametric system at every non-zero value of the parameters.

Elimination goes on while some entry is known not to vanish, and otherwise splits on the factors
of the simplest entry. The cells are then visited from the largest down, and each adds only the
vectors that those found so far fail to span there.

Conditions are solved for the parameters that they hold to the lowest degree, whatever their names.
Most are linear in those, which leaves a Gröbner basis in two or three others. The lexicographic
order does that, and separates the components. Where its bases grow too large, the parameters that
scaling can fix are set to 1, and then a graded order takes over.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain
from operator import itemgetter

from ..._limits import limits
from ...errors import UnsupportedError
from ...jet.ring import FlintPoly, Ring
from ...work import Budget
from ..groebner import groebner_basis
from ..linear.row_reduction import (
    Pivot,
    Row,
    Triangular,
    echelon,
    eliminate,
    independent_blocks,
    is_monomial,
    reduced,
    without_factor,
)
from ..linear.system import LinearSystem
from .ideals import Cell, OrderedRing, irreducible_factors
from .slices import Slice

# The monomial order, whether to set parameters to 1, and the work allowed for each of `limits.candidates`:
# by default about half a second, and then twice four. Most systems need a hundredth of a second.
BRANCHING_ATTEMPTS = (("lex", False, 40), ("lex", True, 280), ("degrevlex", True, 280))
# A lower limit is meant for the number of terms, and should not refuse the easy conditions.
LEAST_BRANCHING_SCALE = 20_000


# A cell, and for each free column the null vector that is zero in the others.
NullSpace = tuple[Cell, dict[int, Row]]


@dataclass
class Branch:
    """A null vector wherever the conditions vanish. Both are in the system's ring."""

    conditions: list[FlintPoly]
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
    while pending:
        rows, cell, pivots = pending.pop()
        more, rows = eliminate(rows, cell.is_unit, partial(_simplified, cell))
        pivots = pivots + more
        if len(pivots) == full_rank:
            continue
        if not rows:
            yield from ((piece, pivots) for piece in cell.components())
            continue
        entries = (cell.without_units(entry) for row in rows for entry in row.values())
        simplest = min(entries, key=lambda entry: (entry.total_degree(), len(entry)))
        pending += [(rows, piece, pivots) for piece in cell.where_zero([simplest])]
        pending.append((rows, cell.where_not_zero(irreducible_factors(simplest)), pivots))


def _deficient_orbits(rows: list[Row], everywhere: Cell, full_rank: int) -> Iterator[tuple[Cell, list[Pivot]]]:
    """The same, but searched for with as many parameters set to 1 as scaling allows."""
    section = Slice(rows, everywhere)
    pieces = (piece for piece, _ in deficient_cells(list(section.rows), section.cell, full_rank))
    for cell in chain.from_iterable(map(section.orbits, pieces)) if section.is_proper() else [everywhere]:
        yield from deficient_cells(rows, cell, full_rank)


def _solving_order(ring: Ring, rows: list[Row], order: str) -> OrderedRing:
    """Roots and functions of parameters, the parameters by rising degree, then numbers such as I."""
    space = ring.space
    degrees = [entry.degrees() for row in rows for entry in row.values()]
    highest = dict(zip(ring.atoms, map(max, zip(*degrees, strict=True)), strict=False))

    def key(atom: int) -> tuple[bool, bool, int]:
        return not space.leaves_of(atom), not space.is_compound(atom), highest.get(atom, 0)

    return OrderedRing(space, sorted(ring.atoms, key=key), order)


def _null_spaces(rows: list[Row], columns: list[int], everywhere: Cell, sliced: bool) -> Iterator[NullSpace]:
    for cell, pivots in (_deficient_orbits if sliced else deficient_cells)(rows, everywhere, len(columns)):
        solved, free = Triangular(pivots), sorted(set(columns) - dict(pivots).keys())
        yield cell, {j: reduced(solved.extended({j: cell.ring.one}), cell.ideal) for j in free}


def _spanning_vectors(
    queue: list[NullSpace], everywhere: Cell, given: list[tuple[Cell, Row]]
) -> list[tuple[Cell, Row]]:
    """Those that the given ones lack."""
    found = list(given)
    while queue:
        cell, basis = queue.pop(min(range(len(queue)), key=lambda i: (queue[i][0].codimension, len(queue[i][0].ideal))))
        # A null vector is fixed by its entries in the free columns.
        known = [{j: e for j, e in vector.items() if j in basis} for other, vector in found if cell.within(other)]
        lacking = list(deficient_cells(known, cell, len(basis)))
        whole = next((pivots for piece, pivots in lacking if piece.ideal == cell.ideal), None)
        if whole is None:
            queue += [(piece, basis) for piece, _ in lacking]
            continue
        new = [without_factor(vector) for j, vector in basis.items() if j not in dict(whole)]
        if cell.ideal == everywhere.ideal:
            new = echelon(new, partial(_primitive, cell))
        found += [(cell, vector) for vector in new]
        queue.append((cell, basis))
    return found[len(given) :]


def _primitive(cell: Cell, row: Row) -> Row:
    return without_factor(reduced(row, cell.ideal))


def _without_monomials(rows: list[Row], relations: list[FlintPoly]) -> tuple[list[Pivot], list[Row]]:
    """Eliminates with every entry that is one term, the commonest parameters first.

    Those are the coefficients of the highest derivatives, in which the system is triangular. Solving for
    an unknown by way of another parameter would raise the degree of all the conditions.
    """
    entries = (entry for row in rows for entry in row.values() if is_monomial(entry))
    counts = Counter(i for entry in entries for i, degree in enumerate(entry.degrees()) if degree)
    allowed: set[int] = set()

    def may_pivot(entry: FlintPoly) -> bool:
        return is_monomial(entry) and all(i in allowed for i, degree in enumerate(entry.degrees()) if degree)

    pivots: list[Pivot] = []
    for position in (-1, *sorted(counts, key=lambda i: (-counts[i], i))):
        allowed.add(position)
        more, rows = eliminate(rows, may_pivot, lambda row: without_factor(reduced(row, relations), keep_sums=True))
        pivots += more
    return pivots, rows


def _branches(
    system: LinearSystem, known: Sequence[Branch], pivots: list[Pivot], rows: list[Row], order: str, sliced: bool
) -> list[Branch]:
    own, columns = system.ring, system.open_columns()
    ring, outer, solved = _solving_order(own, rows, order), OrderedRing(own.space, own.atoms), Triangular(pivots)
    everywhere = Cell(ring, groebner_basis(ring.converted(f, own) for f in system.relations))
    for body in system.denominators:
        everywhere = everywhere.where_not_zero(irreducible_factors(ring.to_flint(body)))
    general, special = [], []
    free = set(columns) - dict(pivots).keys()
    # A known vector ties together the blocks that it reaches.
    ties = [({j: entry for j, entry in branch.vector.items() if j in free}, branch.conditions) for branch in known]
    tie_cells = {id(row): Cell(ring, [ring.converted(f, own) for f in conditions]) for row, conditions in ties}
    for block, block_columns in independent_blocks([*rows, *(row for row, _ in ties if row)], sorted(free)):
        given = [(tie_cells[id(row)], ring.converted_row(row, own)) for row in block if id(row) in tie_cells]
        block = [ring.converted_row(row, own) for row in block if id(row) not in tie_cells]
        spaces = list(_null_spaces(block, block_columns, everywhere, sliced))
        for cell, vector in _spanning_vectors(spaces, everywhere, given):
            whole = ring.converted_row(solved.extended(outer.converted_row(vector, ring)), own)
            vector = outer.converted_row(_primitive(cell, whole), ring)
            if cell.ideal == everywhere.ideal:
                general.append(vector)
            else:
                special.append((cell.codimension, Branch([outer.converted(g, ring) for g in cell.ideal], vector)))
    # Only a monomial pivot leaves the span as it is at every value.
    general = echelon(general, lambda row: without_factor(reduced(row, system.relations), True), is_monomial)
    return [Branch([], vector) for vector in general] + [branch for _, branch in sorted(special, key=itemgetter(0))]


def all_branches(system: LinearSystem, known: Sequence[Branch] = ()) -> list[Branch]:
    """Beyond the known ones, the general first. Raises UnsupportedError if the conditions take too much work."""
    if system.is_uniform():
        basis, everywhere = {min(row): row for row in system.null_space()}, Cell(system.ring, system.relations)
        if not known or not basis:
            return [Branch([], vector) for vector in basis.values()]
        given = [(Cell(system.ring, branch.conditions), branch.vector) for branch in known]
        found = _spanning_vectors([(everywhere, basis)], everywhere, given)
        return [Branch(cell.ideal * (cell.ideal != everywhere.ideal), vector) for cell, vector in found]
    pivots, rows = _without_monomials(system.rows(system.open_columns()), system.relations)
    for order, sliced, work in BRANCHING_ATTEMPTS:
        with Budget(work * max(limits.candidates, LEAST_BRANCHING_SCALE)):
            return _branches(system, known, pivots, rows, order, sliced)
    raise UnsupportedError(
        "the conditions on the parameters are too intricate to solve; fix some parameters, pass branches=False, "
        "or allow more work by raising `fasthomotopy.limits.candidates`"
    )
