"""Sums of derivatives of nested expressions, as a straight-line program on Taylor series. No derivative is built."""

from collections.abc import Iterable, Sequence
from itertools import product
from math import factorial, prod
from operator import add

from ..._kernels.circuit.residues import MEANINGS, Residues
from ..._kernels.circuit.tape import Tape
from ..._limits import check
from ...circuit.graph import Circuit
from ...jet.atoms import Number

Counts = tuple[int, ...]
# Each term is a factor times a node's derivative, with so many steps along each independent variable.
Combination = Sequence[tuple[int, Counts, Number]]

# Steps of a program, spent in looking for a point where every root exists: a fifth of a second.
SEARCH_WORK = 20_000_000


class Program:
    """The combinations as a straight-line program, whose variables are the jets of the fields at one point."""

    def __init__(self, circuit: Circuit, combinations: Sequence[Combination]) -> None:
        self.circuit, self.space = circuit, circuit.space
        self.nodes = [node for terms in combinations for node, _, _ in terms]
        wanted = {counts for terms in combinations for _, counts, _ in terms} or {()}
        check("terms", sum(prod((count + 1) * (count + 2) // 2 for count in counts) for counts in wanted))
        below = {counts: list(_up_to(counts)) for counts in {lower for own in wanted for lower in _up_to(own)}}
        self.shape = sorted(below, key=lambda counts: (sum(counts), counts))
        place = {counts: index for index, counts in enumerate(self.shape)}
        # Read backwards, the counts below some are their complements.
        splits = [list(zip(own, own[::-1], strict=True)) for own in ([place[c] for c in below[k]] for k in self.shape)]
        self.weights = [_factorials(counts) for counts in self.shape]
        outputs = [[(n, place[c], k * self.weights[place[c]]) for n, c, k in terms] for terms in combinations]
        # The atom, or the family and counts, of each variable after the number 1.
        self.variables: dict[int | tuple[int, Counts], int] = {}
        self.tape = Tape(circuit, outputs, self._leaf_series, list(map(sum, self.shape)), splits)

    def _leaf_series(self, atom: int) -> tuple[bool, list[tuple[int, int]]]:
        if len(self.shape) > 1 and (jet := self.space.jet_parts(atom)):
            family, own = jet
            known, keys = self.variables, [(family, tuple(map(add, own, counts))) for counts in self.shape]
            return True, list(zip(self.weights, [known.setdefault(key, len(known) + 1) for key in keys], strict=True))
        slopes = [int(atom < len(counts) and counts[atom] == sum(counts) == 1) for counts in self.shape[1:]]
        return any(slopes), [
            (1, self.variables.setdefault(atom, len(self.variables) + 1)),
            *((slope, 0) for slope in slopes),
        ]

    def residues(self, attempt: int = 0) -> Residues:
        """The prime depends on every number in the nodes, so none of them is special to it."""
        meanings = [MEANINGS.get(head.name, 0) if head.orders is None else 0 for head in self.circuit.heads]
        seed = hash((attempt, *map(self.circuit.fingerprint, self.nodes))) % 2**64
        return Residues(self.tape, meanings, seed)


def _up_to(counts: Counts) -> Iterable[Counts]:
    return product(*[range(count + 1) for count in counts])


def _factorials(counts: Counts) -> int:
    return prod(map(factorial, counts))
