"""Evaluation at a random point modulo a prime, where the atoms obey only relations that always hold.

Exponentials, trigonometric functions and symbolic powers are powers of one random generator for each
monomial in their exponents, so sin(1000*u + v) costs no expansion. Roots and signs are symbols of a
RootTower. Any other function takes unrelated values at different arguments. An expression that is 0
here is a rational identity in these generators (Schwartz and Zippel), on all branches at once.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from fractions import Fraction
from hashlib import blake2b
from math import lcm, prod

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect
from ...errors import InputError
from ...jet.atoms import Arbitrary, Bracket, Call, Monomial, Number, Power, Quadrature, as_atom, as_number, parts
from ...jet.construct import prime_factors
from ...jet.signs import assumed, is_on_sites
from ...jet.space import Space
from .root_tower import IMAGINARY_UNIT, PRIME, Element, RootTower, add

# base**monomial, where the base None is e.
Generator = tuple[Poly | None, Monomial]
_CIRCULAR, _HYPERBOLIC = ("sin", "cos", "tan"), ("sinh", "cosh", "tanh")
_HALF = (PRIME + 1) // 2


def _residue(label: Hashable) -> int:
    return int.from_bytes(blake2b(repr(label).encode(), digest_size=20).digest()) % PRIME


class _Powers(dict[tuple[int, int], int]):
    """Of the atoms whose values are plain residues."""

    def __init__(self, values: dict[int, Element]) -> None:
        self.of_atoms = values

    def __missing__(self, factor: tuple[int, int]) -> int:
        value = self.of_atoms[factor[0]]
        assert isinstance(value, int)
        if not value and factor[1] < 0:
            raise InputError("division by zero: a denominator vanishes identically")
        self[factor] = power = pow(value, factor[1], PRIME)
        return power


class GenericPoint:
    """For the atoms of some expressions. Raises NotInvertible if a denominator is 0 on only some branches."""

    def __init__(self, *polys: Poly) -> None:
        self.space: Space = polys[0].space
        self._tower = RootTower()
        self._values: dict[int, Element] = {}
        self._powers = _Powers(self._values)
        self._inverses = {1: 1}
        self._generators: dict[Generator, Element] = {}
        self._signs: dict[Element, Element] = {}
        self._atoms = self.space.all_atoms(*polys)
        self._exponents = {atom: list(self._in_generators(atom)) for atom in self._atoms}
        # Each generator stands for a root, deep enough that all its exponents are integers.
        self._depths: dict[Generator, int] = defaultdict(lambda: 1)
        for exponents in self._exponents.values():
            for generator, share in exponents:
                self._depths[generator] = lcm(self._depths[generator], share.denominator)
        for atom in self._atoms:
            self._values[atom] = self._new_value(atom)

    def __call__(self, f: Poly) -> Element:
        rooted = [atom for atom in f.exponent_ranges() if not isinstance(self._values[atom], int)]
        if not rooted:
            return self._plain(f)
        tower = self._tower
        powers: dict[tuple[int, int], Element] = {}
        out: Element = 0
        for monomial, cofactor in collect(f, rooted).items():
            term: Element = self._plain(cofactor)
            for factor in monomial:
                if factor not in powers:
                    powers[factor] = tower.power(self._values[factor[0]], factor[1])
                term = tower.multiply(term, powers[factor])
            out = add(out, term)
        return out

    def _plain(self, f: Poly) -> int:
        power, inverses, out = self._powers.__getitem__, self._inverses, 0
        for monomial, coefficient in f.items():
            if (below := coefficient.denominator) not in inverses:
                inverses[below] = pow(below, -1, PRIME)
            out += prod(map(power, monomial), start=coefficient.numerator * inverses[below])
        return out % PRIME

    def is_faithful(self) -> bool:
        """Whether the atoms obey no other relation, so that a value other than 0 is a proof too.

        Exponentials of distinct monomials are algebraically independent, of each other and of any one
        other transcendental function of a rational argument.
        """
        space, others = self.space, 0
        for number in filter(space.is_compound, self._atoms):
            match space.describe(number):
                case Bracket() | Call("I", ()):
                    continue
                case Arbitrary() if "integer" not in assumed(space, number):
                    continue
                case Call(name, (z,)) if name not in ("Abs", "sign") and z.exponent_ranges():
                    if any(space.is_compound(a) or "integer" in assumed(space, a) for a in z.exponent_ranges()):
                        return False
                    others += not self._exponents[number]
                case _:
                    return False
        return others < 2

    def _in_generators(self, number: int) -> Iterator[tuple[Generator, Number]]:
        """The atom as a product of powers; for a trigonometric function, the exponential that it is made of."""
        space = self.space
        match space.describe(number):
            case Call(name, (z,)) if name == "exp" or name in _HYPERBOLIC or name in _CIRCULAR:
                for monomial, share in z.items():
                    yield from self._exponential(monomial, share, name in _CIRCULAR)
            case Power(base, exponent):
                ((monomial, share),) = exponent.items()
                if value := as_number(base):
                    for prime, count in prime_factors(abs(Fraction(value))):
                        yield (space.number(prime), monomial), count * share
                    if value < 0:
                        yield (space.number(-1), monomial), share
                else:
                    yield (base, monomial), share

    def _exponential(self, monomial: Monomial, share: Number, imaginary: bool) -> Iterator[tuple[Generator, Number]]:
        """exp(I*pi*m) is (-1)**m. Otherwise an imaginary exponent is marked by a factor that is no atom."""
        named = {self._constant_name(factor): factor for factor in monomial}
        if "I" in named:
            monomial = tuple(factor for factor in monomial if factor != named["I"])
            share, imaginary = -share if imaginary else share, not imaginary
        if imaginary and "pi" in named:
            yield (self.space.number(-1), tuple(factor for factor in monomial if factor != named["pi"])), share
        else:
            yield (None, (*monomial, (-1, 1)) if imaginary else monomial), share

    def _constant_name(self, factor: tuple[int, int]) -> str | None:
        atom = self.space.describe(factor[0])
        return atom.name if factor[1] == 1 and isinstance(atom, Call) and not atom.arguments else None

    def _generator(self, generator: Generator) -> Element:
        base, monomial = generator
        if base is not None and not monomial:
            leaf = as_atom(base)
            # Rather than take a root of a leaf, `_new_value` makes the leaf a power.
            if leaf is not None and not self.space.is_compound(leaf):
                return _residue(leaf)
            return self._tower.adjoin(self._depths[generator], self(base))
        is_sign = base is not None and as_number(base) == -1
        if is_sign and all(exponent > 0 and "integer" in assumed(self.space, atom) for atom, exponent in monomial):
            return self._tower.adjoin(2 * self._depths[generator], 1)
        return _residue(("generator", len(self._generators)))

    def _product_of_generators(self, number: int) -> Element:
        out: Element = 1
        for generator, share in self._exponents[number]:
            if generator not in self._generators:
                self._generators[generator] = self._generator(generator)
            power = self._tower.power(self._generators[generator], int(share * self._depths[generator]))
            out = self._tower.multiply(out, power)
        return out

    def _new_value(self, number: int) -> Element:
        space, tower = self.space, self._tower
        if not space.is_compound(number):
            depth = self._depths.get((space.atom(number), ()), 1) if self._depths else 1
            return pow(_residue(number), depth, PRIME)
        match atom := space.describe(number):
            case Bracket(body):
                return self(body)
            case Power() | Call("exp"):
                return self._product_of_generators(number)
            case Call("I"):
                return IMAGINARY_UNIT
            case Call(name) if name in _CIRCULAR or name in _HYPERBOLIC:
                up = self._product_of_generators(number)
                down = tower.inverse(up)
                even = tower.multiply(add(up, down), _HALF)
                if name in ("cos", "cosh"):
                    return even
                odd = tower.multiply(add(even, tower.multiply(down, -1)), -IMAGINARY_UNIT if name in _CIRCULAR else 1)
                return odd if name in ("sin", "sinh") else tower.multiply(odd, tower.inverse(even))
            case Call("sign" | "Abs" as name, (z,)) if name == "Abs" or not is_on_sites(z):
                return self._sign(z) if name == "sign" else tower.multiply(self(z), self._sign(z, checked=False))
            case Call("erfc", (z,)):
                return add(1, -_residue(("erf", (self(z),))))
            case Call(name, arguments):
                return _residue((name, tuple(map(self, arguments))))
            case Arbitrary(name, arguments, orders):
                return _residue((name, orders, tuple(map(self, arguments))))
        assert isinstance(atom, Quadrature)
        return _residue((atom.variable, tuple(map(self, parts(atom)))))

    def _sign(self, z: Poly, *, checked: bool = True) -> Element:
        """A square root of 1, unless z is 0 on some branch."""
        value = self(z)
        if checked and value:
            self._tower.inverse(value)
        if value not in self._signs:
            self._signs[value] = self._tower.adjoin(2, 1) if value else 0
        return self._signs[value]
