"""The terms that a nested flux may have.

The kernel `ballot` proposes those along continuous axes. On a lattice, two summands that are shifts of each other
propose the shifts between them.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from ..._kernels.circuit.ballot import Ballot
from ...circuit.graph import Circuit
from .parts import Parts

# A term of the flux, after its axis.
Candidate = tuple[int, int]
# A candidate with this share of its votes explains its voters. The rest may have cancelled, or been merged.
CONVINCING, PLAUSIBLE = 0.7, 0.4


class Proposals:
    def __init__(self, circuit: Circuit, node: int) -> None:
        self.circuit, self.space = circuit, circuit.space
        self.parts = Parts(circuit, node)
        self.ballot = Ballot(circuit, self.parts, map(circuit.leaf, self.parts.moving))
        self._sites: dict[int, dict[tuple[int, ...], int]] = defaultdict(dict)
        self.ballot.add_parts([circuit.leaf(axis) for axis in self.parts.axes])
        self._outermost = self.ballot.add([term for term, _ in circuit.terms(node)])
        self._pair_shifts(self._outermost)

    def add(self, nodes: Iterable[int]) -> bool:
        """Lets the summands of these nodes vote. Returns whether any was new."""
        new = self.ballot.add([term for node in nodes for term, _ in self.circuit.terms(node)])
        self._pair_shifts(new)
        return bool(new)

    def doubt_outermost_sums(self) -> None:
        """A sum beside a jet alone is usually a partial derivative, but may be a part."""
        self.ballot.add_parts(self.ballot.lone_sums(self._outermost, 1))

    def convincing(self) -> list[Candidate]:
        return self._ranked(CONVINCING, [])

    def plausible(self) -> list[Candidate]:
        """With those that are the last chance of some summand."""
        return self._ranked(PLAUSIBLE, self.left_over())

    def _ranked(self, least: float, backers: list[int]) -> list[Candidate]:
        return [(axis, self.parts.expression(term)) for _, _, axis, term in self.ballot.ranked(least, backers)]

    def _unexplained(self) -> list[int]:
        return self.ballot.unexplained(self.ballot.ranked(CONVINCING, []))

    def left_over(self) -> list[int]:
        """The summands that no convincing candidate explains, and that cannot be opened."""
        return [summand for summand in self._unexplained() if not self.ballot.sum_to_open(summand)]

    def open(self) -> bool:
        """Takes further parts if they explain a summand, or else opens those left. Returns whether it could."""
        left = self._unexplained()
        # In the derivative of a product of two sums, each stands only once.
        self.ballot.add_parts(self.ballot.lone_sums(left, 2))
        if len(self._unexplained()) < len(left):
            return True
        new = self.ballot.open(self._unexplained())
        self._pair_shifts(new or [])
        return new is not None

    def _pair_shifts(self, summands: Sequence[int]) -> None:
        circuit, space, axes = self.circuit, self.space, self.space.discrete_axes
        if not axes:
            return

        def moved(node: int, steps: Iterable[int]) -> int:
            return circuit.shifted(node, {space.signature.independent[a]: k for a, k in zip(axes, steps, strict=True)})

        sites = []
        for node in summands:
            counts = [jet[1] for atom in circuit.atoms(node) if (jet := space.jet_parts(atom))]
            sites.append(tuple(min((own[axis] for own in counts), default=0) for axis in axes))
        standard = [
            moved(self.parts.expression(n), [-k for k in site]) for n, site in zip(summands, sites, strict=True)
        ]
        paths = []
        for summand, site, node, key in zip(summands, sites, standard, self.ballot.monomials(standard), strict=True):
            if known := self._sites[key]:
                nearest = min(known, key=lambda other: sum(abs(a - b) for a, b in zip(other, site, strict=True)))
                paths += [(axes[i], moved(node, at), (summand, known[nearest])) for i, at in _path(site, nearest)]
            known[site] = summand
        for (axis, _, voters), term in zip(paths, self.ballot.monomials([path[1] for path in paths]), strict=True):
            self.ballot.propose(axis, term, voters)


def _path(start: tuple[int, ...], end: tuple[int, ...]) -> Iterator[tuple[int, list[int]]]:
    """The steps between two sites, each as its axis and its lower end."""
    at = list(start)
    for axis, goal in enumerate(end):
        for site in range(min(start[axis], goal), max(start[axis], goal)):
            yield axis, [*at[:axis], site, *at[axis + 1 :]]
        at[axis] = goal
