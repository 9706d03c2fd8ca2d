"""A Lagrangian from its equations.

A polynomial is peeled off term by term, and Volterra's formula, the λ-integral of u · Δ, takes what that
leaves. Anything else goes by way of a further variable s. If Δ is the Euler operator of L, then
Δ · u_s = D_s L + Div P, so inverting that divergence yields L with no integral through u = 0.
Integration by parts then lowers the order, and a sparse search the length.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect, partition
from ..algebra.zero.zero_test import is_zero
from ..calculus.blocks import run_kernel
from ..calculus.by_parts import integrate_by_parts, normal_remainder
from ..calculus.invert import invert
from ..calculus.operators import euler_by_family
from ..calculus.rounding import corrected
from ..errors import UnsupportedError
from ..io.writers.to_text import excerpt
from ..jet.atoms import Jet
from ..jet.construct import dependent_variable
from ..jet.differentiate import partial
from ..jet.powers import tidy
from ..jet.space import Space
from ..jet.substitute import substitute, transplant
from .helmholtz import failed_condition
from .short_form import order_of, shortest_equivalent

_PATH = "#s"


def is_variational(equations: Sequence[Poly], variables: Sequence[str]) -> bool:
    if all(map(_is_polynomial, equations)):
        return _has_equations(
            equations[0].space.sum(_polynomial_parts(equations, variables, _least_order(equations))),
            equations,
            variables,
        )
    return failed_condition(equations, variables) is None


def lagrangian(equations: Sequence[Poly], variables: Sequence[str]) -> Poly | None:
    """Checked; None if the equations are not variational."""
    if all(map(_is_polynomial, equations)):
        return _of_polynomials(equations, variables)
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


def _least_order(equations: Sequence[Poly]) -> int:
    """The Euler operator at most doubles the order."""
    return (max(map(order_of, equations)) + 1) // 2


def _jets_of(name: str, polys: Sequence[Poly]) -> list[int]:
    space = polys[0].space
    return [
        leaf for leaf in space.leaves(*polys) if isinstance(atom := space.describe(leaf), Jet) and atom.name == name
    ]


def _polynomial_parts(equations: Sequence[Poly], variables: Sequence[str], least: int) -> tuple[Poly, Poly]:
    """The terms of L that peeling finds, and Volterra's formula for the rest.

    The terms that hold a variable follow from its own equation, so each later equation is read without them.
    """
    space = equations[0].space
    found, rest, earlier = [], [], list[int]()
    for index, (name, equation) in enumerate(zip(variables, equations, strict=True)):
        u, left = space.jet_atom(name, {}), partition(equation, earlier)[1] if earlier else equation
        if not space.discrete_axes:
            terms, left = run_kernel("peeling", left, None, u, least)
            found.append(terms)
        earlier += _jets_of(name, equations[index + 1 :]) if index + 1 < len(equations) else []
        for monomial, part in collect(left, _jets_of(name, [left])).items():
            rest.append(part * space.term((*monomial, (u, 1)), Fraction(1, 1 + sum(e for _, e in monomial))))
    return tidy(space.sum(found)), space.sum(rest)


def _of_polynomials(equations: Sequence[Poly], variables: Sequence[str]) -> Poly | None:
    least = _least_order(equations)
    found, rest = _polynomial_parts(equations, variables, least)
    space = found.space
    if is_lowered := bool(space.discrete_axes or space.opaque_in(rest)):
        rest = integrate_by_parts(rest)[1]
    elif rest:
        rest = run_kernel("by_parts", rest)[-1]
    # The normal form is dear, so it waits until the equations are known to be variational.
    if not _has_equations(checked := found + rest, equations, variables):
        return None
    if space.dimensions > 1 and not is_lowered:
        high, low = partition(rest, [jet for jet in rest.exponent_ranges() if space.order(jet) > least])
        rest = low + normal_remainder(high) if high else low
    short = shortest_equivalent(found + rest)
    if not all(map(is_zero, euler_by_family(short - checked))):
        raise UnsupportedError(f"the Lagrangian found for {excerpt(equations[0])} failed its check")
    return short


def _work(equations: Sequence[Poly], variables: Sequence[str]) -> Poly:
    """Δ · u_s, in a space with the further variable s."""
    signature = equations[0].space.signature
    path = Space(
        replace(signature, independent=(*signature.independent, _PATH), axes=(*signature.axes, _PATH), arguments={})
    )
    return path.sum(
        transplant(f, path) * dependent_variable(path, name, {_PATH: 1})
        for name, f in zip(variables, equations, strict=True)
    )


def without_rounding_errors(equations: Sequence[Poly], variables: Sequence[str], digits: int) -> list[Poly]:
    """Equations that hold floats, changed in their last digits if that makes them variational."""
    work = corrected(_work(equations, variables), digits)
    return [transplant(partial(work, work.space.jet_atom(name, {_PATH: 1})), equations[0].space) for name in variables]


def _along_a_path(equations: Sequence[Poly], variables: Sequence[str]) -> Poly:
    work = _work(equations, variables)
    space, path = equations[0].space, work.space
    try:
        L = invert(work)[-1]
    except UnsupportedError:
        raise UnsupportedError(
            f"the equations are variational, but no Lagrangian was found for {excerpt(equations[0])}"
        ) from None
    # Terms with a velocity can only be part of a curl.
    velocities = [leaf for leaf in path.leaves(L) if (jet := path.jet_parts(leaf)) and jet[1][-1]]
    return transplant(substitute(L, dict.fromkeys(velocities, path.number(0))), space)
