"""Normal forms modulo the constraints of a family of laws.

Each constraint is solved for its highest derivative, under the ranking with which it was completed. Any
constraints give a correct reduction; passive ones, as the solver returns them, bring every zero to 0.
"""

from collections.abc import Sequence

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect, rewrite
from ..algebra.zero.normal_form import Normaliser
from ..jet.atoms import Arbitrary
from ..jet.construct import arbitrary
from ..jet.powers import inverse, product, tidy
from ..jet.space import Space
from .forms import Partials
from .unknown_functions import coordinate_fields


def _rank(atom: Arbitrary) -> tuple[int, int, int, str, tuple[int, ...]]:
    return len(atom.orders), sum(atom.orders), len(atom.name), atom.name, atom.orders


class Constraints(Normaliser):
    """The normal form in which no derivative of a constraint's leader is left."""

    def __init__(self, space: Space, functions: Sequence[Poly], constraints: Sequence[Poly]) -> None:
        super().__init__(space)
        self.names = {
            atom.name
            for f in functions
            for atom in map(space.describe, f.exponent_ranges())
            if isinstance(atom, Arbitrary)
        }
        self.partials = Partials(space)
        # For each leader, the vector fields that differentiate along its arguments.
        self.leaders: dict[Arbitrary, list[dict[int, Poly]]] = {}
        self._values: dict[Arbitrary, Poly] = {}
        for constraint in constraints:
            self._add(constraint)

    def unknowns(self, f: Poly) -> dict[int, Arbitrary]:
        atoms = {number: self.space.describe(number) for number in self.space.compounds_in(f)}
        return {n: atom for n, atom in atoms.items() if isinstance(atom, Arbitrary) and atom.name in self.names}

    def _add(self, constraint: Poly) -> None:
        unknowns = self.unknowns(constraint := self.reduced(constraint))
        if not unknowns:
            return
        number, leader = max(unknowns.items(), key=lambda item: _rank(item[1]))
        parts = collect(constraint, [number])
        arguments = dict.fromkeys(a for atom in (leader, *unknowns.values()) for a in atom.arguments)
        fields = coordinate_fields(list(arguments), self.partials) or coordinate_fields(leader.arguments, self.partials)
        if fields and parts.keys() <= {(), ((number, 1),)}:
            self.leaders[leader] = fields[0]
            self._values[leader] = -product(parts.get((), self.space.number(0)), inverse(parts[((number, 1),)]))

    def _value(self, atom: Arbitrary) -> Poly | None:
        """In lower derivatives, which may not be reduced yet."""
        for leader, fields in self.leaders.items() if atom not in self._values else ():
            if (leader.name, leader.arguments) == (atom.name, atom.arguments):
                gaps = [a - b for a, b in zip(atom.orders, leader.orders, strict=True)]
                if min(gaps) >= 0:
                    slot = gaps.index(max(gaps))
                    lower = self.reduced(
                        arbitrary(atom.name, atom.arguments, [n - (i == slot) for i, n in enumerate(atom.orders)])
                    )
                    changes = (product(self.partials(lower, leaf), rate) for leaf, rate in fields[slot].items())
                    self._values[atom] = self.space.sum(changes)
                    break
        return self._values.get(atom)

    def reduced(self, f: Poly) -> Poly:
        values = {number: self._value(atom) for number, atom in self.unknowns(f).items()} if self.leaders else {}
        rules = [(((number, 1),), self.reduced(value)) for number, value in values.items() if value is not None]
        return tidy(rewrite(f, list(rules))) if rules else f

    def __call__(self, f: Poly) -> Poly:
        return super().__call__(self.reduced(f))


def reduced_by(f: Poly, constraints: Sequence[Poly], functions: Sequence[Poly]) -> Poly:
    """f where the constraints on a family's functions hold."""
    return Constraints(f.space, functions, constraints).reduced(f) if constraints else f
