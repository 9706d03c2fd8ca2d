"""Noether's theorem: Q is a variational symmetry of L exactly when Q · E(L) is a divergence, the current.

A current is fixed only up to a curl. The canonical one, from the first variation, is the one that physics uses.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction

from .._kernels.terms.poly import Poly
from ..algebra.simplify.shorten import simplified
from ..calculus.by_parts import integrate_by_parts
from ..calculus.forms import Form, Value, form_of
from ..calculus.invert import invert
from ..calculus.operators import divergence
from ..calculus.rounding import corrected
from ..errors import InputError, UnsupportedError
from ..jet.construct import dependent_variable
from ..jet.differentiate import total_derivative
from ..jet.space import Signature, Space, conjugate_name
from ..jet.substitute import transplant
from ..systems.evolution import at_fixed_time
from ..work import SECOND, Budget
from .short_form import order_of, shortest_equivalent
from .variation import first_variation

SHORTENING_WORK = SECOND


def characteristic(form: Form[Value], infinitesimals: Mapping[str, Value]) -> list[Value]:
    """Q = η - Σ ξ u_x for each dependent variable. A conjugate moves as its variable does, unless it is given."""
    space: Space = form.space
    signature: Signature = space.signature
    if unknown := sorted(infinitesimals.keys() - {*signature.independent, *signature.dependent}):
        raise InputError(f"the symmetry moves {unknown[0]}, which is not a variable of the Lagrangian")
    if stepping := sorted(infinitesimals.keys() & set(signature.discrete)):
        raise InputError(f"{stepping[0]} is discrete, so it has no infinitesimal")
    mirrored = {
        conjugate_name(u): form.conjugate(value) for u, value in infinitesimals.items() if u in signature.complex
    }
    moved = {**mirrored, **infinitesimals}
    axes = [axis for axis in signature.independent if axis in moved]
    return [
        moved.get(name, form.sum([]))
        - form.dot([moved[x] for x in axes], [form.lifted(dependent_variable(space, name, {x: 1})) for x in axes])
        for name in signature.dependent
    ]


def displacements(multipliers: Sequence[Value]) -> list[Value] | None:
    """The ξ of a characteristic η - Σ ξ u_x, by axis. None if it is not that of a point symmetry."""
    form, space = form_of(multipliers[0]), multipliers[0].space
    axes, zero = [a for a in range(space.dimensions) if a not in space.discrete_axes], form.sum([])
    jets = [
        {a: space.jet(u, [int(a == b) for b in range(space.dimensions)]) for a in axes} for u in range(len(multipliers))
    ]
    slopes = form.gradient(multipliers[0])
    found: list[Value] = [-slopes.get(jets[0][a], zero) if a in axes else zero for a in range(space.dimensions)]
    rest: list[Value] = [
        q + form.dot([found[a] for a in own], [form.lifted(space.atom(jet)) for jet in own.values()])
        for q, own in zip(multipliers, jets, strict=True)
    ]
    derivatives = [slope for f in found + rest for jet, slope in form.gradient(f).items() if space.order(jet)]
    return None if any(form.without_zeros(derivatives)) else found


def noether_current(
    L: Value, equations: Sequence[Value], multipliers: Sequence[Value], digits: int | None
) -> list[Value]:
    """Checked, and real if it can be. `digits` are those of any floats. Raises Inexact if there is none."""
    form = form_of(L)
    mended = balance = form.dot(multipliers, equations)
    if digits and isinstance(balance, Poly):
        mended = corrected(balance, digits)
    current = _canonical_current(L, multipliers, digits) if mended == balance else None
    if not current:
        current = _with_low_order_density(invert(mended)) if isinstance(mended, Poly) else form.invert(mended, digits)
    if L.space.signature.complex and not form.without_zeros([form.conjugate(mended) - mended])[0]:
        current = [(part + form.conjugate(part)).scaled(Fraction(1, 2)) for part in current]
    if not form.is_zero(form.divergence(current) - mended, digits):
        raise UnsupportedError("the current found for the symmetry failed its check")
    return current


def _canonical_current(L: Value, multipliers: Sequence[Value], digits: int | None) -> list[Value] | None:
    """B - L ξ - P(Q), where the symmetry changes L dx by Div B. For other than a point symmetry, only if B = 0."""
    form = form_of(L)
    moves = displacements(multipliers)
    change, _, current = first_variation(L, dict(enumerate(multipliers)), [[L.space.dimensions - 1]], shallow=True)
    if moves:
        carried = [form.product(L, move) for move in moves]
        change += form.divergence(carried)
        current = [part + more for part, more in zip(current, carried, strict=True)]
    if form.is_zero(change, digits):
        return form.simplified([-part for part in current])
    if not moves:
        return None
    current = form.simplified([gauge - part for gauge, part in zip(form.invert(change, digits), current, strict=True)])
    return _shorter(current) if isinstance(L, Poly) and len(current) > 1 and not digits else current


def _shorter(current: list[Poly]) -> list[Poly]:
    """B is itself fixed only up to a curl, so nothing speaks for a density that is longer than it need be."""
    with Budget(SHORTENING_WORK), suppress(UnsupportedError):
        return min(current, _with_low_order_density(invert(divergence(current))), key=lambda own: len(own[-1]))
    return current


def _with_low_order_density(current: list[Poly]) -> list[Poly]:
    """The shortest current may hide a divergence in its density, as u*v_xy does for -u_y*v_x."""
    *flux, density = current
    space = density.space
    if not flux or not density:
        return current
    held = transplant(density, at_fixed_time(space))
    with suppress(UnsupportedError):
        lowered = shortest_equivalent(integrate_by_parts(held)[1])
        if order_of(transplant(lowered, space)) < order_of(density):
            rates = [total_derivative(transplant(part, space), len(flux)) for part in invert(held - lowered)]
            return [
                *(simplified(part + rate) for part, rate in zip(flux, rates, strict=True)),
                transplant(lowered, space),
            ]
    return current
