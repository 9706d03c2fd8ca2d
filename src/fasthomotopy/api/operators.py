"""`pack`, and the public operators that differentiate."""

from collections.abc import Iterable
from typing import Unpack, overload

from .._limits import check
from ..algebra.simplify.shorten import trimmed
from ..calculus import operators
from ..calculus.forms import form_of
from ..calculus.partial_dependence import euler_with_partial_dependence
from ..errors import InputError
from ..io.read import Source, variable_list
from ..io.text.roles import Stored, as_integrand
from ..jet.atoms import Quadrature
from ..variational import variation
from .arguments import components, integer, one_variable, whole
from .guard import guarded, self_bounded
from .packed import Packed
from .problem import AnyVector, Problem
from .types import Answer, Expression, Names, Variable, Variables, Vector


@guarded
def pack(
    f: Expression | Packed,
    independent: Variables = None,
    *,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> Packed:
    """An expression in the kernels' own form, so that later calls need no conversion.

    Parameters
    ----------
    f : Expression or Packed
        Text, a number, or an expression of SymEngine or SymPy.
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
    Packed
        Every function answers a `Packed` with a `Packed`.

    Raises
    ------
    ParseError
        If text is unreadable or ambiguous.

    Examples
    --------
    >>> fh.pack("(u + u_x)^2")
    <Packed: u**2 + 2*u*u_x + u_x**2 (3 terms)>
    """
    problem = Problem([Stored(f) if isinstance(f, str) else f], independent, dependent, complex, discrete)
    return Packed(Source(problem.polys[0], problem.notation))


@overload
def total_derivative(f: Packed, x: Variable, n: int = ..., **names: Unpack[Names]) -> Packed: ...
@overload
def total_derivative(f: Expression, x: Variable, n: int = ..., **names: Unpack[Names]) -> Answer: ...
@self_bounded
def total_derivative(
    f: Expression | Packed,
    x: Variable,
    n: int = 1,
    *,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> Answer | Packed:
    """The total derivative D_x^n f. Along a discrete variable, D is the forward difference.

    Parameters
    ----------
    f : Expression or Packed
        What to differentiate.
    x : Variable
        The independent variable.
    n : int
        How many times.
    dependent : Variables, optional
        The unknown functions. Like the next two, they are read from the input if left out.
    complex : Variables, optional
        The dependent variables that are complex.
    discrete : Variables, optional
        The independent variables that step by 1.

    Returns
    -------
    Answer or Packed
        The derivative; expanded, unless the input is large and nested.

    Examples
    --------
    >>> fh.total_derivative("sin(u)", "x")
    cos(u)*u_x
    >>> fh.total_derivative(fh.pack("u(n - 1)^2"), "n").to_text()
    '-u(n - 1)**2 + u(n)**2'
    """
    n = whole(n, "n")
    check("order", n)
    own = f.independent if isinstance(f, Packed) and isinstance(x, str) and x in f.independent else None
    problem = Problem([f], own or one_variable(x), dependent, complex, discrete, may_nest=True)
    (value,) = problem.values
    return problem.answer(form_of(value).derivative(value, own.index(x) if own else 0, n))


@overload
def shift(f: Packed, n: Variable, steps: int = ..., **names: Unpack[Names]) -> Packed: ...
@overload
def shift(f: Expression, n: Variable, steps: int = ..., **names: Unpack[Names]) -> Answer: ...
@guarded
def shift(
    f: Expression | Packed,
    n: Variable,
    steps: int = 1,
    *,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> Answer | Packed:
    """The shift operator of a lattice: f with n + steps in place of n.

    Parameters
    ----------
    f : Expression or Packed
        What to shift.
    n : Variable
        The variable, which is taken to be discrete.
    steps : int
        How far, in either direction.
    dependent : Variables, optional
        The unknown functions. Like the next two, they are read from the input if left out.
    complex : Variables, optional
        The dependent variables that are complex.
    discrete : Variables, optional
        The independent variables that step by 1.

    Returns
    -------
    Answer or Packed
        The shifted expression.

    Examples
    --------
    >>> fh.shift("u(n - 1)^2", "n", 3)
    u(2 + n)**2
    """
    steps = integer(steps, "steps")
    check("order", abs(steps))
    (variable,) = one_variable(n)
    problem = _on_lattice(f, variable, dependent, complex, discrete)
    (value,) = problem.values
    return problem.answer(form_of(value).shift(value, {problem.name(variable): steps}))


def _on_lattice(
    f: Expression | Packed, n: Variable, dependent: Variables, complex: Variables, discrete: Variables
) -> Problem:
    """f with n as a discrete variable, beside those that are declared or that f shows."""
    if discrete is None:
        if not isinstance(f, Packed):
            return Problem([f], None, dependent, complex, stepping=[n], may_nest=True)
        discrete = f._source.poly.space.signature.discrete
    declared = {str(variable): variable for variable in (*variable_list(discrete), n)}
    return Problem([f], None, dependent, complex, list(declared.values()), may_nest=True)


@overload
def divergence(F: Packed | Iterable[Packed], independent: Variables = ..., **names: Unpack[Names]) -> Packed: ...
@overload
def divergence(F: Vector, independent: Variables = ..., **names: Unpack[Names]) -> Answer: ...
@guarded
def divergence(
    F: AnyVector,
    independent: Variables = None,
    *,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> Answer | Packed:
    """The total divergence Div F.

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
    Answer or Packed
        The sum of the total derivatives of the entries.

    Raises
    ------
    InputError
        If the entries do not match the independent variables.

    Examples
    --------
    >>> fh.divergence(["u^2", "v_y"])
    v_yy + 2*u*u_x
    """
    problem = Problem(components(F), independent, dependent, complex, discrete, vector=True, may_nest=True)
    form = form_of(problem.values[0])
    return problem.answer(*form.without_zeros([form.divergence(problem.values)]))


@overload
def euler_operator(f: Packed, independent: Variables = ..., **names: Unpack[Names]) -> tuple[Packed, ...]: ...
@overload
def euler_operator(f: Expression, independent: Variables = ..., **names: Unpack[Names]) -> tuple[Answer, ...]: ...
@self_bounded
def euler_operator(
    f: Expression | Packed,
    independent: Variables = None,
    *,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> tuple[Answer | Packed, ...]:
    """The variational derivatives of f. They vanish exactly when f is a divergence.

    Parameters
    ----------
    f : Expression or Packed
        A Lagrangian, or any other expression.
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
        One entry for each dependent variable. Those for conjugates follow, and last those for
        derivatives along a variable that is held fixed, which count as further dependent variables.

    See Also
    --------
    lagrangian : the inverse

    Examples
    --------
    >>> fh.euler_operator("u_x*v")
    (-v_x, u_x)
    >>> fh.euler_operator("u*u_y", "x")
    (u_y, u)
    """
    problem = Problem([as_integrand(f)], independent, dependent, complex, discrete, may_nest=True)
    if problem.is_nested:
        return problem.answers(variation.euler_operator(problem.values[0]))
    signature = problem.space.signature
    if not signature.dependent and any(
        isinstance(problem.space.describe(a), Quadrature) for a in problem.space.compounds
    ):
        raise InputError("the input has no dependent variable outside its integral; for an action, pass the integrand")
    if not all(map(signature.varies_along_all, signature.dependent)):
        entries = euler_with_partial_dependence(problem.polys[0])
    else:
        entries = operators.euler_operator(problem.corrected())
    return problem.answers(list(map(trimmed, entries)))


@guarded
def is_exact(
    f: Expression | Packed,
    independent: Variables = None,
    *,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> bool:
    """Whether f is a total derivative, a total divergence or a difference.

    Parameters
    ----------
    f : Expression or Packed
        What to test.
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
    bool
        Whether the Euler operator of f vanishes.

    Raises
    ------
    UnsupportedError
        If the zero test cannot tell.

    Examples
    --------
    >>> fh.is_exact("u*u_x"), fh.is_exact("u*u_xx")
    (True, False)
    """
    problem = Problem([f], independent, dependent, complex, discrete, may_nest=True)
    return problem.in_either_form(
        lambda: form_of(problem.values[0]).is_exact(problem.values[0], problem.notation.digits)
    )
