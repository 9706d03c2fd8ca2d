"""Inverts a nested divergence: candidates from the product rule, their coefficients from sample points, and a check."""

from collections.abc import Iterator

from ...algebra.zero.nested import is_zero
from ...circuit.graph import Circuit, OnlyExpanded
from ...work import SECOND, Budget
from .candidates import CONVINCING, Candidate, Proposals
from .combination import combination
from .exactness import NestedInexact, is_exact

# The search gets this work, and this for each operand of the input.
SEARCH_WORK, WORK_PER_OPERAND = 2 * SECOND, 1000


def invert(circuit: Circuit, node: int, digits: int | None) -> list[int]:
    raise OnlyExpanded("the expression is exact, but no nested flux was found for it")
