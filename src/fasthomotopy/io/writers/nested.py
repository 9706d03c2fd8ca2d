"""Nested expressions to SymEngine or SymPy, with their parts still shared."""

from collections.abc import Sequence
from typing import Any

from ..._kernels.circuit.export import Export
from ..._kernels.terms.poly import Poly
from ...circuit.graph import DEEPEST_GRAPH, LEAF, POWER, Circuit
from ...circuit.nested import Nested
from ...errors import LimitError
from ...jet.atoms import Arbitrary, Number
from .library import LibraryWriter


class _Parts:
    """What the kernel asks for."""

    def __init__(self, circuit: Circuit, writer: LibraryWriter, nodes: Sequence[int]) -> None:
        self.circuit, self.writer = circuit, writer
        self.add, self.multiply, self.power = writer.lib.Add, writer.lib.Mul, writer.power
        self.exponent = writer.inner_number
        if writer.library == "symengine":
            # In one sum, the kernel makes the symbols of all the jets.
            jets = [((atom, 1),) for atom in circuit.atoms(*nodes) if circuit.space.is_jet(atom)]
            writer.expression(Poly(circuit.space, [(jet, 1) for jet in jets]))

    def coefficient(self, value: Number) -> Any:
        is_float = self.writer.notation.digits and value.denominator > 1
        return self.writer.decimal(value) if is_float else self.writer.number(value)

    def opaque(self, node: int, arguments: list[Any]) -> Any:
        circuit, writer = self.circuit, self.writer
        if circuit.kind(node) == LEAF:
            atom = circuit.head(node)
            return writer.integer_power(atom, 1) if circuit.space.is_compound(atom) else writer.atom(atom)
        head = circuit.function_of(node)
        if head.orders is None:
            return writer.power(*arguments) if head.name == POWER else writer.call(head.name, arguments)
        given = [
            circuit.space.atom(circuit.head(part)) if circuit.kind(part) == LEAF else writer.standing_for(written)
            for part, written in zip(circuit.children(node), arguments, strict=True)
        ]
        return writer.atom(circuit.space.intern(Arbitrary(head.name, tuple(given), head.orders)))


def written_nested(expressions: Sequence[Nested], writer: LibraryWriter) -> list[Any]:
    circuit, nodes = expressions[0].circuit, [f.node for f in expressions]
    if len(circuit) > DEEPEST_GRAPH and (depth := circuit.depth(nodes)) > DEEPEST_GRAPH:
        raise LimitError(f"the answer is nested {depth} deep, which SymEngine and SymPy cannot hold")
    # The answers of one call share their parts too.
    if writer.library not in circuit.exports:
        circuit.exports[writer.library] = Export(circuit, _Parts(circuit, writer, nodes), 2 * circuit.room)
    return circuit.exports[writer.library](nodes)
