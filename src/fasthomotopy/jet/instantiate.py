"""Puts expressions in the place of arbitrary functions."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .._kernels.terms.poly import Poly
from .atoms import Arbitrary
from .construct import arbitrary
from .differentiate import partial
from .space import Space
from .substitute import Substitution, substitute


class Definition(NamedTuple):
    """A function's value, in leaves that stand for its arguments."""

    slots: Sequence[int]
    value: Poly


class Instantiation(Substitution):
    """Replaces functions, by a definition or by a new name, and leaves by their images, all at once."""

    def __init__(self, space: Space, functions: Mapping[str, Definition | str], images: Mapping[int, Poly]) -> None:
        super().__init__(space, space, images)
        self.functions = functions

    def _new_image(self, number: int) -> Poly:
        space = self.source
        atom = space.describe(number)
        if not isinstance(atom, Arbitrary) or atom.name not in self.functions:
            return self.rebuilt(atom) if space.is_compound(number) else space.atom(number)
        definition, arguments = self.functions[atom.name], list(map(self, atom.arguments))
        if isinstance(definition, str):
            return arbitrary(definition, arguments, atom.orders)
        value = definition.value
        for slot, order in zip(definition.slots, atom.orders, strict=True):
            for _ in range(order):
                value = partial(value, slot)
        return substitute(value, dict(zip(definition.slots, arguments, strict=True)))


def functions_in(*polys: Poly) -> dict[str, Poly]:
    """Each arbitrary function by name, undifferentiated, with the arguments of one of its occurrences."""
    found: dict[str, Poly] = {}
    for space in [f.space for f in polys[:1]]:
        for atom in map(space.describe, sorted(space.all_atoms(*polys), key=space.key)):
            if isinstance(atom, Arbitrary) and atom.name not in found:
                found[atom.name] = arbitrary(atom.name, atom.arguments)
    return found
