"""Sparse linear algebra over the coefficient field, fraction-free, on FLINT's polynomials."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from .._kernels.elimination import null_vectors
from .._kernels.poly import Poly
from .._kernels.reshape import collect
from ..jet.atoms import Monomial, Number
from ..jet.powers import bracket_bodies, cleared, inverse, one_fraction
from ..jet.ring import FlintPoly, Ring
from ..jet.space import Space
from .field import algebraic_constants, field_atoms

Row = dict[int, FlintPoly]
Pivot = tuple[int, Row]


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


def remainder(f: FlintPoly, basis: Sequence[FlintPoly]) -> FlintPoly:
    """The normal form by a Gröbner basis."""
    before = None
    while basis and f != before:
        before = f
        for g in basis:
            f %= g
    return f


def reduced(row: Row, basis: Sequence[FlintPoly]) -> Row:
    return {column: value for column, entry in row.items() if (value := remainder(entry, basis))} if basis else row


def back_substitution(
    pivots: Sequence[Pivot], columns: int, one: FlintPoly, simplify: Callable[[Row], Row]
) -> list[Row]:
    """A basis of the null space, with polynomial entries: one vector for each free column."""
    basis = []
    for free in sorted(set(range(columns)) - {column for column, _ in pivots}):
        vector = {free: one}
        for column, row in reversed(pivots):
            value = sum((entry * vector[j] for j, entry in row.items() if j in vector), 0 * one)
            if value:
                common = value.gcd(row[column])
                scale = row[column] / common
                if scale.is_constant():
                    common *= scale
                else:
                    vector = {j: entry * scale for j, entry in vector.items()}
                vector[column] = -value / common
        basis.append(simplify(vector))
    return basis


def echelon(vectors: Iterable[Row], simplify: Callable[[Row], Row]) -> list[Row]:
    """The reduced echelon form, in which each vector's pivot is its first column."""
    found: dict[int, Row] = {}
    for vector in vectors:
        for column, source in found.items():
            if column in vector:
                vector = simplify(combined(vector, source, column))
        if vector:
            lead = min(vector)
            found = {j: simplify(combined(v, vector, lead)) if lead in v else v for j, v in found.items()}
            found[lead] = vector
    return [found[column] for column in sorted(found)]


class LinearSystem:
    """The conditions for a combination of expressions to vanish. They must be in one normal form.

    `tagged` is the sum of tag**j times the j-th expression. With `algebraic`, the coefficients may hold
    constants such as I and sqrt(2); `relations` then lists what those obey.
    """

    def __init__(self, tagged: Poly, tag: int, columns: int, *, algebraic: bool = False) -> None:
        space = tagged.space
        self.space, self.columns, self.tag = space, columns, tag
        constants = algebraic_constants(tagged) if algebraic else {}
        field = field_atoms(tagged).union(constants)
        equations = collect(tagged, tagged.exponent_ranges().keys() - field - {tag})
        self.equations = [equations[monomial] for monomial in _in_fixed_order(space, equations)]
        self.denominators = list(bracket_bodies(space, field).values())
        inside = [atom for body in self.denominators for atom in body.exponent_ranges()]
        parameters = {atom for atom in (*field, *inside) if not space.is_bracket(atom)}
        self.ring = Ring(space, parameters, "lex")
        self.relations = [self.ring.to_flint(r) for r in map(constants.get, self.ring.atoms) if r]

    def simplified(self, row: Row) -> Row:
        return without_factor(reduced(row, self.relations))

    def rows(self) -> list[Row]:
        rows = []
        for equation in self.equations:
            entries: dict[int, list[tuple[Monomial, Number]]] = defaultdict(list)
            for monomial, coefficient in cleared(equation)[0].items():
                rest = tuple(factor for factor in monomial if factor[0] != self.tag)
                entries[dict(monomial).get(self.tag, 0)].append((rest, coefficient))
            rows.append({column: self.ring.from_terms(terms) for column, terms in entries.items()})
        return rows

    def null_space(self) -> list[Row]:
        """For parameters in general position, in reduced echelon form."""
        ring = self.ring
        if ring.atoms:
            # Monomial pivots go first: they never make entries longer.
            pivots, rest = eliminate(self.rows(), is_monomial, self.simplified)
            pivots += eliminate(rest, bool, self.simplified)[0]
            return echelon(back_substitution(pivots, self.columns, ring.one, self.simplified), self.simplified)
        rows = [{(m[0][1] if m else 0): c for m, c in equation.items()} for equation in self.equations]
        vectors = [{j: ring.from_terms([((), c)]) for j, c in v.items()} for v in null_vectors(rows, self.columns)]
        return echelon(vectors, without_factor)

    def solution(self) -> dict[int, Poly] | None:
        """Coefficients of the other expressions that give the 0-th."""
        for vector in self.null_space():
            if 0 in vector:
                scale = -inverse(self.ring.to_poly(vector.pop(0)))
                return {j: one_fraction(self.ring.to_poly(entry) * scale) for j, entry in vector.items()}
        return None


def _in_fixed_order(space: Space, monomials: Iterable[Monomial]) -> list[Monomial]:
    """Atom numbers can depend on the timing of threads; hashes cannot."""
    return sorted(monomials, key=lambda monomial: hash(space.term(monomial)))


def tagged_sum(polys: Sequence[Poly], tag: int) -> Poly:
    space = polys[0].space
    return space.sum(f * space.atom(tag, j) for j, f in enumerate(polys))


def untagged(tagged: Poly, tag: int, count: int) -> list[Poly]:
    parts = {monomial[0][1] if monomial else 0: f for monomial, f in collect(tagged, [tag]).items()}
    zero = tagged.space.number(0)
    return [parts.get(j, zero) for j in range(count)]


def side_by_side(polys: Sequence[Poly]) -> Poly:
    """One expression that vanishes only if all of them do."""
    space = polys[0].space
    return polys[0] if len(polys) == 1 else space.sum(f * space.atom(space.temporary()) for f in polys)
