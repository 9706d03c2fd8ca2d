"""Grades monomials by every scaling and reflection that the equations have.

Each variable gets an unknown weight, and each equation asks that its terms weigh the same. Every solution over the
rationals is a scaling, and every solution modulo 2 a reflection. A condition respects them all, so the
homogeneous parts of a solution are solutions, and each grade can be solved apart. Parameters and shifts weigh nothing.
"""

from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction

from .._kernels.terms.poly import Poly
from ..jet.atoms import Arbitrary, Call, Monomial, Power
from ..jet.functions import CIRCULAR, EVEN, HYPERBOLIC
from ..jet.powers import root_of
from ..systems.homogeneity import Homogeneity, Weight, combined

# A grade packs its components into one integer, this many bits apart: more than any sum of exponents needs.
GRADE_FIELD_BITS = 96


class Grading(Homogeneity):
    """Here exponentials, powers and arbitrary functions have weights of their own, and all shares are whole numbers."""

    def __init__(self, equations: Sequence[Poly], units: Sequence[Poly], atoms: Iterable[int]) -> None:
        """`atoms` are those of the monomials that will be graded, each times each of the `units`."""
        super().__init__(space := equations[0].space)
        # Powers of one base, and exponentials, by what their exponents are multiples of.
        self._powers: dict[Hashable, list[tuple[Fraction, Weight]]] = {}
        self._exponentials_scale = True
        for atom in space.all_atoms(*equations, *map(space.atom, atoms)):
            self.of_atom(atom)
        of_units = {f: self.of_sum(f) for f in dict.fromkeys([*equations, *units])}
        for key, ((unit, weight), *others) in self._powers.items():
            for other_unit, other in others:
                ratio = unit / other_unit
                self.relations.append(combined((weight, ratio.denominator), (other, -ratio.numerator)))
            if isinstance(key, Poly) and not self._exponentials_scale:
                self.relations += [weight, *(other for _, other in others)]
        values, reflections = self._packed_symmetries()
        # The bias keeps a negative parity field from borrowing; the mask then keeps its last bit.
        bias = sum(1 << (GRADE_FIELD_BITS * (i + 1) - 1) for i in range(reflections))
        self._mask = sum(1 << GRADE_FIELD_BITS * i for i in range(reflections)) - (1 << GRADE_FIELD_BITS * reflections)

        def packed(weight: Weight) -> int:
            return sum(values[name] * int(share) for name, share in weight.items())

        self._of_atoms = {atom: packed(weight) for atom, weight in self.of_atoms.items()}
        self._of_units = [packed(of_units[f]) + bias for f in units]

    def grades(self, monomial: Monomial) -> list[int]:
        """Of the monomial times each unit."""
        weight = sum([self._of_atoms[atom] * exponent for atom, exponent in monomial])
        return [(weight + own) & self._mask for own in self._of_units]

    def _new_weight(self, number: int) -> Weight:
        space = self.space
        own: Weight = {f"#{number}": 1}
        if not space.varies(number):
            return {}
        match space.describe(number):
            case Arbitrary(name, arguments, orders):
                return combined(({name: 1}, 1), *zip(map(self.of_sum, arguments), (-n for n in orders), strict=True))
            case Power(base, exponent):
                ((monomial, unit),) = exponent.items()
                self.relations.append(self.of_sum(exponent))
                self._powers.setdefault((base, monomial), []).append((Fraction(unit), own))
                inner = self.of_sum(base)
                if root := root_of(space, number):
                    self.relations.append(combined((own, root[0]), (inner, -1)))
                return own
            case Call("exp", (z,)):
                ((monomial, unit),) = z.items()
                self.relations.append(self.of_sum(z))
                self._powers.setdefault(space.term(monomial), []).append((Fraction(unit), own))
                return own
            case Call("log", (z,)):
                self.of_sum(z)
                return {}
            case Call(name, (z,)) if name in CIRCULAR + HYPERBOLIC:
                self._exponentials_scale = False
                self.relations.append(combined((angle := self.of_sum(z), 2)))
                return {} if name in EVEN else angle
            case Call(name) if name not in ("Abs", "sign"):
                self._exponentials_scale = False
        return super()._new_weight(number)

    def _packed_symmetries(self) -> tuple[dict[str, int], int]:
        """The weights of each unknown, the reflections' in the lowest fields; and the number of those."""
        import flint

        unknowns = list(dict.fromkeys(unknown for weight in self.of_atoms.values() for unknown in weight))
        columns = {unknown: j for j, unknown in enumerate(unknowns)}
        rows = sorted({tuple(int(weight.get(name, 0)) for name in unknowns) for weight in ({}, *self.relations)})
        symmetries = _null_vectors_modulo_two(rows, len(unknowns))
        reflections = len(symmetries)
        basis, scalings = flint.fmpz_mat(list(map(list, rows))).nullspace()
        symmetries += [[int(basis[j, k]) for j in range(len(unknowns))] for k in range(scalings)]
        packed = {u: sum(v[j] << GRADE_FIELD_BITS * i for i, v in enumerate(symmetries)) for u, j in columns.items()}
        return packed, reflections


def _null_vectors_modulo_two(rows: Sequence[Sequence[int]], columns: int) -> list[list[int]]:
    basis = [1 << j for j in range(columns)]
    for row in rows:
        bits = sum(1 << j for j, entry in enumerate(row) if entry % 2)
        odd = [vector for vector in basis if (vector & bits).bit_count() % 2]
        basis = [vector for vector in basis if vector not in odd] + [vector ^ odd[0] for vector in odd[1:]]
    return [[vector >> j & 1 for j in range(columns)] for vector in basis]
