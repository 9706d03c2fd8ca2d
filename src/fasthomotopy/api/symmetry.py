"""Symmetry and Symmetries: the answers of `find_symmetries`, in the caller's kind of expression."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeAlias

from .._kernels.terms.poly import Poly
from ..errors import InputError
from ..io.writers.records import Record
from ..jet.conjugation import conjugate
from ..jet.space import conjugate_name
from ..laws.members import Member
from ..symmetries.generator import Generator, generator_of, holds, point_generator
from ..symmetries.isolation import solved_form
from ..symmetries.real_basis import is_real
from ..symmetries.structure import structure_constants
from .arguments import components, keys_and_values
from .guard import guarded
from .law import Entry
from .packed import Packed
from .printable import Printable
from .problem import AnyVector, Problem, Values, declared_dependent
from .results import Results
from .symmetry_formats import as_record, table_text
from .types import Answer, Expression


@dataclass(frozen=True)
class Symmetry(Printable, Generic[Entry]):
    """A flow that maps solutions to solutions, wherever the conditions and constraints vanish.

    It unpacks as its characteristic, so it can stand wherever a vector is taken.

    Attributes
    ----------
    characteristic : tuple
        The rate of each dependent variable: η - Σ ξ u_x. A conjugate moves as its variable does; where it
        does not, the entries of the conjugates follow.
    infinitesimals : dict or None
        For a point symmetry, the ξ or η of every variable, by name.
    conditions : tuple
        Expressions in the parameters that must vanish; empty if the symmetry always holds.
    functions : tuple
        The arbitrary functions of a family of symmetries; else empty.
    constraints : tuple
        Linear differential expressions in those functions that must vanish.
    equations : tuple
        The equations as they were read, followed by any conjugates that were added.

    Examples
    --------
    >>> boost = fh.find_symmetries("u_t + u*u_x + u_xxx")[3]
    >>> boost.infinitesimals, boost.characteristic
    ({'x': t, 't': 0, 'u': 1}, (1 - t*u_x,))
    """

    characteristic: tuple[Entry, ...]
    infinitesimals: dict[str, Entry] | None = field(hash=False)
    conditions: tuple[Entry, ...]
    functions: tuple[Entry, ...]
    constraints: tuple[Entry, ...]
    equations: tuple[Entry, ...] = field(repr=False)
    # The space variables, the dependent variables and time, then the complex and discrete ones, as readers take them.
    _variables: tuple[Any, ...] = field(repr=False, compare=False)

    def __iter__(self) -> Iterator[Entry]:
        return iter(self.characteristic)

    def __len__(self) -> int:
        return len(self.characteristic)

    def __getitem__(self, index: int) -> Entry:
        return self.characteristic[index]

    def _rates(self) -> dict[str, Entry]:
        """By name, since other input may have its variables in another order."""
        _, dependent, _, complex, _ = self._variables
        names = [*dependent, *(conjugate_name(name) for name in dependent if name in complex)]
        return self.infinitesimals or dict(zip(names, self.characteristic, strict=False))

    def _problem(self, items: Sequence[Any]) -> Problem:
        independent, dependent, time, *kinds = self._variables
        problem = Problem(items, independent, dependent, *kinds, time=time)
        problem.home, problem.packed = None, isinstance(self.characteristic[0], Packed)
        return problem

    def _read(self, others: Sequence[Any] = ()) -> tuple[Problem, Generator, list[Poly], list[Poly]]:
        """The symmetry and its equations as they stand, and some further expressions."""
        own = Given(self)
        problem = self._problem([*own.items, *self.equations, *others])
        rest = problem.polys[len(own.items) :]
        count = len(self.equations)
        return problem, own.generator(problem, problem.groups), rest[:count], rest[count:]

    def _record(self, style: str) -> Record:
        return as_record(self._read()[1], style)

    @guarded
    def verify(self) -> bool:
        """Checks again that the linearised equations vanish on solutions.

        Returns
        -------
        bool
            True for every symmetry that a search returns.

        Raises
        ------
        InputError
            For a commutator that was made without equations.

        Examples
        --------
        >>> all(symmetry.verify() for symmetry in fh.find_symmetries("u_t = u_xx"))
        True
        """
        _, generator, equations, _ = self._read()
        if not equations:
            raise InputError("this symmetry has no equations; pass it to `is_symmetry` with some")
        return holds(generator, solved_form(equations))

    @guarded
    def subs(self, mapping: Values | Mapping[Packed, Expression | Packed]) -> "Symmetry[Entry]":
        """The symmetry with values for some of its functions or parameters.

        Parameters
        ----------
        mapping : dict
            A key is a parameter, an entry of `functions` or its name, or the function applied to
            names of your own, as in `{"f(s)": "s^2"}`. A value may also be a SymPy `Lambda`.

        Returns
        -------
        Symmetry
            Without the conditions and constraints that now hold.

        Raises
        ------
        InputError
            If a key is not in the symmetry, or if the values break a condition or a constraint.

        Examples
        --------
        >>> fh.find_symmetries("u_xt = exp(u)")[0].subs({"f(s)": "s^2"}).infinitesimals
        {'x': x**2, 't': 0, 'u': -2*x}
        """
        items = keys_and_values(mapping)
        problem, generator, equations, given = self._read(items)
        vector = generator.infinitesimals or generator.characteristic
        at = Member("symmetry", vector, generator.provisos, equations, list(zip(given[::2], given[1::2], strict=True)))
        member = (point_generator if generator.infinitesimals else generator_of)(at(vector), *at.provisos)
        return written_symmetries(problem, [member], at.equations)[0]


# A symmetry, its characteristic, or the infinitesimal of each variable that moves.
AnySymmetry: TypeAlias = Symmetry[Answer] | Symmetry[Packed] | AnyVector | Values


class Given:
    """A Symmetry, a characteristic or a mapping of infinitesimals, as `items` to be read beside other input."""

    def __init__(self, symmetry: Any) -> None:
        provisos: list[Sequence[Any]] = [(), (), ()]
        if isinstance(symmetry, Symmetry):
            provisos = [symmetry.conditions, symmetry.functions, symmetry.constraints]
            symmetry = symmetry._rates()
        self.keys = list(symmetry) if isinstance(symmetry, Mapping) else None
        self._sections = [list(symmetry.values()) if isinstance(symmetry, Mapping) else components(symmetry), *provisos]
        self.items = [item for section in self._sections for item in section]

    def generator(self, problem: Problem, groups: Sequence[Sequence[Poly]]) -> Generator:
        """`groups` start with what was read of the items."""
        space, pending = problem.space, iter(groups)
        entries, *provisos = [[f for _ in section for f in next(pending)] for section in self._sections]
        signature = space.signature
        if self.keys is None:
            if len(entries) not in (len(signature.dependent), len(declared_dependent(signature))):
                listed = ", ".join(declared_dependent(signature)) or "none"
                raise InputError(
                    f"{len(entries)} entries in the symmetry for the dependent variable(s) {listed}; pass `dependent`"
                )
            moved = dict(zip(signature.dependent, entries, strict=False))
        else:
            moved = dict(zip(map(problem.name, self.keys), entries, strict=True))
        if unknown := sorted(moved.keys() - {*signature.independent, *signature.dependent}):
            raise InputError(f"the symmetry moves {unknown[0]}, which is not one of the variables")
        if stepping := sorted(name for name in signature.discrete if moved.get(name)):
            raise InputError(f"{stepping[0]} is discrete, so it has no infinitesimal")
        moved = {conjugate_name(u): conjugate(f) for u, f in moved.items() if u in signature.complex} | moved
        field = [moved.get(name, space.number(0)) for name in (*signature.independent, *signature.dependent)]
        generator = point_generator(field, *provisos)
        is_point = self.keys is not None and not any(map(space.order, space.leaves(*field)))
        return generator if is_point else generator_of(generator.characteristic, *provisos)


def written_symmetries(
    problem: Problem, generators: Sequence[Generator], equations: Sequence[Poly]
) -> list[Symmetry[Any]]:
    """All expressions are written at once, since each call of a writer has a fixed cost."""
    (*independent, time), dependent, complex, discrete = problem.declarations()
    variables, signature = (tuple(independent), dependent, time, complex, discrete), problem.space.signature
    sections = []
    for generator in generators:
        field = generator.infinitesimals or ()
        implied = (len(signature.dependent) - len(dependent)) * is_real(generator)
        sections += [own[: len(own) - implied] for own in (generator.characteristic, field)]
        sections += generator.provisos
    written = iter(problem.answers([f for section in (equations, *sections) for f in section]))
    given, *rest = [tuple(next(written) for _ in section) for section in (equations, *sections)]
    names = *signature.independent, *signature.dependent
    return [
        Symmetry(own, dict(zip(names, field, strict=False)) or None, where, functions, constraints, given, variables)
        for own, field, where, functions, constraints in (rest[j : j + 5] for j in range(0, len(rest), 5))
    ]


class CommutatorTable(list[list[Symmetry[Entry]]]):
    """`table[i][j]` is the commutator of the symmetries at `positions[i]` and `positions[j]` of their list.

    It prints as a grid, in which X1 is the first symmetry of that list.

    Attributes
    ----------
    positions : tuple of int
        The indices of the single symmetries: those without functions or conditions.
    constants : list
        `constants[i][j][k]` is the coefficient in `table[i][j]` of the symmetry at `positions[k]`.
        `constants[i][j]` is None for a commutator outside their span, as one of higher order is.

    Examples
    --------
    >>> fh.find_symmetries("u_t + u*u_x + u_xxx").table().constants[1][3]
    (1, 0, 0, 0)
    """

    positions: tuple[int, ...] = ()
    constants: Sequence[Sequence[tuple[Entry, ...] | None]] = ()

    @guarded
    def to_text(self, style: str = "text") -> str:
        """The grid, with the row's symmetry first in each commutator.

        Parameters
        ----------
        style : {"text", "latex", "mathematica"}
            For LaTeX, an array; for Mathematica, a matrix in X[1], X[2] and so on.

        Returns
        -------
        str

        Examples
        --------
        >>> fh.find_symmetries("u_t = u_xx + u^2").table().to_text("mathematica")
        '{{0, 0, X[1]}, {0, 0, 2*X[2]}, {-X[1], -2*X[2], 0}}'
        """
        items = [c for row in self.constants for entry in row for c in entry or ()]
        read = iter(self[0][0]._problem(items).polys if items else ())
        cells = [
            [own._read()[1] if entry is None else [next(read) for _ in entry] for own, entry in zip(*rows, strict=True)]
            for rows in zip(self, self.constants, strict=True)
        ]
        return table_text(cells, [position + 1 for position in self.positions], style)

    def __str__(self) -> str:
        return self.to_text()

    def _repr_latex_(self) -> str:
        return f"${self.to_text('latex')}$"


class Symmetries(Results[Symmetry[Entry]]):
    """The symmetries that a search found: the single ones, the families, and then those under conditions.

    Attributes
    ----------
    searched : str
        In words, the classes of symmetries that were searched, and any that were given up.
    stages : tuple
        A record for each stage of the search, with `name`, `searched` and `finished`.
    complete : bool
        True only if it is proved that those classes hold no further symmetry.

    Examples
    --------
    >>> symmetries = fh.find_symmetries("u_t + u*u_x + u_xxx")
    >>> len(symmetries), symmetries.complete
    (4, True)
    """

    _noun = "symmetries"

    @guarded
    def table(self) -> CommutatorTable[Entry]:
        """The commutators of the single symmetries: those without functions or conditions.

        Returns
        -------
        CommutatorTable
            Rows of symmetries, with the structure constants as `constants`.

        Examples
        --------
        >>> print(fh.find_symmetries("u_t + u*u_x + u_xxx").table())
            X1   X2     X3     X4
        X1  0    0      X1     0
        X2  0    0      3*X2   X1
        X3  -X1  -3*X2  0      2*X4
        X4  0    -X1    -2*X4  0
        """
        table: CommutatorTable[Entry] = CommutatorTable()
        table.positions = tuple(j for j, own in enumerate(self) if not (own.functions or own.conditions))
        if not table.positions:
            return table
        first, givens = self[table.positions[0]], [Given(self[j]) for j in table.positions]
        problem = first._problem([*(item for given in givens for item in given.items), *first.equations])
        groups = iter(problem.groups)
        generators = [given.generator(problem, [next(groups) for _ in given.items]) for given in givens]
        equations = [f for group in groups for f in group]
        brackets, constants = structure_constants(generators, equations)
        written = iter(written_symmetries(problem, [bracket for row in brackets for bracket in row], equations))
        table += [[next(written) for _ in row] for row in brackets]
        table.constants = [[None if entry is None else problem.answers(entry) for entry in row] for row in constants]
        return table
