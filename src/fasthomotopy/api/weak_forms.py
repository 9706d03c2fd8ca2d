"""The public functions that integrate by parts against test functions."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Unpack, overload

from .._kernels.terms.poly import Poly
from ..algebra.simplify.shorten import trimmed
from ..errors import InputError
from ..io.read import variable_list
from ..jet.atoms import Jet, as_atom
from ..jet.space import Space, conjugate_name, conjugated_name
from ..jet.substitute import transplant
from ..variational.weak import sharing
from ..variational.weak.boundary import checked_variation
from .arguments import components
from .guard import guarded
from .packed import Packed
from .problem import AnyVector, Problem
from .types import Answer, Expression, Names, Variables, Vector
from .variational import _varied


def _is_unapplied(item: Any) -> bool:
    """As `Function("v")` is, in either library."""
    return callable(item) and hasattr(item, "name") and getattr(item, "is_Symbol", False) is not True


class _Tested(Problem):
    """Expressions and their test functions, which are further dependent variables."""

    def __init__(self, items: Sequence[Any], test: Variables, *declared: Variables) -> None:
        given = variable_list(() if test is None else test)
        if not given:
            raise InputError("`test` must name a test function")
        unapplied = {item.name: item for item in given if _is_unapplied(item)}
        given = [item.name if _is_unapplied(item) else item for item in given]
        super().__init__([*items, *given], *declared, directions=len(given))
        self.notation.functions.update({name: f for name, f in unapplied.items() if name in self.notation.functions})
        self.given = self.polys[: -len(given)]
        used = {getattr(self.space.describe(leaf), "name", None) for leaf in self.space.leaves(*self.given)}
        self.tests: list[str] = []
        for item, f in zip(given, self.polys[-len(given) :], strict=True):
            jet = None if (number := as_atom(f)) is None else self.space.describe(number)
            if not isinstance(jet, Jet) or jet.steps or jet.name in used or jet.name in self.tests:
                raise InputError(f"{item} cannot name a test function: each needs a plain name that is not in use")
            self.tests.append(jet.name)

    def families(self, names: Iterable[str]) -> list[int]:
        return [self.space.family(Jet(name, ())) for name in names]

    def with_complex_tests(self, variables: Sequence[str]) -> list[str]:
        """The test function of each variable. That of a conjugate is the conjugate of its variable's."""
        own = [name for name in variables if not conjugated_name(name)]
        if len(self.tests) == len(variables):
            return self.tests
        if len(self.tests) != len(own):
            listed = ", ".join(own)
            raise InputError(f"{len(self.tests)} test function(s) for the dependent variable(s) {listed}")
        signature = self.space.signature
        mirrored = [self.tests[own.index(conjugate_name(name))] for name in variables[len(own) :]]
        conjugates = list(map(conjugate_name, mirrored))
        arguments = {conjugate_name(v): signature.arguments[v] for v in mirrored if v in signature.arguments}
        self.space = Space(
            replace(
                signature,
                dependent=(*signature.dependent, *conjugates),
                complex=(*signature.complex, *mirrored),
                arguments={**signature.arguments, **arguments},
            )
        )
        self.given = [transplant(f, self.space) for f in self.given]
        return self.tests + conjugates

    def written(self, polys: Sequence[Poly]) -> tuple[Any, ...]:
        return self.answers(list(map(trimmed, polys)))


@overload
def first_variation(
    L: Packed, test: Variables, independent: Variables = ..., **names: Unpack[Names]
) -> tuple[tuple[Packed, ...], tuple[Packed, ...]]: ...
@overload
def first_variation(
    L: Expression, test: Variables, independent: Variables = ..., **names: Unpack[Names]
) -> tuple[tuple[Answer, ...], tuple[Answer, ...]]: ...
@guarded
def first_variation(
    L: Expression | Packed,
    test: Variables,
    independent: Variables = None,
    *,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> tuple[tuple[Answer | Packed, ...], tuple[Answer | Packed, ...]]:
    """The equations of a Lagrangian, and the boundary term that gives its natural conditions.

    The derivative of L along the test functions is Σ equations * test + Div boundary.

    Parameters
    ----------
    L : Expression or Packed
        The Lagrangian, or an energy.
    test : Variables
        A new name for each dependent variable, in their order. That of a complex variable is complex.
    independent : Variables, optional
        The independent variables, time included; read from L if left out.
    dependent : Variables, optional
        The unknown functions. Like the next two, they are read from the input if left out.
    complex : Variables, optional
        The dependent variables that are complex.
    discrete : Variables, optional
        The independent variables that step by 1.

    Returns
    -------
    equations : tuple
        The Euler operator of L.
    boundary : tuple
        One entry for each independent variable. For a first-order L it is Σ test * ∂L/∂u_x.

    Raises
    ------
    InputError
        If a test function's name is in use, or there are not as many as dependent variables.

    Examples
    --------
    >>> equations, boundary = fh.first_variation(fh.pack("u_xx^2/2 - g*u"), "v")
    >>> equations[0].to_text(), boundary[0].to_text()
    ('u_xxxx - g', 'u_xx*v_x - u_xxx*v')
    """
    problem = _Tested([L], test, independent, dependent, complex, discrete)
    variables = _varied(problem, problem.given, dependent)
    if not variables:
        raise InputError("the Lagrangian holds no dependent variable; pass `dependent` if it has one")
    tests = problem.with_complex_tests(variables)
    pairs = zip(problem.families(variables), problem.families(tests), strict=True)
    equations, boundary = checked_variation(problem.given[0], dict(pairs))
    written = problem.written([*equations, *boundary])
    return written[: len(equations)], written[len(equations) :]


@overload
def weak_form(
    equations: Packed | Iterable[Packed], test: Variables, independent: Variables = ..., **names: Unpack[Names]
) -> tuple[Packed, tuple[Packed, ...]]: ...
@overload
def weak_form(
    equations: Vector, test: Variables, independent: Variables = ..., **names: Unpack[Names]
) -> tuple[Answer, tuple[Answer, ...]]: ...
@guarded
def weak_form(
    equations: AnyVector,
    test: Variables,
    independent: Variables = None,
    *,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> tuple[Answer | Packed, tuple[Answer | Packed, ...]]:
    """Equations times test functions, with the derivatives shared evenly between the two.

    Σ equations * test = interior + Div boundary.

    Parameters
    ----------
    equations : Vector or Packed
        Expressions that equal zero, or text such as `"-u_xx = g"`.
    test : Variables
        A new name for each equation.
    independent : Variables, optional
        The variables to integrate over; read from the equations if left out. Others, such as time, are held fixed.
    dependent : Variables, optional
        The unknown functions. Like the next two, they are read from the input if left out.
    complex : Variables, optional
        The dependent variables that are complex.
    discrete : Variables, optional
        The independent variables that step by 1.

    Returns
    -------
    interior : Answer or Packed
        Symmetric in the unknowns and the test functions, if the equations are linear and variational.
    boundary : tuple
        One entry for each independent variable.

    Raises
    ------
    InputError
        If a test function's name is in use, or there are not as many as equations.

    Warns
    -----
    FastHomotopyWarning
        If the highest derivatives are no divergence, as in the Monge-Ampère equation, and so stay.

    Examples
    --------
    >>> interior, boundary = fh.weak_form(fh.pack("-D_x(u^2*u_x) = g"), "v")
    >>> interior.to_text(), boundary[0].to_text()
    ('u**2*u_x*v_x - g*v', '-u**2*u_x*v')
    """
    problem = _Tested(components(equations), test, independent, dependent, complex, discrete)
    if len(problem.tests) != len(problem.given):
        raise InputError(f"{len(problem.tests)} test function(s) for {len(problem.given)} equation(s)")
    unknowns = problem.families(name for name in problem.space.signature.dependent if name not in problem.tests)
    interior, boundary = sharing.weak_form(problem.given, problem.families(problem.tests), unknowns)
    written = problem.written([interior, *boundary])
    return written[0], written[1:]
