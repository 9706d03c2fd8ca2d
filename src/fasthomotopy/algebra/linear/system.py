"""Sparse linear systems over the coefficient field.

Most systems are solved by the kernels, modulo primes: those without parameters, with I, or with
parameters that a scaling of the unknowns removes. In any other, one solution modulo a prime shows
which unknowns matter, and only those are eliminated as polynomials in the parameters.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property

from ..._kernels.linear.equations import Equations
from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect, relabel
from ..._kernels.terms.tags import in_columns
from ...jet.atoms import Call, Monomial, Number
from ...jet.powers import bracket_bodies, cleared, inverse, one_fraction, product
from ...jet.ring import Ring
from ...jet.space import Space
from ...work import spend
from ..groebner import WORK_PER_FLINT_CALL
from ..modular.points import one_point
from .field import algebraic_constants, field_atoms
from .lifting import integer_null_space
from .row_reduction import Row as Row
from .row_reduction import Triangular, echelon, eliminate, is_monomial, is_number, reduced, without_factor

# The point only saves time, so few are tried: enough for two or three roots among the constants.
POINTS_TRIED = 16


class LinearSystem:
    """The conditions for a combination of expressions to vanish. They must be in one normal form.

    `tagged` is the sum of tag**j times the j-th expression. With `algebraic`, the coefficients may hold
    constants such as I and sqrt(2); `relations` then lists what those obey. The ring holds the atoms of `others` too.
    """

    def __init__(
        self, tagged: Poly, tag: int, columns: int, *, algebraic: bool = False, others: Sequence[Poly] = ()
    ) -> None:
        space = tagged.space
        self.space, self.columns, self.tag, self._tagged = space, columns, tag, tagged
        constants = {a: r for f in (tagged, *others) for a, r in algebraic_constants(f).items()} if algebraic else {}
        self._field = field_atoms(tagged).union(constants)
        self._brackets = bracket_bodies(space, self._field)
        self.denominators = list(self._brackets.values())
        inside = [atom for body in (*self.denominators, *others) for atom in body.exponent_ranges()]
        self.ring = Ring(space, {atom for atom in (*self._field, *inside) if not space.is_bracket(atom)}, "lex")
        self.relations = [self.ring.to_flint(r) for r in map(constants.get, self.ring.atoms) if r]
        self._imaginary = next((atom for atom in constants if space.describe(atom) == Call("I", ())), None)
        self._equations = Equations(tagged, tag, columns, self._field)

    def simplified(self, row: Row) -> Row:
        return without_factor(reduced(row, self.relations))

    @cached_property
    def _column_powers(self) -> dict[int, list[int]] | None:
        powers = {}
        for atom in self._field - {self._imaginary}:
            if atom in self._brackets or (own := self._equations.column_powers(atom)) is None:
                return None
            powers[atom] = own
        return powers

    def is_uniform(self) -> bool:
        """Whether scaling the unknowns removes the parameters, so that none of their values is special."""
        return self._column_powers is not None

    def open_columns(self) -> list[int]:
        """Without those that plainly vanish at all non-zero values of the parameters."""
        return self._equations.open_columns()

    def rows(self, columns: Collection[int]) -> list[Row]:
        """With the other unknowns set to zero."""
        tagged = in_columns(self._tagged, self.tag, columns)
        equations = collect(tagged, tagged.exponent_ranges().keys() - self._field - {self.tag})
        spend(3 * WORK_PER_FLINT_CALL * len(tagged))
        rows = []
        for key in _in_fixed_order(self.space, equations):
            entries: dict[int, list[tuple[Monomial, Number]]] = defaultdict(list)
            for monomial, coefficient in cleared(equations[key])[0].items():
                rest = tuple(factor for factor in monomial if factor[0] != self.tag)
                entries[dict(monomial).get(self.tag, 0)].append((rest, coefficient))
            rows.append({column: self.ring.from_terms(terms) for column, terms in entries.items()})
        return rows

    def null_space(self) -> list[Row]:
        """For parameters in general position, in reduced echelon form."""
        if self._column_powers is not None:
            return self._by_kernels(self._column_powers)
        if at_point := self.sampled_null_space():
            # No point has a smaller null space than the general one, so this many vectors are all.
            sample = at_point[1]
            found = self._by_elimination(set().union(*sample)) if sample else []
            if len(found) == len(sample):
                return found
        return self._by_elimination(self.open_columns())

    def sampled_null_space(self) -> tuple[int, list[dict[int, int]]] | None:
        """A prime, and the null space modulo it at one point. None if no point was found."""
        atoms = [*self.ring.atoms, *self._brackets]
        if (point := one_point(self.space, atoms, [self._tagged], POINTS_TRIED)) and all(point[1]):
            return point[0], self._equations.null_space_modulo(point[0], dict(zip(atoms, point[1], strict=True)))
        return None

    def _by_kernels(self, powers: dict[int, list[int]]) -> list[Row]:
        space, ring, equations, parts = self.space, self.ring, self._equations, 1
        if self._imaginary is not None:
            # Each unknown becomes two neighbours: its real and its imaginary part.
            images = {atom: ((atom, 1 + (atom == self.tag)),) for atom in self._tagged.exponent_ranges()}
            both = space.number(1) + space.atom(self._imaginary) * space.atom(self.tag)
            split = product(relabel(self._tagged, space, dict(images)), both)
            equations, parts = Equations(split, self.tag, 2 * self.columns, powers), 2
        rows = []
        for vector in integer_null_space(equations):
            if min(vector) % parts:
                continue
            spend(WORK_PER_FLINT_CALL * len(vector))
            lowest = {atom: min(own[j // parts] for j in vector) for atom, own in powers.items()}
            row: Row = {}
            for j, value in vector.items():
                column, is_imaginary = divmod(j, parts)
                exponents = [
                    powers[a][column] - lowest[a] if a in powers else is_imaginary * (a == self._imaginary)
                    for a in ring.atoms
                ]
                term = ring.context.term(value, tuple(exponents or [0]))
                row[column] = row[column] + term if column in row else term
            rows.append(self.simplified(row) if powers and self.relations else row)
        return rows

    def _by_elimination(self, columns: Collection[int]) -> list[Row]:
        pivots, rows = [], self.rows(columns)
        # Numbers and monomials go first: they never make entries longer.
        for may_pivot in (is_number, is_monomial, bool):
            more, rows = eliminate(rows, may_pivot, self.simplified)
            pivots += more
        solved, free = Triangular(pivots), sorted(set(columns) - dict(pivots).keys())
        return echelon((self.simplified(solved.extended({j: self.ring.one})) for j in free), self.simplified)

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


def tagged_monomials(space: Space, monomials: Iterable[Monomial]) -> Poly:
    tag = space.tag()
    return Poly(space, (((*monomial, (tag, j)), 1) for j, monomial in enumerate(monomials)))


def untagged(tagged: Poly, tag: int, count: int) -> list[Poly]:
    parts = {monomial[0][1] if monomial else 0: f for monomial, f in collect(tagged, [tag]).items()}
    zero = tagged.space.number(0)
    return [parts.get(j, zero) for j in range(count)]


def side_by_side(polys: Sequence[Poly]) -> Poly:
    """One expression that vanishes only if all of them do."""
    space = polys[0].space
    return polys[0] if len(polys) == 1 else space.sum(f * space.atom(space.temporary()) for f in polys)
