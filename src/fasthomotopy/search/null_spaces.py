"""The solutions of a linear determining system: in general, and at special values of the parameters.

`branches` finds the special values of coefficients. Those of exponents change which terms are alike,
and so the system itself: each is substituted, the system is solved again, and a solution is kept if
those known to hold there do not span it.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from .._kernels.terms.poly import Poly
from .._kernels.terms.tags import combination
from ..algebra.linear.row_reduction import Row, echelon, reduced, without_factor
from ..algebra.linear.system import LinearSystem
from ..algebra.parametric.branches import Branch, all_branches
from ..algebra.parametric.conditions import Conditions, at_conditions, functions_among, inner_parameters, is_parameter
from ..algebra.parametric.exponents import primitive, special_exponents
from ..algebra.simplify.shorten import simplified
from ..algebra.zero.independence import are_independent
from ..algebra.zero.normal_form import normal_form
from ..algebra.zero.zero_test import is_zero
from ..errors import InputError, warn
from ..jet.conjugation import imaginary_part, real_part
from ..jet.powers import cleared, inverse, leading_sign, tidy
from ..jet.ring import content
from ..jet.substitute import substitute
from ..work import SECOND, Budget

Values = dict[int, Poly]
# Each value costs one more system, and many candidates meet at hundreds. The simplest are tried first.
WORK_FOR_SPECIAL_EXPONENTS = 5 * SECOND


@dataclass(frozen=True)
class Solution:
    """The coefficient of each candidate that occurs. They solve the system wherever the conditions vanish."""

    coefficients: dict[int, Poly]
    conditions: list[Poly]

    def combination(self, tagged: Poly) -> Poly:
        """Of the expressions in a tagged sum, with any exponents at their values."""
        space = tagged.space
        entries = {j: simplified(c) for j, c in self.coefficients.items()} if space.compounds else self.coefficients
        return at_conditions(tidy(combination(tagged, space.tag(), entries)), self.conditions)


def solutions(obstruction: Poly, columns: int, *, branches: bool, candidates: Poly | None = None) -> list[Solution]:
    """The combinations of a tagged sum's expressions that vanish, normalised; the general ones first.

    `candidates` is a tagged sum too. A combination that makes it vanish at a special exponent is trivial there.
    """
    found = list(_polynomial_solutions(obstruction, columns, branches))
    space = obstruction.space
    if branches and inner_parameters(space, space.all_atoms(obstruction)):
        found = _ExponentSearch(obstruction, columns, candidates).run(found)
    return [Solution(normalised_entries(own.coefficients), own.conditions) for own in found if _may_be_real(own)]


def normalised_entries(entries: dict[int, Poly]) -> dict[int, Poly]:
    """The first coefficient becomes 1, unless that would put a sum in a denominator."""
    lead = entries[min(entries)]
    if len(lead) > 1:
        lead = lead.space.number(content(lead) * leading_sign(lead))
    scale = inverse(lead)
    return {column: tidy(entries[column] * scale) for column in sorted(entries)}


def _polynomial_solutions(obstruction: Poly, columns: int, branches: bool) -> Iterator[Solution]:
    system = LinearSystem(normal_form(obstruction), obstruction.space.tag(), columns, algebraic=True)
    to_poly = system.ring.to_poly
    for branch in all_branches(system) if branches else [Branch([], vector) for vector in system.null_space()]:
        conditions = [primitive(f) for f in map(tidy, map(to_poly, branch.conditions)) if not is_zero(f)]
        yield Solution({column: to_poly(entry) for column, entry in branch.vector.items()}, conditions)


def _may_be_real(solution: Solution) -> bool:
    """Beside complex fields the parameters are real, which rules out conditions such as a + I*b."""
    conditions = solution.conditions
    if not conditions or not conditions[0].space.signature.complex:
        return True
    halves = [part(f) for f in conditions for part in (real_part, imaginary_part)]
    return not any(map(_is_definite, filter(None, halves)))


def _is_definite(f: Poly) -> bool:
    """Whether f is plainly not zero at non-zero real values."""
    even = all(exponent % 2 == 0 for monomial, _ in f.items() for _, exponent in monomial)
    return len(f) == 1 or (even and len({coefficient > 0 for _, coefficient in f.items()}) == 1)


class _ExponentSearch:
    """Visits sets of values of the inner parameters, those that fix the fewest and are simplest first."""

    def __init__(self, obstruction: Poly, columns: int, candidates: Poly | None) -> None:
        self.space, self.obstruction, self.columns, self.candidates = (
            obstruction.space,
            obstruction,
            columns,
            candidates,
        )
        self.found: list[Solution] = []
        self._seen: set[frozenset[tuple[int, Poly]]] = {frozenset()}
        self._pending: list[Values] = []

    def run(self, general: list[Solution]) -> list[Solution]:
        self.found = [own for own in general if not own.conditions or self._imposed(own.conditions) == {}]
        with Budget(WORK_FOR_SPECIAL_EXPONENTS) as budget:
            self._queue_meetings(normal_form(self.obstruction), [])
            while self._pending:
                self._pending.sort(key=_intricacy)
                with suppress(InputError):  # a denominator vanishes at these values
                    self._visit(self._pending.pop(0))
        if budget.ran_out:
            warn("the special values of the exponents are too many to try them all; fix some, or search fewer terms")
        return self.found

    def _imposed(self, conditions: list[Poly]) -> Values | None:
        """The values that these give to inner parameters, which are queued to be visited."""
        basis = Conditions(self.space, conditions)
        if not basis.can_be_imposed() or any(len(f) == 1 for f in basis.basis):
            return None
        values = basis.inner_values()
        if frozenset(values.items()) not in self._seen:
            self._seen.add(frozenset(values.items()))
            self._pending.append(values)
        return values

    def _queue_meetings(self, special: Poly, known: list[Poly]) -> None:
        for conditions in special_exponents(special):
            self._imposed(known + conditions)

    def _visit(self, values: Values) -> None:
        space = self.space
        known = [primitive(space.atom(atom) - values[atom]) for atom in sorted(values, key=space.key, reverse=True)]
        special = normal_form(substitute(self.obstruction, values))
        terms = None if self.candidates is None else substitute(self.candidates, values)
        relations = () if terms is None else _polynomial_solutions(terms, self.columns, False)
        trivial = {min(relation.coefficients): relation for relation in relations}
        # A candidate that the others span here gets an equation of its own, which leaves it out.
        marker = space.temporary()
        bans = Poly(space, [(((space.tag(), column), (marker, column + 1)), 1) for column in trivial])
        for own in _polynomial_solutions(special + bans, self.columns, True):
            solution = Solution(own.coefficients, known + own.conditions)
            used = {column for other in self.found for column in other.coefficients}
            others = [*(relation for column, relation in trivial.items() if column in used), *self.found]
            if self._imposed(solution.conditions) == values and not _is_spanned(solution, others, values):
                self.found.append(solution)
        self._queue_meetings(special, known)


def _intricacy(values: Values) -> tuple[int, int]:
    return len(values), sum(abs(c.numerator) + c.denominator for f in values.values() for _, c in f.items())


def _is_spanned(solution: Solution, others: list[Solution], values: Values) -> bool:
    """By those others that hold wherever the solution does."""
    space = solution.conditions[0].space

    def entries(own: Solution) -> dict[int, Poly]:
        special = {column: substitute(entry, values) for column, entry in own.coefficients.items()}
        below = cleared(space.sum(entry * space.atom(space.tag(), j) for j, entry in special.items()))[1]
        above = space.term(tuple((atom, -exponent) for atom, exponent in below))
        return {column: tidy(entry * above) for column, entry in special.items() if entry}

    vectors = [entries(own) for own in (*others, solution)]
    polys = [*(f for own in others for f in own.conditions), *(f for vector in vectors for f in vector.values())]
    where = Conditions(space, solution.conditions, polys)

    def row(vector: dict[int, Poly]) -> Row:
        return reduced({column: where.ring.to_flint(entry) for column, entry in vector.items()}, where.basis)

    def rank(rows: list[Row]) -> int:
        return len(echelon(rows, lambda own: without_factor(reduced(own, where.basis))))

    holding = [row(v) for own, v in zip(others, vectors, strict=False) if not row(dict(enumerate(own.conditions)))]
    return rank([*holding, row(vectors[-1])]) == rank(holding)


def has_parameters(polys: Sequence[Poly]) -> bool:
    space = polys[0].space
    return any(is_parameter(space, leaf) for leaf in space.leaves(*polys))


def is_decisive(polys: Sequence[Poly], branches: bool) -> bool:
    """Whether `solutions` is sure to miss nothing in a system made from these expressions.

    The normal form must know every identity between their functions, and no parameter may lie inside one.
    """
    space = polys[0].space
    atoms = space.all_atoms(*polys)
    return not (branches and inner_parameters(space, functions_among(space, atoms))) and are_independent(space, atoms)
