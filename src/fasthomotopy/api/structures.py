"""The public searches for recursion operators and Hamiltonian structures."""

from dataclasses import dataclass
from typing import Any, Generic

from ..io.writers.to_text import as_text
from ..operators.matrix import Matrix
from ..operators.writing import require_style
from ..symmetries import hamiltonian, recursion
from ..symmetries.flow import Flow
from ..work import with_effort
from .arguments import effort_of
from .guard import guarded
from .operator_class import Entry, Operator
from .problem import AnyVector
from .results import Results
from .system import System
from .types import Variable, Variables


@dataclass(frozen=True)
class HamiltonianStructure(Generic[Entry]):
    """u_t = operator(Euler operator of hamiltonian).

    Attributes
    ----------
    operator : Operator
        Skew, and meets the Jacobi identity.
    hamiltonian : Answer or Packed
        A conserved density.

    Examples
    --------
    >>> print(fh.hamiltonian_structures("u_t = 6*u*u_x + u_xxx")[1])
    operator: D_x^3 + 4*u*D_x + 2*u_x
    hamiltonian: u**2/2
    """

    operator: Operator[Entry]
    hamiltonian: Entry

    @guarded
    def to_text(self, style: str = "text") -> str:
        r"""The operator and its Hamiltonian as text.

        Parameters
        ----------
        style : {"text", "latex", "mathematica"}

        Returns
        -------
        str

        Examples
        --------
        >>> print(fh.hamiltonian_structures("u_t = u_xxx + 3*u^2*u_x")[0].to_text("latex"))
        P = D_{x}, \quad H = \frac{u^{4}}{4} - \frac{u_{x}^{2}}{2}
        """
        operator = self.operator.to_text(style)
        density = as_text(self.operator._with([self.hamiltonian])[0].polys[0], style)
        if style == "latex":
            return rf"P = {operator}, \quad H = {density}"
        if style == "mathematica":
            return f'{{"operator" -> {operator}, "hamiltonian" -> {density}}}'
        return "operator: " + operator.replace("\n", "\n" + " " * len("operator: ")) + f"\nhamiltonian: {density}"

    def __str__(self) -> str:
        return self.to_text()

    def _repr_latex_(self) -> str:
        return f"${self.to_text('latex')}$"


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

    @guarded
    def to_text(self, style: str = "text") -> str:
        """All the structures as text.

        Parameters
        ----------
        style : {"text", "latex", "mathematica"}

        Returns
        -------
        str

        Examples
        --------
        >>> print(fh.hamiltonian_structures("u_t = u_xxx + u_x^2").to_text().splitlines()[1])
          operator: D_x^-1
        """
        require_style(style)
        texts = [structure.to_text(style) for structure in self]
        if style == "mathematica":
            return "{" + ",\n ".join(texts) + "}"
        if style == "latex":
            lines = " \\\\\n".join(f"&{text}" for text in texts)
            return f"\\begin{{aligned}}\n{lines}\n\\end{{aligned}}" if texts else ""
        paragraphs = [f"structure {n}\n{text}".replace("\n", "\n  ") for n, text in enumerate(texts, 1)]
        return "\n\n".join(paragraphs) or self._if_empty("Hamiltonian structures")

    def __str__(self) -> str:
        return self.to_text()

    def _repr_latex_(self) -> str | None:
        return f"${self.to_text('latex')}$" if self else None


def _written(system: System, flow: Flow, matrix: Matrix) -> Operator[Any]:
    return Operator(matrix.mapped(flow.outside, flow.line), system.notation, system.packed, tuple(flow.states))


@guarded
def recursion_operator(
    equations: AnyVector,
    independent: Variables = None,
    *,
    time: Variable = "t",
    effort: float = 1,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> Operator[Any]:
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


@guarded
def hamiltonian_structures(
    equations: AnyVector,
    independent: Variables = None,
    *,
    time: Variable = "t",
    effort: float = 1,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> HamiltonianStructures[Any]:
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
