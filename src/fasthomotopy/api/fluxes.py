"""The public function that finds the flux of a given density."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Unpack, overload

from .._kernels.terms.poly import Poly
from ..calculus.operators import Inexact
from ..errors import FastHomotopyError, NotExactError, UnsuitableError, UnsupportedError
from ..io.text.roles import as_integrand
from ..io.writers.to_text import as_text, excerpt
from ..laws.balance.law import Balance, balance
from ..laws.given_densities import flux_of_density
from ..systems.evolution import Evolution
from ..variational.squares.completion import folded
from ..work import SECOND, Budget
from .guard import guarded
from .packed import Packed
from .problem import AnyVector
from .system import System
from .types import Answer, Expression, Names, Variable, Variables, Vector

# The source only improves an error message, so it may not keep the caller waiting.
SOURCE_WORK, MOST_SHOWN_TERMS = SECOND, 20


@overload
def flux(
    density: Packed,
    equations: Packed | Iterable[Packed],
    independent: Variables = ...,
    *,
    time: Variable = ...,
    **names: Unpack[Names],
) -> tuple[Packed, ...]: ...
@overload
def flux(
    density: Expression,
    equations: Vector,
    independent: Variables = ...,
    *,
    time: Variable = ...,
    **names: Unpack[Names],
) -> tuple[Answer, ...]: ...
@guarded
def flux(
    density: Expression | Packed,
    equations: AnyVector,
    independent: Variables = None,
    *,
    time: Variable = "t",
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> tuple[Answer | Packed, ...]:
    """The flux that goes with a conserved density, for a system in any form.

    Parameters
    ----------
    density : Expression or Packed
        The density.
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
    tuple
        A short J with D_t density + Div J = 0 on solutions, one entry for each space variable.

    Raises
    ------
    NotExactError
        If the density is not conserved. The message gives the source of its `balance_law`.

    Examples
    --------
    >>> fh.flux("u", "u_t + 2*u*u_x")
    (u**2,)
    """
    system = System(equations, independent, dependent, time, [as_integrand(density)], complex, discrete)
    try:
        return system.answers(flux_of_density(system.others[0], system.equations, system.notation.digits))
    except Inexact as fault:
        euler = [-entry for entry in fault.euler]
    except UnsupportedError as fault:
        if (found := _balance(system)) and not found.products:
            return system.answers(found.flux)
        fault.args = (f"{fault.args[0]}{_source(found)}", *fault.args[1:])
        raise
    error = _not_conserved(system, euler)
    raise NotExactError(f"{error.args[0]}{_source(_balance(system))}", error.euler)


def _balance(system: System) -> Balance | None:
    with Budget(SOURCE_WORK), suppress(FastHomotopyError):
        return balance(system.others[0], system.equations, system.notation.digits, may_be_conserved=False)
    return None


def _source(found: Balance | None) -> str:
    """To follow a sentence."""
    if found is None:
        return ""
    source = folded(found.density.space, found.products)
    return f"; its balance law has the source {as_text(source) if len(source) <= MOST_SHOWN_TERMS else excerpt(source)}"


def _not_conserved(system: System, euler: list[Poly]) -> NotExactError:
    signature = system.space.signature
    if euler and len(signature.independent) == 1:
        rate = next(filter(None, euler))
        return NotExactError(
            f"the density is not conserved: D_t of it on solutions is {excerpt(rate)}", system.answers([rate])
        )
    try:
        listed = [*map(signature.jet_name, Evolution(system.equations).states()), *signature.dependent]
    except UnsuitableError:
        listed = None
    return system.not_exact(euler, "the density is not conserved: for D_t of it on solutions, the", listed)
