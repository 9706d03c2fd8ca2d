"""The public searches for conservation laws, and the scaling symmetry that one of them uses."""

from collections.abc import Iterable
from concurrent.futures import Executor
from typing import Unpack, overload

from ..errors import InputError
from ..laws import strategy
from ..laws.by_rank import Options, RankSearch
from ..laws.currents import with_physical_densities
from ..laws.given_densities import laws_of_terms
from ..laws.multipliers import find_multipliers
from ..search.progress import current_watcher
from ..systems.evolution import Evolution, evolution_or_light_cone
from ..systems.scaling import Weights
from ..work import with_effort
from .arguments import components, effort_of, rank_list, whole
from .guard import guarded, self_bounded
from .law import Laws
from .multiplier_ansatz import read_ansatz, read_depends_on
from .packed import Packed
from .problem import AnyVector
from .system import System
from .types import Answer, GivenWeights, Names, Rational, Variable, Variables, Vector


@overload
def find_laws(
    equations: Packed | Iterable[Packed],
    independent: Variables = ...,
    *,
    time: Variable = ...,
    effort: float = ...,
    executor: Executor | None = ...,
    **names: Unpack[Names],
) -> Laws[Packed]: ...
@overload
def find_laws(
    equations: Vector,
    independent: Variables = ...,
    *,
    time: Variable = ...,
    effort: float = ...,
    executor: Executor | None = ...,
    **names: Unpack[Names],
) -> Laws[Answer]: ...
@self_bounded
def find_laws(
    equations: AnyVector,
    independent: Variables = None,
    *,
    time: Variable = "t",
    effort: float = 1,
    executor: Executor | None = None,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> Laws[Answer] | Laws[Packed]:
    """The conservation laws of any system, with no hints. For an ODE system, its first integrals.

    Parameters
    ----------
    equations : Vector or Packed
        Expressions that equal zero, or text such as `"u_t = u_xx"`.
    independent : Variables, optional
        The space variables, without time; read from the equations if left out.
    time : Variable
        The time variable.
    effort : float
        Multiplies every budget of work. Raise it where the answer's `stages` show that one gave up.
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
    Laws
        Verified and non-trivial, simplest first. Budgets are counted in work, so the list is the
        same on every run; its `searched` tells what was looked for. D_t density + Div flux equals the
        sum of multiplier times equation; on a lattice, up to a difference that vanishes on solutions.

    See Also
    --------
    conservation_laws : densities of a given rank or form
    multiplier_laws : multipliers of a given form

    Examples
    --------
    >>> [law.density for law in fh.find_laws("u_t + u*u_x + u_xxx")][:2]
    [u, (1/2)*u**2]
    """
    system = System(equations, independent, dependent, time, (), complex, discrete)
    with with_effort(effort_of(effort)):
        return system.laws(
            lambda: with_physical_densities(strategy.find_laws(system.equations, executor), system.equations)
        )


@guarded
def scaling_weights(
    equations: AnyVector,
    independent: Variables = None,
    *,
    time: Variable = "t",
    weighted: Variables = (),
    weights: GivenWeights = None,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> Weights:
    """The scaling symmetry: weights under which all terms of each equation have the same rank.

    Parameters
    ----------
    equations : Vector or Packed
        Expressions that equal zero, or text such as `"u_t = u_xx"`.
    independent : Variables, optional
        The space variables, without time; read from the equations if left out.
    time : Variable
        The time variable.
    weighted : Variables
        Parameters that carry a weight.
    weights : dict, optional
        Weights to hold fixed, by name. By default D_x weighs 1; on a lattice, D_t does.
    dependent : Variables, optional
        The unknown functions. Like the next two, they are read from the input if left out.
    complex : Variables, optional
        The dependent variables that are complex.
    discrete : Variables, optional
        The independent variables that step by 1.

    Returns
    -------
    dict
        Fractions by name; an independent variable's is that of its derivative. The attribute `free`
        names those that the equations leave open, and that were chosen.

    Raises
    ------
    UnsuitableError
        If there is no scaling symmetry. The message suggests a remedy.

    Examples
    --------
    >>> fh.scaling_weights("u_t + u*u_x + u_xxx")
    Weights(x=1, t=3, u=2)
    """
    return System(equations, independent, dependent, time, (), complex, discrete).weights(weighted, weights)


@overload
def conservation_laws(
    equations: Packed | Iterable[Packed],
    independent: Variables = ...,
    *,
    time: Variable = ...,
    rank: Rational | Iterable[Rational] | None = ...,
    explicit: int = ...,
    weighted: Variables = ...,
    weights: GivenWeights = ...,
    ansatz: AnyVector | None = ...,
    branches: bool = ...,
    span: int | None = ...,
    executor: Executor | None = ...,
    **names: Unpack[Names],
) -> Laws[Packed]: ...
@overload
def conservation_laws(
    equations: Vector,
    independent: Variables = ...,
    *,
    time: Variable = ...,
    rank: Rational | Iterable[Rational] | None = ...,
    explicit: int = ...,
    weighted: Variables = ...,
    weights: GivenWeights = ...,
    ansatz: AnyVector | None = ...,
    branches: bool = ...,
    span: int | None = ...,
    executor: Executor | None = ...,
    **names: Unpack[Names],
) -> Laws[Answer]: ...
@self_bounded
def conservation_laws(
    equations: AnyVector,
    independent: Variables = None,
    *,
    time: Variable = "t",
    rank: Rational | Iterable[Rational] | None = None,
    explicit: int = 0,
    weighted: Variables = (),
    weights: GivenWeights = None,
    ansatz: AnyVector | None = None,
    branches: bool = True,
    span: int | None = None,
    executor: Executor | None = None,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> Laws[Answer] | Laws[Packed]:
    """The conserved densities of given ranks, or made of given terms, with their fluxes.

    Parameters
    ----------
    equations : Vector or Packed
        Expressions that equal zero, or text such as `"u_t = u_xx"`.
    independent : Variables, optional
        The space variables, without time; read from the equations if left out.
    time : Variable
        The time variable.
    rank : Rational or several, optional
        The weights of the densities. By default, the lowest ones, until three laws are found.
    explicit : int
        The highest degree of a density in the independent variables and time.
    weighted : Variables
        Parameters that carry a weight.
    weights : dict, optional
        Weights to hold fixed, as in `scaling_weights`.
    ansatz : Vector or Packed, optional
        Candidate terms of any kind, in place of `rank`. The system may then be in any form.
    branches : bool
        Whether to list the laws that hold only at special values of the parameters.
    span : int, optional
        On a lattice, the greatest distance between two sites in one term of a density. By default
        it is chosen from the rank and the equations.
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
    Laws
        Verified, and independent modulo divergences.

    Raises
    ------
    UnsuitableError
        If ranks are asked of a system that has no scaling symmetry, or is neither in evolution form
        nor of the form u_xt = F.
    LimitError
        If there are too many candidates.

    Examples
    --------
    >>> [law.density for law in fh.conservation_laws("u_t + u*u_x + u_xxx", rank=[2, 4, 6])]
    [u, u**2, u**3 - 3*u_x**2]
    """
    explicit = whole(explicit, "explicit")
    if ansatz is not None:
        if rank is not None:
            raise InputError("`ansatz` takes the place of `rank`; pass one of them")
        system = System(equations, independent, dependent, time, components(ansatz), complex, discrete)
        return system.laws(lambda: laws_of_terms(system.equations, system.others, explicit, branches))
    system = System(equations, independent, dependent, time, (), complex, discrete)
    evolution = (Evolution if rank is None else evolution_or_light_cone)(system.equations)
    span = None if span is None else whole(span, "span")
    options = Options(system.weights(weighted, weights), system.names(weighted), explicit, branches, span)
    search = RankSearch(system.equations, options, evolution)
    search.warn_if_bounded()
    return system.laws(
        lambda: search.findings(None if rank is None else rank_list(rank), executor, current_watcher().ranks)
    )


@overload
def multiplier_laws(
    equations: Packed | Iterable[Packed],
    independent: Variables = ...,
    *,
    time: Variable = ...,
    order: int = ...,
    degree: int = ...,
    explicit: int = ...,
    ansatz: AnyVector | Iterable[AnyVector] | None = ...,
    depends_on: Variables = ...,
    branches: bool = ...,
    executor: Executor | None = ...,
    **names: Unpack[Names],
) -> Laws[Packed]: ...
@overload
def multiplier_laws(
    equations: Vector,
    independent: Variables = ...,
    *,
    time: Variable = ...,
    order: int = ...,
    degree: int = ...,
    explicit: int = ...,
    ansatz: AnyVector | Iterable[AnyVector] | None = ...,
    depends_on: Variables = ...,
    branches: bool = ...,
    executor: Executor | None = ...,
    **names: Unpack[Names],
) -> Laws[Answer]: ...
@self_bounded
def multiplier_laws(
    equations: AnyVector,
    independent: Variables = None,
    *,
    time: Variable = "t",
    order: int = 1,
    degree: int = 2,
    explicit: int = 0,
    ansatz: AnyVector | Iterable[AnyVector] | None = None,
    depends_on: Variables = None,
    branches: bool = False,
    executor: Executor | None = None,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> Laws[Answer] | Laws[Packed]:
    """The laws whose multipliers have a given form, for equations in any form.

    Parameters
    ----------
    equations : Vector or Packed
        Expressions that equal zero, or text such as `"u_t = u_xx"`.
    independent : Variables, optional
        The space variables, without time; read from the equations if left out.
    time : Variable
        The time variable.
    order : int
        The highest derivative in a polynomial multiplier.
    degree : int
        Its highest degree in the jets.
    explicit : int
        Its highest degree in the independent variables and time.
    ansatz : sequence, optional
        Candidate multipliers of any kind, in place of polynomials: terms, or vectors of them for a
        system. Unknown functions, as in `f(x, t)*exp(u/2)`, are solved for.
    depends_on : Variables, optional
        Variables and jets, such as `"x t u u_x"`: the multipliers are any functions of these.
    branches : bool
        Whether to list the laws that hold only at special values of the parameters, exponents included.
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
    Laws
        Verified and non-trivial. D_t density + Div flux equals the sum of multiplier times equation.

    Raises
    ------
    LimitError
        If there are too many candidates.

    Examples
    --------
    >>> [law.multipliers for law in fh.multiplier_laws("u_xt = sin(u)")]
    [(u_x,), (u_t,)]
    """
    bounds = whole(order, "order"), whole(degree, "degree"), whole(explicit, "explicit")
    system = System(equations, independent, dependent, time, (), complex, discrete, steady=True)
    vectors = leaves = None
    if ansatz is not None and depends_on is not None:
        raise InputError("`depends_on` takes the place of `ansatz`; pass one of them")
    if ansatz is not None:
        system, vectors = read_ansatz(system, equations, ansatz)
    if depends_on is not None:
        system, leaves = read_depends_on(system, equations, depends_on)
    return system.laws(
        lambda: find_multipliers(
            system.equations, *bounds, ansatz=vectors, depends_on=leaves, branches=branches, executor=executor
        )
    )
