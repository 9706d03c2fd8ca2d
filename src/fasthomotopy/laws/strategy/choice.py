"""Chooses the search by the kind of system: a lattice, a scheme, a map, ordinary or partial differential equations."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ..._kernels.terms.poly import Poly
from ...jet.space import Space
from ...jet.substitute import transplant
from ...search.tasks import workers
from ...systems.ranking import active_axes
from ...systems.stepping import Stepping, explicit_form
from ..first_integrals.search import first_integrals, invariants
from ..jumps import without_jumps
from ..lattices.explicit import explicit_findings
from ..lattices.implicit import implicit_findings
from ..law import Findings, Law
from .stages import staged_laws

if TYPE_CHECKING:
    from concurrent.futures import Executor


def _steady(equations: list[Poly], executor: "Executor | None") -> Findings:
    """The last space variable stands in for time, and the density that this gives is its flux."""
    home = equations[0].space
    space = Space(replace(home.signature, independent=home.signature.independent[:-1]))
    found = _by_kind([transplant(equation, space) for equation in equations], executor)

    def back(polys: Sequence[Poly]) -> list[Poly]:
        return [transplant(f, home) for f in polys]

    def steady(law: Law) -> Law:
        parts = back([*law.flux, law.density]), back(law.multipliers), back(law.conditions)
        return Law(home.number(0), *parts, None, back(law.functions), back(law.constraints))

    return replace(found, laws=list(map(steady, found.laws)))


def find_laws(equations: list[Poly], executor: "Executor | None" = None) -> Findings:
    return without_jumps(_by_kind(equations, executor), equations)


def _by_kind(equations: list[Poly], executor: "Executor | None") -> Findings:
    space, axes = equations[0].space, len(active_axes(equations))
    if not space.discrete_axes and axes > 1:
        return staged_laws(equations, executor)
    if axes < space.dimensions:
        return _steady(equations, executor)
    if not space.discrete_axes:
        return first_integrals(equations)
    if (evolution := explicit_form(equations)) is None:
        with workers(executor):
            return implicit_findings(equations)
    return invariants(evolution) if isinstance(evolution, Stepping) and axes == 1 else explicit_findings(evolution)
