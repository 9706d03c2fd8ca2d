"""Steps for what cannot be integrated outright: they describe the same solutions by fewer or simpler functions."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import permutations

from .._kernels.terms.poly import Poly
from ..algebra.linear.system import side_by_side, untagged
from ..jet.powers import inverse, product
from .elementary import lowest_terms, quotient, trial_monomials, vanishing_combinations
from .forms import (
    Derivative,
    Form,
    Replacement,
    components,
    full_functions,
    mapped,
    multiple,
    unknown,
    unknowns_in,
    variables_in,
)
from .splitting import numerator
from .system import LinearPDEs


def lower_by_euclid(system: LinearPDEs) -> bool:
    """Euclid's algorithm on the operators of an ODE for two functions, until one is undifferentiated or gone."""
    for equation in sorted(system.equations, key=len):
        full = full_functions(equation)
        directions = {variable for own in full.values() for d in own for variable in d.directions()}
        if len(full) > 1 and len(directions) == 1:
            (variable,) = directions
            while len(tops := sorted(own[0] for own in full_functions(equation).values())) > 1 and tops[0].order:
                low, high = tops[:2]
                ratio = quotient(-equation[high], equation[low])
                image = {system.new_function(low.variables): system.space.number(1)}
                images = {low.function: image | {high.along(variable, -low.order): ratio}}
                equation = mapped(Replacement(images, system.partials.of_form)(equation), lowest_terms)
                equation = {d: c for d, c in equation.items() if numerator(c)}
                system.replace(images)
            return True
    return False


def absorb_function(system: LinearPDEs) -> bool:
    """Where g occurs in a sum f + a*g, that sum takes the place of f, if fewer equations then hold g."""
    for group, equations in components(system.equations):
        for function, other in permutations(sorted(group, reverse=True), 2):
            holding = [equation for equation in equations if other in unknowns_in(equation)]
            for equation in holding if set(other.variables) <= set(function.variables) else ():
                top = max(d for d in equation if d.number == other.number)
                twin = function.with_orders(tuple(map(top.order_in, function.variables)))
                if twin in equation and variables_in(equation) == set(function.variables):
                    image = {system.new_function(function.variables): system.space.number(1)}
                    images = {function: image | {other: quotient(-equation[top], equation[twin])}}
                    replaced = system.split(map(Replacement(images, system.partials.of_form), equations))
                    if sum(other in unknowns_in(own) for own in replaced) < len(holding):
                        system.replace(images)
                        return True
    return False


def introduce_potential(system: LinearPDEs) -> bool:
    """(a*f)_x + (b*g)_y = 0 gives a*f = h_y and b*g = -h_x. It is used if h then stands for all the functions."""
    for functions, equations in components(system.equations):
        for equation in sorted(equations, key=lambda e: sum(len(c) + len(c.exponent_ranges()) for c in e.values())):
            slopes = [d for d in equation if d.order]
            if not 2 == len(unknowns_in(equation)) == len(full_functions(equation)) == sum(d.order for d in slopes):
                continue
            directions = [slope.directions()[0] for slope in slopes]
            if len(set(directions)) < 2 or slopes[0].number == slopes[1].number:
                continue
            for a, b in _as_divergence(system, equation, slopes):
                potential = system.new_function(slopes[0].variables)
                images = {
                    slopes[0].function: {potential.along(directions[1]): inverse(a)},
                    slopes[1].function: {potential.along(directions[0]): -inverse(b)},
                }
                while _extend_gradient(system, images, equations):
                    pass
                if images.keys() == functions:
                    system.replace(images)
                    return True
    return False


def _extend_gradient(system: LinearPDEs, images: dict[Derivative, Form], equations: list[Form]) -> bool:
    """Adds k = c*h_z, if the equations say so up to a function of the variables in which h is still free."""
    slopes = [slope for image in images.values() for slope in image]
    potential, used = slopes[0].function, {slope.directions()[0] for slope in slopes}
    agreeing: dict[tuple[Derivative, int, Poly], set[int]] = defaultdict(set)
    for equation in map(Replacement(images, system.partials.of_form), equations):
        if len(equation) == 2 and (mixed := max(equation)).function == potential and (own := min(equation)).order == 1:
            (x,), ratio = own.directions(), quotient(-equation[mixed], equation[own])
            if own.variables == potential.variables and system.space.leaves(ratio).isdisjoint(own.variables):
                for z in set(own.variables) - used:
                    agreeing[own.function, z, ratio] |= {x} if mixed == potential.along(x).along(z) else set()
    for (function, z, ratio), variables in agreeing.items():
        if used <= variables and function != potential:
            images[function] = {potential.along(z): ratio}
            return True
    return False


def _as_divergence(system: LinearPDEs, equation: Form, slopes: list[Derivative]) -> Iterator[tuple[Poly, Poly]]:
    space = system.space
    first, second = (equation[slope] for slope in slopes)
    for divisor in (space.number(1), first, second, product(first, second)):
        scaled = multiple(equation, inverse(divisor))
        zero = space.number(0)
        if not any(
            numerator(system.partials(scaled[d], d.directions()[0]) - scaled.get(d.function, zero)) for d in slopes
        ):
            yield lowest_terms(scaled[slopes[0]]), lowest_terms(scaled[slopes[1]])


def shift_by_particular_solutions(system: LinearPDEs) -> bool:
    """Frees the equations of the constants that polynomial solutions can answer for."""
    space = system.space
    tag = space.tag()
    for group, equations in components(system.equations):
        functions = sorted(group)
        if functions[0].arity:
            continue
        columns = [(function, term) for function in functions for term in trial_monomials(space, function.variables)]
        # With the tag for a coefficient, one constant stands for the whole ansatz.
        carrier = unknown(-1, ())
        images = {
            f: {carrier: space.sum(term * space.atom(tag, j) for j, (own, term) in enumerate(columns) if own == f)}
            for f in functions
        }
        results = map(Replacement(images, system.partials.of_form), equations)
        tagged = side_by_side([result.get(carrier, space.number(0)) for result in results])
        shifts: dict[Derivative, Form] = {}
        for vector in vanishing_combinations(untagged(tagged, tag, len(columns))):
            if not (pivot := columns[min(vector)][0]).arity:
                shifts[pivot], constant = {}, system.new_function(())
                for j, coefficient in vector.items():
                    function, term = columns[j]
                    image = shifts.setdefault(function, {system.new_function(function.variables): space.number(1)})
                    image[constant] = image.get(constant, space.number(0)) + product(term, coefficient)
        if shifts:
            system.replace(shifts)
            return True
    return False
