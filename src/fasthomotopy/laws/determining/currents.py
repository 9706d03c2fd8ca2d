"""The density and flux of a family of multipliers.

They are sought by undetermined coefficients modulo the constraints, among the terms that undo one
derivative in a term of the balance. Where that needs the integral of a function, the function is replaced by
the derivative of a new one. If no such change helps, the current's components join the family as functions.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement

from ..._kernels.poly import Poly
from ..._kernels.reshape import partition
from ...algebra.cheap_combination import Candidate, combine
from ...algebra.field import monomials
from ...algebra.zero_test import is_zero
from ...calculus.operators import divergence
from ...errors import UnsupportedError
from ...io.writers.to_text import excerpt
from ...jet.atoms import Arbitrary, Bracket, Monomial, times
from ...jet.construct import arbitrary
from ...jet.differentiate import total_derivative
from ...jet.powers import leading_sign, product, tidy
from ...jet.substitute import compose
from ..law import Law
from .constraints import Constraints
from .elementary import antiderivative
from .families import Family
from .potentials import with_potentials

# A function is replaced by a derivative of at most this order. f(u) needs two: one each for density and flux.
MOST_RAISINGS = 3
# The search for one parametrisation ends after this many rounds beyond the balance's order, or candidates.
SPARE_CURRENT_ROUNDS, MOST_CURRENT_CANDIDATES = 2, 3000


class CurrentSearch:
    def __init__(self, constraints: Constraints) -> None:
        self.constraints, self.space = constraints, constraints.space
        self._integrals: dict[tuple[Monomial, int], list[Monomial]] = {}

    def __call__(self, balance: Poly) -> list[Poly] | None:
        """A vector whose divergence is the balance, where the constraints hold."""
        space = self.space
        target = self.constraints(balance)
        rows = dict.fromkeys([*monomials(balance), *monomials(target)])
        pending, pool = list(rows), dict[Candidate, int]()
        order = max(map(space.order, space.leaves(balance)), default=0)
        for _ in range(order + SPARE_CURRENT_ROUNDS):
            size = len(pool)
            for row in pending:
                for axis, monomial in self._candidates(row):
                    for proper in monomials(self.constraints.reduced(tidy(space.term(monomial)))):
                        pool.setdefault((axis, proper), 0)
            if not size < len(pool) <= MOST_CURRENT_CANDIDATES:
                break
            attempt = combine(target, pool, self.constraints)
            if attempt.parts:
                return attempt.parts[:-1]
            pending = list(
                dict.fromkeys(m for column in attempt.columns.values() for m, _ in column.items() if m not in rows)
            )
            rows.update(dict.fromkeys(pending))
        return None if target else [target] * space.dimensions

    def _candidates(self, row: Monomial) -> Iterator[Candidate]:
        space = self.space
        for number, atom in self.constraints.unknowns(space.term(row)).items():
            own, inside = ((number, 1),), space.leaves_of(number)
            rest = times(row, own, -1)
            steps = [
                (axis, times(rest, ((a, -1),)), lower) for a, e in rest if e > 0 for axis, lower in space.lowered(a)
            ]
            if not any(map(space.is_jet, space.leaves(space.term(rest)))):
                steps += [(axis, rest, axis) for axis in range(space.dimensions - 1)]
            for axis, factor, variable in steps:
                if variable in inside:
                    yield axis, times(times(factor, own), ((variable, 1),))
                else:
                    yield from ((axis, times(monomial, own)) for monomial in self._integral(factor, variable))
            yield from self._with_function_lowered(rest, atom)

    def _integral(self, monomial: Monomial, variable: int) -> list[Monomial]:
        if (monomial, variable) not in self._integrals:
            integral = antiderivative(self.space.term(monomial), variable)
            self._integrals[monomial, variable] = monomials(integral) if integral else []
        return self._integrals[monomial, variable]

    def _with_function_lowered(self, rest: Monomial, atom: Arbitrary) -> Iterator[Candidate]:
        space, present = self.space, dict(rest)
        for slot, argument in enumerate(atom.arguments):
            if atom.orders[slot]:
                lower = arbitrary(atom.name, atom.arguments, [n - (i == slot) for i, n in enumerate(atom.orders)])
                for axis in range(space.dimensions):
                    for term in monomials(total_derivative(argument, axis)):
                        if all(self._may_divide(a, e, present.get(a, 0)) for a, e in term):
                            yield axis, times(times(rest, term, -1), lower.items()[0][0])

    def _may_divide(self, atom: int, needed: int, held: int) -> bool:
        """Whether that makes no new pole."""
        is_unit = self.space.is_compound(atom) and not isinstance(self.space.describe(atom), Arbitrary | Bracket)
        return needed < 0 or held >= needed or held < 0 or is_unit


def _raised(family: Family, constraints: Constraints, arguments: Sequence[Poly]) -> Family:
    """Each function is replaced by its derivative along those of the arguments that it has."""
    space = constraints.space

    def raised(f: Poly) -> Poly:
        images = {number: space.atom(number) for number in f.exponent_ranges()}
        for number, atom in constraints.unknowns(f).items():
            orders = [n + arguments.count(a) for n, a in zip(atom.orders, atom.arguments, strict=True)]
            images[number] = arbitrary(atom.name, atom.arguments, orders)
        return compose(f, space, images)

    return Family(list(map(raised, family.multipliers)), family.functions, tuple(map(raised, family.constraints)))


def _balance(family: Family, equations: Sequence[Poly]) -> Poly:
    return equations[0].space.sum(map(product, family.multipliers, equations))


def _with_current(equations: Sequence[Poly], family: Family) -> tuple[Family, list[Poly]] | None:
    space = equations[0].space
    constraints = Constraints(space, family.functions, family.constraints)
    search = CurrentSearch(constraints)
    arguments = [a for f in family.functions for atom in constraints.unknowns(f).values() for a in atom.arguments]
    # Raising the order of constraints would make the family harder to use than one more function does.
    for count in range(1 if family.constraints else MOST_RAISINGS + 1):
        for choice in combinations_with_replacement(arguments[::-1], count):
            raised = _raised(family, constraints, choice)
            if current := search(_balance(raised, equations)):
                return raised, current
    balance = _balance(family, equations)
    varying = [atom for atom in balance.exponent_ranges() if any(map(space.is_jet, space.leaves_of(atom)))]
    known = search(partition(balance, varying)[0]) or [space.number(0)] * space.dimensions
    return with_potentials(equations, family, known, constraints(balance - divergence(known)))


def family_law(equations: Sequence[Poly], family: Family) -> Law:
    """Verified. Its functions may be those of another parametrisation of the same multipliers."""
    if found := _with_current(equations, family):
        family, current = found
        constraints = Constraints(equations[0].space, family.functions, family.constraints)
        if is_zero(constraints.reduced(divergence(current) - _balance(family, equations))):
            sign = leading_sign(current[-1] or current[0])
            *flux, density = (component.scaled(sign) for component in current)
            multipliers = [multiplier.scaled(sign) for multiplier in family.multipliers]
            return Law(density, flux, multipliers, [], None, family.functions, family.constraints)
    raise UnsupportedError(f"no flux was found for the multiplier {excerpt(next(filter(None, family.multipliers)))}")
