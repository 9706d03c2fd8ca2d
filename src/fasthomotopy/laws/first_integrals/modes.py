"""The integrals of a linear system with constant coefficients: its left eigenvectors, each divided by its growth."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache

from ..._kernels.terms.poly import Poly
from ...jet.atoms import Symbol
from ...jet.differentiate import partial
from ...jet.powers import bracket_bodies, cleared, factored, product
from ...jet.substitute import substitute
from ...linear_pde.elementary import quotient
from .flow import TIME, Flow
from .trial_terms import integrals_among


def determinant(matrix: Sequence[Sequence[Poly]]) -> Poly:
    """By minors, which needs no division and is quick for a sparse matrix."""
    space = matrix[0][0].space

    @cache
    def minor(columns: tuple[int, ...]) -> Poly:
        if not columns:
            return space.number(1)
        entries = [(k, matrix[-len(columns)][j]) for k, j in enumerate(columns)]
        return space.sum(product(f, minor(columns[:k] + columns[k + 1 :])).scaled((-1) ** k) for k, f in entries if f)

    return minor(tuple(range(len(matrix))))


def _eigenvalues(flow: Flow) -> Counter[Poly]:
    """Of `flow.derivative`, where they are rational in the parameters. States that feed each other form a block."""
    space, found = flow.space, Counter[Poly]()
    growth, placed = space.intern(Symbol("#growth")), set[int]()
    for part in flow.closed_parts():
        block = [state for state in part if state not in placed]
        placed.update(block)
        rows = [flow.derivative(space.atom(state)) - space.atom(state) * space.atom(growth) for state in block]
        factors = factored(cleared(determinant([[partial(row, state) for state in block] for row in rows]))[0])[1]
        for atom, count in factors:
            factor = bracket_bodies(space, [atom]).get(atom) or space.atom(atom)
            if factor.exponent_ranges().get(growth) in ((0, 1), (1, 1)):
                found[quotient(-substitute(factor, {growth: space.number(0)}), partial(factor, growth))] += count
    return found


def modal_integrals(flow: Flow) -> Iterator[Poly]:
    space = flow.space
    linear = [*map(space.atom, flow.states), space.number(1)]
    for growth, count in _eigenvalues(flow).items():
        if scale := flow.against_growth(growth):
            clocks = [scale * space.term(((TIME, k),) * bool(k)) for k in range(count, -1, -1)]
            yield from integrals_among(flow, [product(clock, f) for clock in clocks for f in linear])
