from ...circuit.graph import Circuit, OnlyExpanded
from .exactness import NestedInexact, is_exact


def invert(circuit: Circuit, node: int, digits: int | None) -> list[int]:
    if not is_exact(circuit, node, digits):
        raise NestedInexact(node)
    raise OnlyExpanded("no nested flux was found")
