"""The density and flux of a family of multipliers.

They are sought by undetermined coefficients modulo the constraints, among the terms that undo one
derivative in a term of the balance. Where that needs the integral of a function, the function is replaced by
the derivative of a new one. If no such change helps, the current's components join the family as functions.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import partition
from ...algebra.linear.field import monomials
from ...algebra.simplify.cheap_combination import Candidate
from ...algebra.zero.zero_test import is_zero
from ...calculus.operators import divergence
from ...errors import UnsupportedError
from ...io.writers.to_text import excerpt
from ...jet.atoms import Arbitrary, Bracket, Monomial, as_atom, times
from ...jet.construct import arbitrary
from ...jet.differentiate import total_derivative
from ...jet.instantiate import Definition, Instantiation
from ...jet.powers import leading_sign, product, tidy
from ...linear_pde.constraints import Constraints
from ...linear_pde.elementary import lowest_terms
from ...linear_pde.families import Family
from ...work import SECOND, Budget
from ..law import Law
from .flux_modulo_relations import Antecedents, vector_with_divergence
from .jacobians import jacobian_currents
from .potentials import with_potentials

# A function is replaced by a derivative of at most this order. f(u) needs two: one each for density and flux.
MOST_RAISINGS = 3
# Several times what the longest standard current takes; a search that fails would go on far longer.
WORK_PER_PARAMETRISATION, WORK_PER_FAMILY_CURRENT = SECOND // 4, 3 * SECOND // 2


class CurrentSearch:
    def __init__(self, constraints: Constraints) -> None:
        self.constraints, self.space = constraints, constraints.space
        self.antecedents = Antecedents(self.space)

    def __call__(self, balance: Poly) -> list[Poly] | None:
        """A vector whose divergence is the balance, where the constraints hold."""
        return vector_with_divergence(balance, self.constraints, self._reduced_candidates)

    def _reduced_candidates(self, row: Monomial) -> Iterator[Candidate]:
        for axis, monomial in self._candidates(row):
            yield from ((axis, own) for own in monomials(self.constraints.reduced(tidy(self.space.term(monomial)))))

    def _candidates(self, row: Monomial) -> Iterator[Candidate]:
        for number, atom in self.constraints.unknowns(self.space.term(row)).items():
            own = ((number, 1),)
            rest = times(row, own, -1)
            for axis, factor, leaf in self.antecedents.steps(rest):
                inside = leaf in self.space.leaves_of(number)
                for monomial in [times(factor, ((leaf, 1),))] if inside else self.antecedents.integral(factor, leaf):
                    yield axis, times(monomial, own)
            yield from self._with_function_lowered(rest, atom)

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


def _parametrisations(family: Family, constraints: Constraints, count: int) -> Iterator[Family]:
    """The function as a derivative of that order; if its argument s is a product, also as s*f'(s) or f'(s)/s."""
    space = constraints.space
    if not count:
        # A current in a function of the jets has a multiplier in that function's derivative.
        atoms = [atom for f in family.vector for atom in constraints.unknowns(f).values()]
        if any(any(atom.orders) for atom in atoms) or not any(map(space.is_jet, space.leaves(*family.functions))):
            yield family
        return
    (atom,) = constraints.unknowns(family.functions[0]).values()
    slots = [space.temporary() for _ in atom.arguments]
    for choice in combinations_with_replacement(slots[::-1], count):
        derivative = arbitrary(atom.name, list(map(space.atom, slots)), list(map(choice.count, slots)))
        is_product = len(argument := atom.arguments[slots.index(choice[0])]) == 1 and as_atom(argument) is None
        for exponent in (0, 1, -1) if count == 1 and is_product else (0,):
            value = derivative * space.atom(choice[0], exponent)
            instantiation = Instantiation(space, {atom.name: Definition(slots, value)}, {})
            yield Family([lowest_terms(instantiation(f)) for f in family.vector], family.functions)


def _balance(family: Family, equations: Sequence[Poly]) -> Poly:
    return equations[0].space.sum(map(product, family.vector, equations))


def _size(current: list[Poly]) -> tuple[int, int]:
    space = current[0].space
    return max(map(space.order, space.leaves(*current)), default=0), sum(map(len, current))


def _with_current(equations: Sequence[Poly], family: Family) -> tuple[Family, list[Poly]] | None:
    space = equations[0].space
    if not family.constraints and (found := jacobian_currents(equations, family)):
        return min(found, key=lambda pair: _size(pair[1]))
    constraints = Constraints(space, family.functions, family.constraints)
    search = CurrentSearch(constraints)
    least = max(map(space.order, space.leaves(*family.functions)))
    # Raising the order of constraints would make the family harder to use than one more function does.
    for count in range(1 if family.constraints else MOST_RAISINGS + 1):
        found = []
        for raised in _parametrisations(family, constraints, count):
            with Budget(WORK_PER_PARAMETRISATION):
                if current := search(_balance(raised, equations)):
                    found.append((raised, current))
                    if _size(current)[0] <= least:
                        break
        if found:
            return min(found, key=lambda pair: _size(pair[1]))
    balance = _balance(family, equations)
    varying = [atom for atom in balance.exponent_ranges() if any(map(space.is_jet, space.leaves_of(atom)))]
    known = search(partition(balance, varying)[0]) or [space.number(0)] * space.dimensions
    return with_potentials(equations, family, known, constraints(balance - divergence(known)))


def family_law(equations: Sequence[Poly], family: Family) -> Law:
    """Verified. Its functions may be those of another parametrisation of the same multipliers."""
    found = None
    with Budget(WORK_PER_FAMILY_CURRENT):
        found = _with_current(equations, family)
    if found:
        family, current = found
        constraints = Constraints(equations[0].space, family.functions, family.constraints)
        if is_zero(constraints.reduced(divergence(current) - _balance(family, equations))):
            sign = leading_sign(current[-1] if len(current[-1]) == 1 else next(filter(None, family.vector)))
            *flux, density = (component.scaled(sign) for component in current)
            multipliers = [multiplier.scaled(sign) for multiplier in family.vector]
            return Law(density, flux, multipliers, [], None, family.functions, family.constraints)
    raise UnsupportedError(f"no flux was found for the multiplier {excerpt(next(filter(None, family.vector)))}")
