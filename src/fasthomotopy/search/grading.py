"""Grades monomials by every scaling and reflection that the equations have.

Each variable gets an unknown weight, and each equation asks that its terms weigh the same. Every solution over the
rationals is a scaling, and every solution modulo 2 a reflection. A condition respects them all, so the
homogeneous parts of a solution are solutions, and each grade can be solved apart. Parameters and shifts weigh nothing.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction

from .._kernels.terms.poly import Poly
from ..jet.atoms import Arbitrary, Bracket, Call, Monomial, Power, parts
from ..jet.powers import root_of

Weight = Counter[Hashable]
# A grade packs its components into one integer, this many bits apart: more than any sum of exponents needs.
GRADE_FIELD_BITS = 96


def _combined(*terms: tuple[int, Weight]) -> Weight:
    out: Weight = Counter()
    for factor, weight in terms:
        for unknown, share in weight.items():
            out[unknown] += factor * share
    return out


class Grading:
    def __init__(self, equations: Sequence[Poly], units: Sequence[Poly], atoms: Iterable[int]) -> None:
        """`atoms` are those of the monomials that will be graded, each times each of the `units`."""
        self.space = space = equations[0].space
        self._weights: dict[int, Weight] = {}
        self._relations: list[Weight] = [Counter([axis]) for axis in space.discrete_axes]
        # Powers of one base, and exponentials, by what their exponents are multiples of.
        self._powers: dict[Hashable, list[tuple[Fraction, Weight]]] = {}
        self._exponentials_scale = True
        for atom in space.all_atoms(*equations, *map(space.atom, atoms)):
            self._weight(atom)
        of_units = {f: self._homogeneous(f) for f in dict.fromkeys([*equations, *units])}
        for key, ((unit, weight), *others) in self._powers.items():
            for other_unit, other in others:
                ratio = unit / other_unit
                self._relations.append(_combined((ratio.denominator, weight), (-ratio.numerator, other)))
            if isinstance(key, Poly) and not self._exponentials_scale:
                self._relations += [weight, *(other for _, other in others)]
        values, reflections = self._packed_symmetries()
        # The bias keeps a negative parity field from borrowing; the mask then keeps its last bit.
        self._bias = sum(1 << (GRADE_FIELD_BITS * (i + 1) - 1) for i in range(reflections))
        self._mask = sum(1 << (GRADE_FIELD_BITS * i) for i in range(reflections)) - (
            1 << GRADE_FIELD_BITS * reflections
        )
        self._of_atoms = {a: sum(values[u] * n for u, n in weight.items()) for a, weight in self._weights.items()}
        self._of_units = [sum(values[u] * n for u, n in of_units[f].items()) + self._bias for f in units]

    def grades(self, monomial: Monomial) -> list[int]:
        """Of the monomial times each unit."""
        weight = sum([self._of_atoms[atom] * exponent for atom, exponent in monomial])
        return [(weight + own) & self._mask for own in self._of_units]

    def _homogeneous(self, f: Poly) -> Weight:
        monomials = [monomial for monomial, _ in f.items()] or [()]
        first, *others = [_combined(*((e, self._weight(atom)) for atom, e in monomial)) for monomial in monomials]
        self._relations += [_combined((1, first), (-1, other)) for other in others]
        return first

    def _weight(self, number: int) -> Weight:
        if number not in self._weights:
            self._weights[number] = self._new_weight(number) if self.space.varies(number) else Counter()
        return self._weights[number]

    def _new_weight(self, number: int) -> Weight:
        space = self.space
        own: Weight = Counter([number])
        if jet := space.jet_parts(number):
            return Counter({("family", jet[0]): 1} | {axis: -count for axis, count in enumerate(jet[1])})
        match space.describe(number):
            case Bracket(body) | Call("Abs", (body,)):
                return self._homogeneous(body)
            case Arbitrary(name, arguments, orders):
                slots = zip((-order for order in orders), map(self._homogeneous, arguments), strict=True)
                return _combined((1, Counter([name])), *slots)
            case Power(base, exponent):
                ((monomial, unit),) = exponent.items()
                self._relations.append(self._homogeneous(exponent))
                self._powers.setdefault((base, monomial), []).append((Fraction(unit), own))
                inner = self._homogeneous(base)
                if root := root_of(space, number):
                    self._relations.append(_combined((root[0], own), (-1, inner)))
                return own
            case Call("exp", (z,)):
                ((monomial, unit),) = z.items()
                self._relations.append(self._homogeneous(z))
                self._powers.setdefault(space.term(monomial), []).append((Fraction(unit), own))
                return own
            case Call("log" | "sign", (z,)):
                self._homogeneous(z)
                return Counter()
            case Call("sin" | "sinh" | "tan" | "tanh" | "cos" | "cosh" as name, (z,)):
                self._exponentials_scale = False
                self._relations.append(_combined((2, angle := self._homogeneous(z))))
                return Counter() if name.startswith("cos") else angle
            case atom if parts(atom):
                self._exponentials_scale = False
                self._relations += map(self._weight, space.all_atoms(*parts(atom)))
                return Counter()
        return own

    def _packed_symmetries(self) -> tuple[dict[Hashable, int], int]:
        """The weights of each unknown, the reflections' in the lowest fields; and the number of those."""
        import flint

        unknowns = list(dict.fromkeys(unknown for weight in self._weights.values() for unknown in weight))
        columns = {unknown: j for j, unknown in enumerate(unknowns)}
        rows = sorted({tuple(weight[unknown] for unknown in unknowns) for weight in (Counter(), *self._relations)})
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
