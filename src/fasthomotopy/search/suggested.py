"""The functions that the equations suggest for a density, a multiplier or a first integral.

An energy holds the integral of a force, and D_t brings in derivatives. So each non-polynomial factor
comes with the terms of both: sin(u) suggests cos(u), and 1/(1 + u) suggests log(1 + u).
"""

from collections.abc import Iterable, Iterator

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..antiderivatives.one_variable.closed_form import closed_part
from ..errors import UnsupportedError
from ..jet.atoms import Arbitrary, Monomial
from ..jet.construct import arbitrary
from ..jet.differentiate import partial
from ..jet.space import Space
from ..jet.substitute import compose, quadrature
from ..work import Budget
from .stages import STAGE_WORK

# An integral that takes longer is too intricate to be a term of a law.
WORK_PER_SUGGESTED_INTEGRAL = STAGE_WORK // 100


def parts_in(f: Poly, atoms: Iterable[int]) -> list[Monomial]:
    return sorted(filter(None, collect(f, atoms)), key=f.space.term_key)


def varying_parts(f: Poly) -> list[Monomial]:
    """The terms of f without their constant factors."""
    return parts_in(f, filter(f.space.varies, f.exponent_ranges()))


def is_function(space: Space, monomial: Monomial) -> bool:
    return any(exponent < 0 or space.is_compound(atom) for atom, exponent in monomial)


def integral_terms(f: Poly, jet: int) -> list[Monomial]:
    """Those of the integral of f in one jet, as far as that is easily found."""
    space = f.space
    atoms = [space.describe(atom) for atom in f.exponent_ranges()]
    if len(atoms) == 1 and isinstance(unknown := atoms[0], Arbitrary) and unknown.orders == (0,):
        variable = space.temporary()
        integrand = compose(
            f, space, dict.fromkeys(f.exponent_ranges(), arbitrary(unknown.name, [space.atom(variable)]))
        )
        return varying_parts(quadrature(integrand, variable, None, unknown.arguments[0]))
    with Budget(WORK_PER_SUGGESTED_INTEGRAL):
        return varying_parts(closed_part(f, jet)[0])
    return []


def derivative_terms(f: Poly, leaf: int) -> list[Monomial]:
    """None if it cannot be differentiated, as a Bessel function cannot in its order."""
    try:
        return varying_parts(partial(f, leaf))
    except UnsupportedError:
        return []


def relatives(f: Poly, leaf: int) -> Iterator[Monomial]:
    """The terms of f, of its integral and of its derivative in one variable."""
    yield from (*varying_parts(f), *integral_terms(f, leaf), *derivative_terms(f, leaf))
