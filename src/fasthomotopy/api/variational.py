"""The variational calculus of the public interface."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Unpack, overload

from ..calculus.forms import Value, form_of
from ..calculus.operators import euler_operator
from ..errors import InputError, NotExactError, UnsupportedError
from ..io.read import variable_list
from ..io.text.roles import as_integrand
from ..jet.atoms import Jet
from ..jet.space import conjugate_name, conjugated_name
from ..laws.law import Law
from ..symmetries.noether import law_under_provisos
from ..variational import frechet, helmholtz, noether, variation
from ..variational import lagrangian as inverse_problem
from ..variational.remedies import remedy
from .arguments import components
from .guard import guarded
from .law import ConservationLaw, written_law
from .packed import Packed
from .problem import AnyVector, Problem, declared_dependent
from .symmetry import AnySymmetry, Given, Symmetry
from .types import Answer, Expression, Names, Variable, Variables, Vector

_NOT_VARIATIONAL = "the transformation is no variational symmetry: for the change that it makes in L, the"


def _varied(problem: Problem, vector: Sequence[Value], dependent: Variables) -> list[str]:
    """The dependent variables that are declared, or else those of the vector; then their conjugates."""
    space = problem.space
    signature = space.signature
    if signature.axes != signature.independent and any(root.steps for root in space.families):
        held = next(root for root in space.families if root.steps)
        raise InputError(f"{signature.jet_name(held)} is a derivative along a variable that is not in `independent`")
    if dependent is not None and (partial := [u for u in signature.dependent if not signature.varies_along_all(u)]):
        raise UnsupportedError(f"{partial[0]} does not depend on every independent variable")
    if dependent is None:
        present = {
            conjugated_name(atom.name) or atom.name
            for atom in map(space.describe, form_of(vector[0]).leaves(*vector))
            if isinstance(atom, Jet)
        }
    else:
        present = {problem.name(item).partition("(")[0] for item in variable_list(dependent)}
    return [name for name in signature.dependent if (conjugated_name(name) or name) in present]


def _for_each_variable(entries: list[Value], variables: Sequence[str], what: str) -> list[Value]:
    """Entries that are missing for the conjugates are the conjugates of the others."""
    originals = [name for name in variables if not conjugated_name(name)]
    if len(entries) == len(variables):
        return entries
    if len(entries) != len(originals):
        raise InputError(
            f"{len(entries)} {what} for the dependent variable(s) {', '.join(originals) or 'none'}; pass `dependent`"
        )
    conjugate = form_of(entries[0]).conjugate
    return entries + [conjugate(entries[originals.index(conjugate_name(name))]) for name in variables[len(originals) :]]


@overload
def frechet_derivative(
    F: Packed | Iterable[Packed],
    direction: AnyVector,
    independent: Variables = ...,
    *,
    adjoint: bool = ...,
    **names: Unpack[Names],
) -> tuple[Packed, ...]: ...
@overload
def frechet_derivative(
    F: Vector, direction: AnyVector, independent: Variables = ..., *, adjoint: bool = ..., **names: Unpack[Names]
) -> tuple[Answer, ...]: ...
@guarded
def frechet_derivative(
    F: AnyVector,
    direction: AnyVector,
    independent: Variables = None,
    *,
    adjoint: bool = False,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> tuple[Answer | Packed, ...]:
    """The linearisation of a vector, or its adjoint, applied to a direction.

    Parameters
    ----------
    F : Vector or Packed
        What to linearise, such as the equations of a system.
    direction : Vector or Packed
        One entry for each dependent variable; for the adjoint, one for each entry of F. A name that
        occurs only here is a further function of the independent variables.
    independent : Variables, optional
        The independent variables, in order; read from the input if left out.
    adjoint : bool
        Whether to apply the adjoint.
    dependent : Variables, optional
        The unknown functions. Like the next two, they are read from the input if left out.
    complex : Variables, optional
        The dependent variables that are complex.
    discrete : Variables, optional
        The independent variables that step by 1.

    Returns
    -------
    tuple
        One entry for each entry of F; for the adjoint, one for each dependent variable.

    Raises
    ------
    InputError
        If the direction has the wrong length.

    Examples
    --------
    >>> fh.frechet_derivative(fh.pack("u_t + u*u_x"), "q")[0] == "q_t + u*q_x + u_x*q"
    True
    >>> fh.frechet_derivative(fh.pack("u_t + u*u_x"), "q", adjoint=True)[0] == "-q_t - u*q_x"
    True
    """
    items, directions = components(F), components(direction)
    declared = independent, dependent, complex, discrete
    problem = Problem([*items, *directions], *declared, directions=len(directions), may_nest=True)
    size = sum(map(len, problem.groups[: len(items)]))
    return problem.in_either_form(lambda: _linearised(problem, size, dependent, adjoint))


def _linearised(problem: Problem, size: int, dependent: Variables, adjoint: bool) -> tuple[Any, ...]:
    vector, entries = problem.values[:size], problem.values[size:]
    variables = _varied(problem, vector, dependent)
    if not adjoint:
        found = frechet.linearisation(vector, variables, _for_each_variable(entries, variables, "direction(s)"))
    elif len(entries) == size:
        found = frechet.adjoint(vector, variables, entries)
    else:
        raise InputError(f"the adjoint takes one direction for each of the {size} entries of F, not {len(entries)}")
    return problem.answers(form_of(vector[0]).simplified(found))


def _readings(problem: Problem, dependent: Variables) -> tuple[list[str], list[list[Any]]]:
    """The variables, and the equations in their order. One given for a complex u may be that of its conjugate."""
    variables, known = _varied(problem, problem.values, dependent), problem.space.signature.dependent
    # A Packed keeps its variables, even one whose equation is a constant.
    if dependent is None and len(variables) < len(problem.values) == len(known):
        variables = list(known)
    equations = _for_each_variable(problem.values, variables, "equation(s)")
    readings = [equations]
    if len(equations) > len(problem.values):
        positions = {name: index for index, name in enumerate(variables)}
        readings.append([equations[positions.get(conjugate_name(name), positions[name])] for name in variables])
    if (digits := problem.notation.digits) and not problem.is_nested:
        readings = [inverse_problem.without_rounding_errors(reading, variables, digits) for reading in readings]
    return variables, readings


@guarded
def is_variational(
    equations: AnyVector,
    independent: Variables = None,
    *,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> bool:
    """Whether equations are, as they stand, the Euler operator of some Lagrangian.

    Parameters
    ----------
    equations : Vector or Packed
        One for each dependent variable, in their order.
    independent : Variables, optional
        The independent variables, time included; read from the input if left out.
    dependent : Variables, optional
        The unknown functions. Like the next two, they are read from the input if left out.
    complex : Variables, optional
        The dependent variables that are complex.
    discrete : Variables, optional
        The independent variables that step by 1.

    Returns
    -------
    bool
        Whether the Helmholtz conditions hold.

    Raises
    ------
    InputError
        If there are not as many equations as dependent variables.

    Examples
    --------
    >>> fh.is_variational("u_xx - u_tt"), fh.is_variational("u_xx - u_t")
    (True, False)
    """
    problem = Problem(components(equations), independent, dependent, complex, discrete, may_nest=True)
    return problem.in_either_form(lambda: _is_variational(problem, dependent))


def _is_variational(problem: Problem, dependent: Variables) -> bool:
    variables, readings = _readings(problem, dependent)
    if problem.is_nested:
        return any(frechet.is_self_adjoint(reading, variables, problem.notation.digits) for reading in readings)
    return any(inverse_problem.is_variational(reading, variables) for reading in readings)


@overload
def lagrangian(
    equations: Packed | Iterable[Packed], independent: Variables = ..., **names: Unpack[Names]
) -> Packed: ...
@overload
def lagrangian(equations: Vector, independent: Variables = ..., **names: Unpack[Names]) -> Answer: ...
@guarded
def lagrangian(
    equations: AnyVector,
    independent: Variables = None,
    *,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> Answer | Packed:
    """A short Lagrangian, of lowest order, whose Euler operator is `equations`.

    Parameters
    ----------
    equations : Vector or Packed
        One for each dependent variable, in their order. One equation will do for a complex variable
        and its conjugate, and may belong to either.
    independent : Variables, optional
        The independent variables, time included; read from the input if left out.
    dependent : Variables, optional
        The unknown functions. Like the next two, they are read from the input if left out.
    complex : Variables, optional
        The dependent variables that are complex.
    discrete : Variables, optional
        The independent variables that step by 1.

    Returns
    -------
    Answer or Packed
        The Lagrangian, which has been checked.

    Raises
    ------
    NotExactError
        If there is none. The message shows the Helmholtz condition that fails, and any order of the
        equations or simple factor that would mend it.
    UnsupportedError
        If there is one, but it was not found.

    See Also
    --------
    euler_operator : the inverse

    Examples
    --------
    >>> fh.lagrangian(fh.pack("u_xx - u_tt - sin(u)")).to_text()
    '-u_x**2/2 + u_t**2/2 + cos(u)'
    """
    problem = Problem(components(equations), independent, dependent, complex, discrete)
    variables, readings = _readings(problem, dependent)
    for reading in readings:
        if (found := inverse_problem.lagrangian(reading, variables)) is not None:
            return problem.answer(found)
    failure = helmholtz.failed_condition(readings[-1], variables)
    if failure is None:
        raise UnsupportedError("the equations are variational, but the Lagrangian found for them failed its check")
    message = f"there is no Lagrangian: {helmholtz.in_words(*failure, variables)}{remedy(readings[-1], variables)}"
    raise NotExactError(message, problem.answers(failure[1:]))


@overload
def noether_law(
    L: Packed,
    symmetry: AnySymmetry,
    independent: Variables = ...,
    *,
    time: Variable = ...,
    **names: Unpack[Names],
) -> ConservationLaw[Packed]: ...
@overload
def noether_law(
    L: Expression,
    symmetry: AnySymmetry,
    independent: Variables = ...,
    *,
    time: Variable = ...,
    **names: Unpack[Names],
) -> ConservationLaw[Answer]: ...
@guarded
def noether_law(
    L: Expression | Packed,
    symmetry: AnySymmetry,
    independent: Variables = None,
    *,
    time: Variable = "t",
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> ConservationLaw[Answer] | ConservationLaw[Packed]:
    """The conservation law that Noether's theorem gives for a symmetry of a Lagrangian.

    Parameters
    ----------
    L : Expression or Packed
        The Lagrangian.
    symmetry : Symmetry, Vector, Packed or dict
        A `Symmetry`, whose conditions and constraints pass to the law;
        the characteristic, one entry for each dependent variable; or the infinitesimal of each
        variable that moves, as in `{"x": "t", "t": "x"}`. It may change L by a divergence.
    independent : Variables, optional
        The space variables, without time; read from L if left out.
    time : Variable
        The time variable.
    dependent : Variables, optional
        The unknown functions. Like the next two, they are read from the input if left out.
    complex : Variables, optional
        The dependent variables that are complex.
    discrete : Variables, optional
        The independent variables that step by 1.

    Returns
    -------
    ConservationLaw
        Its `equations` are the Euler operator of L, and its `multipliers` the characteristic. For a point
        symmetry, and for any that leaves L as it is, the density and flux are the canonical current.

    Raises
    ------
    NotExactError
        If the transformation is no variational symmetry. `euler` holds the obstruction.

    Examples
    --------
    >>> fh.noether_law(fh.pack("u_t^2/2 + cos(u)"), {"t": 1}).density.to_text()
    'u_t**2/2 - cos(u)'
    """
    L = as_integrand(L)
    alone = Problem([L], independent, dependent, complex, discrete, time=time, may_nest=True)
    if isinstance(symmetry, Symmetry):
        if symmetry.conditions or symmetry.constraints:
            return _law_under_provisos(L, Given(symmetry), alone, time)
        symmetry = symmetry._rates()
    items = list(symmetry.values()) if isinstance(symmetry, Mapping) else components(symmetry)
    problem = Problem([L, *items], *alone.declarations(), time=time, may_nest=True)
    problem.home = None
    return problem.in_either_form(
        lambda: _noether_law(problem, list(symmetry) if isinstance(symmetry, Mapping) else None)
    )


def _law_under_provisos(L: Any, given: Given, alone: Problem, time: Variable) -> ConservationLaw[Any]:
    problem = Problem([L, *given.items], *alone.declarations(), time=time)
    problem.home = None
    own, generator = problem.polys[0], given.generator(problem, problem.groups[1:])
    law = problem.exactly(lambda: law_under_provisos(own, generator, problem.notation.digits), _NOT_VARIATIONAL)
    return written_law(problem, law, problem.answers(form_of(own).simplified(euler_operator(own))))


def _noether_law(problem: Problem, moved: list[Any] | None) -> ConservationLaw[Any]:
    """`moved` are the variables whose infinitesimals follow the Lagrangian; None if a characteristic does."""
    own, *entries = problem.values
    form = form_of(own)
    variables = _varied(problem, [own], declared_dependent(problem.space.signature))
    if moved is not None:
        multipliers = noether.characteristic(form, dict(zip(map(problem.name, moved), entries, strict=True)))
    else:
        multipliers = _for_each_variable(entries, variables, "entries in the symmetry")
    if not variables:
        raise InputError("the Lagrangian holds no dependent variable; pass `dependent` if it has one")
    equations = variation.euler_operator(own) if problem.is_nested else form.simplified(euler_operator(own))
    current: list[Any] = problem.exactly(
        lambda: noether.noether_current(own, equations, multipliers, problem.notation.digits), _NOT_VARIATIONAL
    )
    *flux, density = current
    known = form.functions(own)
    functions = [call for name, call in form.functions(*multipliers).items() if name not in known]
    return written_law(problem, Law(density, flux, multipliers, [], None, functions), problem.answers(equations))
