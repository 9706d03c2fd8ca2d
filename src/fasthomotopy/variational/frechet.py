"""The Fréchet derivative of a vector, and its adjoint."""

from collections.abc import Sequence
from dataclasses import replace

from .._kernels.terms.poly import Poly
from ..calculus.operators import euler_by_family
from ..jet.atoms import Jet
from ..jet.construct import dependent_variable
from ..jet.differentiate import Derivation, prolonged
from ..jet.powers import product
from ..jet.space import Space
from ..jet.substitute import Substitution, transplant


def _prolongations(space: Space, jets: frozenset[int], values: dict[str, Poly]) -> dict[int, Poly]:
    """Each jet of the named variables, when those have the given values."""
    known: dict[Jet, Poly] = {Jet(name, ()): value for name, value in values.items()}

    def value_of(jet: Jet) -> Poly:
        if jet not in known:
            *steps, (axis, count) = jet.steps
            step = count if axis in space.signature.discrete else 1
            below = Jet(jet.name, (*steps, (axis, count - step)) if count != step else tuple(steps))
            known[jet] = prolonged(value_of(below), {axis: step})
        return known[jet]

    atoms = {number: space.describe(number) for number in sorted(jets, key=space.order)}
    return {number: value_of(atom) for number, atom in atoms.items() if isinstance(atom, Jet) and atom.name in values}


def linearisation(vector: Sequence[Poly], variables: Sequence[str], direction: Sequence[Poly]) -> list[Poly]:
    """The derivative of F[u + εq] at ε = 0."""
    space = vector[0].space
    images = _prolongations(space, space.leaves(*vector), dict(zip(variables, direction, strict=True)))
    return list(map(Derivation(space, images), vector))


def adjoint(vector: Sequence[Poly], variables: Sequence[str], direction: Sequence[Poly]) -> list[Poly]:
    """The Euler operator of q · F, with q held fixed."""
    space = vector[0].space
    held = {getattr(space.describe(leaf), "name", None) for leaf in space.leaves(*direction)}
    if held.isdisjoint(variables):
        entries = euler_by_family(space.sum(map(product, direction, vector)))
        return [entries[space.family(Jet(name, ()))] for name in variables]
    larger, names, probes = with_probes(space, len(vector))
    entries = adjoint([transplant(f, larger) for f in vector], variables, probes)
    values = {name: transplant(q, larger) for name, q in zip(names, direction, strict=True)}
    substitution = Substitution(larger, larger, _prolongations(larger, larger.leaves(*entries), values))
    return [transplant(substitution(entry), space) for entry in entries]


def with_probes(space: Space, count: int) -> tuple[Space, list[str], list[Poly]]:
    """A space with so many further dependent variables, their names, and the variables themselves."""
    names = [f"#probe {i}" for i in range(count)]
    larger = Space(replace(space.signature, dependent=(*space.signature.dependent, *names)))
    return larger, names, [dependent_variable(larger, name, {}) for name in names]
