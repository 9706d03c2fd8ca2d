"""The paper's homotopy operator, completed where its formula drops terms or diverges."""

from typing import TYPE_CHECKING

from .._kernels.grading import degree_zero_part
from .._kernels.poly import Poly
from .._kernels.reshape import partition
from ..algebra.field import shorter_constants
from ..algebra.normal_form import Normaliser
from ..algebra.shorten import simplified
from ..algebra.zero_test import is_zero, without_zeros
from ..errors import InputError, UnsuitableError, UnsupportedError
from ..io.writers.to_text import excerpt
from ..jet.atoms import Quadrature
from ..jet.substitute import substitute
from .blocks import run_kernel
from .invert import add, invert
from .lambda_integral import Scaling, scaling_integral
from .operators import Inexact, degree_operator, divergence, listed_families

if TYPE_CHECKING:
    from concurrent.futures import Executor


def homotopy_operator(f: Poly, executor: "Executor | None" = None) -> list[Poly]:
    space = f.space
    n = space.dimensions
    if n == 1:
        # An antiderivative is unique but for its constant, and the paper's vanishes at u = 0.
        (antiderivative,) = invert(f, executor)
        return [antiderivative - _constant_at_origin(antiderivative)]
    if space.opaque_in(f):
        return _with_scaling_integrals(f, executor)
    results = run_kernel("homotopy", f, executor)
    vector, euler = results[:n], [results[n + family] for family in listed_families(space)]
    if not all(map(is_zero, euler)):
        raise Inexact(euler)
    if dropped := degree_zero_part(f):
        vector = add(vector, invert(dropped))
    return [shorter_constants(part) for part in vector]


def _constant_at_origin(f: Poly) -> Poly:
    space = f.space
    terms, _ = partition(f, space.opaque_in(f))
    if not terms:
        return terms
    scaling = Scaling(space, terms)
    inhomogeneous = [atom for atom in space.opaque_in(terms) if scaling.monomial_degree(((atom, 1),)) is None]
    value = scaling.at_one(scaling.finite_part(scaling(partition(terms, inhomogeneous)[0])))
    return partition(value, filter(space.varies, value.exponent_ranges()))[1]


def _with_scaling_integrals(f: Poly, executor: "Executor | None") -> list[Poly]:
    space = f.space
    normaliser = Normaliser(space)
    f = min(f, without_zeros(f, normaliser), key=len)
    results = run_kernel("integrands", f, executor)
    euler = [results[space.dimensions + family] for family in listed_families(space)]
    if not all(map(is_zero, euler)):
        raise Inexact(euler)
    integrands = [min(part, normaliser(part), key=len) for part in results[: space.dimensions]]
    vector = [simplified(scaling_integral(integrand)[0]) for integrand in integrands]
    given = set(space.all_atoms(f))
    if any(isinstance(space.describe(atom), Quadrature) for atom in set(space.all_atoms(*vector)) - given):
        return add(vector, invert(_at_origin(f)))
    # What the formula dropped: terms in the kernel of M, and those in the independent variables alone.
    dropped = without_zeros(f - divergence(vector), normaliser)
    try:
        return add(vector, invert(dropped)) if dropped else vector
    except Inexact:
        raise UnsupportedError(f"the λ-integral of {excerpt(f)} crosses a branch cut") from None


def _at_origin(f: Poly) -> Poly:
    """The part of f that the formula drops. If it exists, the paper's theorem needs no check."""
    space = f.space
    scaling = Scaling(space, f)
    degrees = [(term, scaling.monomial_degree(term[0])) for term in f.items()]
    inhomogeneous = Poly(space, [term for term, degree in degrees if degree is None])
    kernel = Poly(space, [term for term, degree in degrees if degree is not None and not degree])
    try:
        return kernel + substitute(inhomogeneous, dict.fromkeys(filter(space.is_jet, space.leaves(f)), space.number(0)))
    except InputError:
        raise UnsupportedError(
            f"the λ-integral of {excerpt(f)} is singular at 0 and has no closed form; invert_divergence does without it"
        ) from None


def inverse_degree_operator(f: Poly) -> Poly:
    space = f.space
    if not space.opaque_in(f):
        result, kernel = scaling_integral(f)
    else:
        result, kernel = scaling_integral(min(f, without_zeros(f, Normaliser(space)), key=len))
        result = simplified(result)
        if not any(isinstance(space.describe(atom), Quadrature) for atom in space.all_atoms(result)):
            kernel = simplified(f - degree_operator(result))
    if not is_zero(kernel):
        raise UnsuitableError(f"{excerpt(kernel)} is in the kernel of the degree operator, which has no inverse there")
    return result
