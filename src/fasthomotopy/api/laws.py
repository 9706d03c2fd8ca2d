"""The conservation-law functions of the public interface."""

from typing import TYPE_CHECKING, Any

from ..calculus.operators import Inexact
from ..calculus.rounding import without_rounding
from ..errors import InputError
from ..jet.substitute import transplant
from ..laws import multipliers
from ..laws.densities import completed_law
from ..laws.evolution import Evolution
from ..laws.scaling import Weights
from ..laws.search import Options, RankSearch, laws_from_ansatz
from .guard import guarded
from .law import ConservationLaw
from .operators import whole
from .problem import components
from .system import System, rank_list

if TYPE_CHECKING:
    from concurrent.futures import Executor


@guarded
def scaling_weights(
    equations: Any,
    independent: Any = None,
    *,
    dependent: Any = None,
    time: Any = "t",
    weighted: Any = (),
    weights: Any = None,
) -> Weights:
    """A dict of weights by name. Its attribute `free` names those that the equations leave open."""
    return System(equations, independent, dependent, time).weights(weighted, weights)


def rank_search(system: System, weighted: Any, weights: Any, explicit: int, branches: bool) -> RankSearch:
    evolution = Evolution(system.equations)
    options = Options(system.weights(weighted, weights), system.names(weighted), whole(explicit, "explicit"), branches)
    return RankSearch(system.equations, options, evolution)


@guarded
def conservation_laws(
    equations: Any,
    independent: Any = None,
    *,
    dependent: Any = None,
    time: Any = "t",
    rank: Any = None,
    explicit: int = 0,
    weighted: Any = (),
    weights: Any = None,
    ansatz: Any = None,
    branches: bool = True,
    executor: "Executor | None" = None,
) -> list[ConservationLaw]:
    """The verified laws of an evolution system: of the given ranks, or made of the terms of `ansatz`."""
    if ansatz is not None:
        if rank is not None:
            raise InputError("`ansatz` takes the place of `rank`; pass one of them")
        system = System(equations, independent, dependent, time, components(ansatz))
        return system.laws(laws_from_ansatz(system.equations, system.others, whole(explicit, "explicit"), branches))
    system = System(equations, independent, dependent, time)
    search = rank_search(system, weighted, weights, explicit, branches)
    search.warn_if_bounded()
    return system.laws(search.lowest_ranks(executor)[0] if rank is None else search.at_ranks(rank_list(rank), executor))


@guarded
def multiplier_laws(
    equations: Any,
    independent: Any = None,
    *,
    dependent: Any = None,
    time: Any = "t",
    order: int = 1,
    degree: int = 2,
    explicit: int = 0,
) -> list[ConservationLaw]:
    """The verified laws with polynomial multipliers, for equations in any form."""
    system = System(equations, independent, dependent, time)
    bounds = whole(order, "order"), whole(degree, "degree"), whole(explicit, "explicit")
    return system.laws(multipliers.multiplier_laws(system.equations, *bounds))


def flux_of(system: System) -> tuple[Any, ...]:
    evolution = Evolution(system.equations)
    density = transplant(system.others[0], evolution.space)
    if system.notation.digits:
        rounded = without_rounding(-evolution.time_derivative(density), system.notation.digits)
        if rounded and not rounded[1]:
            return system.answers(rounded[0])
    try:
        return system.answers(completed_law(evolution, density, [], None).flux)
    except Inexact as fault:
        complaint = "the density is not conserved: for D_t of it on solutions, the"
        states = [system.space.signature.jet_name(state) for state in evolution.states()]
        fault.euler = [-entry for entry in fault.euler]
        raise system.not_exact(fault, complaint, [*states, *system.space.signature.dependent]) from None


@guarded
def flux(
    density: Any, equations: Any, independent: Any = None, *, dependent: Any = None, time: Any = "t"
) -> tuple[Any, ...]:
    """The flux J with D_t density + Div J = 0 on the solutions of an evolution system."""
    return flux_of(System(equations, independent, dependent, time, [density]))
