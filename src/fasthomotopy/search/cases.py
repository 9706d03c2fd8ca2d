"""The special values of the parameters at which a search is run again, and so on below each, the widest first."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from .._kernels.terms.poly import Poly
from ..algebra.parametric.solved import SolvedConditions
from ..algebra.zero.zero_test import is_zero
from ..errors import InputError
from ..io.writers.to_text import as_text
from ..jet.conjugation import conjugate, imaginary_part, real_part
from ..jet.powers import cleared, tidy
from ..jet.substitute import substitute
from ..linear_pde.assumptions import parameter_factors
from ..linear_pde.parameter_values import Values, as_conditions, solutions_for_parameters
from ..systems.ranking import jets_in
from .stages import left_out


@dataclass(eq=False)
class Case:
    values: Values
    conditions: list[Poly]
    equations: list[Poly]
    # Whether a wider search divided by something that vanishes here.
    is_pivot: bool = False

    def at(self, f: Poly) -> Poly:
        return substitute(f, self.values)

    def implies(self, other: "Case") -> bool:
        with suppress(InputError):
            return all(is_zero(self.at(condition)) for condition in other.conditions)
        return False

    def __str__(self) -> str:
        return " and ".join(f"{as_text(condition)} = 0" for condition in self.conditions)


class Cases:
    def __init__(self, equations: Sequence[Poly], is_wanted: Callable[[Case], bool]) -> None:
        self.general, self.is_wanted = Case({}, [], list(equations)), is_wanted
        self._all = [self.general]

    def add(self, values: Values, conditions: Sequence[Poly] = ()) -> Case | None:
        """The case may be known already. None if the equations have no meaning there, or one of them is lost."""
        case = Case(values, list(conditions) or SolvedConditions(as_conditions(values)).conditions, [])
        for other in (other for other in self._all if len(other.values) == len(values)):
            if other.conditions == case.conditions or case.implies(other):
                return other
        with suppress(InputError):
            case.equations = list(map(case.at, self.general.equations))
            if all(map(jets_in, case.equations)) and self.is_wanted(case):
                self._all.append(case)
                return case
        return None

    def add_below(self, parent: Case, pivots: Sequence[Poly], joint: Sequence[Sequence[Poly]] = ()) -> None:
        """Where one of the pivots vanishes too, or all of some joint conditions."""
        pivots = list(dict.fromkeys(own for pivot in pivots for own in _for_real_values(pivot)))
        for conditions in joint:
            solutions = joint_solutions(parent.values, conditions)
            pivots += [min(conditions, key=len)] * (solutions is None)
            for values in filter(None, solutions or ()):
                self.add(values)
        for pivot in pivots:
            solutions = solutions_for_parameters(parent.values, pivot)
            if solutions is None:
                left_out(f"not searched: {' and '.join(filter(None, [str(parent), f'{as_text(pivot)} = 0']))}")
            for values in solutions or ():
                if case := self.add(values):
                    case.is_pivot = True
                # Solving for one parameter leaves out the places where its coefficient vanishes.
                below = [tidy(pivot.space.atom(atom)) for f in values.values() for atom, _ in cleared(f)[1]]
                pivots += {factor: None for f in below for factor in parameter_factors(f) if factor not in pivots}

    def levels(self) -> Iterator[list[Case]]:
        """By how many parameters they fix; the simplest first, zeros last. Narrower ones may be added meanwhile."""
        met = {self.general}
        while waiting := [case for case in self._all if case not in met]:
            level = [case for case in waiting if len(case.values) == min(len(own.values) for own in waiting)]
            met.update(level)
            yield sorted(level, key=lambda case: (not all(case.values.values()), len(str(case)), str(case)))


def _for_real_values(pivot: Poly) -> list[Poly]:
    """One of these vanishes wherever the pivot does, if its parameters are real."""
    space = pivot.space
    if any(conjugate(space.atom(leaf)) != space.atom(leaf) for leaf in space.leaves(pivot)):
        return [pivot]
    if space.signature.complex and conjugate(pivot) != pivot:
        part = min(
            filter(None, (real_part(pivot), imaginary_part(pivot))), key=lambda f: (len(space.leaves(f)), len(f))
        )
        return [own for factor in parameter_factors(part) for own in _for_real_values(factor)]
    terms = space.sorted_items(pivot)
    if all(number > 0 and not any(exponent % 2 for _, exponent in monomial) for monomial, number in terms):
        # A sum of squares vanishes only if its plainest term does.
        return parameter_factors(space.term(terms[-1][0]))
    return [pivot]


def joint_solutions(values: Values, conditions: Sequence[Poly]) -> list[Values] | None:
    """The values at which all conditions hold beside the given ones; None if one cannot be solved."""
    found = [values]
    for condition in conditions:
        found, earlier = [], found
        for own in earlier:
            left = cleared(substitute(condition, own))[0]
            options = [solutions_for_parameters(own, f) for f in parameter_factors(left)] if left else [[own]]
            if None in options:
                return None
            found += [more for option in options for more in option or ()]
    return found
