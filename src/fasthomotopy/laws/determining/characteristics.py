"""Turns a first-order equation for one function into an ODE, by taking first integrals as coordinates.

The characteristic equations are solved one at a time. Each must be linear in a power of its unknown,
so that the first integral can be solved for the coordinate that it replaces.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import permutations
from typing import NamedTuple

from ..._kernels.poly import Poly
from ..._kernels.reshape import collect
from ...jet.atoms import parts
from ...jet.powers import inverse, product
from ...jet.ring import content
from .elementary import ExpandingSubstitution, antiderivative, expanded_power, exponential_of_integral, quotient
from .forms import Derivative, Form, Replacement, components, form_sum, functions_in, mapped, multiple
from .system import LinearPDEs


class Change(NamedTuple):
    """`new` takes the place of `old`. It equals `invariant`, and `old` equals `inverse`."""

    old: int
    new: int
    invariant: Poly
    inverse: Poly


def straighten(system: LinearPDEs) -> bool:
    completion = system.complete()
    for group, _ in components(system.equations):
        for function in sorted(f for f in group if f.arity > 1):
            slopes = [function.along(variable) for variable in function.variables]
            for attempt in (slopes, slopes[::-1]):
                equation = completion.relation([function, *attempt])
                if equation is None:
                    break
                field = {slope.directions()[0]: equation[slope] for slope in slopes if slope in equation}
                if len(field) > 1 and (changes := _changes(system, field, [set(f.variables) for f in group])):
                    system.impose([equation])
                    for change in changes:
                        group = _apply(system, change, group)
                    return True
    return False


def _changes(system: LinearPDEs, field: dict[int, Poly], arguments: list[set[int]]) -> list[Change] | None:
    """Those that leave the vector field one component, and make no function depend on more variables."""
    if len(field) == 1:
        return []
    space = system.space
    options = []
    for old, along in permutations(sorted(field, key=space.key), 2):
        slope = quotient(field[old], field[along])
        if space.leaves(slope) & field.keys() <= {old, along}:
            for change in _invariants(system, slope, old, along):
                needed = set(filter(space.varies, space.leaves(change.invariant)))
                if all(needed <= own for own in arguments if old in own):
                    options.append(change)
    for change in sorted(options, key=lambda change: _complexity(change.invariant) + _complexity(change.inverse)):
        rewritten = ExpandingSubstitution(space, {change.old: change.inverse})
        rest = {variable: rewritten(rate) for variable, rate in field.items() if variable != change.old}
        renamed = [{change.new if v == change.old else v for v in own} for own in arguments]
        if (later := _changes(system, rest, renamed)) is not None:
            return [change, *later]
    return None


def _complexity(f: Poly) -> int:
    space = f.space
    inner = [part for atom in space.all_atoms(f) for part in parts(space.describe(atom))]
    return sum(1 + sum(2 - (e > 0) for _, e in monomial) for g in (f, *inner) for monomial, _ in g.items())


def _invariants(system: LinearPDEs, slope: Poly, old: int, along: int) -> Iterator[Change]:
    """Of y' = a*y + b*y**(1 - m), which is linear in y**m."""
    space = system.space
    if any(old in space.leaves_of(atom) for atom in space.compounds_in(slope)):
        return
    powers = {m[0][1] if m else 0: c for m, c in collect(slope, [old]).items()}
    linear = powers.pop(1, space.number(0))
    if len(powers) > 1:
        return
    degree = 1 - min(powers, default=0)
    weight = exponential_of_integral(linear.scaled(-degree), along, system.partials)
    if weight is None:
        return
    drift = antiderivative(product(weight, space.sum(powers.values())).scaled(degree), along)
    if drift is None:
        return
    invariant = product(weight, space.atom(old, degree)) - drift
    scale = Fraction(1) / content(invariant)
    new = system.new_coordinate()
    power = product(space.atom(new).scaled(1 / scale) + drift, inverse(weight))
    yield Change(old, new, invariant.scaled(scale), expanded_power(power, space.number(Fraction(1, degree))))


def _apply(system: LinearPDEs, change: Change, group: set[Derivative]) -> set[Derivative]:
    """To a group of functions that shares no equation with others; returns their successors."""
    space, partials = system.space, system.partials
    rewritten = ExpandingSubstitution(space, {change.old: change.inverse})
    successors = {
        function: system.new_function(change.new if v == change.old else v for v in function.variables)
        for function in sorted(group)
        if change.old in function.variables
    }

    def chain_rule(form: Form, variable: int) -> Form:
        through = multiple(partials.of_form(form, change.new), rewritten(partials(change.invariant, variable)))
        return through if variable == change.old else form_sum([through, partials.of_form(form, variable)])

    replacement = Replacement({f: {new: space.number(1)} for f, new in successors.items()}, chain_rule)
    equations = []
    for equation in system.equations:
        own = group.issuperset(functions_in(equation))
        equations += system.split([replacement(mapped(equation, rewritten))]) if own else [equation]
    system.coordinates[change.new] = change.invariant
    system.values, system.equations = list(map(replacement, system.values)), equations
    return {successors.get(function, function) for function in group}
