"""The Helmholtz conditions: equations come from a Lagrangian exactly when their Fréchet derivative is self-adjoint."""

from collections.abc import Sequence
from typing import NamedTuple

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..algebra.simplify.shorten import simplified
from ..algebra.zero.zero_test import is_zero
from ..io.writers.to_text import excerpt
from ..jet.atoms import Jet
from ..jet.substitute import transplant
from .frechet import adjoint, linearisation, with_probes


class Place(NamedTuple):
    """A coefficient of a matrix of operators: its row, its column, and the derivative or shift that it goes with."""

    row: int
    column: int
    steps: tuple[tuple[str, int], ...]


def helmholtz_expressions(equations: Sequence[Poly], variables: Sequence[str]) -> dict[Place, Poly]:
    """The coefficients of the Fréchet derivative less its adjoint. Some may vanish by identities."""
    space = equations[0].space
    larger, names, probes = with_probes(space, len(variables))
    moved = [transplant(equation, larger) for equation in equations]
    rows = zip(linearisation(moved, variables, probes), adjoint(moved, variables, probes), strict=True)
    found = {}
    for row, (own, mirrored) in enumerate(rows):
        difference = own - mirrored
        atoms = {number: larger.describe(number) for number in difference.exponent_ranges()}
        probing = {number: atom for number, atom in atoms.items() if isinstance(atom, Jet) and atom.name in names}
        for ((number, _),), coefficient in collect(difference, probing).items():
            found[Place(row, names.index(probing[number].name), probing[number].steps)] = transplant(coefficient, space)
    return found


def failed_condition(equations: Sequence[Poly], variables: Sequence[str]) -> tuple[Place, Poly] | None:
    """The failing one of highest order: those below it often fail only because it does."""
    expressions = helmholtz_expressions(equations, variables)
    for place in sorted(expressions, key=lambda place: (-sum(abs(count) for _, count in place.steps), place)):
        if not is_zero(expressions[place]):
            return place, simplified(expressions[place])
    return None


def in_words(place: Place, value: Poly, variables: Sequence[str]) -> str:
    jet = value.space.signature.jet_name(Jet(variables[place.column], place.steps))
    return (
        f"the Helmholtz condition of equation {place.row + 1} for {jet} fails: its coefficients in the Fréchet "
        f"derivative and in the adjoint differ by {excerpt(value)}"
    )
