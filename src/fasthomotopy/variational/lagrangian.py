"""A Lagrangian from its equations.

Polynomials, and other homogeneous terms of non-zero degree, take Volterra's formula: the λ-integral of
u · Δ. Anything else goes by way of a further variable s. If Δ is the Euler operator of L, then
Δ · u_s = D_s L + Div P, so inverting that divergence yields L with no integral through u = 0.
Integration by parts then lowers the order, and a sparse search the length.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from .._kernels.grading import split_by_degree
from .._kernels.poly import Poly
from ..algebra.zero_test import is_zero
from ..calculus.blocks import run_kernel
from ..calculus.by_parts import integrate_by_parts
from ..calculus.invert import invert
from ..calculus.operators import euler_by_family
from ..errors import UnsupportedError
from ..io.writers.to_text import excerpt
from ..jet.atoms import Jet
from ..jet.construct import dependent_variable
from ..jet.space import Space
from ..jet.substitute import substitute, transplant
from .helmholtz import failed_condition
from .short_form import order_of, shortest_equivalent

_PATH = "#s"
# Beyond this, a polynomial is reduced by the kernel alone if that reaches the lowest order.
MOST_CANONICAL_TERMS = 2000


def is_variational(equations: Sequence[Poly], variables: Sequence[str]) -> bool:
    if all(map(_is_polynomial, equations)):
        return _has_equations(_reduced_by_kernel(_volterra(equations, variables)), equations, variables)
    return failed_condition(equations, variables) is None


def lagrangian(equations: Sequence[Poly], variables: Sequence[str]) -> Poly | None:
    """Checked; None if the equations are not variational."""
    if all(map(_is_polynomial, equations)):
        found = _reduced_by_kernel(_volterra(equations, variables))
        if len(found) <= MOST_CANONICAL_TERMS or 2 * order_of(found) > max(map(order_of, equations)) + 1:
            found = shortest_equivalent(integrate_by_parts(found)[1])
        return found if _has_equations(found, equations, variables) else None
    if failed_condition(equations, variables):
        return None
    found = shortest_equivalent(integrate_by_parts(_along_a_path(equations, variables))[1])
    if not _has_equations(found, equations, variables):
        raise UnsupportedError(f"the Lagrangian found for {excerpt(equations[0])} failed its check")
    return found


def _is_polynomial(f: Poly) -> bool:
    """In the jets; the coefficients may be any functions of the independent variables."""
    space = f.space
    inner = (atom for atom, (lowest, _) in f.exponent_ranges().items() if lowest < 0 or space.is_compound(atom))
    return not any(space.is_jet(leaf) for atom in inner for leaf in space.leaves_of(atom))


def _has_equations(L: Poly, equations: Sequence[Poly], variables: Sequence[str]) -> bool:
    entries = euler_by_family(L)
    return all(
        is_zero(entries[L.space.family(Jet(name, ()))] - f) for name, f in zip(variables, equations, strict=True)
    )


def _volterra(equations: Sequence[Poly], variables: Sequence[str]) -> Poly:
    space = equations[0].space
    return space.sum(
        part * dependent_variable(space, name, {}).scaled(Fraction(1, degree + 1))
        for name, equation in zip(variables, equations, strict=True)
        for degree, part in split_by_degree(equation).items()
    )


def _reduced_by_kernel(f: Poly) -> Poly:
    return f if f.space.discrete_axes or f.space.opaque_in(f) else run_kernel("by_parts", f)[-1]


def _along_a_path(equations: Sequence[Poly], variables: Sequence[str]) -> Poly:
    space = equations[0].space
    signature = space.signature
    path = Space(
        replace(signature, independent=(*signature.independent, _PATH), axes=(*signature.axes, _PATH), arguments={})
    )
    work = path.sum(
        transplant(f, path) * dependent_variable(path, name, {_PATH: 1})
        for name, f in zip(variables, equations, strict=True)
    )
    try:
        L = invert(work)[-1]
    except UnsupportedError:
        raise UnsupportedError(
            f"the equations are variational, but no Lagrangian was found for {excerpt(equations[0])}"
        ) from None
    # Terms with a velocity can only be part of a curl.
    velocities = [leaf for leaf in path.leaves(L) if (jet := path.jet_parts(leaf)) and jet[1][-1]]
    return transplant(substitute(L, dict.fromkeys(velocities, path.number(0))), space)
