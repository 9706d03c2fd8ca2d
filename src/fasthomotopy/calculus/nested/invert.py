"""Inverts a nested divergence: candidates from the product rule, their coefficients from sample points, and a check."""

from collections.abc import Iterator

from ...algebra.zero.nested import is_zero
from ...circuit.graph import ZERO, Circuit, OnlyExpanded
from ...work import SECOND, Budget
from .candidates import Candidate, Proposals
from .combination import combination
from .exactness import NestedInexact, is_exact

# The search gets this work, and this for each operand of the input.
SEARCH_WORK, WORK_PER_OPERAND = 2 * SECOND, 1000
# Solving for so many coefficients takes a second.
MOST_CANDIDATES = 1500
# A candidate with this share of its votes explains its voters. The rest may have cancelled, or been merged.
CONVINCING = 0.7


def invert(circuit: Circuit, node: int, digits: int | None) -> list[int]:
    if not is_exact(circuit, node, digits):
        raise NestedInexact(node)
    names = circuit.space.signature.independent
    with Budget(SEARCH_WORK + WORK_PER_OPERAND * circuit.size([node])):
        proposals = Proposals(circuit, node)
        for candidates in _attempts(proposals):
            terms = [proposals.monomials.node(candidate.monomial) for candidate in candidates]
            columns = [circuit.derivative(t, names[c.axis]) for t, c in zip(terms, candidates, strict=True)]
            import os
            if os.environ.get("DBG"): print("try", len(columns), "of", len(proposals.candidates), "summands", len(proposals.summands), len(circuit))
            if (found := combination(circuit, node, columns)) is not None:
                flux = [
                    circuit.sum([(terms[i], scale) for i, scale in found.items() if candidates[i].axis == axis])
                    for axis in range(len(names))
                ]
                if is_zero(circuit, circuit.sum([(node, -1), *((circuit.derivative(*f), 1) for f in zip(flux, names))])):
                    return flux
    raise OnlyExpanded("the expression is exact, but no nested flux was found for it")


def _attempts(proposals: Proposals) -> Iterator[list[Candidate]]:
    """Ever more candidates, likeliest first."""
    tried = 0
    for least in (0.999, CONVINCING, 0.4, 0):
        while True:
            likely = [c for c in proposals.ranked() if c.score >= least]
            left = proposals.unexplained(likely)
            if not proposals.open(left):
                break
        if len(likely) != tried:
            tried = len(likely)
            yield likely[:MOST_CANDIDATES]
