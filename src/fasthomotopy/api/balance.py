"""The public functions that reduce an expression on solutions, and find the balance law of a density."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Generic, Unpack, overload

from .._kernels.terms.poly import Poly
from ..algebra.simplify.shorten import trimmed
from ..algebra.zero.zero_test import is_zero
from ..io.read import Source
from ..io.text.roles import as_integrand
from ..io.writers.records import Record
from ..io.writers.to_numpy import NumpyFunction
from ..jet.substitute import transplant
from ..laws.balance.law import balance
from ..laws.law import Law
from ..laws.verification import holds
from ..systems.reduction import reduced_on_solutions
from ..variational.squares.completion import expanded, folded
from .guard import guarded
from .law import Entry
from .law_formats import as_record
from .packed import Packed, unwrapped
from .printable import Printable
from .problem import AnyVector, Problem
from .system import System
from .types import Answer, Expression, Names, Variable, Variables, Vector


@dataclass(frozen=True)
class BalanceLaw(Printable, Generic[Entry]):
    """D_t density + Div flux = source on solutions.

    Attributes
    ----------
    density : Answer or Packed
        As it was given.
    flux : tuple
        One entry for each space variable.
    source : Answer or Packed
        Its squares stay in brackets, except in a `Packed`.
    equations : tuple
        The equations as they were read, followed by any conjugates that were added.

    Examples
    --------
    >>> print(fh.balance_law("u^2/2", "u_t + u*u_x = k*u_xx"))
    balance law
      density: u**2/2
      flux x: u**3/3 - k*u*u_x
      source: -k*u_x**2
    """

    density: Entry
    flux: tuple[Entry, ...]
    source: Entry
    equations: tuple[Entry, ...] = field(repr=False)
    # As for a ConservationLaw; then the source as a sum of products, to print it by.
    _variables: tuple[Any, ...] = field(repr=False, compare=False)
    _products: tuple[tuple[Packed, ...], ...] = field(repr=False, compare=False)

    def _read(self) -> tuple[Problem, Law, Poly, list[Poly]]:
        """The density and flux, the source, and the equations, as they stand."""
        independent, dependent, time, *kinds = self._variables
        items = [self.density, self.source, *self.flux, *self.equations]
        problem = Problem(items, independent, dependent, *kinds, time=time)
        density, source, *others = problem.polys
        return problem, Law(density, others[: len(self.flux)], [], [], None), source, others[len(self.flux) :]

    @guarded
    def verify(self) -> bool:
        """Differentiates the density and flux as they stand, and compares with the source on solutions.

        Returns
        -------
        bool
            Whether the law holds.

        Examples
        --------
        >>> fh.balance_law("u*log(u)", "u_t = u_xx").verify()
        True
        """
        problem, law, source, equations = self._read()
        return holds(law, equations, problem.notation.digits, source)

    @guarded
    def to_numpy(self) -> NumpyFunction:
        """The density as a function of arrays. For another part, use `fh.pack(law.source).to_numpy()`.

        Returns
        -------
        NumpyFunction
            It takes the jets, variables and parameters by name.

        Examples
        --------
        >>> fh.balance_law("u^2/2", "u_t = u_xx").to_numpy()(u=[1.0, 2.0])
        array([0.5, 2. ])
        """
        return NumpyFunction(self._read()[1].density)

    def _record(self, style: str) -> Record:
        problem, law, source, _ = self._read()
        products = [tuple(transplant(unwrapped(f).poly, problem.space) for f in own) for own in self._products]
        is_current = is_zero(expanded(problem.space, products) - source)
        return as_record(law, folded(problem.space, products) if is_current else source)


@overload
def on_solutions(
    f: Packed, equations: AnyVector, independent: Variables = ..., *, time: Variable = ..., **names: Unpack[Names]
) -> Packed: ...
@overload
def on_solutions(
    f: Expression, equations: Vector, independent: Variables = ..., *, time: Variable = ..., **names: Unpack[Names]
) -> Answer: ...
@guarded
def on_solutions(
    f: Expression | Packed,
    equations: AnyVector,
    independent: Variables = None,
    *,
    time: Variable = "t",
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> Answer | Packed:
    """An expression with the leading jet of each equation, and its derivatives, replaced.

    Parameters
    ----------
    f : Expression or Packed
        What to reduce.
    equations : Vector or Packed
        Expressions that equal zero, or text such as `"u_t = u_xx"`. Each is solved for its highest
        derivative in time, or where that fails in another variable.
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
    Answer or Packed
        It equals f on every solution, and is 0 if f vanishes there.

    Raises
    ------
    InputError
        If the equations contradict each other.
    UnsupportedError
        If f holds the jets of an equation that cannot be solved for any of its highest ones.

    Examples
    --------
    >>> fh.on_solutions("u_xxt", "u_xt = sin(u)")
    cos(u)*u_x
    """
    system = System(equations, independent, dependent, time, [f], complex, discrete)
    return system.answer(trimmed(reduced_on_solutions(system.others[0], system.equations)))


@overload
def balance_law(
    density: Packed,
    equations: Packed | Iterable[Packed],
    independent: Variables = ...,
    *,
    time: Variable = ...,
    **names: Unpack[Names],
) -> BalanceLaw[Packed]: ...
@overload
def balance_law(
    density: Expression,
    equations: Vector,
    independent: Variables = ...,
    *,
    time: Variable = ...,
    **names: Unpack[Names],
) -> BalanceLaw[Answer]: ...
@guarded
def balance_law(
    density: Expression | Packed,
    equations: AnyVector,
    independent: Variables = None,
    *,
    time: Variable = "t",
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> BalanceLaw[Answer] | BalanceLaw[Packed]:
    """The flux and the source of any density: D_t density + Div flux = source on solutions.

    Parameters
    ----------
    density : Expression or Packed
        The density, conserved or not.
    equations : Vector or Packed
        PDEs in any form, ODEs, or a lattice: expressions that equal zero, or text such as `"u_t = u_xx"`.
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
    BalanceLaw
        It has been checked. The source is a sum of squares of one sign if such a form is found, and else
        of lowest order.

    Raises
    ------
    InputError
        If no equation has a derivative in time.

    See Also
    --------
    flux : for a density that must be conserved

    Examples
    --------
    >>> fh.balance_law("u_x^2/2 + u^4/4", "u_t = u_xx - u^3").source
    -(-u_xx + u**3)**2
    """
    system = System(equations, independent, dependent, time, [as_integrand(density)], complex, discrete)
    found, space = balance(system.others[0], system.equations, system.notation.digits), system.space
    source = (expanded if system.packed else folded)(space, found.products)
    own, written, *others = system.answers([found.density, source, *found.flux, *system.equations])
    (*axes, clock), *kinds = system.declarations()
    return BalanceLaw(
        own,
        tuple(others[: len(found.flux)]),
        written,
        tuple(others[len(found.flux) :]),
        (tuple(axes), kinds[0], clock, *kinds[1:]),
        tuple(tuple(Packed(Source(f, system.notation)) for f in factors) for factors in found.products),
    )
