"""The public functions that invert derivatives and divergences."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from typing import Any, Unpack, overload

from .._kernels.terms.poly import Poly
from ..calculus import by_parts, curl
from ..calculus import lattice_homotopy as lattice
from ..calculus.forms import form_of
from ..calculus.hidden_zeros import require_valid
from ..calculus.invert import invert
from ..errors import InputError
from .arguments import components, one_variable
from .guard import guarded
from .packed import Packed
from .problem import AnyVector, Problem
from .types import Answer, Expression, Names, Variable, Variables, Vector


def inverted(
    problem: Problem, method: Callable[[Poly, Executor | None], list[Poly]], executor: Executor | None
) -> tuple[Any, ...]:
    """What a method makes of the problem's expression, once any rounding errors are gone."""
    if problem.is_nested:
        (value,) = problem.values
        return problem.answers(problem.exactly(lambda: form_of(value).invert(value, problem.notation.digits)))
    f = problem.corrected()
    flux = problem.exactly(lambda: method(f, executor))
    require_valid(flux, f)
    return problem.answers(problem.denoised(flux))


@overload
def integrate(f: Packed, x: Variable | None = ..., **names: Unpack[Names]) -> Packed: ...
@overload
def integrate(f: Expression, x: Variable | None = ..., **names: Unpack[Names]) -> Answer: ...
@guarded
def integrate(
    f: Expression | Packed,
    x: Variable | None = None,
    *,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> Answer | Packed:
    """The antiderivative of an expression in unknown functions; along a discrete variable, its sum.

    Parameters
    ----------
    f : Expression or Packed
        A total derivative, or a difference.
    x : Variable, optional
        The variable; any other is held fixed. It may be left out if there is only one.
    dependent : Variables, optional
        The unknown functions. Like the next two, they are read from the input if left out.
    complex : Variables, optional
        The dependent variables that are complex.
    discrete : Variables, optional
        The independent variables that step by 1.

    Returns
    -------
    Answer or Packed
        F with D_x F = f and no constant term.

    Raises
    ------
    NotExactError
        If there is no such F.
    UnsupportedError
        If there is one, but it was not found.

    See Also
    --------
    integrate_by_parts : takes any f

    Examples
    --------
    >>> fh.integrate("u_x*v + u*v_x")
    u*v
    >>> fh.integrate("u(n + 1)^2 - u(n)^2")
    u(n)**2
    """
    problem = Problem(
        [f], None if x is None else one_variable(x), dependent, complex, discrete, may_nest=True, differentiated=True
    )
    if problem.space.dimensions > 1:
        variables = ", ".join(problem.space.signature.independent)
        raise InputError(f"the expression depends on {variables}; name the variable, or use invert_divergence")
    antiderivative: Answer | Packed = problem.in_either_form(lambda: inverted(problem, invert, None))[0]
    return antiderivative


@overload
def invert_divergence(
    f: Packed, independent: Variables = ..., *, executor: Executor | None = ..., **names: Unpack[Names]
) -> tuple[Packed, ...]: ...
@overload
def invert_divergence(
    f: Expression, independent: Variables = ..., *, executor: Executor | None = ..., **names: Unpack[Names]
) -> tuple[Answer, ...]: ...
@guarded
def invert_divergence(
    f: Expression | Packed,
    independent: Variables = None,
    *,
    executor: Executor | None = None,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> tuple[Answer | Packed, ...]:
    """A short vector whose total divergence is f.

    Parameters
    ----------
    f : Expression or Packed
        A total divergence.
    independent : Variables, optional
        The independent variables, in order; read from the input if left out.
    executor : Executor, optional
        Spreads the work over its workers. The answer is the same without it.
    dependent : Variables, optional
        The unknown functions. Like the next two, they are read from the input if left out.
    complex : Variables, optional
        The dependent variables that are complex.
    discrete : Variables, optional
        The independent variables that step by 1.

    Returns
    -------
    tuple
        F with Div F = f, one entry for each independent variable.

    Raises
    ------
    NotExactError
        If there is no such F.
    UnsupportedError
        If there is one, but it was not found.

    Examples
    --------
    >>> fh.invert_divergence("2*u*u_x + v_y*cos(v)")
    (u**2, sin(v))
    """
    problem = Problem([f], independent, dependent, complex, discrete, may_nest=True, differentiated=True)
    return problem.in_either_form(lambda: inverted(problem, invert, executor))


@overload
def integrate_by_parts(
    f: Packed, independent: Variables = ..., **names: Unpack[Names]
) -> tuple[tuple[Packed, ...], Packed]: ...
@overload
def integrate_by_parts(
    f: Expression, independent: Variables = ..., **names: Unpack[Names]
) -> tuple[tuple[Answer, ...], Answer]: ...
@guarded
def integrate_by_parts(
    f: Expression | Packed,
    independent: Variables = None,
    *,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> tuple[tuple[Answer | Packed, ...], Answer | Packed]:
    """Splits any expression into a divergence and a remainder of low order.

    Parameters
    ----------
    f : Expression or Packed
        Any expression.
    independent : Variables, optional
        The independent variables, in order; read from the input if left out.
    dependent : Variables, optional
        The unknown functions. Like the next two, they are read from the input if left out.
    complex : Variables, optional
        The dependent variables that are complex.
    discrete : Variables, optional
        The independent variables that step by 1.

    Returns
    -------
    F : tuple
        One entry for each independent variable.
    remainder : Answer or Packed
        f - Div F. It is zero exactly when f is exact, and for polynomials it is a normal form.

    Examples
    --------
    >>> fh.integrate_by_parts("u*u_xx")
    ((u*u_x,), -u_x**2)
    """
    problem = Problem([f], independent, dependent, complex, discrete)
    flux, remainder = by_parts.integrate_by_parts(whole := problem.corrected())
    require_valid(flux, whole - remainder if remainder else whole)
    *vector, rest = problem.answers([*problem.denoised(flux, remainder), remainder])
    return tuple(vector), rest


@overload
def remove_curl(
    F: Packed | Iterable[Packed], independent: Variables = ..., **names: Unpack[Names]
) -> tuple[Packed, ...]: ...
@overload
def remove_curl(F: Vector, independent: Variables = ..., **names: Unpack[Names]) -> tuple[Answer, ...]: ...
@guarded
def remove_curl(
    F: AnyVector,
    independent: Variables = None,
    *,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> tuple[Answer | Packed, ...]:
    """Shortens a vector without changing its divergence.

    Parameters
    ----------
    F : Vector or Packed
        One entry for each independent variable.
    independent : Variables, optional
        The independent variables, in order; read from the input if left out.
    dependent : Variables, optional
        The unknown functions. Like the next two, they are read from the input if left out.
    complex : Variables, optional
        The dependent variables that are complex.
    discrete : Variables, optional
        The independent variables that step by 1.

    Returns
    -------
    tuple
        A vector with the divergence of F, and no more terms.

    Examples
    --------
    >>> fh.remove_curl(["u^2 + v_y", "-v_x"])
    (u**2, 0)
    """
    problem = Problem(components(F), independent, dependent, complex, discrete, vector=True)
    method = lattice.remove_curl if problem.space.discrete_axes else curl.remove_curl
    return problem.answers(method(problem.polys))
