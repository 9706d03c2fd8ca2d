"""The solutions of a solved system as expressions: single vectors, and families in arbitrary functions."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from itertools import product as choices

from .._kernels.terms.poly import Poly
from ..algebra.linear.system import tagged_sum
from ..algebra.simplify.shorten import simplified
from ..jet.construct import arbitrary
from ..jet.instantiate import functions_in
from ..jet.powers import inverse, leading_sign, one_fraction, product
from ..jet.ring import content
from ..jet.space import Space
from ..jet.substitute import transplant
from .elementary import ExpandingSubstitution, constant_factor, lowest_terms, vanishing_combinations
from .forms import Derivative, Form, Replacement, components, mapped
from .system import LinearPDEs


@dataclass(frozen=True)
class Family:
    """A vector that is linear in `functions`, on which `constraints` must vanish. Without functions, one solution."""

    vector: list[Poly]
    functions: tuple[Poly, ...] = ()
    constraints: tuple[Poly, ...] = ()

    def in_space(self, space: Space) -> "Family":
        def moved(polys: Iterable[Poly]) -> tuple[Poly, ...]:
            return tuple(transplant(f, space) for f in polys)

        return Family(list(moved(self.vector)), moved(self.functions), moved(self.constraints))


def free_names(equations: Sequence[Poly], wanted: int) -> list[str]:
    """For the functions of a family, in alphabetical order."""
    space = equations[0].space
    taken = {*space.signature.axes, *space.signature.dependent, *space.symbol_names(), *functions_in(*equations)}
    letters = [name for name in "fghkmn" if name not in taken]
    numbered = (name for n in count(1) if (name := f"f{n}") not in taken)
    return letters[:wanted] if wanted <= len(letters) else [next(numbered) for _ in range(wanted)]


def plainly_scaled(vector: Sequence[Poly]) -> list[Poly]:
    """Without a constant factor in common, and with the first term positive."""
    scale = inverse(constant_factor(vector))
    vector = [simplified(product(f, scale)) for f in vector]
    unit = leading_sign(next(filter(None, vector))) / content(tagged_sum(vector, scale.space.temporary()))
    return [f.scaled(unit) for f in vector]


def independent_positions(vectors: Sequence[Sequence[Poly]]) -> list[int]:
    """Of those that are no combinations of earlier ones."""
    if not vectors:
        return []
    tag = vectors[0][0].space.temporary()
    combinations = vanishing_combinations([tagged_sum(vector, tag) for vector in reversed(vectors)])
    dependent = {len(vectors) - 1 - min(combination) for combination in combinations}
    return [j for j in range(len(vectors)) if j not in dependent]


def independent_singles(singles: Sequence[Family]) -> list[Family]:
    return [singles[j] for j in independent_positions([single.vector for single in singles])]


class Solutions:
    """Writes a system's solutions in its first coordinates, with names that the equations do not use."""

    def __init__(self, system: LinearPDEs, equations: Sequence[Poly]) -> None:
        self.system, self.equations = system, equations
        definitions: dict[int, Poly] = {}
        for coordinate, definition in system.coordinates.items():
            definitions[coordinate] = ExpandingSubstitution(system.space, dict(definitions))(definition)
        self.restored = ExpandingSubstitution(system.space, definitions)
        self.groups = components(system.equations)
        tied = {function for functions, _ in self.groups for function in functions}
        self.free = [function for function in system.functions() if function not in tied]

    def singles(self) -> list[Family]:
        """Linearly independent, the shortest first."""
        space = self.system.space
        zero = space.number(0)
        vectors = [
            [self.restored(value.get(f, zero)) for value in self.system.values] for f in self.free if not f.arity
        ]
        singles = independent_singles([Family(vector) for vector in sorted(vectors, key=length)])
        return [Family(plainly_scaled(single.vector)) for single in singles]

    def families(self, constrained: bool) -> Iterator[Family]:
        groups: list[tuple[set[Derivative], list[Form]]] = [
            ({f}, []) for f in self.free if f.arity and not any(self._is_special_case(f, other) for other in self.free)
        ]
        groups += [group for group in self.groups if constrained and min(group[0]).arity]
        for functions, constraints in groups:
            values = self.system.values if constraints else self._shortest(min(functions))
            names = dict(zip(sorted(functions), free_names(self.equations, len(functions)), strict=True))
            vector = [self._expression(value, names) for value in values]
            if any(map(simplified, vector)):
                yield Family(
                    plainly_scaled(vector),
                    tuple(self._applied(function, name) for function, name in names.items()),
                    tuple(self._expression(constraint, names) for constraint in constraints),
                )

    def _shortest(self, function: Derivative) -> list[Form]:
        """The part of the values with a free function, which may be multiplied by powers of its variables."""
        space = self.system.space

        def size(values: list[Form]) -> tuple[int, int]:
            terms = [monomial for value in values for c in value.values() for monomial, _ in c.items()]
            return len(terms), sum(abs(exponent) for monomial in terms for _, exponent in monomial)

        def tidied(form: Form) -> Form:
            return mapped(form, lambda coefficient: lowest_terms(self.restored(coefficient)))

        best = [tidied({d: c for d, c in value.items() if d.number == function.number}) for value in self.system.values]
        for variable, exponent in choices(function.variables, (-1, 1)):
            rescaled = Replacement({function: {function: space.atom(variable, exponent)}}, self.system.partials.of_form)
            while size(other := [tidied(rescaled(value)) for value in best]) < size(best):
                best = other
        return best

    def _is_special_case(self, function: Derivative, other: Derivative) -> bool:
        """Whether a free function gives what another does when that depends on fewer of its arguments."""
        arguments, others = ([self.restored(self.system.space.atom(v)) for v in f.variables] for f in (function, other))
        if not set(arguments) < set(others):
            return False
        slots = [others.index(argument) for argument in arguments]
        for value in self.system.values:
            own = {d.orders: self.restored(c) for d, c in value.items() if d.number == function.number}
            terms = [(tuple(d.orders[slot] for slot in slots), d) for d in value if d.number == other.number]
            if own != {orders: self.restored(value[d]) for orders, d in terms if sum(orders) == d.order}:
                return False
        return True

    def _applied(self, derivative: Derivative, name: str) -> Poly:
        arguments = [self.restored(self.system.space.atom(variable)) for variable in derivative.variables]
        return arbitrary(name, arguments, derivative.orders)

    def _expression(self, form: Form, names: dict[Derivative, str]) -> Poly:
        return self.system.space.sum(
            product(one_fraction(self.restored(c)), self._applied(d, names[d.function]))
            for d, c in form.items()
            if d.function in names
        )


def length(vector: Sequence[Poly]) -> tuple[int, int]:
    space = vector[0].space
    order = max(map(space.order, space.leaves(*vector)), default=0)
    return order, sum(1 + sum(abs(e) for _, e in monomial) for f in vector for monomial, _ in f.items())
