"""The constructive route: reduces an exact expression to integrals in one variable.

Lowering the leading jet finishes every expression in one dimension, and nearly every one in several,
under one ranking of the axes or its reverse. A rational expression that is left takes the homotopy
formula, from a point where it is regular: the λ-integral is then rational too, and has a closed form.
"""

from contextlib import suppress
from itertools import product

from .._kernels.poly import Poly
from ..algebra.normal_form import normal_form
from ..algebra.zero_test import vanishes
from ..antiderivatives.lowering import Lowering
from ..antiderivatives.one_variable.dependence import cancelled
from ..antiderivatives.one_variable.hermite import rational_integral
from ..errors import InputError
from ..jet.atoms import Bracket
from ..jet.differentiate import prolonged
from ..jet.space import Space
from ..jet.substitute import substitute
from .blocks import run_kernel
from .operators import divergence


def constructed(f: Poly) -> list[Poly] | None:
    """A checked F with Div F = f, for an exact f. It may hold quadratures, unless f is rational."""
    space = f.space
    axes = list(range(space.dimensions))
    for is_normal in (False, True):
        form = normal_form(f) if is_normal else f
        for ranking in (axes, axes[::-1])[: space.dimensions]:
            if (flux := _by_lowering(form, ranking)) is not None and vanishes(divergence(flux) - f):
                return flux
    flux = _by_homotopy(f) if _is_rational(f) else None
    return flux if flux is not None and vanishes(divergence(flux) - f) else None


def _is_rational(f: Poly) -> bool:
    space = f.space
    varying = [atom for atom in space.all_atoms(f) if space.is_compound(atom) and space.varies(atom)]
    return all(isinstance(space.describe(atom), Bracket) for atom in varying)


def _by_lowering(f: Poly, axes: list[int]) -> list[Poly] | None:
    flux = []
    for stage in Lowering(f.space, axes).stages(f):
        if stage.stuck and not vanishes(stage.stuck):
            return None
        flux = stage.flux
    return list(map(cancelled, flux))


def _by_homotopy(f: Poly) -> list[Poly] | None:
    space = f.space
    highest = max(map(space.order, space.leaves(f)), default=0)
    for degree in range(-1, highest + 1):
        with suppress(InputError):
            return _from_base_point(f, degree)
    return None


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
