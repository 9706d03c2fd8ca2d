"""Tells which multipliers give new laws.

A multiplier gives none if, on solutions, it is a combination of those already recorded, of members of recorded
families, and of the trivial multipliers that an identity between the equations makes (Olver's triviality of the
second kind: their currents are curls on solutions). The rank is taken at random points modulo a prime, so "new" is
never said of such a combination.
"""

from collections.abc import Sequence
from enum import IntEnum
from functools import cached_property
from itertools import combinations, combinations_with_replacement, islice

from .._kernels.linear.samples import MOST_SAMPLES, Relations
from .._kernels.terms.poly import Poly
from ..algebra.linear.system import side_by_side, tagged_sum, untagged
from ..algebra.modular.points import BranchlessPoints, Points
from ..algebra.modular.prime_field import PrimeField
from ..errors import InputError, UnsupportedError
from ..jet.atoms import Call, parts
from ..jet.powers import tidy
from ..systems.cofactors import Cofactors, Operator, adjoint_multipliers
from ..systems.ranking import jet_parts, jets_in
from ..systems.solved_form import SolvedForm
from .columns import SPARE_POINTS
from .members import FunctionSlot, Vector, gauge_functions, varying_monomials
from .null_spaces import solutions
from .quadratures import quadratures_in, with_integrals_done

# Enough for degree 6 in five first integrals, and solved in a few hundredths of a second.
MOST_INTEGRAL_PRODUCTS = 500


class Kind(IntEnum):
    """Of families, by how hard it is to see their members."""

    # Free functions of the independent variables; free functions of jets too; functions with constraints.
    EXPLICIT, FREE, CONSTRAINED = range(3)


class Independence:
    def __init__(self, solved: SolvedForm, field: PrimeField, modulo_identities: bool = False) -> None:
        """`modulo_identities` is for multipliers. Without it, any vectors are compared on solutions."""
        self.modulo_identities = modulo_identities
        self.solved, self.field, self.space = solved, field, solved.space
        self._vanishing: dict[Poly, bool] = {}
        self.singles: list[Vector] = []
        self.slots: list[tuple[Kind, FunctionSlot]] = []

    @cached_property
    def identities(self) -> list[Operator]:
        solved = self.solved
        families = [jet_parts(self.space, leader)[0] for leader in solved.rules]
        overlapping = any(first == second for first, second in combinations(families, 2))
        if not self.modulo_identities or len(solved.equations) == 1 or self.space.discrete_axes:
            return []
        if not overlapping and not solved.identities:
            return []
        return Cofactors(solved).identities()

    def _reduced(self, vector: Vector) -> list[Poly]:
        """On a lattice that must wait until all that are compared can be shifted alike."""
        return list(vector if self.space.discrete_axes else map(self.solved.reduced, vector))

    def record(
        self, multipliers: Vector, functions: Sequence[Poly] = (), constrained: bool = False, kind: Kind | None = None
    ) -> None:
        """A family may be put down as of a plainer kind than it is, to hide more of its members."""
        reduced = self._reduced(multipliers)
        own = Kind.CONSTRAINED if constrained else Kind.FREE if functions and jets_in(*functions) else Kind.EXPLICIT
        self.slots += [(own if kind is None else kind, FunctionSlot(reduced, function)) for function in functions]
        if not functions:
            self.singles.append(reduced)

    def has_family_in_jets(self, kinds: Kind) -> bool:
        return any(kind <= kinds and jets_in(*slot.arguments) for kind, slot in self.slots)

    def _tagged(self, vectors: Sequence[Vector]) -> list[Poly]:
        return [tagged_sum(column, self.space.tag()) for column in zip(*vectors, strict=True)]

    def _untagged(self, tagged: Sequence[Poly], count: int) -> list[Vector]:
        return list(zip(*(untagged(f, self.space.tag(), count) for f in tagged), strict=True))

    def _lineup(self, vectors: Sequence[Vector], kinds: Kind) -> list[Vector]:
        """On solutions: all that the vectors are compared with, then the vectors."""
        reduced = list(map(self._reduced, vectors))
        known = list(self.singles)
        for kind, slot in self.slots:
            known += slot.members_near(reduced) if kind <= kinds else ()
        for identity in self.identities:
            if functions := gauge_functions(identity, [*vectors, *known]):
                gauge = tagged_sum(functions, self.space.tag())
                trivial = adjoint_multipliers(identity, gauge, len(self.solved.equations))
                known += self._untagged(self._reduced(trivial), len(functions))
        lineup = [*known, *reduced]
        if self.space.discrete_axes:
            entries = map(self.solved.reduced, self.solved.ahead([f for vector in lineup for f in vector]))
            lineup = [list(islice(entries, len(vector))) for vector in lineup]
        if self.solved.powers:
            lineup = self._untagged(list(map(self.solved.numerator, self._tagged(lineup))), len(lineup))
        return lineup

    def new(self, vectors: Sequence[Vector], kinds: Kind = Kind.CONSTRAINED) -> list[int]:
        """The positions of those that are finite on solutions, and independent of what is recorded and of those before.

        A member of a family of a kind beyond `kinds` counts as new.
        """
        finite = [position for position, vector in enumerate(vectors) if self.is_finite(vector)]
        if not finite:
            return []
        lineup = self._lineup([vectors[position] for position in finite], kinds)
        first = len(lineup) - len(finite)
        fresh = self._independent(lineup, first)
        if integrals := [j for j in fresh if quadratures_in(*lineup[j])]:
            done = self._independent(with_integrals_done(lineup), first)
            fresh = [j for j in fresh if j in done or j not in integrals]
        found = [finite[j - first] for j in fresh]
        for position in found if self.solved.unsolved else ():
            self.solved.require_decided(side_by_side(vectors[position]))
        return found

    def is_finite(self, vector: Vector) -> bool:
        """Whether nothing that it divides by, or takes the logarithm of, vanishes on solutions."""
        space = self.space
        atoms = list(map(space.describe, space.all_atoms(*vector)))
        inside = [part for atom in atoms for part in parts(atom)]
        below = {space.atom(a) for f in (*vector, *inside) for a, (low, _) in f.exponent_ranges().items() if low < 0}
        below |= {atom.arguments[0] for atom in atoms if isinstance(atom, Call) and atom.name == "log"}
        return not any(map(self._vanishes, below))

    def _vanishes(self, f: Poly) -> bool:
        if f not in self._vanishing:
            try:
                self._vanishing[f] = not self.solved.numerator(self.solved.ahead([tidy(f)])[0])
            except InputError:  # it has a pole of its own there
                self._vanishing[f] = True
        return self._vanishing[f]

    def _independent(self, lineup: Sequence[Vector], first: int) -> list[int]:
        size = len(lineup) + SPARE_POINTS
        if size > MOST_SAMPLES:
            raise UnsupportedError(f"{len(lineup)} multipliers are too many to compare; search a smaller class")
        atoms = {atom for vector in lineup for f in vector for atom in f.exponent_ranges()}
        points = BranchlessPoints.suiting(self.field, self.space, atoms, size)
        shares = [points.noise(("equation", index)) for index in range(len(lineup[0]))]
        relations, found = Relations(size), []
        for position, vector in enumerate(lineup):
            entries = [(1, [points(f), share]) for f, share in zip(vector, shares, strict=True) if f]
            if relations.add(points.combination(entries)) is None and position >= first:
                found.append(position)
        return found

    def not_proved_old(self, vectors: Sequence[Vector]) -> list[int]:
        """Like `new`, in exact sparse arithmetic: a proof for those left out, and quick for thousands of vectors.

        An identity that the normal form does not know can leave too many in.
        """
        if not vectors:
            return []
        lineup = self._lineup(vectors, Kind.CONSTRAINED)[::-1]
        together = self.solved.numerator(side_by_side(self._tagged(lineup)))
        leading = {min(relation.coefficients) for relation in solutions(together, len(lineup), branches=False)}
        return [position for position in range(len(vectors)) if len(vectors) - 1 - position not in leading]


def is_polynomial_in(f: Poly, integrals: Sequence[Poly], field: PrimeField) -> bool:
    """Products of as many first integrals are tried as f has degree, and as MOST_INTEGRAL_PRODUCTS allows."""
    degree = max((sum(abs(exponent) for _, exponent in monomial) for monomial in varying_monomials(f)), default=0)
    choices = (c for size in range(degree + 1) for c in combinations_with_replacement(range(len(integrals)), size))
    products = list(islice(choices, MOST_INTEGRAL_PRODUCTS))
    size = len(products) + SPARE_POINTS
    points = Points.suiting(field, f.space, f.space.all_atoms(f, *integrals), size)
    values, relations = list(map(points, integrals)), Relations(size)
    for choice in products:
        relations.add(points.combination([(1, [values[i] for i in choice])]))
    return relations.add(points(f)) is not None
