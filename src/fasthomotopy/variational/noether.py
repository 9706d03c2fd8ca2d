"""Noether's theorem: Q is a variational symmetry of L exactly when Q · E(L) is a divergence, the current."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from .._kernels.terms.poly import Poly
from ..algebra.simplify.shorten import simplified
from ..algebra.zero.zero_test import is_zero
from ..calculus.by_parts import integrate_by_parts
from ..calculus.invert import invert
from ..calculus.operators import divergence
from ..calculus.rounding import corrected
from ..errors import InputError, UnsupportedError
from ..io.writers.to_text import excerpt
from ..jet.conjugation import conjugate, real_part
from ..jet.construct import dependent_variable
from ..jet.differentiate import total_derivative
from ..jet.powers import product
from ..jet.space import Space, conjugate_name
from ..jet.substitute import transplant
from .short_form import order_of, shortest_equivalent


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


def noether_current(equations: Sequence[Poly], multipliers: Sequence[Poly], digits: int | None) -> list[Poly]:
    """Checked, and real if it can be. `digits` are those of any floats. Raises Inexact if there is none."""
    space = equations[0].space
    balance = space.sum(map(product, multipliers, equations))
    balance = corrected(balance, digits) if digits else balance
    current = _with_low_order_density(invert(balance))
    if space.signature.complex and conjugate(balance) == balance:
        current = list(map(real_part, current))
    if not is_zero(divergence(current) - balance):
        raise UnsupportedError(f"the current found for the symmetry {excerpt(multipliers[0])} failed its check")
    return current


def _with_low_order_density(current: list[Poly]) -> list[Poly]:
    """The shortest current may hide a divergence in its density, as u*v_xy does for -u_y*v_x."""
    *flux, density = current
    space = density.space
    if not flux or not density:
        return current
    at_fixed_time = Space(replace(space.signature, independent=space.signature.independent[:-1]))
    held = transplant(density, at_fixed_time)
    with suppress(UnsupportedError):
        lowered = shortest_equivalent(integrate_by_parts(held)[1])
        if order_of(transplant(lowered, space)) < order_of(density):
            rates = [total_derivative(transplant(part, space), len(flux)) for part in invert(held - lowered)]
            return [
                *(simplified(part + rate) for part, rate in zip(flux, rates, strict=True)),
                transplant(lowered, space),
            ]
    return current
