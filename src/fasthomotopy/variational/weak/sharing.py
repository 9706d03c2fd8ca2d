"""The weak form, in either form of expression: Σ equation · test = interior + Div boundary.

Derivatives go over to the test function one at a time, for as long as a term has at least two more than it.
The boundary term is then that of the interior's own variation, so it follows from the interior alone.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import Any

from ..._kernels.terms.poly import Poly
from ...calculus.forms import Value, form_of
from ...calculus.standard_monomials import Counts
from ...errors import UnsupportedError, warn
from ...systems.ranking import jet_parts
from ...work import SECOND, Budget
from ..lagrangian import lagrangian
from ..variation import first_variation, stepped
from .boundary import boundary_of, function_of, require_identity
from .symmetric import symmetrised
from .top_order import without_top_order, without_widest_sites

LAGRANGIAN_WORK = 2 * SECOND


def _orders(f: Value) -> dict[int, int]:
    """Of each jet, along the continuous axes."""
    space = f.space
    parts = {leaf: jet[1] for leaf in form_of(f).leaves(f) if (jet := space.jet_parts(leaf))}
    return {jet: sum(counts) - sum(counts[axis] for axis in space.discrete_axes) for jet, counts in parts.items()}


def _order(f: Value) -> int:
    return max(_orders(f).values(), default=0)


def _shared(equation: Value, test: Value, rough: Collection[int], digits: int | None) -> Value:
    """The interior term of one equation. A lone first derivative of a `rough` family goes over too, as a pressure's."""
    form = form_of(equation)
    level, terms = {(0,) * equation.space.dimensions: (equation, test)}, []
    while level:
        further: dict[Counts, list[Value]] = defaultdict(list)
        tests = {}
        for taken, (f, own) in level.items():
            fluxes, rest = _one_step(f, taken, () if any(taken) else rough, digits)
            terms.append(form.product(rest, own))
            for axis, flux in fluxes:
                if flux:
                    further[stepped(taken, axis, 1)].append(-flux)
                    tests[stepped(taken, axis, 1)] = form.derivative(own, axis)
        level = {taken: (form.sum(parts), tests[taken]) for taken, parts in further.items()}
    return form.sum(terms)


def _one_step(
    f: Value, taken: Counts, rough: Collection[int], digits: int | None
) -> tuple[list[tuple[int, Value]], Value]:
    """Parts of the flux with their axes, where the test function's next derivative meets them; and the rest."""
    form, space = form_of(f), f.space
    fluxes: list[tuple[int, Value]] = []
    for axis in space.discrete_axes:
        sites = [jet_parts(space, jet)[1][axis] for jet in _orders(f)]
        if sites and max(sites) - min(sites) >= taken[axis] + 2:
            flux, f = without_widest_sites(f, axis)
            fluxes.append((axis, form.shift(flux, {space.signature.independent[axis]: 1})))
    for order in range(_order(f), sum(taken) - sum(taken[axis] for axis in space.discrete_axes) + 1, -1):
        parts, f = without_top_order(f, order, taken, digits)
        fluxes += enumerate(parts)
    for jet in [jet for jet, order in _orders(f).items() if order == 1 and jet_parts(space, jet)[0] in rough]:
        slope = form.derivation({jet: form.lifted(space.number(1))})(f)
        if not _orders(slope):
            ((axis, lower),) = space.lowered(jet)
            fluxes.append((axis, flux := form.product(slope, form.lifted(space.atom(lower)))))
            f -= form.derivative(flux, axis)
    return fluxes, f


def _from_lagrangian(equations: Sequence[Value], functions: Sequence[Value], unknowns: Sequence[int]) -> Value | None:
    """The variation of a Lagrangian of half the order. It finds what only several steps together can lower."""
    space, order = equations[0].space, max(map(_order, equations))
    expanded: list[Any] = [f for f in equations if isinstance(f, Poly)]
    if len(unknowns) == len(expanded) and order > 2:
        with Budget(LAGRANGIAN_WORK), suppress(UnsupportedError):
            L = lagrangian(expanded, [space.families[family].name for family in unknowns])
            if L is not None and _order(L) <= (order + 1) // 2:
                return first_variation(form_of(equations[0]).lifted(L), dict(zip(unknowns, functions, strict=True)))[0]
    return None


def weak_form(
    equations: Sequence[Value], tests: Sequence[int], unknowns: Sequence[int], digits: int | None
) -> tuple[Value, list[Value]]:
    """Checked. `tests` and `unknowns` are families, and `digits` those of any floats."""
    form = form_of(equations[0])
    functions = [function_of(form, test) for test in tests]
    orders = list(map(_orders, equations))
    highest = [max(own.values(), default=0) for own in orders]
    rough = set(unknowns) - {jet_parts(form.space, jet)[0] for own in orders for jet, n in own.items() if n > 1}
    rows = [
        _shared(equation, function, rough if order > 1 else (), digits)
        for equation, function, order in zip(equations, functions, highest, strict=True)
    ]
    uneven = {i: order for i, row in enumerate(rows) if (order := _order(row)) > (highest[i] + 1) // 2}
    interior = _from_lagrangian(equations, functions, unknowns) if uneven else None
    if interior is None:
        interior = symmetrised(rows, tests, unknowns)
        for i, order in uneven.items():
            warn(f"the weak form keeps derivatives of order {order}: in equation {i + 1} they seem to be no divergence")
    boundary = boundary_of(interior, tests)
    require_identity(equations, tests, interior, boundary, digits)
    return interior, [-part for part in boundary]
