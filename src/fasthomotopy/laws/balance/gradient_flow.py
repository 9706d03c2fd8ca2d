"""Finds the part of a system that is a gradient flow of the density.

With the chemical potential μ = E(density), a rate -D*(M D μ) gives the source -M (D μ)², as in Onsager's
principle. The mobility M is read off the highest derivative, for each variable and each power of each D.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ..._kernels.terms.poly import Poly
from ...algebra.simplify.shorten import trimmed
from ...calculus.invert import add
from ...calculus.operators import euler_by_family
from ...calculus.standard_monomials import Counts
from ...jet.conjugation import conjugate
from ...jet.differentiate import partial, total_derivative
from ...jet.powers import inverse, one_fraction, product
from ...jet.shifts import shift
from ...jet.space import Space
from ...systems.ranking import jet_parts, jets_in, order_of
from ...variational.squares.completion import (
    MOST_SQUARED_TERMS,
    Product,
    as_squares,
    is_square,
    merged,
    sign_of,
    without_denominator,
)
from ...variational.variation import first_variation, stepped
from ...variational.weak.top_order import without_top_order
from .split import Split, by_parts, no_flow, without_forcing


def as_gradient_flow(density: Poly, rate: Poly, rate_of: Callable[[Poly], Poly]) -> Split | None:
    """None if no part of the system is one. Failing μ, the base of a square in the density may be what diffuses."""
    space = density.space
    families = sorted({jet_parts(space, jet)[0] for jet in jets_in(density)})
    potentials = (
        euler_by_family(density) if space.dimensions else {f: partial(density, space.jet(f, ())) for f in families}
    )
    if any(len(potentials[family]) > MOST_SQUARED_TERMS for family in families):
        return None
    rates = {family: rate_of(space.atom(space.jet(family, (0,) * space.dimensions))) for family in families}
    found = _squares(space, [(trimmed(potentials[family]), rates[family]) for family in families])
    if found:
        found = replace(found, inflow=add(found.inflow, first_variation(density, rates)[2]))
    if found is None and order_of(density):
        squares = [factors for factors in as_squares(density) if len(factors) == 3]
        found = _squares(space, [(product(w, base).scaled(2), rate_of(base)) for w, base, _ in squares])
    return found and found + by_parts(found.rest_of(rate))


def as_stress_power(density: Poly, rate: Poly, rate_of: Callable[[Poly], Poly]) -> Split | None:
    """The weak form of the rates, tested with μ, if its terms in the derivatives of μ have one sign.

    The flux is then the power of the traction, and a viscosity that varies is not differentiated.
    """
    space, potentials = density.space, euler_by_family(density)
    terms, inflow = [], no_flow(space)
    for family in sorted({jet_parts(space, jet)[0] for jet in jets_in(density)}):
        own = rate_of(space.atom(space.jet(family, (0,) * space.dimensions)))
        if order_of(potentials[family]) or len(own) > MOST_SQUARED_TERMS:
            return None
        flux, _ = without_top_order(own, 2, (0,) * space.dimensions, None)
        terms += [-product(part, total_derivative(potentials[family], axis)) for axis, part in enumerate(flux)]
        inflow = add(inflow, [product(part, potentials[family]) for part in flux])
    split = Split(inflow, as_squares(space.sum(terms)), space.number(0))
    if not sign_of(split.products):
        return None
    split += by_parts(split.rest_of(rate))
    return split if split.is_plain or not sign_of(whole := as_squares(split.source)) else replace(split, products=whole)


def _squares(space: Space, pairs: Sequence[tuple[Poly, Poly]]) -> Split | None:
    """Of the sum of each potential times its rate. Forcing stays a factor of the potential."""
    inflow, products = no_flow(space), list[Product]()
    forced: list[Product] = []
    for potential, rate in pairs:
        driving = conjugate(potential) if space.signature.complex else potential
        # The square of a product of jets is found by parts.
        is_product = len(driving) == 1 and all(
            space.is_jet(a) or not space.varies(a) for a in driving.exponent_ranges()
        )
        for axis, count, jet in _orders(rate, driving) if space.discrete_axes or not is_product else ():
            force, test = (total_derivative(f, axis, count) if count else f for f in (driving, potential))
            if (mobility := _mobility(rate, _adjoint(force, axis, count)[-1], jet)) is None:
                continue
            *flows, change = _adjoint(product(mobility, force), axis, count)
            if len(left := trimmed(rate - change)) < len(rate):
                rate = left
                products.append(without_denominator(mobility, trimmed(force), trimmed(test)))
                for times, flow in enumerate(reversed(flows)):
                    inflow[axis] -= product(flow, total_derivative(potential, axis, times) if times else potential)
        forced += [(forcing, potential)] if (forcing := without_forcing(rate)[1]) and len(potential) > 1 else []
    products = merged(products)
    return Split(inflow, products + forced, space.number(0)) if products else None


def _orders(rate: Poly, potential: Poly) -> list[tuple[int, int, int]]:
    """Each axis and power of D that the rate may hold, highest first, with a jet that would show it."""
    space = rate.space
    own, held = ([jet_parts(space, jet) for jet in jets_in(f)] for f in (potential, rate))

    def reach(family: int, axis: int) -> int:
        return max((counts[axis] for other, counts in held if other == family), default=0)

    def height(jet: tuple[int, Counts]) -> tuple[int, int]:
        return sum(jet[1]), max((sum(counts) for other, counts in held if other == jet[0]), default=-1)

    found = []
    for axis in range(space.dimensions if own else 0):
        family, top = max(own, key=lambda jet: (height(jet), jet[1][axis]))
        stride = 1 if axis in space.discrete_axes else 2
        for count in range(1, (reach(family, axis) - top[axis]) // stride + 1):
            found.append((axis, count, space.jet(family, stepped(top, axis, stride * count))))
    return sorted(found, key=lambda item: -item[1]) + [(0, 0, space.jet(*max(own, key=height)))] if own else []


def _adjoint(f: Poly, axis: int, count: int) -> list[Poly]:
    """The flows G_k and g with f * D**count μ = D(Σ G_k D**(count - k) μ) + g μ."""
    space, found = f.space, []
    for _ in range(count):
        found.append(shift(f, {space.signature.independent[axis]: -1}) if axis in space.discrete_axes else f)
        f = -total_derivative(found[-1], axis)
    return [*found, f]


def _mobility(rate: Poly, unit: Poly, jet: int) -> Poly | None:
    """The ratio of the slopes in a jet, if it is made of weights and squares."""
    above, below = partial(rate, jet), partial(unit, jet)
    if not above or not below or max(len(above), len(below)) > MOST_SQUARED_TERMS:
        return None
    ratio = product(above, inverse(below))
    ratio = trimmed(one_fraction(ratio)) if len(below) > 1 else ratio
    is_complex = bool(ratio.space.signature.complex)
    return ratio if is_complex or all(is_square(ratio.space, monomial) for monomial, _ in ratio.items()) else None
