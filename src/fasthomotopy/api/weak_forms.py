"""The public functions that integrate by parts against test functions."""

from collections.abc import Iterable, Sequence
from typing import Any, Unpack, overload

from ..algebra.simplify.shorten import trimmed
from ..calculus.forms import form_of
from ..circuit.graph import OnlyExpanded
from ..errors import InputError
from ..io.read import variable_list
from ..io.text.roles import as_integrand
from ..jet.atoms import Jet
from ..jet.space import conjugate_name, conjugated_name
from ..variational.weak import sharing
from ..variational.weak.boundary import checked_variation
from .arguments import components
from .guard import guarded
from .packed import Packed
from .problem import AFFORDABLE_TERMS, AnyVector, Problem
from .types import Answer, Expression, Names, Variables, Vector
from .variational import _varied


def _is_unapplied(item: Any) -> bool:
    """As `Function("v")` is, in either library."""
    return callable(item) and hasattr(item, "name") and getattr(item, "is_Symbol", False) is not True


class _Tested(Problem):
    """Expressions and their test functions, which are further dependent variables."""

    def __init__(
        self, items: Sequence[Any], test: Variables, independent: Variables, dependent: Variables, *kinds: Variables
    ) -> None:
        given = variable_list(() if test is None else test)
        if not given:
            raise InputError("`test` must name a test function")
        self._unapplied = {item.name: item for item in given if _is_unapplied(item)}
        given = [item.name if _is_unapplied(item) else item for item in given]
        # Reading a Packed again would sort its variables, and the tests go by their order.
        if dependent is None and len(items) == 1 and isinstance(items[0], Packed):
            own = [name for name in items[0].dependent if not conjugated_name(name)]
            dependent = own if own != sorted(own) else None
        super().__init__([*items, *given], independent, dependent, *kinds, directions=len(given), may_nest=True)
        form, space = form_of(self.values[0]), self.space
        used = {getattr(space.describe(leaf), "name", None) for leaf in form.leaves(*self.values[: -len(given)])}
        self.tests: list[str] = []
        for item, f in zip(given, self.values[-len(given) :], strict=True):
            leaf = next(iter(form.leaves(f)), None)
            jet = space.describe(leaf) if leaf is not None and f == form.lifted(space.atom(leaf)) else None
            if not isinstance(jet, Jet) or jet.steps or jet.name in used or jet.name in self.tests:
                raise InputError(f"{item} cannot name a test function: each needs a plain name that is not in use")
            self.tests.append(jet.name)

    @property
    def given(self) -> list[Any]:
        return self.values[: -len(self.tests)]

    def families(self, names: Iterable[str]) -> list[int]:
        return [self.space.family(Jet(name, ())) for name in names]

    def written(self, values: Sequence[Any]) -> tuple[Any, ...]:
        functions = self.notation.functions
        functions |= {name: own for name, own in self._unapplied.items() if name in functions}
        return self.answers(form_of(values[0]).without_zeros(values) if self.is_nested else list(map(trimmed, values)))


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
    L = as_integrand(L)
    problem = _Tested([L], test, independent, dependent, complex, discrete)
    variables = _varied(problem, problem.given, dependent)
    if not variables:
        raise InputError("the Lagrangian holds no dependent variable; pass `dependent` if it has one")
    own, tests = [name for name in variables if not conjugated_name(name)], problem.tests
    if len(tests) not in (len(own), len(variables)):
        raise InputError(f"{len(tests)} test function(s) for the dependent variable(s) {', '.join(own)}")
    if mirrored := [tests[own.index(conjugate_name(name))] for name in variables[len(tests) :]]:
        problem = _Tested([L], test, independent, dependent, (*problem.space.signature.complex, *mirrored), discrete)
        tests = tests + list(map(conjugate_name, mirrored))

    def varied() -> tuple[Any, ...]:
        pairs = zip(problem.families(variables), problem.families(tests), strict=True)
        equations, boundary = checked_variation(problem.given[0], dict(pairs))
        return problem.written([*equations, *boundary])

    written = problem.in_either_form(varied)
    return written[: len(variables)], written[len(variables) :]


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
    unknowns = [name for name in problem.space.signature.dependent if name not in problem.tests]

    def shared() -> tuple[Any, ...]:
        # No derivative of the equations is built, and their terms tell more about the natural flux than a graph.
        if problem.is_nested and problem.given[0].circuit.expanded_terms <= AFFORDABLE_TERMS:
            raise OnlyExpanded("the equations are short")
        families = problem.families(problem.tests), problem.families(unknowns)
        interior, boundary = sharing.weak_form(problem.given, *families, problem.notation.digits)
        return problem.written([interior, *boundary])

    written = problem.in_either_form(shared)
    return written[0], written[1:]
