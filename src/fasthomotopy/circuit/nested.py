"""An expression in the nested form, with the operators of one in the expanded form."""

from dataclasses import dataclass

from ..jet.atoms import Number
from ..jet.space import Space
from .graph import ZERO, Circuit


@dataclass(frozen=True, slots=True)
class Nested:
    circuit: Circuit
    node: int

    @property
    def space(self) -> Space:
        return self.circuit.space

    def __bool__(self) -> bool:
        """False only for a plain 0."""
        return self.node != ZERO

    def __add__(self, other: "Nested") -> "Nested":
        return Nested(self.circuit, self.circuit.add([self.node, other.node]))

    def __sub__(self, other: "Nested") -> "Nested":
        return Nested(self.circuit, self.circuit.sum([(self.node, 1), (other.node, -1)]))

    def __neg__(self) -> "Nested":
        return self.scaled(-1)

    def scaled(self, factor: Number) -> "Nested":
        return Nested(self.circuit, self.circuit.sum([(self.node, factor)]))
