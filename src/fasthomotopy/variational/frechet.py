"""The Fréchet derivative of a vector, and its adjoint."""

from collections.abc import Sequence
from dataclasses import replace

from .._kernels.terms.poly import Poly
from ..calculus.forms import Value, form_of
from ..calculus.nested.exactness import is_exact
from ..calculus.operators import euler_by_family
from ..circuit.nested import Nested
from ..jet.atoms import Jet
from ..jet.construct import dependent_variable
from ..jet.space import Space
from .variation import adjoint_of_one, gradient, prolongation


def _family(space: Space, name: str) -> int:
    return space.family(Jet(name, ()))


def linearisation(vector: Sequence[Value], variables: Sequence[str], direction: Sequence[Value]) -> list[Value]:
    """The derivative of F[u + εq] at ε = 0."""
    form, space = form_of(vector[0]), vector[0].space
    along = {_family(space, name): prolongation(q) for name, q in zip(variables, direction, strict=True)}
    jets = {leaf: jet for leaf in form.leaves(*vector) if (jet := space.jet_parts(leaf)) and jet[0] in along}
    derive = form.derivation({leaf: along[family](tuple(counts)) for leaf, (family, counts) in jets.items()})
    return list(map(derive, vector))


def adjoint(vector: Sequence[Value], variables: Sequence[str], direction: Sequence[Value]) -> list[Value]:
    """The Euler operator of q · F, with q held fixed."""
    form, space = form_of(vector[0]), vector[0].space
    families = [_family(space, name) for name in variables]
    held = {getattr(space.describe(leaf), "name", None) for leaf in form.leaves(*direction)}
    if held.isdisjoint(variables):
        paired = form.dot(direction, vector)
        if isinstance(paired, Poly):
            return list(map(euler_by_family(paired).__getitem__, families))
        slopes = gradient(paired)
        return [adjoint_of_one(form, slopes[family]) for family in families]
    rows = [(q, gradient(f)) for q, f in zip(direction, vector, strict=True)]
    return [
        form.sum([adjoint_of_one(form, {k: form.product(q, c) for k, c in row[family].items()}) for q, row in rows])
        for family in families
    ]


def is_self_adjoint(equations: Sequence[Nested], variables: Sequence[str], digits: int | None) -> bool:
    """Whether p · F'(q) - q · F'(p) has no Euler operator in p."""
    form, space = form_of(equations[0]), equations[0].space
    names = [[f"#{letter} {index}" for index in range(len(variables))] for letter in "pq"]
    p, q = ([form.lifted(dependent_variable(space, name, {})) for name in group] for group in names)
    skew = form.dot(p, linearisation(equations, variables, q)) - form.dot(q, linearisation(equations, variables, p))
    return is_exact(skew.circuit, skew.node, digits, [_family(space, name) for name in names[0]])


def with_probes(space: Space, count: int) -> tuple[Space, list[str], list[Poly]]:
    """A space with so many further dependent variables, their names, and the variables themselves."""
    names = [f"#probe {i}" for i in range(count)]
    larger = Space(replace(space.signature, dependent=(*space.signature.dependent, *names)))
    return larger, names, [dependent_variable(larger, name, {}) for name in names]
