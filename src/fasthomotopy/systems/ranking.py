"""Rankings of the jets, which decide what each equation is solved for.

Derivatives along one axis come first, so that a system in Cauchy-Kovalevskaya form keeps that form. The axis is
time, unless the system is steady or another axis solves more of its equations linearly.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..calculus.standard_monomials import Counts
from ..jet.space import Space


def jets_in(*polys: Poly) -> list[int]:
    space = polys[0].space
    return sorted(filter(space.is_jet, space.leaves(*polys)), key=space.key)


def jet_parts(space: Space, jet: int) -> tuple[int, Counts]:
    return space.jet_parts(jet) or (-1, ())


def order_of(*polys: Poly) -> int:
    return max(map(polys[0].space.order, jets_in(*polys)), default=0)


def active_axes(equations: Sequence[Poly]) -> list[int]:
    """All of them, less time in a steady system."""
    space = equations[0].space
    time = space.dimensions - 1
    timed = time in space.leaves(*equations) or any(jet_parts(space, jet)[1][time] for jet in jets_in(*equations))
    return list(range(space.dimensions if timed or not time else time))


@dataclass(frozen=True)
class Ranking:
    space: Space
    axis: int
    # The families that are differentiated along the axis. A constraint is better solved for one of the others.
    evolving: frozenset[int]
    # The families that count as known functions, and are never solved for.
    given: frozenset[int] = frozenset()
    # By family, the derivatives along the axis that do not count.
    offsets: tuple[int, ...] = ()

    def __call__(self, jet: int) -> tuple[object, ...]:
        family, counts = jet_parts(self.space, jet)
        offset = self.offsets[family] if family < len(self.offsets) else 0
        return counts[self.axis] - offset, sum(counts) - offset, family not in self.evolving, counts, -family

    def leader(self, f: Poly) -> int | None:
        jets = [jet for jet in jets_in(f) if jet_parts(self.space, jet)[0] not in self.given]
        return max(jets, key=self, default=None)


def is_buried(jet: int, f: Poly) -> bool:
    """Whether a jet occurs inside a function or a root."""
    space = f.space
    return any(jet in space.leaves_of(atom) for atom in space.compounds_in(f))


def is_linear(polys: Sequence[Poly]) -> bool:
    jets = jets_in(*polys)
    buried = any(is_buried(jet, f) for f in polys for jet in jets)
    return not buried and all([e for _, e in m] in ([], [1]) for f in polys for m in collect(f, jets))


def evolution_ranking(equations: Sequence[Poly]) -> Ranking:
    """The highest time derivative of each variable comes before all lower ones, of any variable."""
    space = equations[0].space
    orders = [0] * len(space.families)
    for family, counts in (jet_parts(space, jet) for jet in jets_in(*equations)):
        orders[family] = max(orders[family], counts[-1])
    return Ranking(space, space.dimensions - 1, frozenset(), offsets=tuple(orders))


def best_ranking(equations: Sequence[Poly]) -> Ranking:
    """The equations must be free of denominators."""
    space = equations[0].space
    jets = [jet_parts(space, jet) for jet in jets_in(*equations)]

    def awkwardness(ranking: Ranking) -> tuple[int, ...]:
        leaders = [(leader, f) for f in equations if (leader := ranking.leader(f)) is not None]
        tops = [max(collect(f, [leader]).items(), key=lambda item: item[0]) for leader, f in leaders]
        parts = [jet_parts(space, leader) for leader, _ in leaders]
        return (
            sum(is_buried(leader, f) for leader, f in leaders),
            sum(head != ((leader, 1),) for (leader, _), (head, _) in zip(leaders, tops, strict=True)),
            ranking.axis != space.dimensions - 1,
            sum(not counts[ranking.axis] or sum(counts) != counts[ranking.axis] for _, counts in parts),
            sum(len(initial) + len(jets_in(initial)) for _, initial in tops),
        )

    axes = reversed(active_axes(equations))
    rankings = [Ranking(space, a, frozenset(family for family, counts in jets if counts[a])) for a in axes]
    return min(rankings, key=awkwardness)
