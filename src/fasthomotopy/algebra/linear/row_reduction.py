"""Sparse elimination on rows of polynomials in the parameters, without fractions."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from ...jet.ring import FlintPoly
from ...work import spend
from ..groebner import WORK_PER_FLINT_CALL, bulk_of, remainder

Row = dict[int, FlintPoly]
Pivot = tuple[int, Row]


def is_number(entry: FlintPoly) -> bool:
    return bool(entry.is_constant())


def is_monomial(entry: FlintPoly) -> bool:
    return len(entry) == 1


def without_factor(row: Row, keep_sums: bool = False) -> Row:
    """Divided by the gcd of its entries; with `keep_sums`, by its monomial part only."""
    if not row:
        return row
    entries = sorted(row.values(), key=len)
    common = entries[0].term_content() if keep_sums else entries[0]
    for entry in entries:
        if common.is_constant():
            break
        common = common.gcd(entry)
    common = common * (entries[0].leading_coefficient() / common.leading_coefficient())
    return row if common.is_one() else {column: entry / common for column, entry in row.items()}


def combined(row: Row, source: Row, column: int) -> Row:
    """The combination of two rows that lacks the column."""
    common = row[column].gcd(source[column])
    mine, theirs = source[column] / common, row[column] / common
    work = sum(map(len, row.values())) * bulk_of(mine) + sum(map(len, source.values())) * bulk_of(theirs)
    spend(work + 3 * WORK_PER_FLINT_CALL * (len(row) + len(source)))
    out = dict(row) if mine.is_one() else {j: entry * mine for j, entry in row.items()}
    for j, entry in source.items():
        value = out[j] - entry * theirs if j in out else -entry * theirs
        if value:
            out[j] = value
        else:
            del out[j]
    return out


def eliminate(
    rows: Iterable[Row], may_pivot: Callable[[FlintPoly], bool], simplify: Callable[[Row], Row]
) -> tuple[list[Pivot], list[Row]]:
    """Forward elimination, shortest row first. Returns the pivots, and the rows with no entry fit to be one."""
    table = dict(enumerate(filter(None, map(simplify, rows))))
    holders: dict[int, set[int]] = defaultdict(set)
    for number, row in table.items():
        for column in row:
            holders[column].add(number)
    heap = sorted((len(row), number) for number, row in table.items())
    pivots = []
    while heap:
        length, number = heapq.heappop(heap)
        if len(table.get(number, ())) != length:
            continue
        source = table[number]
        choices = [(len(entry), len(holders[j]), j) for j, entry in source.items() if may_pivot(entry)]
        if not choices:
            continue
        column = min(choices)[2]
        pivots.append((column, table.pop(number)))
        for j in source:
            holders[j].discard(number)
        for other in list(holders[column]):
            old = table.pop(other)
            new = simplify(combined(old, source, column))
            for j in old.keys() - new.keys():
                holders[j].discard(other)
            for j in new:
                holders[j].add(other)
            if new:
                table[other] = new
                heapq.heappush(heap, (len(new), other))
    return pivots, [table[number] for number in sorted(table)]


def reduced(row: Row, basis: Sequence[FlintPoly]) -> Row:
    return {column: value for column, entry in row.items() if (value := remainder(entry, basis))} if basis else row


class Triangular:
    """The pivots of an elimination, ready for back substitution."""

    def __init__(self, pivots: Sequence[Pivot]) -> None:
        self._pivots = pivots[::-1]
        self._holders: dict[int, list[int]] = defaultdict(list)
        for number, (_, row) in enumerate(self._pivots):
            for column in row:
                self._holders[column].append(number)

    def extended(self, vector: Row) -> Row:
        """A multiple of a vector in the other columns, with the pivots' entries that make it a null vector."""
        vector = dict(vector)
        pending = sorted({number for column in vector for number in self._holders[column]})
        seen = set(pending)
        while pending:
            column, row = self._pivots[heapq.heappop(pending)]
            pairs = [(entry, vector[j]) for j, entry in row.items() if j in vector]
            spend(sum(WORK_PER_FLINT_CALL + len(first) * len(second) for first, second in pairs))
            if value := sum(first * second for first, second in pairs):
                vector = _with_quotient(vector, column, -value, row[column])
                for number in set(self._holders[column]) - seen:
                    seen.add(number)
                    heapq.heappush(pending, number)
        return vector


def _with_quotient(vector: Row, column: int, above: FlintPoly, below: FlintPoly) -> Row:
    common = below if below.is_constant() else above.gcd(below) * below.leading_coefficient()
    if (scale := below / common) != 1:
        spend(sum(WORK_PER_FLINT_CALL + len(entry) * len(scale) for entry in vector.values()))
        vector = {j: entry * scale for j, entry in vector.items()}
    vector[column] = above / common
    return vector


def echelon(
    vectors: Iterable[Row], simplify: Callable[[Row], Row], may_pivot: Callable[[FlintPoly], bool] = bool
) -> list[Row]:
    """The reduced echelon form, in which each vector's pivot is its first column, if that entry may be one."""
    found: dict[int, Row] = {}
    others: list[Row] = []
    for vector in vectors:
        spend(len(found))
        for column, source in found.items():
            if column in vector:
                vector = simplify(combined(vector, source, column))
        if vector and may_pivot(vector[lead := min(vector)]):
            found = {j: simplify(combined(v, vector, lead)) if lead in v else v for j, v in found.items()}
            others = [simplify(combined(v, vector, lead)) if lead in v else v for v in others]
            found[lead] = vector
        elif vector:
            others.append(vector)
    return sorted(filter(None, [*found.values(), *others]), key=min)


def independent_blocks(rows: Sequence[Row], columns: Iterable[int]) -> list[tuple[list[Row], list[int]]]:
    """Groups of rows that share no column, each with its columns. A column in no row is a block of its own."""
    block_of: dict[int, tuple[list[Row], list[int]]] = {column: ([], [column]) for column in columns}
    for row in rows:
        met = {id(block_of[column]): block_of[column] for column in row}.values()
        largest, *smaller = sorted(met, key=lambda block: -len(block[1]))
        for block in smaller:
            largest[0].extend(block[0])
            largest[1].extend(block[1])
            block_of.update(dict.fromkeys(block[1], largest))
        largest[0].append(row)
    return list({id(block): block for block in block_of.values()}.values())
