"""The general solution of a linear condition on a vector of unknown functions.

The condition is an argument: the Euler operator of multipliers times equations, the derivative of a first integral
along its flow, or the prolonged action of a vector field. It is split over the variables that no unknown depends on,
completed, and integrated as far as that goes.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .._kernels.terms.poly import Poly
from ..algebra.parametric.exponents import primitive
from ..algebra.zero.independence import are_independent
from ..errors import UnsupportedError
from ..jet.powers import cleared
from ..jet.space import Space
from ..jet.substitute import transplant
from ..work import Budget
from .assumptions import Assumptions, parameter_factors, parameters_in, parameters_stay_outside
from .families import Family, Solutions
from .forms import Form, unknowns_in
from .solving import WORK_WITHOUT_GAIN, measure, solve
from .splitting import coefficients_over
from .system import LinearPDEs

# Creates the unknown functions in a system, imposes the condition on them, and returns the vector that is sought.
Condition = Callable[[LinearPDEs], list[Form]]

OUT_OF_WORK = "the work allowed ran out"
RELATED_FUNCTIONS = "the functions in the equations may obey identities that were not used"
SOLUTIONS_LOST = "the integrated solutions were not seen to fill the space that completion measured"
NOT_CLASSIFIED = "only the plain divisors were kept"
INNER_PARAMETERS = "a parameter stands inside a function, other than as an exponent"


@dataclass(frozen=True)
class General:
    """The solutions for parameters in general position: those at which no pivot vanishes.

    `freedom` is (k, n) if completion showed that they depend on n functions of k variables; for k = 0 that is the
    dimension. `gap` says why the families are not proved to fill as much, and is empty if they are. `doubt` says why
    there may be special values at which no pivot vanishes, and is empty if there are none.
    """

    families: list[Family]
    pivots: list[Poly]
    freedom: tuple[int, int] | None
    gap: str = ""
    doubt: str = NOT_CLASSIFIED

    @property
    def complete(self) -> bool:
        return not self.gap

    @property
    def gave_up(self) -> bool:
        return self.gap == OUT_OF_WORK


def general_solution(condition: Condition, equations: Sequence[Poly], work: float, classify: bool = False) -> General:
    """In the space of the equations, and in names that they do not use. `classify` asks for all pivots."""
    home = equations[0].space
    if home.discrete_axes:
        raise UnsupportedError("unknown functions cannot be solved for on a lattice")
    # A space of its own keeps the new coordinates and the discarded atoms out of the caller's.
    system = LinearPDEs(Space(home.signature))
    system.assumptions = assumptions = Assumptions() if classify else None
    vector = freedom = None
    with Budget(work) as budget:
        posed = condition(system)
        # The unknowns follow the vector, so that one which cancels out of it is still counted.
        system.values = posed + [{f: system.space.number(1)} for f in unknowns_in(*posed)]
        vector = posed
        freedom = measure(system)
        system.assumptions, has_sampled, atoms = None, system.has_sampled, set(system.atoms_met)
        solve(system)
    if vector is None:
        return General([], [], None, OUT_OF_WORK)
    functions, system.values = system.functions(), system.values[: len(vector)]
    solutions = Solutions(system, equations)
    singles, families = solutions.singles(), list(solutions.families(constrained=system.completion is not None))
    if freedom is None or budget.ran_out:
        gap = OUT_OF_WORK
    else:
        arity, count = system.complete().freedom(functions)
        # Potentials bring constants and functions of integration that the vector does not feel.
        idle = 0 if arity else sum(not function.arity for function in functions) - len(singles)
        # As many independent solutions as completion counted are all, whatever integrating has assumed.
        is_counted = not arity and not system.equations and count - idle == freedom[1]
        if not are_independent(system.space, atoms if is_counted else system.atoms_met):
            gap = RELATED_FUNCTIONS
        else:
            gap = SOLUTIONS_LOST if (arity, count) < freedom else ""
            freedom = (0, count - idle) if not (gap or arity) else freedom
    pivots, doubt = [transplant(f, home) for f in system.divisors], NOT_CLASSIFIED
    if assumptions is not None:
        pivots += [transplant(f, home) for f in assumptions.conditions(system.space)]
        if freedom is None:
            doubt = OUT_OF_WORK
        else:
            doubt = "" if parameters_stay_outside(system.space, atoms) else INNER_PARAMETERS
            if has_sampled and parameters_in(*equations):
                # Its coefficients swell, and the longer it goes on, the more of its divisors are accidents.
                more = _pivots_without_sampling(condition, home, min(work - budget.spent, WORK_WITHOUT_GAIN))
                pivots, doubt = pivots + (more or []), OUT_OF_WORK if more is None else doubt
        if doubt:
            # Unproved, the likeliest values are those at which a term of the equations vanishes.
            pivots += [
                factor
                for f in equations
                for c in coefficients_over(cleared(f)[0], ())
                for factor in parameter_factors(c)
            ]
    found = [family.in_space(home) for family in singles + families]
    return General(found, list(dict.fromkeys(map(primitive, pivots))), freedom, gap, doubt)


def _pivots_without_sampling(condition: Condition, home: Space, work: float) -> list[Poly] | None:
    system = LinearPDEs(Space(home.signature), may_sample=False)
    system.assumptions = Assumptions()
    with Budget(work):
        system.values = condition(system)
        measure(system)
        return [transplant(f, home) for f in system.assumptions.conditions(system.space)]
    return None
