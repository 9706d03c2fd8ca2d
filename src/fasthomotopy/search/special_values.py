"""The solutions of a linear determining system at special values of the parameters.

`all_branches` finds the special values of coefficients, none of which is zero. A parameter that vanishes, or an
exponent at which terms become alike, changes the system itself. Each such value is substituted and the system solved
again, for what the solutions known to hold there do not span.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from .._kernels.terms.poly import Poly
from .._kernels.terms.tags import combination
from ..algebra.linear.system import LinearSystem, untagged
from ..algebra.parametric.branches import Branch, all_branches
from ..algebra.parametric.conditions import Conditions, at_conditions, inner_parameters, is_parameter
from ..algebra.parametric.exponents import primitive, special_exponents
from ..algebra.simplify.shorten import simplified
from ..algebra.zero.normal_form import normal_form
from ..algebra.zero.zero_test import is_zero
from ..errors import InputError
from ..jet.atoms import as_atom
from ..jet.conjugation import imaginary_part, real_part
from ..jet.powers import cleared, product, tidy
from ..jet.substitute import substitute
from ..systems.ranking import is_linear, order_of
from ..work import Budget
from .stages import STAGE_WORK, left_out

Values = dict[int, Poly]
AT_SPECIAL_VALUES = ", also at special values of the parameters, but for zeros at which the equations degenerate"


@dataclass(frozen=True)
class Solution:
    """The coefficient of each candidate that occurs. They solve the system wherever the conditions vanish."""

    coefficients: dict[int, Poly]
    conditions: list[Poly]

    def combination(self, tagged: Poly) -> Poly:
        """Of the expressions in a tagged sum, with any exponents at their values."""
        space = tagged.space
        entries = {j: simplified(c) for j, c in self.coefficients.items()} if space.compounds else self.coefficients
        f = at_conditions(tidy(combination(tagged, space.tag(), entries)), self.conditions)
        zeros = {atom: space.number(0) for atom in map(as_atom, self.conditions) if atom is not None}
        return substitute(f, zeros) if zeros else f


def null_vectors(
    obstruction: Poly, columns: int, branches: bool, known: list[Solution] | None = None
) -> list[Solution]:
    """With `branches`, also where no parameter is zero but some conditions hold; and only those beyond the known."""
    polys = [f for own in known or () for f in (*own.conditions, *own.coefficients.values())]
    system = LinearSystem(normal_form(obstruction), obstruction.space.tag(), columns, algebraic=True, others=polys)
    to_flint, to_poly = system.ring.to_flint, system.ring.to_poly
    given = [
        Branch(list(map(to_flint, own.conditions)), {j: to_flint(f) for j, f in own.coefficients.items()})
        for own in known or ()
    ]
    found = all_branches(system, given) if branches else [Branch([], vector) for vector in system.null_space()]
    return [
        Solution(
            {column: to_poly(entry) for column, entry in branch.vector.items()},
            [primitive(f) for f in map(tidy, map(to_poly, branch.conditions)) if not is_zero(f)],
        )
        for branch in found
    ]


def _may_be_real(conditions: list[Poly]) -> bool:
    """Beside complex fields the parameters are real, which rules out a + I*b = 0 for a and b other than zero."""
    if not conditions or not conditions[0].space.signature.complex:
        return True
    halves = [part(f) for f in conditions for part in (real_part, imaginary_part)]
    return not any(map(_is_definite, filter(None, halves)))


def _is_definite(f: Poly) -> bool:
    """Whether f is plainly not zero at non-zero real values."""
    even = all(exponent % 2 == 0 for monomial, _ in f.items() for _, exponent in monomial)
    return len(f) == 1 or (even and len({coefficient > 0 for _, coefficient in f.items()}) == 1)


def degenerates(equations: Sequence[Poly], values: Values) -> bool:
    """Whether one of them vanishes, or they lose all dispersion or all non-linear terms. Laws then abound."""
    special = [substitute(f, values) for f in equations]
    loses_dispersion = not equations[0].space.discrete_axes and order_of(*special) <= 1 and order_of(*equations) > 2
    return any(map(is_zero, special)) or loses_dispersion or (is_linear(special) and not is_linear(equations))


def _intricacy(values: Values) -> tuple[int, int]:
    return len(values), sum(abs(c.numerator) + c.denominator for f in values.values() for _, c in f.items())


class SpecialValueSearch:
    """Visits sets of values, those that fix the fewest parameters and are simplest first."""

    def __init__(self, obstruction: Poly, columns: int, candidates: Poly | None, vital: Sequence[Poly]) -> None:
        self.space, self.obstruction, self.columns = obstruction.space, obstruction, columns
        self.candidates, self.vital = candidates, vital
        self.has_exponents = bool(inner_parameters(self.space, self.space.all_atoms(obstruction)))
        self.found: list[Solution] = []
        self._seen: set[frozenset[tuple[int, Poly]]] = {frozenset()}
        self._pending: list[Values] = []

    def run(self) -> list[Solution]:
        self._keep(null_vectors(self.obstruction, self.columns, True), {}, [])
        with Budget(STAGE_WORK) as budget:
            self._queue_further(self.obstruction, {}, [])
            while self._pending:
                self._pending.sort(key=_intricacy)
                with suppress(InputError):  # a denominator vanishes at these values
                    self._visit(self._pending.pop(0))
        if budget.ran_out:
            left_out(
                "the special values of the parameters are too many to try them all; fix some, or search fewer terms"
            )
        return self.found

    def _keep(self, solutions: list[Solution], values: Values, imposed: list[Poly]) -> None:
        """One whose conditions fix a further exponent waits until the system has been made anew there."""
        for own in solutions:
            is_here = not own.conditions or not self.has_exponents or self._queued(imposed + own.conditions) == values
            if is_here and _may_be_real(own.conditions):
                self.found.append(Solution(own.coefficients, imposed + own.conditions))

    def _queued(self, conditions: list[Poly]) -> Values | None:
        """The values that these give to inner parameters, and the zeros, which are queued to be visited."""
        basis = Conditions(self.space, conditions)
        zeros = [as_atom(self.space.term(head)) for head, value in basis.rules() if not value]
        if not basis.can_be_imposed() or not all(a is not None and is_parameter(self.space, a) for a in zeros):
            return None
        values = basis.inner_values() | {atom: self.space.number(0) for atom in zeros if atom is not None}
        return self._queue(values) if self.vital or not zeros else None

    def _queue(self, values: Values) -> Values:
        if frozenset(values.items()) not in self._seen:
            self._seen.add(frozenset(values.items()))
            self._pending.append(values)
        return values

    def _queue_further(self, special: Poly, values: Values, imposed: list[Poly]) -> None:
        space, zero = self.space, self.space.number(0)
        for conditions in special_exponents(normal_form(special)) if self.has_exponents else ():
            self._queued(imposed + conditions)
        for leaf in sorted(space.leaves(special), key=space.key) if self.vital else ():
            if is_parameter(space, leaf):
                self._queue({atom: substitute(f, {leaf: zero}) for atom, f in values.items()} | {leaf: zero})

    def _visit(self, values: Values) -> None:
        space, tag = self.space, self.space.tag()
        imposed = [primitive(space.atom(atom) - values[atom]) for atom in sorted(values, key=space.key, reverse=True)]
        if not all(values.values()) and degenerates(self.vital, values):
            return
        special = substitute(self.obstruction, values)
        terms = None if self.candidates is None else substitute(self.candidates, values)
        trivial = [] if terms is None or terms == self.candidates else null_vectors(terms, self.columns, False)
        # A candidate that the others span here gets an equation of its own, which leaves it out.
        marker = space.temporary()
        bans = Poly(space, [(((tag, column := min(own.coefficients)), (marker, column + 1)), 1) for own in trivial])
        known = [there for own in self.found if (there := self._at(own, values, trivial))]
        self._keep(null_vectors(special + bans, self.columns, True, known), values, imposed)
        self._queue_further(special, values, imposed)

    def _at(self, solution: Solution, values: Values, trivial: list[Solution]) -> Solution | None:
        """Without the banned candidates; None if it holds nowhere at these values."""
        space, tag = self.space, self.space.tag()

        def tagged(own: Solution) -> Poly:
            return space.sum(entry * space.atom(tag, j) for j, entry in own.coefficients.items())

        try:
            conditions = [cleared(f)[0] for own in solution.conditions if (f := substitute(own, values))]
            if any(len(f) == 1 for f in conditions):
                return None
            vector = substitute(tagged(solution), values)
        except InputError:  # it has a pole there
            return None
        for relation in trivial:
            lead = min(relation.coefficients)
            if entry := untagged(vector, tag, lead + 1)[lead]:
                vector = product(vector, relation.coefficients[lead]) - product(tagged(relation), entry)
        entries = {j: f for j, f in enumerate(untagged(cleared(vector)[0], tag, self.columns)) if f}
        return Solution(entries, conditions) if entries else None
