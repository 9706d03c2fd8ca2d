"""Turns a first-order equation for one function into an ODE, by taking first integrals as coordinates.

The characteristic equations are solved one at a time. Each must be linear in a power of its unknown,
so that the first integral can be solved for the coordinate that it replaces.
"""

from collections.abc import Iterator
from itertools import permutations

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..jet.atoms import Atom, Power, as_atom, parts
from ..jet.powers import inverse, product, root_of
from .elementary import ExpandingSubstitution, constant_factor, expanded_power, lowest_terms, quotient
from .forms import Derivative, Form, Replacement, components, form_sum, mapped, multiple, unknowns_in
from .implied import implied_equation
from .integrals import antiderivative, exponential_of_integral
from .splitting import numerator
from .system import LinearPDEs

# A vector field: the rate of each variable that moves.
Field = dict[int, Poly]


class Change(ExpandingSubstitution):
    """Writes expressions with `new`, which equals `invariant`, in place of `old`; old**degree is then `power`."""

    def __init__(self, old: int, new: int, invariant: Poly, degree: Poly, power: Poly) -> None:
        self.old, self.new, self.invariant, self.degree, self.power = old, new, invariant, degree, power
        self.inverse = expanded_power(power, inverse(degree))
        super().__init__(power.space, {old: self.inverse})

    def rebuilt(self, atom: Atom) -> Poly:
        # Going through the inverse would lose the sign of a root.
        if isinstance(atom, Power) and as_atom(atom.base) == self.old:
            return expanded_power(self.power, quotient(atom.exponent, self.degree))
        return super().rebuilt(atom)


def straighten(system: LinearPDEs) -> bool:
    completion = system.complete()
    for group, _ in components(system.equations):
        for function in sorted(f for f in group if f.arity > 1):
            slopes = [function.along(variable) for variable in function.variables]
            for attempt in (slopes, slopes[::-1]):
                equation = implied_equation(completion, [function, *attempt])
                if equation is None:
                    break
                field = {slope.directions()[0]: equation[slope] for slope in slopes if slope in equation}
                if straighten_field(system, field, group):
                    return True
    return False


def can_straighten(system: LinearPDEs, field: Field, group: set[Derivative]) -> bool:
    return _changes(system, field, [set(function.variables) for function in group]) is not None


def straighten_field(system: LinearPDEs, field: Field, group: set[Derivative]) -> bool:
    """Gives a group of functions, which shares no equation with others, coordinates in which the field is along one."""
    changes = _changes(system, field, [set(function.variables) for function in group])
    for change in changes or ():
        group = _apply(system, change, group)
    return bool(changes)


def _changes(system: LinearPDEs, field: Field, arguments: list[set[int]]) -> list[Change] | None:
    """Those that leave the vector field one component, and make no function depend on more variables."""
    if len(field) < 2:
        return []
    space = system.space
    options = []
    for old, along in permutations(sorted(field, key=space.key), 2):
        slope = quotient(field[old], field[along])
        # With two roots of sums the integral is elliptic, as the time of the Euler top is.
        roots = [root for atom in space.opaque_in(slope) if (root := root_of(space, atom)) and len(root[1]) > 1]
        if len(roots) < 2 and space.leaves(slope) & field.keys() <= {old, along}:
            for change in _invariants(system, slope, old, along):
                needed = set(filter(space.varies, space.leaves(change.invariant)))
                if all(needed <= own for own in arguments if old in own):
                    options.append(change)
    for change in sorted(options, key=lambda change: _complexity(change.invariant) + _complexity(change.inverse)):
        rest = {variable: change(rate) for variable, rate in field.items() if variable != change.old}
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
    one, y = space.number(1), space.atom(old)
    powers = collect(slope, [atom for atom in slope.exponent_ranges() if old in space.leaves_of(atom)])
    linear = powers.pop(((old, 1),), space.number(0))
    term, rate = next(iter(powers.items()), ((), space.number(0)))
    degree = one - quotient(product(system.partials(space.term(term), old), y), space.term(term))
    if len(powers) > 1 or not degree or any(map(space.varies, space.leaves(degree))):
        return
    weight = exponential_of_integral(-product(linear, degree), along, system.partials)
    drift = None if weight is None else antiderivative(product(product(weight, rate), degree), along)
    if weight is None or drift is None:
        return
    invariant = product(weight, expanded_power(y, degree)) - drift
    scale = inverse(constant_factor([invariant]))
    new = system.new_coordinate()
    power = product(quotient(space.atom(new), scale) + drift, inverse(weight))
    change = Change(old, new, lowest_terms(product(invariant, scale)), degree, power)
    if not numerator(change(change.invariant) - space.atom(new)):
        yield change


def _apply(system: LinearPDEs, change: Change, group: set[Derivative]) -> set[Derivative]:
    """Returns the successors of the functions."""
    space, partials = system.space, system.partials
    successors = {
        function: system.new_function(change.new if v == change.old else v for v in function.variables)
        for function in sorted(group)
        if change.old in function.variables
    }

    def chain_rule(form: Form, variable: int) -> Form:
        through = multiple(partials.of_form(form, change.new), change(partials(change.invariant, variable)))
        return through if variable == change.old else form_sum([through, partials.of_form(form, variable)])

    replacement = Replacement({f: {new: space.number(1)} for f, new in successors.items()}, chain_rule)
    equations = []
    for equation in system.equations:
        own = group.issuperset(unknowns_in(equation))
        equations += system.split([replacement(mapped(equation, change))]) if own else [equation]
    system.coordinates[change.new] = change.invariant
    system.values, system.equations, system.completion = list(map(replacement, system.values)), equations, None
    return {successors.get(function, function) for function in group}
