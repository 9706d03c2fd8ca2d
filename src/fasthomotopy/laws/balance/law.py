"""The balance law of a density, by the cheapest route that gives a source of one sign, or else of lowest order.

1. The equations that can be solved for a time derivative give the density's rate.
2. If the system is a gradient flow of the density, the source is the square of the driving force.
3. Else the rate is integrated by parts.
4. Constraints, and equations in another form, then take away what they can of the source.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import partition
from ...algebra.zero.zero_test import is_zero
from ...antiderivatives.one_variable.dependence import atoms_with
from ...calculus.operators import Inexact, is_exact
from ...calculus.rounding import corrected, without_noise
from ...errors import UnsupportedError
from ...io.writers.to_text import excerpt
from ...jet.conjugation import conjugate, real_part
from ...jet.substitute import transplant
from ...systems.ranking import jets_in, order_of
from ...variational.squares.completion import MOST_SQUARED_TERMS, Product, as_squares, plain_sign, sign_of
from ...work import SECOND, Budget
from ..given_densities import flux_of_density
from .dynamics import Dynamics
from .gradient_flow import as_gradient_flow, as_stress_power
from .split import Split, by_parts

# For using the equations on a source, and again for proving it a divergence on solutions. Both only improve it.
LOWERING_WORK, CONSERVATION_WORK = 2 * SECOND, SECOND // 2


@dataclass(frozen=True)
class Balance:
    """The source is the sum of the products."""

    density: Poly
    flux: list[Poly]
    products: Sequence[Product]


def balance(density: Poly, equations: Sequence[Poly], digits: int | None, *, may_be_conserved: bool = True) -> Balance:
    """Checked. `digits` are those of any floats."""
    dynamics, space = Dynamics(equations), density.space
    rate = dynamics.rate(density)
    if digits and rate.space.dimensions and (mended := corrected(rate, digits)) != rate and is_exact(mended):
        return Balance(
            density, [transplant(-f, space) for f in without_noise(by_parts(mended).inflow, rate, digits)], []
        )
    split = _split(density, rate, dynamics)
    if split.products and (dynamics.constraints or not dynamics.is_explicit):
        with Budget(LOWERING_WORK):
            for better in () if dynamics.is_implicit_scheme else dynamics.relations(rate).lowered(split):
                split = better
        if may_be_conserved and split.products and not _dissipates(split, dynamics):
            with Budget(CONSERVATION_WORK), suppress(Inexact, UnsupportedError):
                return Balance(density, flux_of_density(density, list(equations), None), [])
    if space.signature.complex and conjugate(rate) == rate:
        split = _real(split)
    if not is_zero(split.rest_of(rate)):
        raise UnsupportedError(f"the balance law found for {excerpt(density)} failed its check")
    products = [tuple(transplant(f, space) for f in factors) for factors in split.products]
    return Balance(density, [transplant(-f, space) for f in split.inflow], products)


def _split(density: Poly, rate: Poly, dynamics: Dynamics) -> Split:
    if dynamics.is_implicit_scheme:
        estimates = [replace(by_parts(rate - used), vanishing=used) for used in dynamics.energy_estimates(density)]
        return min(estimates, key=lambda split: (bool(split.products), 0 if split.is_plain else len(split.source)))
    if not rate or dynamics.is_stepped or len(density) > MOST_SQUARED_TERMS:
        return by_parts(rate)
    held, rate_of = dynamics.reduced(density), cache(lambda f: dynamics.rate(transplant(f, dynamics.space)))
    flow = as_gradient_flow(held, rate, rate_of)
    # Nothing is left to integrate by parts if forcing alone stands beside the squares.
    if flow and sign_of([factors for factors in flow.products if len(factors) != 2]):
        return flow
    if not flow and rate.space.dimensions > 1 and not rate.space.discrete_axes and order_of(rate) == 2:
        stress = as_stress_power(held, rate, rate_of)
        if stress and (stress.is_plain or not is_exact(stress.source)):
            return stress
    plain = by_parts(rate, dynamics.passive)
    if not flow or plain.is_plain or order_of(flow.source) > order_of(plain.source):
        return plain
    return min(flow, plain, key=lambda split: sum(len(factors[0]) for factors in split.products))


def _dissipates(split: Split, dynamics: Dynamics) -> bool:
    """Whether the source shows a sign where a flux could hardly undo it, as one does for u_x in u_xt = u**2."""
    if split.is_plain and dynamics.is_explicit and split.inflow:
        return True
    source = split.source
    steep = partition(source, atoms_with(source, list(filter(source.space.order, jets_in(source)))))[0]
    return bool(steep) and (split.is_plain or bool(plain_sign(steep)))


def _real(split: Split) -> Split:
    """Integration by parts favours a field over its conjugate."""
    inflow, vanishing = list(map(real_part, split.inflow)), real_part(split.vanishing)
    products = split.products if conjugate(split.source) == split.source else as_squares(real_part(split.source))
    return replace(split, inflow=inflow, products=products, vanishing=vanishing)
