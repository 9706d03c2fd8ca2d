"""The public searches for recursion operators and Hamiltonian structures."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Generic, Unpack, overload

from ..io.writers.records import Part, Record
from ..operators.matrix import Matrix
from ..operators.writing import operator_parts, operator_text
from ..symmetries import hamiltonian, recursion
from ..symmetries.flow import Flow
from ..work import with_effort
from .arguments import effort_of
from .guard import self_bounded
from .operator_class import Entry, Operator
from .packed import Packed
from .printable import Printable
from .problem import AnyVector
from .results import Results
from .system import System
from .types import Answer, Names, Variable, Variables, Vector


@dataclass(frozen=True)
class HamiltonianStructure(Printable, Generic[Entry]):
    """u_t = operator(Euler operator of hamiltonian).

    Attributes
    ----------
    operator : Operator
        Skew, and meets the Jacobi identity.
    hamiltonian : Answer or Packed
        A density. It is conserved, unless it holds t.

    Examples
    --------
    >>> print(fh.hamiltonian_structures("u_t = 6*u*u_x + u_xxx")[1])
    structure
      operator: D_x^3 + 4*u*D_x + 2*u_x
      hamiltonian: u**2/2
    """

    operator: Operator[Entry]
    hamiltonian: Entry

    def _record(self, style: str) -> Record:
        problem, (matrix,) = self.operator._with([self.hamiltonian])
        density = problem.polys[0]
        parts = [*operator_parts(matrix, "P", style), Part("hamiltonian", "H", [density])]
        on = f"on {', '.join(names)}" if len(names := self.operator._columns()) > 1 else ""
        return Record("structure", parts, {"operator": operator_text(matrix, style), "hamiltonian": density}, on)


class HamiltonianStructures(Results[HamiltonianStructure[Entry]]):
    """The structures that a search found: the local ones first, each kind by rising order.

    Attributes
    ----------
    searched : str
        In words, the classes of operators that were searched, and any that were given up.
    stages : tuple of Stage
        The same, stage by stage.
    complete : bool
        False: the Jacobi identity is not linear, and the search does not prove that it has no other solution.

    Examples
    --------
    >>> structures = fh.hamiltonian_structures("u_t = u_xx + 2*u*u_x")
    >>> len(structures), [stage.finished for stage in structures.stages]
    (0, [True, True])
    """

    _noun = "Hamiltonian structures"


def _written(system: System, flow: Flow, matrix: Matrix) -> Operator[Any]:
    return Operator(matrix.mapped(flow.outside, flow.line), system.notation, system.packed, tuple(flow.states))


@overload
def recursion_operator(
    equations: Packed | Iterable[Packed],
    independent: Variables = ...,
    *,
    time: Variable = ...,
    effort: float = ...,
    **names: Unpack[Names],
) -> Operator[Packed]: ...
@overload
def recursion_operator(
    equations: Vector,
    independent: Variables = ...,
    *,
    time: Variable = ...,
    effort: float = ...,
    **names: Unpack[Names],
) -> Operator[Answer]: ...
@self_bounded
def recursion_operator(
    equations: AnyVector,
    independent: Variables = None,
    *,
    time: Variable = "t",
    effort: float = 1,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> Operator[Answer] | Operator[Packed]:
    """An operator R with R_t = [F′, R], which maps the symmetries of u_t = F to symmetries of higher order.

    Parameters
    ----------
    equations : Vector
        Evolution equations in one space variable. If u has order 2 in time, u_t gets a row and a column after u's.
    independent : Variables, optional
        The space variable.
    time : Variable
        The time variable.
    effort : float
        Multiplies every budget.
    dependent : Variables, optional
        The unknown functions, in the order of the columns. Like the next two, they are read from the input if left out.
    complex : Variables, optional
        The dependent variables that are complex. The columns of their conjugates come last.
    discrete : Variables, optional
        The independent variables that step by 1. Lattices are refused.

    Returns
    -------
    Operator
        Verified, for parameters in general position, and of the lowest positive order that the search met.

    Raises
    ------
    UnsupportedError
        If none was found. The message says what was searched, or why there is none.

    Examples
    --------
    >>> print(fh.recursion_operator("u_t = 6*u*u_x + u_xxx"))
    D_x^2 + 4*u + 2*u_x*D_x^-1
    """
    with with_effort(effort_of(effort)):
        system = System(equations, independent, dependent, time, (), complex, discrete)
        flow = Flow(system.equations)
        return _written(system, flow, recursion.recursion_operator(flow))


@overload
def hamiltonian_structures(
    equations: Packed | Iterable[Packed],
    independent: Variables = ...,
    *,
    time: Variable = ...,
    effort: float = ...,
    **names: Unpack[Names],
) -> HamiltonianStructures[Packed]: ...
@overload
def hamiltonian_structures(
    equations: Vector,
    independent: Variables = ...,
    *,
    time: Variable = ...,
    effort: float = ...,
    **names: Unpack[Names],
) -> HamiltonianStructures[Answer]: ...
@self_bounded
def hamiltonian_structures(
    equations: AnyVector,
    independent: Variables = None,
    *,
    time: Variable = "t",
    effort: float = 1,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> HamiltonianStructures[Answer] | HamiltonianStructures[Packed]:
    """The ways to write evolution equations as u_t = P δH/δu, with a Hamiltonian operator P and a local density H.

    Parameters
    ----------
    equations : Vector
        Evolution equations in one space variable. If u has order 2 in time, u_t gets a row and a column after u's.
    independent : Variables, optional
        The space variable.
    time : Variable
        The time variable.
    effort : float
        Multiplies every budget.
    dependent : Variables, optional
        The unknown functions, in the order of the rows. Like the next two, they are read from the input if left out.
    complex : Variables, optional
        The dependent variables that are complex. The rows of their conjugates come last.
    discrete : Variables, optional
        The independent variables that step by 1. Lattices are refused.

    Returns
    -------
    HamiltonianStructures
        Verified, for parameters in general position, with linearly independent operators. It may be empty.

    Examples
    --------
    >>> first, second, third = fh.hamiltonian_structures("u_t = 6*u*u_x + u_xxx")
    >>> first.operator, first.hamiltonian
    (<Operator: D_x>, u**3 + (-1/2)*u_x**2)
    """
    with with_effort(effort_of(effort)):
        system = System(equations, independent, dependent, time, (), complex, discrete)
        flow = Flow(system.equations)
        found, stages = hamiltonian.hamiltonian_structures(flow)
    operators = [_written(system, flow, own.operator) for own in found]
    densities = [P._written([flow.outside(own.hamiltonian)])[0] for P, own in zip(operators, found, strict=True)]
    return HamiltonianStructures(map(HamiltonianStructure, operators, densities), stages=stages)
