"""Staggered grids, as of u(j + 1/2) beside h(j).

A variable keeps its name on the first grid that it is met on. No whole shift leads from there to another grid, so its
values on any other are a dependent variable of their own, such as u@j+1/2.
"""

from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from typing import TypeVar

from ...jet.space import Signature, conjugated_name, field_name
from ..tree import Ambiguity
from .places import Place

Offsets = dict[str, Fraction]
Value = TypeVar("Value")


def _offsets(shifts: Mapping[str, Fraction]) -> Offsets:
    return {axis: shift % 1 for axis, shift in shifts.items() if shift % 1}


class Grids:
    def __init__(
        self, signatures: Iterable[Signature], whole: Iterable[str], places: Iterable[Place], bare: Collection[str]
    ) -> None:
        """From packed input, the variables that occur as u_n, those with sites, and the names that have none."""
        self._known: dict[str, Offsets] = {}
        for signature in signatures:
            self.renaming(signature)
        for name in whole:
            self.name(name, {})
        for place in sorted(places, key=lambda place: sorted(_offsets(place.shifts).items())):
            self.name(place.name, place.shifts)
            if place.name in bare and self._known[place.name]:
                cause = f"{place.name} lies between the sites here, and elsewhere has no site written; write each one"
                raise Ambiguity(cause, place.node.position)

    def name(self, field: str, shifts: Mapping[str, Fraction]) -> str:
        own = _offsets(shifts)
        if self._known.setdefault(field, own) != own:
            field += "".join(f"@{axis}+{own[axis]}" for axis in sorted(own)) or "@0"
            self._known[field] = own
        return field

    def renaming(self, signature: Signature) -> dict[str, str]:
        """Of the variables of a packed expression, which may have been met on their grids in another order."""
        fields = [name for name in signature.dependent if signature.discrete and not conjugated_name(name)]
        return {u: self.name(field_name(u), signature.offsets.get(u, {})) for u in fields}

    @property
    def offsets(self) -> dict[str, Offsets]:
        return {name: own for name, own in self._known.items() if own or name != field_name(name)}

    def with_aliases(self, by_field: dict[str, Value]) -> dict[str, Value]:
        return by_field | {name: by_field[field_name(name)] for name in self._known if field_name(name) in by_field}
