"""One member of a family of laws: values for its functions and parameters."""

from collections.abc import Iterator, Sequence

from .._kernels.terms.poly import Poly
from ..algebra.simplify.shorten import simplified
from ..errors import InputError
from ..io.writers.to_text import excerpt
from ..jet.atoms import Arbitrary, Symbol, as_atom
from ..jet.differentiate import partial
from ..jet.instantiate import Definition, Instantiation, functions_in
from ..jet.powers import inverse, product
from ..jet.substitute import substitute
from .law import Law


class Member:
    """Replaces each key (a parameter, a function or its name) by its value, in a law or a symmetry.

    `provisos` are its conditions, functions and constraints; the attribute holds those that are left.
    """

    def __init__(
        self,
        noun: str,
        parts: Sequence[Poly],
        provisos: Sequence[Sequence[Poly]],
        equations: Sequence[Poly],
        pairs: Sequence[tuple[Poly, Poly]],
    ) -> None:
        space, (conditions, functions, constraints) = parts[0].space, provisos
        everything = [*parts, *conditions, *constraints, *equations]
        calls = functions_in(*functions, *everything) | functions_in(*functions)
        definitions: dict[str, Definition] = {}
        images: dict[int, Poly] = {}
        for key, value in pairs:
            number = as_atom(key)
            atom = None if number is None else space.describe(number)
            if isinstance(atom, Symbol | Arbitrary) and atom.name in calls:
                call = key if isinstance(atom, Arbitrary) else calls[atom.name]
                definitions[atom.name] = _definition(call, value, calls)
            elif (
                number is None
                or not isinstance(atom, Symbol)
                or number not in space.leaves(*everything)
                or space.varies(number)
            ):
                raise InputError(f"{excerpt(key)} is neither a parameter nor an arbitrary function of this {noun}")
            elif any(map(space.varies, space.leaves(value))):
                raise InputError(f"the parameter {atom.name} is a constant, so it cannot be {excerpt(value)}")
            else:
                images[number] = value
        self._instantiation = Instantiation(space, definitions, images)
        self.equations = self(equations)
        conditions, constraints = (list(filter(None, self(group))) for group in (conditions, constraints))
        given = functions_in(*self.equations)
        left = {name: call for name, call in functions_in(*self(functions)).items() if name not in given}
        broken = [f for f in conditions if not space.leaves(f)]
        broken += [f for f in constraints if left.keys().isdisjoint(functions_in(f))]
        if broken:
            raise InputError(f"the {noun} does not hold for these values: {excerpt(broken[0])} would have to vanish")
        self.provisos = conditions, list(left.values()), constraints

    def __call__(self, polys: Sequence[Poly]) -> list[Poly]:
        return [simplified(self._instantiation(f)) for f in polys]


def member(law: Law, equations: list[Poly], pairs: Sequence[tuple[Poly, Poly]]) -> tuple[Law, list[Poly]]:
    """The law and its equations at some values."""
    parts = [law.density, *law.flux, *law.multipliers]
    at = Member("law", parts, (law.conditions, law.functions, law.constraints), equations, pairs)
    (density, *flux), (conditions, functions, constraints) = at([law.density, *law.flux]), at.provisos
    return Law(density, flux, at(law.multipliers), conditions, law.rank, functions, constraints), at.equations


def _definition(call: Poly, value: Poly, calls: dict[str, Poly]) -> Definition:
    """The function that has this value at the call's arguments."""
    space = call.space
    atom, own = (space.describe(as_atom(f) or 0) for f in (call, calls[_name(call)]))
    assert isinstance(atom, Arbitrary) and isinstance(own, Arbitrary)
    if any(atom.orders) or len(atom.arguments) != len(own.arguments):
        raise InputError(f"give a value for {excerpt(calls[atom.name])}, not for {excerpt(call)}")
    slots = [space.temporary() for _ in atom.arguments]
    pending = [argument - space.atom(slot) for argument, slot in zip(atom.arguments, slots, strict=True)]
    inside, variables = value, space.leaves(call)
    while pending:
        solved = next(_solutions(pending, variables), None)
        if solved is None:
            break
        equation, image = solved
        inside = substitute(inside, image)
        pending = [substitute(other, image) for other in pending if other is not equation]
    inside = simplified(inside)
    if pending or any(map(space.varies, space.leaves(inside))):
        raise InputError(
            f"{excerpt(value)} was not seen to be a function of the arguments of {excerpt(call)}; "
            f"define it in names of its own, as in {{'{atom.name}(s)': 's^2'}}"
        )
    return Definition(slots, inside)


def _name(call: Poly) -> str:
    return next(atom.name for atom in map(call.space.describe, call.exponent_ranges()) if isinstance(atom, Arbitrary))


def _solutions(equations: list[Poly], variables: frozenset[int]) -> Iterator[tuple[Poly, dict[int, Poly]]]:
    """Each equation with its solution for a leaf in which it is linear. Variables go before parameters."""
    for equation in equations:
        space = equation.space
        present = sorted(variables & space.leaves(equation), key=space.key)
        for leaf in list(filter(space.varies, present)) or present:
            slope = partial(equation, leaf)
            if slope and leaf not in space.leaves(slope):
                yield equation, {leaf: space.atom(leaf) - product(equation, inverse(slope))}
