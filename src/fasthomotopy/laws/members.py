"""One member of a family of laws: values for its functions and parameters."""

from collections.abc import Sequence

from .._kernels.terms.poly import Poly
from ..algebra.simplify.shorten import simplified
from ..calculus.replacement import definition
from ..circuit.graph import OnlyExpanded
from ..circuit.nested import Nested
from ..errors import InputError
from ..io.writers.to_text import excerpt
from ..jet.atoms import Arbitrary, Symbol, as_atom
from ..jet.instantiate import Definition, Instantiation, functions_in
from .law import Law, without_poles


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
                definitions[atom.name] = definition(call, value, calls)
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
        # Times this, a law that divides by a parameter has a limit where that is 0.
        self.scale = without_poles(parts, images)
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
    density, *others = at([part * at.scale for part in parts])
    flux, multipliers = others[: len(law.flux)], others[len(law.flux) :]
    conditions, functions, constraints = at.provisos
    return Law(density, flux, multipliers, conditions, law.rank, functions, constraints), at.equations


def nested_member(parts: Sequence[Nested], pairs: Sequence[tuple[Nested, Nested]]) -> list[Nested]:
    """The parts at constant values of parameters. All else, and the naming of faults, is left to `member`."""
    circuit, space = parts[0].circuit, parts[0].space
    atoms = circuit.atoms(*(part.node for part in parts))
    constants = {circuit.leaf(n): n for n in atoms if isinstance(space.describe(n), Symbol) and not space.varies(n)}
    if any(key.node not in constants or any(map(space.varies, circuit.atoms(value.node))) for key, value in pairs):
        raise OnlyExpanded("only a constant can be put in place of a parameter in a nested law")
    images = {constants[key.node]: value.node for key, value in pairs}
    if any(space.is_compound(n) and not space.leaves_of(n).isdisjoint(images) for n in atoms):
        raise OnlyExpanded("a parameter of the nested law stands in an unevaluated integral")
    substituted = circuit.substituted(images)
    try:
        return [Nested(circuit, substituted(part.node)) for part in parts]
    except (InputError, ZeroDivisionError):
        raise OnlyExpanded("the nested law is singular at these values") from None
