"""The linear conditions that a search puts on an unknown vector.

A multiplier has Euler(Q . equations) = 0, and a symmetry solves the linearised equations on solutions (Olver,
Applications of Lie Groups to Differential Equations, chapters 4 and 5). One solver serves both.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import cache, cached_property

from .._kernels.terms.poly import Poly
from ..algebra.linear.system import side_by_side
from ..algebra.modular.points import field_for
from ..algebra.modular.prime_field import PrimeField
from ..calculus.operators import euler_by_family
from ..calculus.standard_monomials import Counts
from ..jet.differentiate import partial, prolonged
from ..jet.powers import product
from ..systems.ranking import jet_parts, jets_in
from ..systems.solved_form import SolvedForm
from .columns import Columns, EulerColumns, FormedColumns, LinearisedColumns


class Condition(ABC):
    def __init__(self, equations: Sequence[Poly], units: Sequence[Poly], others: Sequence[Poly] = ()) -> None:
        """Entry i of a solution, times `units[i]`, scales alike for all i. Candidates may be made of `others` too."""
        self.equations, self.space = list(equations), equations[0].space
        self.units, self.size, self._others = units, len(units), others

    @cached_property
    def field(self) -> PrimeField:
        return field_for([*self.equations, *self._others])

    @abstractmethod
    def obstruction(self, vector: Sequence[Poly]) -> Poly:
        """Linear in the vector, and zero if that is a solution."""

    @property
    def can_be_screened(self) -> bool:
        return not self.space.discrete_axes

    @abstractmethod
    def columns(self, atoms: Iterable[int], longest: int) -> Columns | FormedColumns:
        """The obstruction at random points, for up to `longest` candidates at a time that are made of the atoms."""


class MultiplierCondition(Condition):
    """One entry for each equation."""

    def __init__(self, equations: Sequence[Poly], others: Sequence[Poly] = ()) -> None:
        super().__init__(equations, equations, others)

    def obstruction(self, vector: Sequence[Poly]) -> Poly:
        return side_by_side(euler_by_family(self.space.sum(map(product, vector, self.equations))))

    def columns(self, atoms: Iterable[int], longest: int) -> Columns:
        return EulerColumns(self.equations, self.field, atoms, longest)


class SymmetryCondition(Condition):
    """One entry for each of `solved.families`."""

    def __init__(self, solved: SolvedForm, others: Sequence[Poly] = ()) -> None:
        space, self.solved = solved.space, solved
        units = [space.atom(space.jet(family, [0] * space.dimensions), -1) for family in solved.families]
        super().__init__(solved.equations, units, others)

    def obstruction(self, vector: Sequence[Poly]) -> Poly:
        return self.solved.numerator(side_by_side(self._linearised(vector)))

    def _linearised(self, vector: Sequence[Poly]) -> list[Poly]:
        space, solved = self.space, self.solved
        entries = dict(zip(solved.families, vector, strict=True))

        @cache
        def derivative(family: int, counts: Counts) -> Poly:
            axis = next((axis for axis, count in enumerate(counts) if count), None)
            if axis is None:
                return solved.reduced(entries[family])
            step = counts[axis] if axis in space.discrete_axes else 1
            lower = derivative(family, tuple(n - step * (a == axis) for a, n in enumerate(counts)))
            return solved.reduced(prolonged(lower, {space.signature.independent[axis]: step}))

        def linearised(f: Poly) -> Poly:
            parts = ((solved.reduced(partial(f, jet)), derivative(*jet_parts(space, jet))) for jet in jets_in(f))
            return space.sum(product(*pair) for pair in parts)

        return list(map(linearised, self.equations))

    @property
    def can_be_screened(self) -> bool:
        # Random points do not lie on an equation that is not linear in its leader.
        if self.solved.powers or self.solved.unsolved:
            return False
        # On a lattice the obstruction is formed either way, so all that is saved is the clearing of its denominators.
        return super().can_be_screened or any(map(self.space.opaque_in, self.solved.rules.values()))

    def columns(self, atoms: Iterable[int], longest: int) -> Columns | FormedColumns:
        if self.space.discrete_axes:
            return FormedColumns(self.space, self.field, self.size, self._linearised)
        return LinearisedColumns(self.solved, self.field, atoms, longest)
