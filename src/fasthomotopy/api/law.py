"""ConservationLaw and Laws: the answers of the searches, in the caller's kind of expression."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from typing import Any, Generic, TypeVar

from .._kernels.terms.poly import Poly
from ..calculus.forms import form_of
from ..circuit.graph import OnlyExpanded
from ..io.writers.named_parts import needed_definitions, with_named_parts
from ..io.writers.records import Record
from ..io.writers.to_numpy import NumpyFunction
from ..io.writers.to_text import as_text
from ..laws.law import Law
from ..laws.members import member, nested_member
from ..laws.verification import holds
from .arguments import keys_and_values
from .guard import guarded
from .law_formats import as_latex, as_record
from .packed import Packed
from .printable import Printable
from .problem import Problem, Values
from .results import Results
from .types import Answer, Expression

Entry = TypeVar("Entry", bound=Answer | Packed)


@dataclass(frozen=True)
class ConservationLaw(Printable, Generic[Entry]):
    """D_t density + Div flux = 0 on solutions, wherever the conditions and constraints vanish.

    Attributes
    ----------
    density : Answer or Packed
        For an ODE system, a first integral. For a steady system, 0.
    flux : tuple
        One entry for each space variable.
    rank : Fraction or None
        The weight of the density, if the search was by rank.
    conditions : tuple
        Expressions in the parameters that must vanish; empty if the law always holds.
    multipliers : tuple
        One for each equation.
    equations : tuple
        The equations as they were read, followed by any conjugates that were added.
    functions : tuple
        The arbitrary functions of a family of laws; else empty.
    constraints : tuple
        Linear differential expressions in those functions that must vanish.

    Examples
    --------
    >>> (law,) = fh.conservation_laws("u_t + u*u_x + u_xxx", rank=2)
    >>> print(law)
    law, rank 2
      density: u
      flux x: u**2/2 + u_xx
    """

    density: Entry
    flux: tuple[Entry, ...]
    rank: Fraction | None
    conditions: tuple[Entry, ...]
    multipliers: tuple[Entry, ...]
    equations: tuple[Entry, ...] = field(repr=False)
    # The space variables, the dependent variables and time, then the complex and discrete ones, as readers take them.
    _variables: tuple[Any, ...] = field(repr=False, compare=False)
    functions: tuple[Entry, ...] = ()
    constraints: tuple[Entry, ...] = ()
    _is_nested: bool = field(default=False, repr=False, compare=False)

    def _read(self, others: Sequence[Any] = (), *, may_nest: bool = False) -> tuple[Problem, Law, list[Poly]]:
        """The law and its equations as they stand. The problem's last expressions are the `others`.

        A law that is read in the nested form comes with named parts, which serve only for writing.
        """
        groups: tuple[Sequence[Any], ...] = (
            [self.density],
            self.flux,
            self.multipliers,
            self.conditions,
            self.functions,
            self.constraints,
            self.equations,
        )
        independent, dependent, time, *kinds = self._variables
        items = [item for group in (*groups, others) for item in group]
        problem = Problem(items, independent, dependent, *kinds, time=time, may_nest=may_nest)
        problem.home, problem.packed = None, isinstance(self.density, Packed)
        polys = iter(with_named_parts(problem.values) if problem.is_nested else problem.polys)
        (density,), flux, multipliers, conditions, functions, constraints, equations = [
            [next(polys) for _ in group] for group in groups
        ]
        return problem, Law(density, flux, multipliers, conditions, self.rank, functions, constraints), equations

    @guarded
    def verify(self) -> bool:
        """Differentiates the density and flux as they stand, and checks the law.

        Returns
        -------
        bool
            Whether it holds, given its conditions and constraints.

        Examples
        --------
        >>> fh.conservation_laws("u_t + u*u_x + u_xxx", rank=6)[0].verify()
        True
        """
        problem, law, equations = self._read(may_nest=self._is_nested)
        if not problem.is_nested:
            return holds(law, equations, problem.notation.digits)
        density, *rest = problem.values
        form, count = form_of(density), len(self.flux)
        balance = form.divergence([*rest[:count], density])
        multiples = form.dot(rest[count : count + len(equations)], rest[-len(equations) :])
        return form.is_zero(balance - multiples, problem.notation.digits)

    @guarded
    def subs(self, mapping: Values | Mapping[Packed, Expression | Packed]) -> "ConservationLaw[Entry]":
        """The law with values for some of its functions or parameters.

        Parameters
        ----------
        mapping : dict
            A key is a parameter, an entry of `functions` or its name, or the function applied to
            names of your own, as in `{"f(s)": "s^2"}`. A value may also be a SymPy `Lambda`.

        Returns
        -------
        ConservationLaw
            Without the conditions and constraints that now hold.

        Raises
        ------
        InputError
            If a key is not in the law, or if the values break a condition or a constraint.

        Examples
        --------
        >>> (law,) = fh.conservation_laws("u_t + a*u*u_x + u_xxx", rank=2)
        >>> law.subs({"a": 6}).flux
        (u_xx + 3*u**2,)
        """
        items = keys_and_values(mapping)
        if self._is_nested and not (self.conditions or self.functions or self.constraints):
            with suppress(OnlyExpanded):
                if (problem := self._read(items, may_nest=True)[0]).is_nested:
                    return self._nested_member(problem, len(problem.values) - len(items))
        problem, law, equations = self._read(items)
        given = problem.polys[len(problem.polys) - len(items) :]
        law, equations = member(law, equations, list(zip(given[::2], given[1::2], strict=True)))
        return written_law(problem, law, problem.answers(equations))

    def _nested_member(self, problem: Problem, own: int) -> "ConservationLaw[Entry]":
        """After the law's `own` expressions, the problem holds keys and values in turn."""
        pairs = list(zip(problem.values[own::2], problem.values[own + 1 :: 2], strict=True))
        density, *rest = problem.answers(nested_member(problem.values[:own], pairs))
        flux, multipliers = tuple(rest[: len(self.flux)]), tuple(rest[len(self.flux) :][: len(self.multipliers)])
        equations = tuple(rest[len(flux) + len(multipliers) :])
        return replace(self, density=density, flux=flux, multipliers=multipliers, equations=equations)

    @guarded
    def to_numpy(self) -> NumpyFunction:
        """The density as a function of arrays.

        Returns
        -------
        NumpyFunction
            It takes the jets, variables and parameters by name.

        Examples
        --------
        >>> (law,) = fh.conservation_laws("u_t + u*u_x + u_xxx", rank=6)
        >>> law.to_numpy()(u=[1.0, 2.0], u_x=[0.0, 1.0])
        array([1., 5.])
        """
        density = self._read(may_nest=self._is_nested)[1].density
        parts = needed_definitions([density]).items()
        return NumpyFunction(density, *(f for name, value in parts for f in (density.space.atom(name), value)))

    def _record(self, style: str) -> Record:
        return as_record(self._read(may_nest=self._is_nested)[1])

    @guarded
    def __repr__(self) -> str:
        """Each entry as its own library prints it, unless that would show f'(u/v) as a substitution."""
        if self._is_nested:
            return self.to_text()
        shown = {entry.name: repr(getattr(self, entry.name)) for entry in fields(self) if entry.repr}
        if unreadable := [name for name, text in shown.items() if "Subs(" in text]:
            law = self._read()[1]
            shown |= {name: _as_tuple(getattr(law, name)) for name in unreadable}
        return f"{type(self).__name__}({', '.join(f'{name}={text}' for name, text in shown.items())})"

    @guarded
    def _repr_latex_(self) -> str:
        return "" if self._is_nested else f"${as_latex(self._read()[1])}$"


def _as_tuple(entry: Poly | Sequence[Poly]) -> str:
    if isinstance(entry, Poly):
        return as_text(entry)
    return f"({', '.join(map(as_text, entry))}{',' * (len(entry) == 1)})"


def written_law(problem: Problem, law: Law, equations: tuple[Any, ...]) -> ConservationLaw[Any]:
    (*independent, time), dependent, complex, discrete = problem.declarations()
    variables = tuple(independent), dependent, time, complex, discrete
    groups = [law.density], law.flux, law.conditions, law.multipliers, law.functions, law.constraints
    (density,), flux, conditions, multipliers, functions, constraints = map(problem.answers, groups)
    return ConservationLaw(
        density,
        flux,
        law.rank,
        conditions,
        multipliers,
        equations,
        variables,
        functions,
        constraints,
        problem.is_nested,
    )


class Laws(Results[ConservationLaw[Entry]]):
    """The laws that a search found, simplest first. It prints as text, and notebooks show it as LaTeX.

    Attributes
    ----------
    searched : str
        In words, the classes of multipliers or densities that were searched, and any that were given up.
    stages : tuple
        A record for each stage, with its `name`, what it `searched` and whether it `finished`.
    complete : bool
        True only if it is proved that those classes hold no further law.

    Examples
    --------
    >>> laws = fh.conservation_laws("u_t + u*u_x + u_xxx", rank=[2, 3])
    >>> len(laws), laws.complete
    (1, True)
    >>> print(laws)
    law 1, rank 2
      density: u
      flux x: u**2/2 + u_xx
    """

    _noun = "conservation laws"

    def _repr_latex_(self) -> str | None:
        lines = r" \\ ".join(law._repr_latex_()[1:-1] for law in self)
        return rf"$\begin{{array}}{{l}} {lines} \end{{array}}$" if self else None


# Pickles of release 0.1.0 know the list by this name.
LawList = Laws
