"""The laws that one search has found so far. Only new ones are admitted, each with a verified current."""

import math
from collections.abc import Sequence

from .._kernels.terms.poly import Poly
from ..algebra.modular.points import Points
from ..io.writers.to_text import excerpt
from ..jet.powers import root_of
from ..search.conditions import MultiplierCondition
from ..search.independence import Independence, Kind, is_polynomial_in
from ..search.members import FunctionSlot, Vector
from ..search.stages import left_out
from ..search.tasks import in_order
from ..systems.solved_form import SolvedForm
from .currents import law_of, with_plain_density, within
from .determining.currents import family_law
from .determining.general import Family
from .law import Law


def _law_or_none(multipliers: Vector, equations: Sequence[Poly], work: float) -> Law | None:
    return within(work, lambda: law_of(multipliers, equations))


class Catalogue:
    def __init__(
        self, equations: Sequence[Poly], work_per_current: float = math.inf, others: Sequence[Poly] = ()
    ) -> None:
        """`others` are further expressions that multipliers will be made of."""
        self.equations, self.space = list(equations), equations[0].space
        self.work_per_current = work_per_current
        self.solved = SolvedForm(equations)
        if not self.solved.is_complete:
            left_out("the consequences of the equations were not all found, so a law may be trivial")
        self.condition = MultiplierCondition(equations, others)
        self._others = dict.fromkeys(others)
        self.independence = Independence(self.solved, self.condition.field, modulo_identities=True)
        self.laws: list[Law] = []
        self._integrals: list[Poly] = []

    def suit(self, polys: Sequence[Poly]) -> None:
        """Takes another prime if these hold roots of constants, as sin(sqrt(m)*t) does, that do not exist."""
        space = self.space
        roots = [atom for atom in space.all_atoms(*polys) if root_of(space, atom) and not space.varies(atom)]
        self._others |= dict.fromkeys(map(space.atom, sorted(roots, key=space.key)))
        if roots and not Points(self.condition.field, space, [0]).with_roots(roots):
            self.condition = MultiplierCondition(self.equations, list(self._others))
            self.independence.field = self.condition.field

    def new(self, vectors: Sequence[Vector], kinds: Kind = Kind.CONSTRAINED) -> list[Vector]:
        """Those of some exact multipliers that are new."""
        self.suit([f for vector in vectors for f in vector])
        return [vectors[position] for position in self.independence.new(vectors, kinds)]

    def _lacks_current(self, multipliers: Vector) -> None:
        left_out(f"no current was found for the multiplier {', '.join(map(excerpt, multipliers))}")

    def admit(self, vectors: Sequence[Vector]) -> None:
        """Multipliers that `independence` has called new."""
        laws = in_order(self.space, _law_or_none, [(own, self.equations, self.work_per_current) for own in vectors])
        for vector, law in zip(vectors, laws, strict=True):
            if law:
                self.admit_law(law)
            else:
                self.independence.record(vector)
                self._lacks_current(vector)

    def admit_new(self, vectors: Sequence[Vector], kinds: Kind = Kind.CONSTRAINED) -> None:
        self.admit(self.new(vectors, kinds))

    def is_new_family(self, family: Family, kinds: Kind = Kind.CONSTRAINED) -> bool:
        probes = [FunctionSlot(family.vector, function).probe() for function in family.functions]
        return bool(self.new(probes, kinds))

    def law_of_family(self, family: Family) -> Law | None:
        return within(self.work_per_current, lambda: with_plain_density(family_law(self.equations, family)))

    def admit_family(self, family: Family) -> None:
        if law := self.law_of_family(family):
            # The law may be in a derivative of the function, which shows fewer members of low degree.
            self.independence.record(family.vector, family.functions, bool(family.constraints))
            self.laws.append(law)
        else:
            self._lacks_current(family.vector)

    def admit_law(self, law: Law) -> None:
        """One that is verified, and whose multipliers are new."""
        if not self._is_integral(law) or not is_polynomial_in(
            self.solved.reduced(law.density), self._integrals, self.condition.field
        ):
            self.record(law)
            self.laws.append(law)

    def record(self, law: Law, kind: Kind | None = None) -> None:
        """So that it is not admitted again."""
        self.suit(law.multipliers)
        self.independence.record(law.multipliers, law.functions, bool(law.constraints), kind)
        self._integrals += [self.solved.reduced(law.density)] if self._is_integral(law) else []

    def _is_integral(self, law: Law) -> bool:
        return self.space.dimensions == 1 and not law.functions
