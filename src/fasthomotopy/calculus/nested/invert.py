"""Inverts a nested divergence: candidates from the product rule, their coefficients from sample points, and a check."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count

from ...algebra.zero.nested import is_zero, plain_zeros
from ...circuit.graph import ZERO, Circuit, OnlyExpanded
from ...errors import InputError, LimitError, UnsupportedError
from ...work import SECOND, Budget, last_resort
from ..invert import invert as invert_expanded
from ..operators import Inexact
from ..rounding import corrected
from .candidates import Candidate, Proposals
from .combination import combination
from .exactness import NestedInexact, is_exact

# The search gets this work, and this for each operand of the input.
SEARCH_WORK, WORK_PER_OPERAND = 2 * SECOND, 500
# Differentiating by each jet in turn wraps the terms of a flux in two sums: one for the jet, and one for a constant.
USUAL_DEPTH = 2
# A summand with up to so many operands may be left to the expanded form, which knows more integrals.
SMALL_SUMMAND = 40
# Solving for so many coefficients takes about a second.
MOST_COLUMNS = 1200


class _Search:
    """For F with project(f - Div F) = 0."""

    def __init__(self, circuit: Circuit, node: int, digits: int | None, project: Callable[[int], int]) -> None:
        self.circuit, self.node, self.digits, self.project = circuit, node, digits, project
        self.names = circuit.space.signature.independent

    def budget(self) -> Budget:
        return last_resort(SEARCH_WORK + WORK_PER_OPERAND * self.circuit.size([self.node]))

    def rest(self, flux: list[int]) -> int:
        parts = [(self.circuit.derivative(part, name), -1) for part, name in zip(flux, self.names, strict=True)]
        return self.circuit.sum([(self.node, 1), *parts])

    def attempts(self) -> Iterator[tuple[list[Candidate], list[int] | None]]:
        """Ever more candidates. Once the likely ones have failed, with the small summands that nothing explains."""
        circuit, proposals = self.circuit, Proposals(self.circuit, self.node)
        tried, has_more = list[Candidate](), True
        for depth in count():
            if (likely := proposals.convincing()) != tried:
                yield (tried := likely), None
            if depth >= USUAL_DEPTH or not has_more:
                left = map(proposals.parts.expression, proposals.left_over())
                yield (tried := proposals.plausible()), [n for n in left if circuit.size([n]) <= SMALL_SUMMAND]
                proposals.doubt_outermost_sums()
                # The derivative of a term may need another term to cancel it, as that of u*u_xx does.
                is_closed = not proposals.add(circuit.derivative(term, self.names[axis]) for axis, term in tried)
                if is_closed and not has_more:
                    return
            has_more = proposals.open()

    def solution(self, candidates: list[Candidate], small: list[int]) -> list[int] | None:
        circuit, candidates = self.circuit, candidates[:MOST_COLUMNS]
        columns = [circuit.derivative(term, self.names[axis]) for axis, term in candidates] + small[:MOST_COLUMNS]
        found = combination(circuit, self.project(self.node), list(map(self.project, columns)), self.digits)
        if found is None:
            return None
        used = [(*candidates[i], scale) for i, scale in found.items() if i < len(candidates)]
        flux = [circuit.sum([(term, k) for own, term, k in used if own == axis]) for axis in range(len(self.names))]
        if rest := circuit.sum([(columns[i], scale) for i, scale in found.items() if i >= len(candidates)]):
            try:
                f = circuit.expanded(rest)
                more = invert_expanded(corrected(f, self.digits) if self.digits else f)
                flux = [circuit.add([part, circuit.lifted(extra)]) for part, extra in zip(flux, more, strict=True)]
            except (Inexact, UnsupportedError):
                return None
        return flux if is_zero(circuit, self.project(self.rest(flux)), self.digits) else None


def invert(circuit: Circuit, node: int, digits: int | None) -> list[int]:
    """Checked. Raises NestedInexact if there is no flux, and OnlyExpanded if none is found."""
    search = _Search(circuit, node, digits, lambda part: part)
    attempts = search.attempts()
    # A flux proves that the input is exact, so that is asked only once the likely candidates have failed.
    wider: tuple[list[Candidate], list[int]] | None = None
    with search.budget(), suppress(LimitError):
        for candidates, small in attempts:
            if small is not None:
                wider = candidates, small
                break
            if flux := search.solution(candidates, []):
                return flux
    if not is_exact(circuit, node, digits):
        raise NestedInexact(node)
    with search.budget(), suppress(LimitError):
        while wider:
            if flux := search.solution(*wider):
                return flux
            wider = next(((candidates, small or []) for candidates, small in attempts), None)
    raise OnlyExpanded("the expression is exact, but no nested flux was found for it")


def lowered(circuit: Circuit, node: int, digits: int | None) -> tuple[list[int], int]:
    """F, and f - Div F without the derivatives of highest order."""
    space = circuit.space
    orders = {atom: len(space.lowered(atom)) and space.order(atom) for atom in circuit.atoms(node)}
    highest = max(orders.values(), default=0)

    def without_highest(part: int) -> int:
        return circuit.substituted({a: ZERO for a in circuit.atoms(part) if 0 < highest <= space.order(a)})(part)

    search = _Search(circuit, node, digits, lambda part: circuit.sum([(part, 1), (without_highest(part), -1)]))
    with search.budget(), suppress(InputError, LimitError):
        for candidates, _ in search.attempts():
            lower = [c for c in candidates if all(space.order(atom) < highest for atom in circuit.atoms(c[1]))]
            if flux := search.solution(lower, []):
                rest = without_highest(search.rest(flux))
                return flux, ZERO if plain_zeros(circuit, [rest])[0] else rest
    raise OnlyExpanded("the derivatives of highest order were not found to be a divergence")
