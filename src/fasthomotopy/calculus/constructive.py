"""The constructive route: reduces an exact expression to integrals in one variable.

Lowering the leading jet finishes every expression in one dimension, and nearly every one in several,
under some ranking of the axes. As a last resort, a rational expression takes the homotopy
formula, from a point where it is regular: the λ-integral is then rational too, and has a closed form.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product

from .._kernels.terms.poly import Poly
from ..algebra.zero.normal_form import normal_form
from ..algebra.zero.zero_test import vanishes
from ..antiderivatives.lowering import Lowering, rankings
from ..antiderivatives.one_variable.closed_form import RATIONAL_WORK
from ..antiderivatives.one_variable.dependence import cancelled
from ..antiderivatives.one_variable.hermite import rational_integral
from ..errors import InputError
from ..jet.atoms import Bracket
from ..jet.differentiate import prolonged
from ..jet.space import Space
from ..jet.substitute import substitute
from ..work import Budget
from .blocks import run_kernel
from .operators import divergence


def constructed(f: Poly) -> list[Poly] | None:
    """A checked F with Div F = f, for an exact f. It holds quadratures where it must."""
    for is_normal in (False, True):
        form = normal_form(f) if is_normal else f
        for flux, rest in _lowerings(form) if form != f or not is_normal else ():
            if vanishes(rest) and vanishes(divergence(flux) - f):
                return flux
    return None


def rational_flux(f: Poly) -> list[Poly] | None:
    """A checked closed form, however long, for an exact f that is rational; else None."""
    if not _is_rational(f):
        return None
    options = [([f.space.number(0)] * f.space.dimensions, f), *_lowerings(f)]
    flux, rest = min((option for option in options if _is_rational(option[1])), key=lambda option: len(option[1]))
    with Budget(RATIONAL_WORK):
        for degree in range(-1, max(map(f.space.order, f.space.leaves(rest)), default=0) + 1):
            with suppress(InputError):
                found = [a + cancelled(b) for a, b in zip(flux, _from_base_point(rest, degree), strict=True)]
                if vanishes(divergence(found) - f):
                    return found
    return None


def _is_rational(f: Poly) -> bool:
    space = f.space
    varying = [atom for atom in space.all_atoms(f) if space.is_compound(atom) and space.varies(atom)]
    return all(isinstance(space.describe(atom), Bracket) for atom in varying)


def _lowerings(f: Poly) -> Iterator[tuple[list[Poly], Poly]]:
    """F and f - Div F, under each ranking of the axes."""
    for axes in rankings(f.space):
        *_, last = Lowering(f.space, axes).stages(f)
        yield list(map(cancelled, last.flux)), cancelled(last.stuck)


def _base_value(space: Space, jet: int, degree: int) -> Poly:
    """Where each dependent variable is a polynomial of this degree, with coefficients that obey no simple relation."""
    family, counts = space.jet_parts(jet) or (0, ())
    exponents = [k for k in product(range(degree + 1), repeat=space.dimensions) if sum(k) <= degree]
    terms = [(tuple(enumerate(k)), (family + 2) ** (i + 1) + i * i - 1) for i, k in enumerate(exponents)]
    return prolonged(Poly(space, terms), dict(zip(space.signature.independent, counts, strict=True)))


def _from_base_point(f: Poly, degree: int) -> list[Poly]:
    """Raises InputError if f is singular there."""
    space = f.space
    base = {jet: _base_value(space, jet, degree) for jet in filter(space.is_jet, space.leaves(f))}
    at_base = substitute(f, base)
    centred = substitute(f, {jet: space.atom(jet) + value for jet, value in base.items()})
    scale = space.temporary()
    flux = []
    for integrand in run_kernel("integrands", centred)[: space.dimensions]:
        jets = filter(space.is_jet, space.leaves(integrand))
        path = {jet: (space.atom(jet) - _base_value(space, jet, degree)) * space.atom(scale) for jet in jets}
        integral = rational_integral(substitute(integrand, path) * space.atom(scale, -1), scale)
        flux.append(substitute(integral, {scale: space.number(1)}) - substitute(integral, {scale: space.number(0)}))
    flux[0] += rational_integral(at_base, 0)
    return flux
