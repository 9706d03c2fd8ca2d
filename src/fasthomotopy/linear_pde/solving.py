"""Solves a linear overdetermined system, as Wolf's CRACK does: completing, integrating and splitting by turns.

The cheapest step that applies is taken, and each keeps the general solution. What no step can
integrate stays, in passive form. The first completion measures the space of solutions, as a check on the rest.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress

from ..errors import FastHomotopyError
from ..work import SECOND, Budget
from .characteristics import straighten
from .exact_steps import integrate_exact, solve_underdetermined
from .factorisation import factor_by_laplace, split_by_factors, straighten_common_factor
from .forms import Form, components
from .ode_steps import (
    eliminate_function,
    eliminate_leaders,
    integrate_any_ode,
    integrate_implied_ode,
    integrate_monomials,
    integrate_plain_ode,
)
from .reparametrisation import (
    absorb_function,
    introduce_potential,
    lower_by_euclid,
    shift_by_particular_solutions,
)
from .system import LinearPDEs

Step = Callable[[LinearPDEs], bool]

# These leave fewer functions, or functions of fewer variables, so they come to an end.
DIRECT_STEPS: tuple[Step, ...] = (integrate_monomials, eliminate_leaders, integrate_plain_ode)
# These may undo one another, and a failing one may be slow, so their work is bounded.
INDIRECT_STEPS: tuple[Step, ...] = (
    integrate_implied_ode,
    straighten,
    absorb_function,
    shift_by_particular_solutions,
    eliminate_function,
    integrate_any_ode,
    integrate_exact,
    lower_by_euclid,
    solve_underdetermined,
    split_by_factors,
    straighten_common_factor,
    factor_by_laplace,
    introduce_potential,
)
# They get this much work to make the system simpler, and then as much again. One of them may take half of it.
WORK_WITHOUT_GAIN = SECOND
# Its atom. A steady system has it too, unlike time.
FIRST_AXIS = 0


def measure(system: LinearPDEs) -> tuple[int, int]:
    """(k, n), if the solutions depend on n functions of k variables."""
    while system.completion is None:
        if not integrate_monomials(system):
            system.advance()
    return system.complete().freedom(system.functions())


def solve(system: LinearPDEs, indirect_steps: Sequence[Step] = INDIRECT_STEPS) -> None:
    """An indirect step that leads nowhere may leave the system longer, so the simplest state is kept."""
    _take_direct_steps(system)
    while system.equations:
        best = system.equations, system.values
        completion, atoms, has_gained = system.complete(), set(system.atoms_met), False
        with Budget(WORK_WITHOUT_GAIN):
            seen = set()
            while not has_gained and any(_attempted(step, system) for step in indirect_steps):
                _take_direct_steps(system)
                has_gained = _burden((system.equations, system.values)) < _burden(best)
                # Under other names it is the same system, if the steps are going round in a circle.
                shape = frozenset((d.orders, c) for equation in system.equations for d, c in equation.items())
                if shape in seen:
                    break
                seen.add(shape)
        if not has_gained:
            (system.equations, system.values), system.completion, system.atoms_met = best, completion, atoms
            break
    _constants_as_functions(system)
    system.complete()


def _take_direct_steps(system: LinearPDEs) -> None:
    while system.equations:
        if integrate_monomials(system):
            continue
        if system.completion is None:
            system.advance()
        elif not any(step(system) for step in DIRECT_STEPS):
            return


def _burden(state: tuple[list[Form], list[Form]]) -> tuple[list[tuple[int, int]], int]:
    """Fewer variables come first. Eliminating a function is no gain if the equations grow by more than it saves."""
    equations, values = state
    groups = [(max(functions).arity, len(functions) * _size(own)) for functions, own in components(equations)]
    return sorted(groups, reverse=True), _size(values)


def _size(forms: list[Form]) -> int:
    return sum(len(coefficient) for form in forms for coefficient in form.values())


def _attempted(step: Step, system: LinearPDEs) -> bool:
    """A step does not apply if it needs an expression that cannot be built, such as the modulus of a logarithm."""
    system.complete()
    with Budget(WORK_WITHOUT_GAIN // 2), suppress(FastHomotopyError):
        return step(system)
    return False


def _constants_as_functions(system: LinearPDEs) -> None:
    """A family has no constants, so one that is still tied to functions becomes a function with derivative 0."""
    one = system.space.number(1)
    for functions, _ in components(system.equations):
        for constant in sorted(function for function in functions if not function.arity):
            function = system.new_function([FIRST_AXIS])
            system.replace({constant: {function: one}}, [{function.along(FIRST_AXIS): one}])
