"""One random point modulo a large prime, with roots and signs as the symbols of a RootTower.

An expression that is 0 here vanishes on all branches at once.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from functools import reduce
from math import lcm, prod

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect
from ...errors import InputError
from ...jet.atoms import Number, as_atom
from ...jet.signs import is_on_sites
from .evaluation import Evaluation, Generator, in_generators
from .prime_field import PrimeField, digest
from .root_tower import Element, RootTower

# A polynomial of degree 2**30 has a chance zero once in 2**70 draws.
PRIME_BITS = 101
# A sum of roots can be inverted if their degrees divide this.
UNITY_ORDER = 5040


class _Powers(dict[tuple[int, int], int]):
    """Of the atoms whose values are plain residues."""

    def __init__(self, values: dict[int, Element], prime: int) -> None:
        self.of_atoms, self.prime = values, prime

    def __missing__(self, factor: tuple[int, int]) -> int:
        value = self.of_atoms[factor[0]]
        assert isinstance(value, int)
        if not value and factor[1] < 0:
            raise InputError("division by zero: a denominator vanishes identically")
        self[factor] = power = pow(value, factor[1], self.prime)
        return power


class GenericPoint(Evaluation[Element]):
    """For the atoms of some expressions. Raises NotInvertible if a denominator is 0 on only some branches."""

    def __init__(self, *polys: Poly) -> None:
        super().__init__(PrimeField.drawn(polys, PRIME_BITS, UNITY_ORDER), polys[0].space)
        self._tower = RootTower(self.field)
        self._values: dict[int, Element] = {}
        self._powers = _Powers(self._values, self.field.prime)
        self._inverses = {1: 1}
        self._generators: dict[Generator, Element] = {}
        self._signs: dict[Element, Element] = {}
        atoms = self.space.all_atoms(*polys)
        # Each generator stands for a root, deep enough that all its exponents are integers.
        self._depths: dict[Generator, int] = defaultdict(lambda: 1)
        for atom in filter(self.space.is_compound, atoms):
            for generator, share in in_generators(self.space, atom):
                self._depths[generator] = lcm(self._depths[generator], share.denominator)
        for atom in atoms:
            self._values[atom] = self._value(atom)

    def __call__(self, f: Poly) -> Element:
        rooted = [atom for atom in f.exponent_ranges() if not isinstance(self._values[atom], int)]
        if not rooted:
            return self._plain(f)
        groups = collect(f, rooted)
        factors = dict.fromkeys(factor for monomial in groups for factor in monomial)
        powers = {(atom, exponent): self._tower.power(self._values[atom], exponent) for atom, exponent in factors}
        return self.combination([(self._plain(c), [powers[factor] for factor in m]) for m, c in groups.items()])

    def _plain(self, f: Poly) -> int:
        power, inverses, prime, out = self._powers.__getitem__, self._inverses, self.field.prime, 0
        for monomial, coefficient in f.items():
            if (below := coefficient.denominator) not in inverses:
                inverses[below] = pow(below, -1, prime)
            out += prod(map(power, monomial), start=coefficient.numerator * inverses[below])
        return out % prime

    def combination(self, terms: Sequence[tuple[int, list[Element]]]) -> Element:
        out: Element = 0
        for residue, factors in terms:
            out = self._tower.add(out, reduce(self._tower.multiply, [residue, *factors]))
        return out

    def _inverse(self, value: Element) -> Element:
        return self._tower.inverse(value)

    def _leaf(self, number: int) -> Element:
        """Rather than take a root of a leaf, this makes the leaf a power."""
        depth = self._depths.get(Generator(self.space.atom(number), ()), 1) if self._depths else 1
        return self._tower.power(self._unrelated(number, ()), depth)

    def _unrelated(self, label: Hashable, arguments: Sequence[Element]) -> Element:
        return digest((label, *arguments), 160) % self.field.prime

    def _raised(self, generator: Generator, share: Number) -> Element:
        if generator not in self._generators:
            self._generators[generator] = self._deepest_root(generator)
        return self._tower.power(self._generators[generator], int(share * self._depths[generator]))

    def _deepest_root(self, generator: Generator) -> Element:
        base, depth = generator.base, self._depths[generator]
        if base is not None and not generator.monomial:
            if (leaf := as_atom(base)) is not None and not self.space.is_compound(leaf):
                return self._unrelated(leaf, ())
            return self._tower.adjoin(depth, self(base))
        if generator.is_sign():
            return self._tower.adjoin(2 * depth, 1)
        return self._unrelated("#generator", [len(self._generators)])

    def _sign(self, z: Poly, *, checked: bool) -> Element:
        value = self(z)
        if checked and is_on_sites(z):
            return self._unrelated("sign", [value])
        if checked and value:
            self._tower.inverse(value)
        if value not in self._signs:
            self._signs[value] = self._tower.adjoin(2, 1) if value else 0
        return self._signs[value]
