"""The weak form: Σ equation · test = interior + Div boundary.

Derivatives go over to the test function one at a time, for as long as a term has at least two more than it.
The boundary term is then that of the interior's own variation, so it follows from the interior alone.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import partition
from ...algebra.zero.zero_test import is_zero
from ...calculus.lattice.standard_place import in_standard_place
from ...calculus.operators import divergence
from ...calculus.standard_monomials import Counts
from ...errors import UnsupportedError, warn
from ...io.writers.to_text import excerpt
from ...jet.differentiate import total_derivative
from ...jet.powers import product
from ...jet.shifts import shift
from ...systems.ranking import jet_parts
from ...work import SECOND, Budget
from ..lagrangian import lagrangian
from ..variation import Coefficients, first_variation, stepped
from .symmetric import symmetrised
from .top_order import linear_parts, without_top_order

LAGRANGIAN_WORK = 2 * SECOND


def _orders(f: Poly) -> dict[int, int]:
    """Of each jet, along the continuous axes."""
    space = f.space
    parts = {leaf: jet[1] for leaf in space.leaves(f) if (jet := space.jet_parts(leaf))}
    return {jet: sum(counts) - sum(counts[axis] for axis in space.discrete_axes) for jet, counts in parts.items()}


def _order(f: Poly) -> int:
    return max(_orders(f).values(), default=0)


def shared(equation: Poly, rough: Collection[int] = ()) -> Coefficients:
    """The coefficient of each derivative and forward difference of the test function.

    A lone first derivative of the `rough` families goes over too, as a pressure's does.
    """
    space = equation.space
    level, found = {(0,) * space.dimensions: equation}, {}
    while level:
        further: dict[Counts, list[Poly]] = defaultdict(list)
        for taken, f in level.items():
            fluxes, found[taken] = _one_step(f, taken, () if any(taken) else rough)
            for axis, flux in fluxes:
                if flux:
                    further[stepped(taken, axis, 1)].append(-flux)
        level = {taken: space.sum(parts) for taken, parts in further.items()}
    return found


def _one_step(f: Poly, taken: Counts, rough: Collection[int]) -> tuple[list[tuple[int, Poly]], Poly]:
    """Parts of the flux with their axes, where the test function's next derivative meets them; and the rest."""
    space = f.space
    fluxes: list[tuple[int, Poly]] = []
    for axis in space.discrete_axes:
        sites = [jet_parts(space, jet)[1][axis] for jet in _orders(f)]
        if sites and max(sites) - min(sites) >= taken[axis] + 2:
            flux, f = in_standard_place(f, axis)
            fluxes.append((axis, shift(flux, {space.signature.independent[axis]: 1})))
    for order in range(_order(f), sum(taken) - sum(taken[axis] for axis in space.discrete_axes) + 1, -1):
        parts, f = without_top_order(f, order, taken)
        fluxes += enumerate(parts)
    lone = [jet for jet, order in _orders(f).items() if order == 1 and jet_parts(space, jet)[0] in rough]
    for jet, coefficient in linear_parts(f, lone).items() if lone else ():
        ((axis, lower),) = space.lowered(jet)
        with_jets = [atom for atom in coefficient.exponent_ranges() if any(map(space.is_jet, space.leaves_of(atom)))]
        fluxes.append((axis, flux := partition(coefficient, with_jets)[1] * space.atom(lower)))
        f -= total_derivative(flux, axis)
    return fluxes, f


def applied(coefficients: Coefficients, test: Poly) -> Poly:
    terms = []
    for counts, coefficient in coefficients.items():
        derivative = test
        for axis, count in enumerate(counts):
            derivative = total_derivative(derivative, axis, count) if count else derivative
        terms.append(product(coefficient, derivative))
    return test.space.sum(terms)


def _from_lagrangian(equations: Sequence[Poly], functions: Sequence[Poly], unknowns: Sequence[int]) -> Poly | None:
    """The variation of a Lagrangian of half the order. It finds what only several steps together can lower."""
    space, order = equations[0].space, max(map(_order, equations))
    if len(unknowns) == len(equations) and order > 2:
        with Budget(LAGRANGIAN_WORK), suppress(UnsupportedError):
            L = lagrangian(equations, [space.families[family].name for family in unknowns])
            if L is not None and _order(L) <= (order + 1) // 2:
                return first_variation(L, dict(zip(unknowns, functions, strict=True)))[0]
    return None


def weak_form(equations: Sequence[Poly], tests: Sequence[int], unknowns: Sequence[int]) -> tuple[Poly, list[Poly]]:
    """Checked. `tests` and `unknowns` are families."""
    space = equations[0].space
    functions = [space.atom(space.jet(test, (0,) * space.dimensions)) for test in tests]
    orders = list(map(_orders, equations))
    smooth = {jet_parts(space, jet)[0] for own in orders for jet, order in own.items() if order > 1}
    rough = set(unknowns) - smooth
    highest = [max(own.values(), default=0) for own in orders]
    forms = [
        applied(shared(equation, rough if order > 1 else ()), function)
        for equation, function, order in zip(equations, functions, highest, strict=True)
    ]
    uneven = [i for i, form in enumerate(forms) if _order(form) > (highest[i] + 1) // 2]
    interior = _from_lagrangian(equations, functions, unknowns) if uneven else None
    if interior is None:
        interior = space.sum(symmetrised(forms, tests, unknowns))
        for i in uneven:
            order, equation = _order(forms[i]), excerpt(equations[i])
            warn(f"the weak form keeps derivatives of order {order}, which are no divergence in {equation}")
    boundary = [-part for part in first_variation(interior, dict(zip(tests, functions, strict=True)))[2]]
    if not is_zero(interior + divergence(boundary) - space.sum(map(product, equations, functions))):
        raise UnsupportedError(f"the weak form found for {excerpt(equations[0])} failed its check")
    return interior, boundary
