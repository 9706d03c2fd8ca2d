"""Integrates forms by parts, and with that the equations that are derivatives, or can be made so."""

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from .elementary import lowest_terms, quotient
from .forms import Derivative, Form, Replacement, components, form_of, form_sum, full_functions, mapped, unknowns_in
from .integrals import antiderivative
from .system import LinearPDEs


def solved_for(equation: Form, derivative: Derivative) -> Form:
    return {d: quotient(-c, equation[derivative]) for d, c in equation.items() if d != derivative}


class Potentials:
    """Integrates forms by parts. What is left over becomes the derivative of a new function."""

    def __init__(self, system: LinearPDEs) -> None:
        self.system = system
        self.definitions: list[Form] = []
        self._known: dict[tuple[Derivative, Poly, int], Derivative] = {}

    def integral(self, form: Form, variable: int) -> Form | None:
        space, partials = self.system.space, self.system.partials
        terms: list[tuple[Derivative, Poly]] = []
        rest = dict(form)
        while rest:
            derivative = max(rest)
            coefficient = lowest_terms(rest.pop(derivative))
            if variable not in derivative.variables:
                if (integral := antiderivative(coefficient, variable)) is None:
                    return None
                terms.append((derivative, integral))
            elif derivative.order_in(variable):
                terms.append((lower := derivative.along(variable, -1), coefficient))
                rest = form_sum([rest, {lower: -partials(coefficient, variable)}])
            else:
                moving = [atom for atom in coefficient.exponent_ranges() if variable in space.leaves_of(atom)]
                for monomial, factor in collect(coefficient, moving).items():
                    if any(
                        space.varies(v) and v not in derivative.variables for v in space.leaves(space.term(monomial))
                    ):
                        return None
                    terms.append((self._potential(derivative, space.term(monomial), variable), factor))
        return form_of(terms)

    def _potential(self, derivative: Derivative, weight: Poly, variable: int) -> Derivative:
        key = derivative, weight, variable
        if key not in self._known:
            function = self._known[key] = self.system.new_function(derivative.variables)
            self.definitions.append({function.along(variable): weight.space.number(1), derivative: -weight})
        return self._known[key]


def _integrated_for(system: LinearPDEs, equation: Form, function: Derivative, variable: int) -> Form | None:
    """The function's value, if the equation is the derivative of one in which it is undifferentiated."""
    potentials = Potentials(system)
    integral = potentials.integral(equation, variable)
    if not integral or potentials.definitions or full_functions(integral).get(function) != [function]:
        return None
    integral[system.new_function(set(function.variables) - {variable})] = system.space.number(1)
    return solved_for(integral, function)


def integrate_exact(system: LinearPDEs) -> bool:
    for equation in sorted(system.equations, key=len):
        for function, (top, *_) in reversed(full_functions(equation).items()):
            if top.order == 1 and (value := _integrated_for(system, equation, function, *top.directions())):
                system.replace({function: value}, solved=[equation])
                return True
    return False


def solve_underdetermined(system: LinearPDEs) -> bool:
    """A lone equation f_x = L(g) is exact once g is written as a high enough derivative in x."""
    one = system.space.number(1)
    for _, (equation, *more) in components(system.equations):
        full = full_functions(equation)
        for function, (top, *lower) in full.items() if len(full) > 1 and not more else ():
            if lower or top.order != 1:
                continue
            (variable,), monic = top.directions(), mapped(solved_for(equation, top), Poly.__neg__) | {top: one}
            others = [g for g in unknowns_in(equation) if g != function and variable in g.variables]
            # Integrating x**k times a function by parts takes k + 1 of its derivatives.
            degree = max(c.exponent_ranges().get(variable, (0, 0))[1] for c in monic.values())
            for count in range(1, degree + 2):
                images = {g: {system.new_function(g.variables).along(variable, count): one} for g in others}
                raised = Replacement(images, system.partials.of_form)(monic)
                if value := _integrated_for(system, raised, function, variable):
                    system.replace(images | {function: value}, solved=[equation])
                    return True
    return False
