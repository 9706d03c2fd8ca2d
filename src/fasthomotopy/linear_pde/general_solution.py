"""The general solution of a linear condition on a vector of unknown functions.

The condition is an argument: the Euler operator of multipliers times equations, the derivative of a first integral
along its flow, or the prolonged action of a vector field. It is split over the variables that no unknown depends on,
completed, and integrated as far as that goes.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .._kernels.terms.poly import Poly
from ..errors import UnsupportedError
from ..jet.powers import leading_sign
from ..jet.ring import content
from ..jet.space import Space
from ..jet.substitute import transplant
from ..work import Budget
from .families import Family, Solutions
from .forms import Form, unknowns_in
from .solving import measure, solve
from .splitting import are_independent
from .system import LinearPDEs

# Creates the unknown functions in a system, imposes the condition on them, and returns the vector that is sought.
Condition = Callable[[LinearPDEs], list[Form]]

OUT_OF_WORK = "the work allowed ran out"
RELATED_FUNCTIONS = "the functions in the equations may obey identities that were not used"
SOLUTIONS_LOST = "the integrated solutions were not seen to fill the space that completion measured"


@dataclass(frozen=True)
class General:
    """The solutions for parameters in general position: those at which no pivot vanishes.

    `freedom` is (k, n) if completion showed that they depend on n functions of k variables; for k = 0 that is the
    dimension. `gap` says why the families are not proved to fill as much, and is empty if they are.
    """

    families: list[Family]
    pivots: list[Poly]
    freedom: tuple[int, int] | None
    gap: str = ""

    @property
    def complete(self) -> bool:
        return not self.gap

    @property
    def gave_up(self) -> bool:
        return self.gap == OUT_OF_WORK


def general_solution(condition: Condition, equations: Sequence[Poly], work: float) -> General:
    """In the space of the equations, and in names that they do not use."""
    home = equations[0].space
    if home.discrete_axes:
        raise UnsupportedError("unknown functions cannot be solved for on a lattice")
    # A space of its own keeps the new coordinates and the discarded atoms out of the caller's.
    system = LinearPDEs(Space(home.signature))
    vector = freedom = None
    with Budget(work) as budget:
        posed = condition(system)
        # The unknowns follow the vector, so that one which cancels out of it is still counted.
        system.values = posed + [{f: system.space.number(1)} for f in unknowns_in(*posed)]
        vector = posed
        freedom = measure(system)
        solve(system)
    if vector is None:
        return General([], [], None, OUT_OF_WORK)
    functions, system.values = system.functions(), system.values[: len(vector)]
    solutions = Solutions(system, equations)
    singles, families = solutions.singles(), list(solutions.families(constrained=system.completion is not None))
    if freedom is None or budget.ran_out:
        gap = OUT_OF_WORK
    elif not are_independent(system.space, system.atoms_met):
        gap = RELATED_FUNCTIONS
    else:
        arity, count = system.complete().freedom(functions)
        # Potentials bring constants of integration that the vector does not feel.
        idle = 0 if arity else sum(not function.arity for function in functions) - len(singles)
        gap = "" if arity == freedom[0] and count - idle <= freedom[1] <= count else SOLUTIONS_LOST
        freedom = freedom if gap else (arity, count - idle)
    pivots = dict.fromkeys(
        transplant(f.scaled(leading_sign(f) / content(f)), home) for f in system.divisors if system.space.leaves(f)
    )
    return General([family.in_space(home) for family in singles + families], list(pivots), freedom, gap)
