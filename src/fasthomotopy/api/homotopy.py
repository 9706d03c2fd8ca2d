"""The paper's homotopy operator, and its ingredients, as public functions."""

from collections.abc import Sequence
from concurrent.futures import Executor
from fractions import Fraction
from typing import Unpack, overload

from .._kernels.calculus import multinomials
from .._limits import check
from ..algebra.simplify.shorten import simplified
from ..calculus import homotopy, lattice_homotopy, operators
from ..errors import InputError
from ..io.read import variable_list
from ..variational import variation
from .arguments import whole
from .guard import guarded, self_bounded
from .inversion import inverted
from .packed import Packed
from .problem import Problem
from .types import Answer, Expression, Names, Variables


@overload
def homotopy_operator(
    f: Packed, independent: Variables = ..., *, executor: Executor | None = ..., **names: Unpack[Names]
) -> tuple[Packed, ...]: ...
@overload
def homotopy_operator(
    f: Expression, independent: Variables = ..., *, executor: Executor | None = ..., **names: Unpack[Names]
) -> tuple[Answer, ...]: ...
@self_bounded
def homotopy_operator(
    f: Expression | Packed,
    independent: Variables = None,
    *,
    executor: Executor | None = None,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> tuple[Answer | Packed, ...]:
    """The vector of Poole and Hereman's formula, whose total divergence is f.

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
        H with Div H = f, one entry for each independent variable.

    Raises
    ------
    NotExactError
        If f is no divergence.
    UnsupportedError
        If it is one, but no vector was found.

    See Also
    --------
    invert_divergence : gives a far shorter vector

    Examples
    --------
    >>> [part.to_text() for part in fh.homotopy_operator(fh.pack("u_x*v_y - u_y*v_x"))]
    ['u*v_y/2 - u_y*v/2', '-u*v_x/2 + u_x*v/2']
    """
    problem = Problem([f], independent, dependent, complex, discrete)
    method = lattice_homotopy.homotopy_operator if problem.space.discrete_axes else homotopy.homotopy_operator
    return inverted(problem, method, executor)


@overload
def homotopy_integrand(
    f: Packed, independent: Variables = ..., **names: Unpack[Names]
) -> tuple[tuple[Packed, ...], ...]: ...
@overload
def homotopy_integrand(
    f: Expression, independent: Variables = ..., **names: Unpack[Names]
) -> tuple[tuple[Answer, ...], ...]: ...
@self_bounded
def homotopy_integrand(
    f: Expression | Packed,
    independent: Variables = None,
    *,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> tuple[tuple[Answer | Packed, ...], ...]:
    """The integrands of the homotopy operator, before the λ-integral.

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
    tuple
        The integrands, indexed by dependent variable, as in `euler_operator`, and then by direction.

    Examples
    --------
    >>> fh.homotopy_integrand("u*u_x")
    ((u**2,),)
    """
    problem = Problem([f], independent, dependent, complex, discrete, may_nest=True)
    if problem.is_nested:
        return tuple(map(problem.answers, variation.homotopy_integrands(problem.values[0])))
    method = lattice_homotopy.homotopy_integrands if problem.space.discrete_axes else operators.homotopy_integrands
    return tuple(problem.answers(list(map(simplified, row))) for row in method(problem.polys[0]))


@overload
def degree_operator(f: Packed, **names: Unpack[Names]) -> Packed: ...
@overload
def degree_operator(f: Expression, **names: Unpack[Names]) -> Answer: ...
@guarded
def degree_operator(
    f: Expression | Packed, *, dependent: Variables = None, complex: Variables = None, discrete: Variables = None
) -> Answer | Packed:
    """The paper's M: each homogeneous term times its degree in the dependent variables.

    Parameters
    ----------
    f : Expression or Packed
        Any expression.
    dependent : Variables, optional
        The unknown functions. Like the next two, they are read from the input if left out.
    complex : Variables, optional
        The dependent variables that are complex.
    discrete : Variables, optional
        The independent variables that step by 1.

    Returns
    -------
    Answer or Packed
        The sum of u_K ∂f/∂u_K over all jets.

    Examples
    --------
    >>> fh.degree_operator("u^2*u_x + u_x/u")
    3*u**2*u_x
    """
    problem = Problem([f], None, dependent, complex, discrete)
    return problem.answer(simplified(operators.degree_operator(problem.polys[0])))


@overload
def inverse_degree_operator(f: Packed, **names: Unpack[Names]) -> Packed: ...
@overload
def inverse_degree_operator(f: Expression, **names: Unpack[Names]) -> Answer: ...
@guarded
def inverse_degree_operator(
    f: Expression | Packed, *, dependent: Variables = None, complex: Variables = None, discrete: Variables = None
) -> Answer | Packed:
    """The inverse of `degree_operator`: the integral of f[λu] dλ/λ up to λ = 1.

    Parameters
    ----------
    f : Expression or Packed
        An expression with no term of degree zero.
    dependent : Variables, optional
        The unknown functions. Like the next two, they are read from the input if left out.
    complex : Variables, optional
        The dependent variables that are complex.
    discrete : Variables, optional
        The independent variables that step by 1.

    Returns
    -------
    Answer or Packed
        g with M g = f.

    Raises
    ------
    UnsuitableError
        If a term is in the kernel of M.

    Examples
    --------
    >>> fh.inverse_degree_operator("3*u^2*u_x")
    u**2*u_x
    """
    problem = Problem([f], None, dependent, complex, discrete)
    return problem.answer(homotopy.inverse_degree_operator(problem.polys[0]))


def b_coefficient(i: Sequence[int], k: Sequence[int], axis: int = 0) -> Fraction:
    """The combinatorial coefficient B of the homotopy integrands.

    Parameters
    ----------
    i, k : sequence of int
        Multi-indices, with i <= k, and i < k along the axis.
    axis : int
        The direction of the integrand.

    Returns
    -------
    Fraction
        The weight of u_i (-D)^(k - i - e) ∂f/∂u_k, where e is one step along the axis.

    Raises
    ------
    InputError
        If the indices are out of range.

    Examples
    --------
    >>> fh.b_coefficient((0, 0), (1, 1))
    Fraction(1, 2)
    """
    lower, upper = ([whole(n, "an index") for n in variable_list(indices)] for indices in (i, k))
    if len(lower) != len(upper) or whole(axis, "axis") >= len(upper):
        raise InputError("i and k need one entry for each axis, and `axis` must be one of those")
    if any(n + (a == axis) > most for a, (n, most) in enumerate(zip(lower, upper, strict=True))):
        raise InputError(f"B needs i <= k, and i < k along the axis; got i = {tuple(lower)}, k = {tuple(upper)}")
    check("order", sum(upper))
    return Fraction(multinomials.b_coefficient(lower, upper, axis))
