"""The operators of the public interface. docs/api.md gives the rules for input and output."""

import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from .._kernels import weights
from .._kernels.poly import Poly
from .._limits import check
from ..algebra.shorten import simplified
from ..calculus import by_parts, curl, homotopy, operators
from ..calculus.invert import invert
from ..calculus.operators import Inexact
from ..calculus.partial_dependence import euler_with_partial_dependence
from ..calculus.rounding import without_rounding
from ..errors import InputError
from ..io.read import Source, variable_list
from ..jet import differentiate
from .guard import guarded
from .packed import Packed
from .problem import Problem, components

if TYPE_CHECKING:
    from concurrent.futures import Executor


def whole(value: Any, name: str) -> int:
    try:
        if (number := operator.index(value)) >= 0:
            return number
    except TypeError:
        pass
    raise InputError(f"{name} must be a non-negative integer, not {value!r}")


def _one_variable(x: Any) -> list[Any]:
    variables = variable_list(x)
    if len(variables) != 1:
        raise InputError(f"expected one variable, not {x!r}")
    return variables


def _rounded(problem: Problem) -> tuple[list[Poly], Poly] | None:
    digits = problem.notation.digits
    return without_rounding(problem.polys[0], digits) if digits else None


def _inverted(problem: Problem, method: Callable[..., list[Poly]], executor: "Executor | None") -> tuple[Any, ...]:
    f = problem.polys[0]
    if rounded := _rounded(problem):
        flux, remainder = rounded
        if method is invert and not remainder:
            return problem.answers(flux)
        f = remainder or operators.divergence(flux)
    try:
        return problem.answers(method(f, executor))
    except Inexact as fault:
        raise problem.not_exact(fault) from None


@guarded
def pack(f: Any, independent: Any = None, *, dependent: Any = None) -> Packed:
    """f in the kernels' own form, so that later calls need no conversion."""
    problem = Problem([f], independent, dependent)
    return Packed(Source(problem.polys[0], problem.notation))


@guarded
def total_derivative(f: Any, x: Any, n: int = 1, *, dependent: Any = None) -> Any:
    """D_x^n f."""
    n = whole(n, "n")
    check("order", n)
    own = f.independent if isinstance(f, Packed) and isinstance(x, str) and x in f.independent else None
    problem = Problem([f], own or _one_variable(x), dependent)
    return problem.answer(differentiate.total_derivative(problem.polys[0], own.index(x) if own else 0, n))


@guarded
def divergence(F: Any, independent: Any = None, *, dependent: Any = None) -> Any:
    """Div F, for a sequence or a matrix with one entry per independent variable."""
    problem = Problem(components(F), independent, dependent, vector=True)
    return problem.answer(operators.divergence(problem.polys))


@guarded
def euler_operator(f: Any, independent: Any = None, *, dependent: Any = None) -> tuple[Any, ...]:
    """The variational derivatives of f, one per dependent variable."""
    problem = Problem([f], independent, dependent)
    signature = problem.space.signature
    if not all(map(signature.varies_along_all, signature.dependent)):
        entries = euler_with_partial_dependence(problem.polys[0])
    else:
        rounded = _rounded(problem)
        entries = operators.euler_operator(rounded[1] if rounded else problem.polys[0])
    return problem.answers(list(map(simplified, entries)))


@guarded
def is_exact(f: Any, independent: Any = None, *, dependent: Any = None) -> bool:
    """Whether f is a total derivative, or a total divergence."""
    problem = Problem([f], independent, dependent)
    if not problem.notation.digits:
        return operators.is_exact(problem.polys[0])
    rounded = _rounded(problem)
    return not (rounded and rounded[1])


@guarded
def degree_operator(f: Any, *, dependent: Any = None) -> Any:
    """The paper's M: each homogeneous term times its degree in the dependent variables."""
    problem = Problem([f], None, dependent)
    return problem.answer(simplified(operators.degree_operator(problem.polys[0])))


@guarded
def inverse_degree_operator(f: Any, *, dependent: Any = None) -> Any:
    """The inverse of M. Refuses terms in its kernel."""
    problem = Problem([f], None, dependent)
    return problem.answer(homotopy.inverse_degree_operator(problem.polys[0]))


def b_coefficient(i: Sequence[int], k: Sequence[int], axis: int = 0) -> Fraction:
    """The paper's B for the multi-indices i and k, in the direction `axis`."""
    lower, upper = ([whole(n, "an index") for n in variable_list(indices)] for indices in (i, k))
    if len(lower) != len(upper) or whole(axis, "axis") >= len(upper):
        raise InputError("i and k need one entry for each axis, and `axis` must be one of those")
    if any(n + (a == axis) > most for a, (n, most) in enumerate(zip(lower, upper, strict=True))):
        raise InputError(f"B needs i <= k, and i < k along the axis; got i = {tuple(lower)}, k = {tuple(upper)}")
    check("order", sum(upper))
    return Fraction(weights.b_coefficient(lower, upper, axis))


@guarded
def homotopy_integrand(f: Any, independent: Any = None, *, dependent: Any = None) -> tuple[tuple[Any, ...], ...]:
    """The paper's integrands, indexed [dependent variable][direction]."""
    problem = Problem([f], independent, dependent)
    return tuple(problem.answers(list(map(simplified, row))) for row in operators.homotopy_integrands(problem.polys[0]))


@guarded
def homotopy_operator(
    f: Any, independent: Any = None, *, dependent: Any = None, executor: "Executor | None" = None
) -> tuple[Any, ...]:
    """The paper's vector H with Div H = f. `invert_divergence` gives a far shorter one."""
    return _inverted(Problem([f], independent, dependent), homotopy.homotopy_operator, executor)


@guarded
def integrate(f: Any, x: Any = None, *, dependent: Any = None) -> Any:
    """F with D_x F = f and no constant term."""
    problem = Problem([f], None if x is None else _one_variable(x), dependent)
    if problem.space.dimensions > 1:
        variables = ", ".join(problem.space.signature.independent)
        raise InputError(f"the expression depends on {variables}; name the variable, or use invert_divergence")
    return _inverted(problem, invert, None)[0]


@guarded
def invert_divergence(
    f: Any, independent: Any = None, *, dependent: Any = None, executor: "Executor | None" = None
) -> tuple[Any, ...]:
    """A short F with Div F = f."""
    return _inverted(Problem([f], independent, dependent), invert, executor)


@guarded
def remove_curl(F: Any, independent: Any = None, *, dependent: Any = None) -> tuple[Any, ...]:
    """A vector with the divergence of F, and no more terms."""
    problem = Problem(components(F), independent, dependent, vector=True)
    return problem.answers(curl.remove_curl(problem.polys))


@guarded
def integrate_by_parts(f: Any, independent: Any = None, *, dependent: Any = None) -> tuple[tuple[Any, ...], Any]:
    """(F, remainder) with f = Div F + remainder. The remainder is zero exactly when f is exact."""
    problem = Problem([f], independent, dependent)
    flux, remainder = _rounded(problem) or by_parts.integrate_by_parts(problem.polys[0])
    *vector, rest = problem.answers([*flux, remainder])
    return tuple(vector), rest
