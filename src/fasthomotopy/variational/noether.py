"""Noether's theorem: Q is a variational symmetry of L exactly when Q · E(L) is a divergence, the current."""

from collections.abc import Mapping, Sequence

from .._kernels.poly import Poly
from ..algebra.zero_test import is_zero
from ..calculus.invert import invert
from ..calculus.operators import divergence
from ..errors import InputError, UnsupportedError
from ..io.writers.to_text import excerpt
from ..jet.conjugation import conjugate
from ..jet.construct import dependent_variable
from ..jet.powers import product
from ..jet.space import Space, conjugate_name


def characteristic(space: Space, infinitesimals: Mapping[str, Poly]) -> list[Poly]:
    """Q = η - Σ ξ u_x for each dependent variable. A conjugate moves as its variable does, unless it is given."""
    signature = space.signature
    if unknown := sorted(infinitesimals.keys() - {*signature.independent, *signature.dependent}):
        raise InputError(f"the symmetry moves {unknown[0]}, which is not a variable of the Lagrangian")
    if stepping := sorted(infinitesimals.keys() & set(signature.discrete)):
        raise InputError(f"{stepping[0]} is discrete, so it has no infinitesimal")
    mirrored = {
        conjugate_name(name): conjugate(value) for name, value in infinitesimals.items() if name in signature.complex
    }
    moved = {**mirrored, **infinitesimals}
    return [
        moved.get(name, space.number(0))
        - space.sum(
            product(moved[axis], dependent_variable(space, name, {axis: 1}))
            for axis in signature.independent
            if axis in moved
        )
        for name in signature.dependent
    ]


def noether_current(equations: Sequence[Poly], multipliers: Sequence[Poly]) -> list[Poly]:
    """Checked. Raises Inexact if there is none."""
    balance = equations[0].space.sum(map(product, multipliers, equations))
    current = invert(balance)
    if not is_zero(divergence(current) - balance):
        raise UnsupportedError(f"the current found for the symmetry {excerpt(multipliers[0])} failed its check")
    return current
