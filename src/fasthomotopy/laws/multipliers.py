"""Conservation laws from multipliers: Q with Euler(Q . equations) = 0, for equations in any form."""

from collections.abc import Sequence
from itertools import product as tuples
from math import comb
from typing import TYPE_CHECKING

from .._kernels.poly import Poly
from .._limits import check
from ..algebra.linear import LinearSystem, side_by_side, tagged_sum
from ..algebra.normal_form import normal_form
from ..algebra.zero_test import is_zero
from ..calculus.invert import invert
from ..calculus.operators import divergence, euler_by_family
from ..calculus.standard_monomials import order_key
from ..errors import UnsupportedError
from ..io.writers.to_text import excerpt
from ..jet.atoms import Monomial, times
from ..jet.powers import product
from .candidates import explicit_monomials
from .law import Findings, Law, normalised
from .solved_form import SolvedForm

if TYPE_CHECKING:
    from concurrent.futures import Executor


def _families(equations: Sequence[Poly]) -> list[int]:
    space = equations[0].space
    return sorted({jet[0] for leaf in space.leaves(*equations) if (jet := space.jet_parts(leaf))})


def candidate_count(equations: Sequence[Poly], order: int, degree: int, explicit: int) -> int:
    dimensions = equations[0].space.dimensions
    jets = len(_families(equations)) * comb(order + dimensions, dimensions)
    return len(equations) * comb(jets + degree, min(jets, degree, 100)) * comb(dimensions + explicit, dimensions)


def _monomials(equations: Sequence[Poly], order: int, degree: int, explicit: int) -> list[Monomial]:
    """The most complicated first: those are the ones that equivalent multipliers do without."""
    space = equations[0].space
    axes = range(space.dimensions)
    steps = [dict(monomial) for monomial in explicit_monomials(axes, order if degree else 0)]
    jets = [space.jet(family, [step.get(a, 0) for a in axes]) for family in _families(equations) for step in steps]
    pairs = tuples(explicit_monomials(jets, degree), explicit_monomials(axes, explicit))

    def key(monomial: Monomial) -> tuple[object, ...]:
        counts = [jet[1] for atom, _ in monomial if (jet := space.jet_parts(atom))]
        in_time = max((c[-1] for c in counts), default=0)
        return in_time, max(map(sum, counts), default=-1), order_key(space, monomial)

    return sorted((times(*pair) for pair in pairs), key=key, reverse=True)


def _weighted_sum(multipliers: Sequence[Poly], equations: Sequence[Poly]) -> Poly:
    return equations[0].space.sum(map(product, multipliers, equations))


def multiplier_laws(equations: list[Poly], order: int, degree: int, explicit: int) -> list[Law]:
    check("candidates", candidate_count(equations, order, degree, explicit))
    space = equations[0].space
    tag = space.tag()
    indices = range(len(equations))
    columns = [(i, monomial) for monomial in _monomials(equations, order, degree, explicit) for i in indices]
    ansatz = [Poly(space, [((*m, (tag, j)), 1) for j, (own, m) in enumerate(columns) if own == i]) for i in indices]
    obstruction = side_by_side(euler_by_family(_weighted_sum(ansatz, equations)))
    system = LinearSystem(normal_form(obstruction), tag, len(columns), algebraic=True)
    found = []
    for vector in system.null_space():
        entries = [(*columns[j], coefficient) for j, coefficient in normalised(vector, system.ring).items()]
        found.append([space.sum(space.term(m) * c for own, m, c in entries if own == i) for i in indices])
    return [_law(multipliers, equations) for multipliers in reversed(_non_trivial(found, equations, order))]


def find_multipliers(
    equations: list[Poly],
    order: int,
    degree: int,
    explicit: int,
    *,
    ansatz: Sequence[Sequence[Poly]] | None = None,
    depends_on: Sequence[int] | None = None,
    branches: bool = False,
    executor: "Executor | None" = None,
) -> Findings:
    if ansatz is not None or depends_on is not None or branches:
        raise UnsupportedError("only polynomial multipliers for parameters in general position can be searched")
    searched = f"multipliers of order {order} and degree {degree}, to degree {explicit} in explicit variables"
    return Findings(multiplier_laws(equations, order, degree, explicit), searched, True)


def _non_trivial(found: list[list[Poly]], equations: list[Poly], order: int) -> list[list[Poly]]:
    """Drops the leading member of each combination that vanishes on solutions."""
    if not found:
        return []
    tag = equations[0].space.tag()
    together = side_by_side([tagged_sum(column, tag) for column in zip(*found, strict=True)])
    on_solutions = SolvedForm(equations).numerator(together)
    vanishing = LinearSystem(on_solutions, tag, len(found), algebraic=True).null_space()
    trivial = {min(vector) for vector in vanishing}
    return [multipliers for j, multipliers in enumerate(found) if j not in trivial]


def _law(multipliers: list[Poly], equations: list[Poly]) -> Law:
    balance = _weighted_sum(multipliers, equations)
    *flux, density = vector = invert(balance)
    if not is_zero(divergence(vector) - balance):
        raise UnsupportedError(f"the flux found for the multiplier {excerpt(multipliers[0])} failed its check")
    return Law(density, flux, multipliers, [], None)
