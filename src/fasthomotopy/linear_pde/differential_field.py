"""The coefficients of a linear system as FLINT polynomials, with their partial derivatives.

Every function in the coefficients is a further generator, and so are those in its derivatives.
Roots, I and cosines obey a relation each, by which the rows are reduced. Rows are fraction-free.
"""

from collections.abc import Iterable, Sequence
from math import lcm
from typing import TYPE_CHECKING, NamedTuple

from .._kernels.terms.poly import Poly
from ..algebra.linear.field import circle
from ..algebra.linear.system import tagged_sum, untagged
from ..algebra.zero.normal_form import normal_form
from ..jet.atoms import Call, as_atom
from ..jet.construct import call
from ..jet.powers import cleared, inverse, root_of
from ..jet.space import Space
from ..work import spend
from .forms import Derivative, Form, Partials, variables_in
from .splitting import by_tag

if TYPE_CHECKING:
    from flint import fmpz_mpoly

Row = dict[Derivative, "fmpz_mpoly"]

# The work of one call to FLINT, of a product for each pair of terms, and of a gcd for each term.
WORK_PER_ENTRY_OPERATION, WORK_PER_TERM_PAIR, WORK_PER_GCD_TERM = 50, 1, 100


class TooShallow(Exception):
    """A derivative is needed beyond those of the generators."""


class Relation(NamedTuple):
    """`polynomial` has the leading term `initial` * generator**degree."""

    position: int
    degree: int
    initial: "fmpz_mpoly"
    polynomial: "fmpz_mpoly"


class DifferentialField:
    """`rows` are the given forms. Functions such as c(u), which have no last derivative, are followed to `depth`."""

    def __init__(self, forms: Sequence[Form], partials: Partials, depth: int) -> None:
        import flint

        space = self.space = partials.space
        tag = space.tag()
        variables = self.variables = set().union(*map(variables_in, forms))
        tagged = [tagged_sum(list(form.values()), tag) for form in forms]
        tagged, rules, relations = _closed(tagged, variables, partials, depth)
        atoms = {a for f in (*tagged, *rules.values(), *relations.values()) for a in f.exponent_ranges()} - {tag}
        # An algebraic generator leads its relation if it precedes all that it is made of.
        algebraic = sorted(relations, key=lambda a: (-len(space.all_atoms(space.atom(a))), space.key(a)))
        self.atoms = algebraic + sorted(atoms - relations.keys(), key=space.key)
        self.positions = {atom: position for position, atom in enumerate(self.atoms)}
        self.context = flint.fmpz_mpoly_ctx.get(("x", max(len(self.atoms), 1)), "lex")
        self.one = self.context.constant(1)
        self.rows: list[Row] = [
            {derivatives[j]: entry for j, entry in self._entries(f).items()}
            for derivatives, f in zip(map(list, forms), tagged, strict=True)
        ]
        self.relations = [self._relation(atom, relations[atom]) for atom in algebraic]
        self._rates = {variable: self._rates_along(variable, rules) for variable in variables}

    def _entries(self, tagged: Poly) -> dict[int, "fmpz_mpoly"]:
        """The coefficients of the tag's powers, all scaled alike to integers."""
        terms, tag = tagged.items(), self.space.tag()
        spend(WORK_PER_ENTRY_OPERATION * len(terms))
        scale = lcm(*(coefficient.denominator for _, coefficient in terms))
        tables: dict[int, dict[tuple[int, ...], int]] = {}
        for monomial, coefficient in terms:
            exponents, index = [0] * self.context.nvars(), 0
            for atom, exponent in monomial:
                if atom == tag:
                    index = exponent
                else:
                    exponents[self.positions[atom]] = exponent
            tables.setdefault(index, {})[tuple(exponents)] = int(coefficient * scale)
        return {index: self.context.from_dict(table) for index, table in tables.items()}

    def _relation(self, atom: int, relation: Poly) -> Relation:
        polynomial, position = self._entries(relation)[0], self.positions[atom]
        degree = polynomial.degrees()[position]
        return Relation(position, degree, polynomial // self.context.gen(position) ** degree, polynomial)

    def _rates_along(
        self, variable: int, rules: dict[tuple[int, int], Poly]
    ) -> tuple["fmpz_mpoly", list[tuple[int, "fmpz_mpoly | None"]]]:
        """A common denominator, and the numerator of the derivative of each generator that moves."""
        fractions = {atom: self._entries(rule) for (atom, along), rule in rules.items() if along == variable}
        below = self.one
        for fraction in fractions.values():
            below *= fraction[0] / fraction[0].gcd(below)
        rates: list[tuple[int, fmpz_mpoly | None]] = []
        for position, atom in enumerate(self.atoms):
            if atom == variable:
                rates.append((position, below))
            elif atom not in fractions:
                rates += [(position, None)] * (variable in self.space.leaves_of(atom))
            elif 1 in fractions[atom]:
                rates.append((position, fractions[atom][1] * (below / fractions[atom][0])))
        return below, rates

    def to_poly(self, entry: "fmpz_mpoly") -> Poly:
        spend(WORK_PER_ENTRY_OPERATION * len(entry))
        terms = zip(entry.monoms(), entry.coeffs(), strict=True)
        return Poly(
            self.space, [([(a, int(e)) for a, e in zip(self.atoms, m, strict=False) if e], int(c)) for m, c in terms]
        )

    def to_form(self, row: Row) -> Form:
        return {derivative: self.to_poly(row[derivative]) for derivative in sorted(row, reverse=True)}

    def leaves(self, row: Row) -> set[int]:
        degrees = map(any, zip(*(entry.degrees() for entry in row.values()), strict=True))
        return {
            leaf for atom, held in zip(self.atoms, degrees, strict=False) if held for leaf in self.space.leaves_of(atom)
        }

    def differentiated(self, row: Row, variable: int) -> Row:
        """Up to a factor."""
        below, rates = self._rates[variable]
        spend(WORK_PER_ENTRY_OPERATION * (2 + len(rates)) * len(row) + sum(map(len, row.values())) * len(rates))
        out = {d.along(variable): entry * below for d, entry in row.items() if variable in d.variables}
        for derivative, entry in row.items():
            for position, rate in rates:
                if change := entry.derivative(position):
                    if rate is None:
                        raise TooShallow
                    out[derivative] = out[derivative] + change * rate if derivative in out else change * rate
        return self.reduced(out)

    def reduced(self, row: Row) -> Row:
        for position, degree, initial, polynomial in self.relations:
            spend(WORK_PER_ENTRY_OPERATION * len(row))
            while any(entry.degrees()[position] >= degree for entry in row.values()):
                spend(WORK_PER_TERM_PAIR * len(polynomial) * 4 * sum(map(len, row.values())))
                row = {derivative: entry * initial % polynomial for derivative, entry in row.items()}
        return {derivative: entry for derivative, entry in row.items() if entry}

    def eliminated(self, row: Row, source: Row, derivative: Derivative) -> Row:
        """The combination of two rows that lacks the derivative."""
        mine, theirs = source[derivative], row[derivative]
        if not mine.is_one():
            common = _gcd(mine, theirs)
            mine, theirs = mine / common, theirs / common
        products = len(mine) * sum(map(len, row.values())) + len(theirs) * sum(map(len, source.values()))
        spend(WORK_PER_ENTRY_OPERATION * (len(source) + len(row)) + WORK_PER_TERM_PAIR * products)
        out = dict(row) if mine.is_one() else {d: entry * mine for d, entry in row.items()}
        for d, entry in source.items():
            out[d] = out[d] - entry * theirs if d in out else -entry * theirs
        return self.reduced(out)

    def primitive(self, row: Row) -> tuple[Row, "fmpz_mpoly"]:
        """The row without the gcd of its entries, its leading one positive; and that gcd."""
        common, *others = sorted(row.values(), key=len)
        for entry in others:
            if common.is_one():
                break
            common = _gcd(common, entry)
        if (row[max(row)].leading_coefficient() < 0) != (common.leading_coefficient() < 0):
            common = -common
        return row if common.is_one() else {d: entry / common for d, entry in row.items()}, common

    def rationalised(self, row: Row) -> Row:
        """A gcd misses common factors such as 1 + I. They go when the leading entry is freed of square roots."""
        best, leader = row, max(row)
        for position, degree, _, _ in self.relations:
            if degree == 2 and (odd := row[leader].derivative(position)):
                conjugate = row[leader] - 2 * self.context.gen(position) * odd
                spend(WORK_PER_TERM_PAIR * len(conjugate) * sum(map(len, row.values())))
                row = self.reduced({d: entry * conjugate for d, entry in row.items()})
                if leader not in row:
                    break
                row = self.primitive(row)[0]
                best = min(best, row, key=lambda r: sum(len(e) + e.total_degree() for e in r.values()))
        return best


def _gcd(first: "fmpz_mpoly", second: "fmpz_mpoly") -> "fmpz_mpoly":
    spend(WORK_PER_GCD_TERM * (len(first) + len(second)) + WORK_PER_TERM_PAIR * len(first) * len(second))
    return first.gcd(second)


def _closed(
    tagged: list[Poly], variables: set[int], partials: Partials, depth: int
) -> tuple[list[Poly], dict[tuple[int, int], Poly], dict[int, Poly]]:
    """The equations, the derivatives of their atoms and the relations, as polynomials in the same generators.

    A derivative n/d is held as d + tag*n.
    """
    space = partials.space
    tag = space.tag()
    rules: dict[tuple[int, int], Poly] = {}
    relations: dict[int, Poly] = {}
    atoms: set[int] = set()
    for level in range(depth + 1):
        before, atoms = atoms, _compounds(space, [*tagged, *rules.values(), *relations.values()])
        if atoms == before:
            break
        for atom in sorted(atoms - before) if level < depth else ():
            for variable in sorted(space.leaves_of(atom) & variables):
                above, below = cleared(partials(space.atom(atom), variable))
                rules[atom, variable] = above * space.atom(tag) + cleared(inverse(space.term(below)))[0]
        relations = {atom: relation for atom in sorted(atoms) if (relation := _relation(space, atom, atoms))}
        everything = [*tagged, *rules.values()]
        if len(_compounds(space, everything)) > 1:
            outer = space.temporary()
            normal = untagged(normal_form(tagged_sum(everything, outer)), outer, len(everything))
            everything = [cleared(f)[0] for f in normal]
            tagged, rules = everything[: len(tagged)], dict(zip(rules, everything[len(tagged) :], strict=True))
    atoms = _compounds(space, [*tagged, *rules.values(), *relations.values()])
    relations = {atom: relation for atom in sorted(atoms) if (relation := _relation(space, atom, atoms))}
    return tagged, {key: rule for key, rule in rules.items() if key[0] in atoms and 0 in by_tag(rule, tag)}, relations


def _compounds(space: Space, polys: Iterable[Poly]) -> set[int]:
    return {atom for f in polys for atom in space.compounds_in(f)}


def _relation(space: Space, number: int, atoms: set[int]) -> Poly | None:
    if root := root_of(space, number):
        above, below = cleared(root[1])
        return space.atom(number, root[0]) * inverse(space.term(below)) - above
    atom = space.describe(number)
    if isinstance(atom, Call) and atom.name in ("cos", "cosh"):
        sine = call(atom.name.replace("cos", "sin"), *atom.arguments)
        return circle(space, number, sine) if as_atom(sine) in atoms else None
    return None
