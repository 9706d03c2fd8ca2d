"""The paper's homotopy operator, completed where its formula drops terms or diverges.

Polynomials take the formula as it stands. Anything else is inverted first, and the flux is then
moved to the paper's vector by a curl. Only the potential of that curl needs a λ-integral: it is far
shorter than the paper's integrands, and the divergence is right however that integral turns out.
"""

from contextlib import suppress
from itertools import combinations
from typing import TYPE_CHECKING

from .._kernels.calculus.grading import degree_zero_part
from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import partition
from ..algebra.linear.field import shorter_constants
from ..algebra.simplify.shorten import MOST_TERMS, simplified
from ..algebra.zero.zero_test import is_zero, vanishes
from ..antiderivatives.one_variable.closed_form import antiderivative
from ..antiderivatives.one_variable.dependence import cancelled
from ..errors import InputError, UnsuitableError, UnsupportedError
from ..io.writers.to_text import excerpt
from ..jet.differentiate import total_derivative
from .blocks import run_kernel
from .curl_potential import potential
from .invert import add, invert
from .lambda_integral import scaling_integral
from .operators import Inexact, degree_operator, divergence, listed_families
from .scaling import Scaling

if TYPE_CHECKING:
    from concurrent.futures import Executor


def homotopy_operator(f: Poly, executor: "Executor | None" = None) -> list[Poly]:
    space = f.space
    if space.dimensions == 1:
        # An antiderivative is unique but for its constant, and the paper's vanishes at u = 0.
        (integral,) = invert(f, executor)
        return [integral - _constant_at_origin(integral)]
    if not space.opaque_in(f):
        return _of_polynomial(f, executor)
    try:
        flux = invert(f, executor)
    except UnsupportedError:
        if (vector := _by_the_formula(f, executor)) is None:
            raise
        return vector
    opaque, plain = zip(*(partition(part, space.opaque_in(part)) for part in flux), strict=True)
    return add(_from_flux(list(opaque)), _of_polynomial(divergence(plain), executor))


def _of_polynomial(f: Poly, executor: "Executor | None") -> list[Poly]:
    """Negative powers are allowed."""
    n = f.space.dimensions
    results = run_kernel("homotopy", f, executor)
    vector, euler = results[:n], [results[n + family] for family in listed_families(f.space)]
    if not all(map(is_zero, euler)):
        raise Inexact(euler)
    if dropped := degree_zero_part(f):
        vector = add(vector, invert(dropped))
    return [shorter_constants(part) for part in vector]


def _degree_zero(f: Poly) -> Poly:
    """What the formula drops: the constant term of f[λu] at λ = 0."""
    scaling = Scaling(f)
    return scaling.finite_part(scaling(f))[0]


def _constant_at_origin(f: Poly) -> Poly:
    space, scaling = f.space, Scaling(f)
    inhomogeneous = [atom for atom in space.opaque_in(f) if scaling.monomial_degree(((atom, 1),)) is None]
    value = _degree_zero(partition(f, inhomogeneous)[0])
    return partition(value, filter(space.varies, value.exponent_ranges()))[1]


def _from_flux(flux: list[Poly]) -> list[Poly]:
    vector = list(flux)
    for a, b in combinations(range(len(flux)), 2):
        stream = scaling_integral(cancelled(potential(flux, a, b))).value
        vector[a] += total_derivative(stream, b)
        vector[b] -= total_derivative(stream, a)
    # The part of degree zero is kept only as far as its divergence needs it.
    dropped = list(map(_degree_zero, flux))
    with suppress(UnsupportedError):
        vector = add(vector, [new - old for new, old in zip(invert(divergence(dropped)), dropped, strict=True)])
    return [simplified(cancelled(part)) if len(part) <= MOST_TERMS else part for part in vector]


def _by_the_formula(f: Poly, executor: "Executor | None") -> list[Poly] | None:
    """For an exact f with no other flux. If f is regular at u = 0, the paper's theorem needs no check."""
    scaling = Scaling(f)
    with suppress(InputError, UnsupportedError):
        at_origin = invert(scaling.at(scaling(f), 0))
        results = run_kernel("integrands", f, executor)
        integrals = list(map(scaling_integral, results[: f.space.dimensions]))
        if all(map(vanishes, results[f.space.dimensions :])) and not any(i.kernel or i.divergent for i in integrals):
            return add([integral.value for integral in integrals], at_origin)
    return None


def inverse_degree_operator(f: Poly) -> Poly:
    space = f.space
    result, kernel, divergent = scaling_integral(cancelled(f))
    if space.opaque_in(f):
        result, kernel = simplified(result), simplified(_degree_zero(f))
        if (kernel or divergent) and (other := _indefinite(f)) is not None:
            return other
    if not is_zero(kernel):
        raise UnsuitableError(f"{excerpt(kernel)} is in the kernel of the degree operator, which has no inverse there")
    if divergent:
        raise UnsupportedError(f"the λ-integral of terms with {excerpt(divergent)} diverges, and has no closed form")
    return result


def _indefinite(f: Poly) -> Poly | None:
    """Without a lower limit: Ci(u) for cos(u), although cos(0) is in the kernel."""
    scaling = Scaling(f)
    integral = antiderivative(scaling(f) * f.space.atom(scaling.variable, -1), scaling.variable)
    result = None if integral is None else simplified(scaling.at(integral, 1))
    return result if result is not None and vanishes(degree_operator(result) - f) else None
