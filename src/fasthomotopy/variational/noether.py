"""Noether's theorem: Q is a variational symmetry of L exactly when Q · E(L) is a divergence, the current.

A current is fixed only up to a curl. The canonical one, from the first variation, is the one that physics uses.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from .._kernels.terms.poly import Poly
from ..algebra.simplify.shorten import simplified
from ..algebra.zero.zero_test import is_zero
from ..calculus.by_parts import integrate_by_parts
from ..calculus.invert import add, invert
from ..calculus.operators import divergence
from ..calculus.rounding import corrected
from ..errors import InputError, UnsupportedError
from ..io.writers.to_text import excerpt
from ..jet.conjugation import conjugate, real_part
from ..jet.construct import dependent_variable
from ..jet.differentiate import partial, total_derivative
from ..jet.powers import product
from ..jet.space import Space, conjugate_name
from ..jet.substitute import transplant
from .short_form import order_of, shortest_equivalent
from .variation import first_variation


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


def displacements(multipliers: Sequence[Poly]) -> list[Poly] | None:
    """The ξ of a characteristic η - Σ ξ u_x, by axis. None if it is not that of a point symmetry."""
    space = multipliers[0].space
    axes = [a for a in range(space.dimensions) if a not in space.discrete_axes]
    jets = [
        {a: space.jet(u, [int(a == b) for b in range(space.dimensions)]) for a in axes} for u in range(len(multipliers))
    ]
    found = [-partial(multipliers[0], jets[0][a]) if a in axes else space.number(0) for a in range(space.dimensions)]
    rest = [
        q + space.sum(product(found[a], space.atom(jet)) for a, jet in own.items())
        for q, own in zip(multipliers, jets, strict=True)
    ]
    return None if any(map(order_of, [*found, *rest])) else found


def noether_current(L: Poly, equations: Sequence[Poly], multipliers: Sequence[Poly], digits: int | None) -> list[Poly]:
    """Checked, and real if it can be. `digits` are those of any floats. Raises Inexact if there is none."""
    space = L.space
    balance = space.sum(map(product, multipliers, equations))
    mended = corrected(balance, digits) if digits else balance
    current = _canonical_current(L, multipliers) if mended == balance else None
    current = current or _with_low_order_density(invert(mended))
    if space.signature.complex and conjugate(mended) == mended:
        current = list(map(real_part, current))
    if not is_zero(divergence(current) - mended):
        raise UnsupportedError(f"the current found for the symmetry {excerpt(multipliers[0])} failed its check")
    return current


def _canonical_current(L: Poly, multipliers: Sequence[Poly]) -> list[Poly] | None:
    """B - L ξ - P(Q), where the symmetry changes L dx by Div B. For other than a point symmetry, only if B = 0."""
    space = L.space
    moves = displacements(multipliers)
    change, _, current = first_variation(L, dict(enumerate(multipliers)), first=space.dimensions - 1)
    if moves:
        carried = [product(L, move) for move in moves]
        change, current = change + divergence(carried), add(current, carried)
    if is_zero(change):
        return [simplified(-part) for part in current]
    if not moves:
        return None
    return [simplified(gauge - part) for gauge, part in zip(invert(change), current, strict=True)]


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
