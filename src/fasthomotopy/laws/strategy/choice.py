"""Chooses the search by the kind of system: a lattice, ordinary differential equations, or partial ones."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from ..._kernels.terms.poly import Poly
from ...errors import UnsuitableError
from ...jet.space import Space
from ...jet.substitute import transplant
from ...search.progress import current_watcher
from ...systems.ranking import active_axes
from ...work import SECOND, Budget
from ..first_integrals.search import first_integrals
from ..jumps import without_jumps
from ..lattice_stages import lattice_findings
from ..law import Findings, Law
from ..multipliers import find_multipliers
from .stages import staged_laws

if TYPE_CHECKING:
    from concurrent.futures import Executor

# For a lattice that is no evolution system: orders, degrees and explicit degrees, each class holding the one before.
LATTICE_MULTIPLIER_BOUNDS = ((0, 1, 1), (1, 1, 1), (1, 2, 1), (2, 2, 1))
LATTICE_MULTIPLIER_WORK = 5 * SECOND


def _on_lattice(equations: list[Poly], executor: "Executor | None", progress: Callable[[str], None]) -> Findings:
    space = equations[0].space
    if space.dimensions - 1 not in space.discrete_axes:
        with suppress(UnsuitableError):
            return lattice_findings(equations, progress)
    progress("polynomial multipliers")
    found = Findings([], "no multipliers", False)
    with Budget(LATTICE_MULTIPLIER_WORK):
        for bounds in LATTICE_MULTIPLIER_BOUNDS:
            found = find_multipliers(equations, *bounds, executor=executor)
        return found
    return Findings(found.laws, f"{found.searched}; given up: a larger class", False)


def _along_one_axis(equations: list[Poly]) -> Findings:
    """A steady system in one variable is an ODE system, whose first integrals are its fluxes."""
    home = equations[0].space
    line = Space(replace(home.signature, independent=home.signature.independent[:1]))
    found = first_integrals([transplant(equation, line) for equation in equations])

    def back(polys: Sequence[Poly]) -> list[Poly]:
        return [transplant(f, home) for f in polys]

    def steady(law: Law) -> Law:
        parts = back([law.density]), back(law.multipliers), back(law.conditions)
        return Law(home.number(0), *parts, None, back(law.functions), back(law.constraints))

    return replace(found, laws=list(map(steady, found.laws)))


def find_laws(equations: list[Poly], executor: "Executor | None" = None) -> Findings:
    return without_jumps(_by_kind(equations, executor, current_watcher().stage), equations)


def _by_kind(equations: list[Poly], executor: "Executor | None", progress: Callable[[str], None]) -> Findings:
    space = equations[0].space
    if space.discrete_axes:
        return _on_lattice(equations, executor, progress)
    if len(active_axes(equations)) > 1:
        return staged_laws(equations, executor)
    progress("first integrals")
    return first_integrals(equations) if space.dimensions == 1 else _along_one_axis(equations)
