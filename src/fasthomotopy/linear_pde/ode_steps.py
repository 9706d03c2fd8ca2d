"""The steps that solve one equation for one function: monomial, algebraic and ordinary differential ones."""

from collections.abc import Iterator
from itertools import product as choices
from typing import NamedTuple

from .._kernels.terms.poly import Poly
from ..jet.atoms import as_number
from .elementary import lowest_terms, quotient
from .exact_steps import Potentials, solved_for
from .forms import Derivative, Form, components, form_sum, full_functions, mapped, multiple, variables_in
from .implied import implied_equation
from .linear_odes import fundamental_system, variation_weights
from .system import LinearPDEs

# Each derivative in the search for an implied ODE costs a normal form, and few ODEs of higher order can be solved.
LOW_IMPLIED_ORDER = 3


def integrate_monomials(system: LinearPDEs) -> bool:
    """A function with a vanishing derivative in one variable is a polynomial in it. All are done at once."""
    space = system.space
    bounds: dict[Derivative, dict[int, int]] = {}
    images: dict[Derivative, Form] = {}
    for equation in system.equations:
        if len(equation) == 1:
            ((derivative, coefficient),) = equation.items()
            if len(directions := derivative.directions()) == 1:
                own = bounds.setdefault(derivative.function, {})
                own[directions[0]] = min(derivative.order, own.get(directions[0], derivative.order))
            elif not directions:
                images[derivative] = {}
            system.note_divisor(coefficient)
    # Dropping variables makes the system smaller, so it goes before any expansion.
    dropped = {f: drops for f, own in bounds.items() if (drops := {v: 1 for v, n in own.items() if n == 1})}
    for function, own in (dropped if dropped or images else bounds).items():
        rest = [variable for variable in function.variables if variable not in own]
        terms = [tuple((v, k) for v, k in zip(own, ks, strict=True) if k) for ks in choices(*map(range, own.values()))]
        images.setdefault(function, {system.new_function(rest): space.term(term) for term in terms})
    if images:
        system.replace(images)
    return bool(images)


def eliminate_leaders(system: LinearPDEs) -> bool:
    """In a passive system, an undifferentiated leader occurs nowhere else."""
    images = {}
    for equation in system.equations:
        if not (leader := max(equation)).order and leader.arity == len(variables_in(equation)):
            images[leader] = solved_for(equation, leader)
    if images:
        system.replace(images, solved=[equation for equation in system.equations if max(equation) in images])
    return bool(images)


def eliminate_function(system: LinearPDEs) -> bool:
    """Solves for a function that is not differentiated, in terms of derivatives of others."""
    options = [
        (len(equation[function]) + len(equation[function].exponent_ranges()), len(equation), j, function)
        for j, equation in enumerate(system.equations)
        for function, own in full_functions(equation).items()
        if own == [function]
    ]
    if options:
        _, _, j, function = min(options)
        system.replace({function: solved_for(system.equations[j], function)}, solved=[system.equations[j]])
    return bool(options)


class Ordinary(NamedTuple):
    """An equation that is an ODE in `variable` for `base`; its other functions have fewer variables."""

    equation: Form
    base: Derivative
    variable: int
    coefficients: list[Poly]
    forcing: Form

    def is_quadrature(self) -> bool:
        """Whether it gives the first derivative as it stands."""
        return len(self.coefficients) == 2 and not self.coefficients[0] and as_number(self.coefficients[1]) is not None

    def difficulty(self) -> tuple[int, ...]:
        space = self.coefficients[-1].space
        needs_potentials = any(self.variable in derivative.variables for derivative in self.forcing)
        varies = self.variable in space.leaves(*self.coefficients) and any(self.coefficients[:-1])
        order = len(self.coefficients) - 1
        return self.base.order, needs_potentials, varies and order > 1, bool(self.forcing), varies, order


def _as_ordinary(equation: Form) -> Iterator[Ordinary]:
    functions = full_functions(equation)
    own = [d for d in equation if d.function in functions]
    for variable in max(own).directions() if len(functions) == 1 else ():
        bases = {d.along(variable, -d.order_in(variable)) for d in own}
        if len(bases) == 1:
            base, zero = bases.pop(), equation[own[0]].space.number(0)
            coefficients = [equation.get(base.along(variable, k), zero) for k in range(max(own).order_in(variable) + 1)]
            yield Ordinary(equation, base, variable, coefficients, {d: -c for d, c in equation.items() if d not in own})


def integrate_plain_ode(system: LinearPDEs) -> bool:
    """One for a function itself, whose right side needs no potentials.

    Completing costs more than integrating, so a function's further slopes that need no ODE solved are done at once.
    """

    def plain() -> list[Ordinary]:
        return [ode for e in system.equations for ode in _as_ordinary(e) if not any(ode.difficulty()[:2])]

    if not _integrate_easiest(system, plain()):
        return False
    while _integrate_easiest(system, [ode for ode in plain() if ode.is_quadrature()]):
        pass
    return True


def integrate_any_ode(system: LinearPDEs) -> bool:
    return _integrate_easiest(system, [ode for e in system.equations for ode in _as_ordinary(e)])


def integrate_implied_ode(system: LinearPDEs) -> bool:
    """Uncouples a function: some of its derivatives in one variable are dependent modulo the system."""
    completion = system.complete()
    for is_thorough in (False, True):
        found = []
        # One equation alone implies no ODE but itself.
        groups = [group for group, own in components(system.equations) if len(own) > 1]
        for function, peers in sorted((f, group) for group in groups for f in group):
            # More derivatives than there are free constants are surely dependent.
            counts = [completion.freedom([f]) for f in peers]
            constants = 0 if completion.freedom([function])[0] else sum(n for arity, n in counts if not arity)
            order = constants * (constants > LOW_IMPLIED_ORDER) if is_thorough else LOW_IMPLIED_ORDER
            for variable in function.variables if order else ():
                chain = [function.along(variable, k) for k in range(order + 1)]
                if relation := implied_equation(completion, chain, variable):
                    found += [ode for ode in _as_ordinary(relation) if ode.base == function]
        if _integrate_easiest(system, found):
            return True
    return False


def _integrate_easiest(system: LinearPDEs, odes: list[Ordinary]) -> bool:
    for ode in sorted(odes, key=Ordinary.difficulty):
        key = ode.base, ode.variable, frozenset(ode.equation.items())
        if key not in system.unsolvable:
            potentials = Potentials(system)
            if (solution := _general_solution(ode, potentials)) is not None:
                system.replace({ode.base.function: solution}, potentials.definitions, [ode.equation])
                return True
            system.unsolvable.add(key)
    return False


def _general_solution(ode: Ordinary, potentials: Potentials) -> Form | None:
    system, base = potentials.system, ode.base
    basis = fundamental_system(ode.coefficients, ode.variable, system.partials)
    if basis is None:
        return None
    pieces = [{system.new_function(set(base.variables) - {ode.variable}): y} for y in basis]
    if ode.forcing:
        scale = quotient(system.space.number(1), ode.coefficients[-1])
        for y, weight in zip(basis, variation_weights(basis, ode.variable, system.partials), strict=True):
            if (part := potentials.integral(multiple(multiple(ode.forcing, weight), scale), ode.variable)) is None:
                return None
            pieces.append(multiple(part, y))
    solution = mapped(form_sum(pieces), lowest_terms)
    for variable in base.directions():
        for _ in range(base.order_in(variable)):
            if (part := potentials.integral(solution, variable)) is None:
                return None
            solution = part | {system.new_function(set(base.variables) - {variable}): system.space.number(1)}
    return solution
