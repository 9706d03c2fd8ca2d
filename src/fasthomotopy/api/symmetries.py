"""The symmetries of the public interface."""

from collections.abc import Iterable
from concurrent.futures import Executor
from typing import Any, Unpack, overload

from ..errors import InputError, UnsuitableError, UnsupportedError
from ..io.names.declared import DEFAULT_AXES
from ..io.read import variable_list
from ..jet.space import Signature
from ..symmetries import generator
from ..symmetries.generalised import generalised_symmetries
from ..symmetries.isolation import solved_form
from ..symmetries.point import point_symmetries
from ..symmetries.structure import on_solutions
from ..systems.ranking import order_of
from ..work import with_effort
from .arguments import effort_of, whole
from .guard import guarded, self_bounded
from .packed import Packed
from .problem import AnyVector, Problem
from .symmetry import AnySymmetry, Given, Symmetries, Symmetry, written_symmetries
from .system import System
from .types import Answer, Names, Variable, Variables, Vector


def _require_whole_space(signature: Signature) -> None:
    if held := [axis for axis in signature.axes if axis not in signature.independent]:
        raise InputError(f"the unknowns depend on {held[0]}, which is not in `independent`")
    if partial := [u for u in signature.dependent if not signature.varies_along_all(u)]:
        raise UnsupportedError(f"{partial[0]} does not depend on every independent variable")


@overload
def find_symmetries(
    equations: Packed | Iterable[Packed],
    independent: Variables = ...,
    *,
    time: Variable = ...,
    order: int = ...,
    branches: bool = ...,
    effort: float = ...,
    executor: Executor | None = ...,
    **names: Unpack[Names],
) -> Symmetries[Packed]: ...
@overload
def find_symmetries(
    equations: Vector,
    independent: Variables = ...,
    *,
    time: Variable = ...,
    order: int = ...,
    branches: bool = ...,
    effort: float = ...,
    executor: Executor | None = ...,
    **names: Unpack[Names],
) -> Symmetries[Answer]: ...
@self_bounded
def find_symmetries(
    equations: AnyVector,
    independent: Variables = None,
    *,
    time: Variable = "t",
    order: int = 0,
    branches: bool = False,
    effort: float = 1,
    executor: Executor | None = None,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> Symmetries[Answer] | Symmetries[Packed]:
    """The Lie point symmetries of ODEs, PDEs or systems in any form, or their generalised symmetries.

    Parameters
    ----------
    equations : Vector or Packed
        Expressions that equal zero, or text such as `"u_t = u_xx"`.
    independent : Variables, optional
        The space variables, without time; read from the equations if left out.
    time : Variable
        The time variable.
    order : int
        0 for the point symmetries. Else the highest order of a characteristic, on solutions.
    branches : bool
        Whether to list the symmetries that hold only at special values of the parameters, exponents included.
    effort : float
        Multiplies every budget of the search.
    executor : Executor, optional
        Spreads the special values over its workers. The answer is the same without it.
    dependent : Variables, optional
        The unknown functions. Like the next two, they are read from the input if left out.
    complex : Variables, optional
        The dependent variables that are complex.
    discrete : Variables, optional
        The independent variables that step by 1.

    Returns
    -------
    Symmetries
        Each verified exactly: translations, scalings, rotations, boosts, the rest, and then the families with
        arbitrary functions. `complete` is true if it is proved that there are no others.

    Examples
    --------
    >>> print(fh.find_symmetries("u_t = u_xx + u^2")[2])
    symmetry
      generator: x*d_x + 2*t*d_t - 2*u*d_u
    """
    order, effort = whole(order, "order"), effort_of(effort)
    system = System(equations, independent, dependent, time, (), complex, discrete)
    _require_whole_space(system.space.signature)
    with with_effort(effort):
        if order or system.space.discrete_axes:
            found = generalised_symmetries(system.equations, order, branches, executor)
        elif not order_of(*system.equations):
            raise UnsuitableError("the equations hold no derivative")
        else:
            found = point_symmetries(system.equations, branches, executor)
    written = written_symmetries(system, generator.named_apart(found.generators, system.equations), system.equations)
    return Symmetries(written, stages=found.stages, complete=found.complete)


@guarded
def is_symmetry(
    symmetry: AnySymmetry,
    equations: AnyVector,
    independent: Variables = None,
    *,
    time: Variable = "t",
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> bool:
    """Whether the equations, linearised along a characteristic, vanish on their solutions.

    Parameters
    ----------
    symmetry : Symmetry, Vector, Packed or dict
        A symmetry, which is tested under its conditions and constraints; a characteristic, with one entry for each
        dependent variable; or the infinitesimal of each variable that moves, as in `{"x": "t", "u": 1}`.
    equations : Vector or Packed
        Expressions that equal zero, or text such as `"u_t = u_xx"`.
    independent : Variables, optional
        The space variables, without time; read from the equations if left out.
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
    bool
        For all values of the parameters and arbitrary functions.

    Raises
    ------
    UnsupportedError
        If it cannot be decided.

    Examples
    --------
    >>> fh.is_symmetry({"x": "t", "u": 1}, "u_t + u*u_x + u_xxx"), fh.is_symmetry("u", "u_t + u*u_x + u_xxx")
    (True, False)
    """
    given = Given(symmetry)
    alone = System(equations, independent, dependent, time, (), complex, discrete)
    (*axes, time), dependent, complex, discrete = alone.declarations()
    system = System(equations, axes, dependent, time, given.items, complex, discrete)
    _require_whole_space(system.space.signature)
    return generator.holds(given.generator(system, system.other_groups), solved_form(system.equations))


@guarded
def commutator(
    first: AnySymmetry,
    second: AnySymmetry,
    independent: Variables = None,
    *,
    time: Variable = "t",
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> Symmetry[Any]:
    """The Lie bracket of two symmetries: first(second) - second(first), as vector fields.

    Parameters
    ----------
    first, second : Symmetry, Vector, Packed or dict
        Each a symmetry, a characteristic, or the infinitesimal of each variable that moves.
    independent : Variables, optional
        The space variables. A `Symmetry` brings its own variables; else they are read from the input if left out.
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
    Symmetry
        It unpacks as its characteristic, and holds under the conditions and constraints of both. Where two families
        call their functions alike, those of the second are renamed. A generalised symmetry is reduced on the
        solutions of the equations that a `Symmetry` brings.

    Examples
    --------
    >>> fh.commutator({"t": 1}, {"x": "t", "u": 1}).infinitesimals
    {'x': 1, 't': 0, 'u': 0}
    >>> fh.commutator("u_xxx + u*u_x", "1 + t*u_x").characteristic
    (-u_x,)
    """
    givens = Given(first), Given(second)
    if not (items := [item for given in givens for item in given.items]):
        raise InputError("neither symmetry moves a variable")
    known = [symmetry for symmetry in (first, second) if isinstance(symmetry, Symmetry)]
    # Equations count only if they are those of both.
    equations = known[0].equations if known and known[0].equations == known[-1].equations else ()
    if known and independent is None and dependent is None:
        problem = known[0]._problem([*items, *equations])
    else:
        moved = [key for given in givens for key in given.keys or ()]
        if independent is not None:
            independent = [x for x in variable_list(independent) if str(x) != str(time)]
        if all(given.keys is not None for given in givens) and all(str(key).isidentifier() for key in moved):
            independent, dependent = _roles(moved, independent, dependent, time)
        problem = Problem([*items, *equations, *moved], independent, dependent, complex, discrete, time=time)
        problem.home = None
    _require_whole_space(problem.space.signature)
    one, other = (
        givens[0].generator(problem, problem.groups),
        givens[1].generator(problem, problem.groups[len(givens[0].items) :]),
    )
    system = [f for group in problem.groups[len(items) :][: len(equations)] for f in group]
    bracket = on_solutions(generator.commutator(one, generator.renamed_apart(other, one, system)), system)
    return written_symmetries(problem, [bracket], system)[0]


def _roles(moved: list[Any], independent: Any, dependent: Any, time: Any) -> tuple[Any, Any]:
    """Vector fields hold no derivative that would show them: x, y and z are independent, and all else is dependent."""
    keys = {str(key): key for key in moved if str(key) != str(time)}
    if independent is None:
        fields = () if dependent is None else list(map(str, variable_list(dependent)))
        independent = [keys[name] for name in sorted(keys) if name not in fields and (fields or name in DEFAULT_AXES)]
    if dependent is None:
        dependent = sorted(keys.keys() - set(map(str, independent))) or ["u"]
    return independent, dependent
