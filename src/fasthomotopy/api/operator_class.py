"""Operator: a matrix of differential operators with D⁻¹ tails, in the caller's kind of expression."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, Generic, TypeAlias, TypeVar

from ..algebra.simplify.shorten import trimmed
from ..errors import FastHomotopyError, InputError, LimitError
from ..io.library_reader import library_of
from ..io.notation import Notation
from ..io.read import Source
from ..io.writers.answers import write
from ..io.writers.to_text import excerpt
from ..jet import stored
from ..jet.atoms import Jet
from ..jet.conjugation import conjugate
from ..operators.evaluation import added, composed, raised
from ..operators.matrix import Matrix, Vector
from ..operators.normal_form import is_null, normalised
from ..operators.writing import operator_fields, operator_text
from .arguments import components, integer
from .guard import guarded
from .operator_input import ParsedOperator
from .packed import Packed
from .problem import AnyVector, Problem, declared_dependent
from .types import Answer, Expression

Entry = TypeVar("Entry", bound=Answer | Packed)
Operand: TypeAlias = "Operator[Any] | Expression | Packed"
# The variables that the columns stand for; None if nothing has said so.
Fields: TypeAlias = tuple[Jet, ...] | None


class Operator(Generic[Entry]):
    """A matrix of differential operators in one variable, plus terms left · D⁻¹ · rightᵀ. Make one with `operator`.

    Calling it applies it to a vector. ``*`` composes, and ``**`` repeats. ``+``, ``-``, ``*`` and ``==`` take an
    operator, its text, or an expression on either side; a scalar beside a matrix stands on the diagonal.
    It is immutable, and can be pickled. Notebooks typeset it.

    Examples
    --------
    >>> R = fh.operator("D_x^2 + 4*u + 2*u_x*D_x^-1")
    >>> R("u_x")
    (u_xxx + 6*u*u_x,)
    >>> print(R * "D_x")
    D_x^3 + 4*u*D_x + 2*u_x
    >>> R * "D_x" == "D_x" * R.adjoint()
    True
    """

    # SymPy's and NumPy's operators then leave mixed arithmetic to ours.
    _op_priority = 101.0
    __array_ufunc__ = None

    def __init__(self, matrix: Matrix, notation: Notation, packed: bool = False, fields: Fields = None) -> None:
        if not isinstance(matrix, Matrix):
            raise InputError("make an Operator with fasthomotopy.operator")
        self._matrix, self._notation, self._packed, self._fields = matrix, notation, packed, fields

    def _written(self, vector: Vector) -> tuple[Any, ...]:
        if self._packed:
            return tuple(Packed(Source(f, self._notation)) for f in vector)
        return tuple(write(list(vector), self._notation))

    @cached_property
    def local(self) -> tuple[tuple[tuple[Entry, ...], ...], ...]:
        """`local[i][j][k]` is the coefficient of D^k in row i and column j. An entry ends at its highest power.

        Examples
        --------
        >>> fh.operator("D_x*u").local
        (((u_x, u),),)
        """
        return tuple(tuple(map(self._written, row)) for row in self._matrix.local)

    @cached_property
    def tails(self) -> tuple[tuple[tuple[Entry, ...], tuple[Entry, ...]], ...]:
        """The pairs of vectors (left, right), as few as can be.

        Examples
        --------
        >>> fh.operator("u_x*D_x^-1*u + u_x*D_x^-1").tails
        (((u_x,), (1 + u,)),)
        """
        return tuple((self._written(left), self._written(right)) for left, right in self._matrix.tails)

    def _dependent(self) -> tuple[str, ...]:
        return self._matrix.space.signature.dependent

    def _parameters(self) -> set[str]:
        return self._matrix.space.symbol_names().difference(self._dependent())

    def _columns(self) -> list[str]:
        """The variables that they stand for, if those are known."""
        fields = self._fields or ()
        return list(map(self._matrix.space.signature.jet_name, fields)) if len(fields) == self._matrix.shape[1] else []

    def _with(
        self, items: Sequence[Any], other: "Operator[Any] | None" = None, *, applied: bool = False
    ) -> tuple[Problem, list[Matrix]]:
        """Reads the items with the variables of this operator and another. They are the problem's first groups.

        If it is `applied` to them, an item that is only a new name is a function.
        """
        operators = [self] if other is None else [self, other]
        axes = {own._matrix.space.signature.independent for own in operators}
        if len(axes) > 1:
            raise InputError(f"the operators are in different variables, {' and '.join(sorted(x for (x,) in axes))}")
        anchors = [Packed(Source(own._matrix.space.number(0), own._notation)) for own in operators]
        polys = [Packed(Source(f, own._notation)) for own in operators for f in own._matrix.polys()]
        given, (axis,) = [*items, *anchors, *polys], axes
        problem = Problem(given, axis, None)
        # A parameter named v would be taken for a function in further text.
        constants = {name for own in operators if own._fields for name in own._parameters()}
        names, further = declared_dependent(problem.space.signature), []
        if applied:
            read = zip(items, problem.groups, strict=False)
            bare = [excerpt(f) for item, group in read if not isinstance(item, Packed) for f in group]
            new = problem.space.symbol_names().difference(problem.space.signature.axes, "xyzt", names)
            further = sorted(new.intersection(bare) - self._parameters())
        if further or constants.intersection(names):
            if other and (both := constants.intersection(name for own in operators for name in own._dependent())):
                raise InputError(f"{min(both)} is a constant in one operator and a function in the other")
            problem = Problem(given, axis, [*(name for name in names if name not in constants), *further])
        problem.home = None
        problem.packed = any(own._packed for own in operators) or any(isinstance(item, Packed) for item in items)
        moved = iter(problem.polys[len(problem.polys) - len(polys) :])
        return problem, [own._matrix.mapped(lambda _: next(moved), problem.space) for own in operators]

    @guarded
    def __call__(self, vector: AnyVector) -> tuple[Entry, ...]:
        """Applies the operator. D⁻¹ is `integrate`, so it adds no constant.

        Parameters
        ----------
        vector : Vector
            One entry for each column. Those of conjugates may be left out. An entry that is only a new name,
            such as `psi`, is a function.

        Returns
        -------
        tuple
            One entry for each row.

        Raises
        ------
        NotExactError
            If the result is not local.

        Examples
        --------
        >>> fh.operator([["0", "D_x"], ["u*D_x^-1", "1"]])(["v_x", "u"])
        (u_x, u + u*v)
        """
        items = components(vector)
        problem, (matrix,) = self._with(items, applied=True)
        given = [f for group in problem.groups[: len(items)] for f in group]
        signature = problem.space.signature
        if len(given) == len(names := declared_dependent(signature)) and len(signature.dependent) == matrix.shape[1]:
            given += [conjugate(f) for name, f in zip(names, given, strict=True) if name in signature.complex]
        if len(given) != matrix.shape[1]:
            raise InputError(f"the operator has {matrix.shape[1]} column(s), but the vector has {len(given)} entries")
        image = problem.exactly(lambda: matrix(given), "the result is not local: under a D^-1, the")
        return problem.answers(list(map(trimmed, image)))

    def _like(self, matrix: Matrix) -> "Operator[Entry]":
        return Operator(normalised(matrix), self._notation, self._packed, self._fields)

    @guarded
    def adjoint(self) -> "Operator[Entry]":
        """The formal adjoint: transposed, with -D for D, and not conjugated.

        Returns
        -------
        Operator

        Examples
        --------
        >>> print(fh.operator("u*D_x + u_x*D_x^-1").adjoint())
        -u*D_x - u_x - D_x^-1*u_x
        """
        return self._like(self._matrix.adjoint())

    @guarded
    def to_text(self, style: str = "text") -> str:
        r"""The whole operator as text.

        Parameters
        ----------
        style : {"text", "latex", "mathematica"}
            `operator` reads the first two back. The last is a function with one argument for each column.

        Returns
        -------
        str

        Examples
        --------
        >>> R = fh.operator("D_x + u + u_x*D_x^-1")
        >>> print(R.to_text("latex"), R.to_text("mathematica"), sep="\n")
        D_{x} + u + u_{x} D_{x}^{-1}
        Function[{q}, D[q, x] + u[x]*q + Derivative[1][u][x]*Integrate[q, x]]
        """
        return operator_text(self._matrix, style)

    def _with_packed_answers(self) -> "Operator[Packed]":
        return Operator(self._matrix, self._notation, True, self._fields)

    def _json_fields(self) -> dict[str, Any]:
        return operator_fields(self._matrix) | ({"columns": names} if (names := self._columns()) else {})

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        on = f" on {', '.join(names)}" if len(names := self._columns()) > 1 else ""
        return f"<Operator{on}: {self.to_text().replace(chr(10), '')}>"

    def _repr_latex_(self) -> str:
        return f"${self.to_text('latex')}$"

    @guarded
    def _combined(self, other: object, operation: Callable[[Matrix, Matrix], Matrix]) -> "Operator[Entry]":
        if not isinstance(other, Operator):
            if not (isinstance(other, Packed | str | float) or hasattr(other, "denominator") or library_of(other)):
                return NotImplemented  # type: ignore[no-any-return]
            parsed = ParsedOperator(other)
            parsed.require_variable(self._matrix.space.signature.independent[0])
            problem, (mine,) = self._with(parsed.coefficients)
            return Operator(
                normalised(operation(mine, parsed.matrix(problem))), problem.notation, problem.packed, self._fields
            )
        problem, (mine, theirs) = self._with([], other)
        fields = max(self, other, key=lambda own: len(own._fields or ()))._fields
        return Operator(normalised(operation(mine, theirs)), problem.notation, problem.packed, fields)

    def __add__(self, other: Operand) -> "Operator[Entry]":
        return self._combined(other, added)

    __radd__ = __add__

    def __sub__(self, other: Operand) -> "Operator[Entry]":
        return self._combined(other, lambda mine, theirs: added(mine, -theirs))

    def __rsub__(self, other: Operand) -> "Operator[Entry]":
        return self._combined(other, lambda mine, theirs: added(theirs, -mine))

    def __mul__(self, other: Operand) -> "Operator[Entry]":
        return self._combined(other, composed)

    def __rmul__(self, other: Operand) -> "Operator[Entry]":
        return self._combined(other, lambda mine, theirs: composed(theirs, mine))

    def __truediv__(self, other: Operand) -> "Operator[Entry]":
        return self._combined(other, lambda mine, theirs: composed(mine, raised(normalised(theirs), -1)))

    @guarded
    def __pow__(self, exponent: int) -> "Operator[Entry]":
        return self._like(raised(self._matrix, integer(exponent, "the power of an operator")))

    def __neg__(self) -> "Operator[Entry]":
        return self._like(-self._matrix)

    @guarded
    def __eq__(self, other: object) -> bool:
        """Equality of values. What the zero test cannot decide is unequal."""
        if isinstance(other, Operator) and other._matrix.shape != self._matrix.shape:
            return False
        try:
            difference = self._combined(other, lambda mine, theirs: added(mine, -theirs))
            return NotImplemented if difference is NotImplemented else is_null(difference._matrix)
        except LimitError:
            raise
        except FastHomotopyError:
            return False

    def __hash__(self) -> int:
        return hash((self._matrix.shape, self._matrix.order))

    def __reduce__(self) -> tuple[Any, ...]:
        matrix = self._matrix
        zero = matrix.space.number(0)
        lengths = [[len(entry) for entry in row] for row in matrix.local]
        fields = self._fields and [(field.name, field.steps) for field in self._fields]
        polys = stored.dump(zero, *matrix.polys())
        return restore, (polys, lengths, len(matrix.tails), Packed(Source(zero, self._notation)), self._packed, fields)


def restore(
    polys: tuple[Any, ...], lengths: list[list[int]], tails: int, anchor: Packed, packed: bool, fields: Any
) -> Operator[Any]:
    """Pickles name this function, so it keeps its place and its arguments."""
    zero, *loaded = stored.load(polys)
    remaining = iter(loaded)

    def taken(count: int) -> Vector:
        return [next(remaining) for _ in range(count)]

    local = [list(map(taken, row)) for row in lengths]
    matrix = Matrix(zero.space, local, [(taken(len(local)), taken(len(local[0]))) for _ in range(tails)])
    return Operator(matrix, anchor._source.notation, packed, fields and tuple(Jet(*field) for field in fields))
