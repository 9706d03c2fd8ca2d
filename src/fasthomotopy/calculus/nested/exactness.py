"""Whether a nested expression is a divergence, without building its Euler operator.

One reverse sweep gives every partial derivative. With Taylor series in place of the fields, the total derivatives of
those are coefficients that can be read off.
"""

from collections import defaultdict
from collections.abc import Container

from ..._kernels.circuit.sweeps import gradient
from ...algebra.zero.nested import all_vanish
from ...algebra.zero.series import Counts
from ...circuit.graph import Circuit
from ...jet.atoms import Number


class NestedInexact(Exception):
    """The public functions turn this into NotExactError."""

    def __init__(self, node: int) -> None:
        self.node = node


def partial_derivatives(circuit: Circuit, node: int) -> dict[int, int]:
    """By each jet that the node holds."""
    jets = [circuit.leaf(atom) for atom in circuit.atoms(node) if circuit.space.is_jet(atom)]
    return {circuit.head(leaf): slope for leaf, slope in gradient(circuit, node, jets).items()}


def is_exact(circuit: Circuit, node: int, digits: int | None = None, families: Container[int] | None = None) -> bool:
    """Whether the Euler operator vanishes, for all families or some."""
    space = circuit.space
    names, discrete = space.signature.independent, space.discrete_axes
    entries: dict[int, list[tuple[int, Counts, Number]]] = defaultdict(list)
    for atom, slope in partial_derivatives(circuit, node).items():
        family, counts = space.jet_parts(atom) or (0, ())
        if families is None or family in families:
            if discrete:
                slope = circuit.shifted(slope, {names[axis]: -counts[axis] for axis in discrete})
            steps = tuple(0 if axis in discrete else count for axis, count in enumerate(counts))
            entries[family].append((slope, steps, (-1) ** sum(steps)))
    return not entries or all_vanish(circuit, list(entries.values()), digits)
