"""The shortest expression found that differs from a given one by a divergence, and has no higher order.

A normal form is canonical, but u*v_t + u_x**2 is as good a Lagrangian as any. The candidates are the terms
that a few steps of integration by parts reach, and the cheapest combination of them is kept.
"""

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import partition
from ..algebra.linear.field import monomials
from ..algebra.simplify.cheap_combination import Candidate, combine
from ..algebra.simplify.shorten import simplified
from ..algebra.zero.normal_form import Normaliser
from ..jet.atoms import Monomial, times
from ..jet.differentiate import total_derivative
from ..work import SECOND, Budget

# Each round of moves at least doubles the candidates, and the gains beyond these are rare.
MOST_MOVE_ROUNDS = 4
MOST_EQUIVALENT_TERMS = 6000
# A longer expression would use up those candidates in the first round.
MOST_REARRANGED_TERMS = 200
EQUIVALENCE_WORK = 2 * SECOND


def order_of(f: Poly) -> int:
    return max(map(f.space.order, f.space.leaves(f)), default=0)


def shortest_equivalent(f: Poly) -> Poly:
    space = f.space
    f = _with_jets(simplified(f))
    if not 0 < len(f) <= MOST_REARRANGED_TERMS or space.discrete_axes:
        return f
    with Budget(EQUIVALENCE_WORK):
        if parts := combine(f, dict.fromkeys(_candidates(f), 0), Normaliser(space)).parts:
            f = min(f, _with_jets(simplified(parts[-1])), key=_size)
    return f


def _size(f: Poly) -> tuple[int, int]:
    return len(f), sum(order_of(f.space.term(monomial)) for monomial, _ in f.items())


def _with_jets(f: Poly) -> Poly:
    """A term without them is a divergence."""
    space = f.space
    return partition(f, [atom for atom in f.exponent_ranges() if any(map(space.is_jet, space.leaves_of(atom)))])[0]


def _candidates(f: Poly) -> list[Candidate]:
    """Potentials by axis, and terms of the answer on the axis after the last."""
    space = f.space
    explicit = [axis for axis in range(space.dimensions) if axis in space.leaves(f)]
    terms = set(newest := monomials(f))
    potentials: set[Candidate] = set()
    for turn in range(MOST_MOVE_ROUNDS):
        moves = {
            (axis, times(m, ((atom, -1), (lower, 1))))
            for m in newest
            for atom, e in m
            if e > 0
            for axis, lower in space.lowered(atom)
        }
        moves |= {(axis, times(m, ((axis, 1),))) for m in newest for axis in explicit if not turn}
        moves -= potentials
        if turn and len(terms) + len(potentials) + 3 * len(moves) > MOST_EQUIVALENT_TERMS:
            break
        potentials |= moves
        reached: set[Monomial] = set()
        for axis, potential in moves:
            reached.update(monomials(total_derivative(space.term(potential), axis)))
        newest = list(reached - terms)
        terms |= reached
    order = order_of(f)
    return [*potentials, *((space.dimensions, m) for m in terms if order_of(space.term(m)) <= order)]
