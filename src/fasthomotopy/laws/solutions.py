"""The solutions of a linear determining system: in general, and at special values of the parameters.

`branches` finds the special values of coefficients. Those of exponents change which terms are alike,
and so the system itself: each is substituted, the system is solved again, and a solution is kept if
those known to hold there do not span it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from .._kernels.equations import combination
from .._kernels.poly import Poly
from ..algebra.conditions import Conditions, at_conditions, functions_among, inner_parameters, is_parameter
from ..algebra.linear import LinearSystem
from ..algebra.normal_form import normal_form
from ..algebra.row_reduction import Row, echelon, reduced, without_factor
from ..algebra.shorten import simplified
from ..algebra.zero_test import is_zero
from ..errors import InputError
from ..jet.atoms import Bracket, Call, Power, parts
from ..jet.conjugation import imaginary_part, real_part
from ..jet.powers import cleared, tidy
from ..jet.substitute import substitute
from .branches import Branch, all_branches
from .exponents import primitive, special_exponents
from .law import normalised_entries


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
        found = _with_special_exponents(found, obstruction, columns, candidates)
    return [Solution(normalised_entries(own.coefficients), own.conditions) for own in found if _may_be_real(own)]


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


def _with_special_exponents(
    general: list[Solution], obstruction: Poly, columns: int, candidates: Poly | None
) -> list[Solution]:
    space = obstruction.space
    found: list[Solution] = []
    seen: set[frozenset[tuple[int, Poly]]] = {frozenset()}
    pending: list[dict[int, Poly]] = [{}]

    def imposed(conditions: list[Poly]) -> dict[int, Poly] | None:
        """The values of the inner parameters, which are queued to be solved at."""
        basis = Conditions(space, conditions)
        if not basis.can_be_imposed() or any(len(f) == 1 for f in basis.basis):
            return None
        values = basis.inner_values()
        if frozenset(values.items()) not in seen:
            seen.add(frozenset(values.items()))
            pending.append(values)
        return values

    while pending:
        values = pending.pop(min(range(len(pending)), key=lambda i: len(pending[i])))
        known = [primitive(space.atom(atom) - values[atom]) for atom in sorted(values, key=space.key, reverse=True)]
        try:
            special = normal_form(substitute(obstruction, values))
            terms = substitute(candidates, values) if values and candidates is not None else None
        except InputError:  # a denominator vanishes at these values
            continue
        trivial = None
        for solution in _polynomial_solutions(special, columns, True) if values else general:
            solution = Solution(solution.coefficients, known + solution.conditions)
            if imposed(solution.conditions) != values:
                continue
            if trivial is None:
                trivial = [] if terms is None else list(_polynomial_solutions(terms, columns, False))
            if not values or not _is_spanned(solution, trivial + found, values):
                found.append(solution)
        for conditions in special_exponents(special):
            imposed(known + conditions)
    return found


def _is_spanned(solution: Solution, others: list[Solution], values: dict[int, Poly]) -> bool:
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
    atoms = functions_among(space, space.all_atoms(*polys))
    if branches and inner_parameters(space, atoms):
        return False

    def is_plain(number: int) -> bool:
        atom = space.describe(number)
        inside = [inner for part in parts(atom) for inner in functions_among(space, part.exponent_ranges())]
        known = isinstance(atom, Power) or (isinstance(atom, Call) and atom.name in ("exp", "sin", "cos", "log"))
        return not inside and (isinstance(atom, Bracket) or (known and all(len(part) == 1 for part in parts(atom))))

    return all(map(is_plain, atoms))
