"""Expressions at random points modulo a prime.

Jets, parameters and transcendental atoms get unrelated values. Brackets, roots, exponentials and circular functions
get values that obey their algebraic relations, so evaluation respects every identity that those imply. A point where
some root does not exist is drawn again.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache
from itertools import count
from math import gcd
from zlib import crc32

from ..._kernels.linear.samples import Samples
from ..._kernels.terms.poly import Poly
from ...errors import UnsupportedError
from ...io.writers.to_text import excerpt
from ...jet.atoms import Bracket, Call, Number, Power, as_atom, as_number
from ...jet.construct import call, constant, exponential, power
from ...jet.powers import product, root_of
from ...jet.space import Space

# The primes are 24 t + 1 with t prime: they have I, sqrt(2) and sqrt(3), and 24 roots of unity are quickly listed.
ROOTS_OF_UNITY = 24
# Puts the primes near 2**50, where a chance zero is never met.
FIRST_COFACTOR = 2**50 // ROOTS_OF_UNITY
# exp(m/q) is a whole power of one random value, for each q that divides this.
COMMON_DENOMINATOR = 2**6 * 3**3 * 5**3 * 7 * 11 * 13
# Each square root halves the share of draws that serve. This allows for about eight of them.
DRAWS_PER_POINT = 1000
TRIGONOMETRIC = ("sin", "cos", "tan", "sinh", "cosh", "tanh")


class Field:
    """A prime, and values of the constants. Different attempts give unrelated ones."""

    def __init__(self, attempt: int) -> None:
        self.attempt = attempt
        self.prime, self.unity = _prime_and_root_of_unity(attempt)
        self.cofactor = self.prime // ROOTS_OF_UNITY
        self._logarithms = {pow(self.unity, k * self.cofactor, self.prime): k for k in range(ROOTS_OF_UNITY)}

    @classmethod
    def suiting(cls, polys: Sequence[Poly]) -> "Field":
        """The first in which the constants of some expressions have values."""
        space = polys[0].space
        roots = [atom for atom in space.all_atoms(*polys) if root_of(space, atom) and not space.varies(atom)]
        for attempt in range(DRAWS_PER_POINT):
            if Points(field := cls(attempt), space, [0]).with_roots(roots):
                return field
        raise UnsupportedError(f"the search cannot work with so many roots of constants as {excerpt(polys[0])} has")

    def residue(self, value: Number) -> int:
        if isinstance(value, int):
            return value % self.prime
        return value.numerator * pow(value.denominator, -1, self.prime) % self.prime

    def roots(self, bases: Samples, degree: int) -> list[int]:
        """0 where there is none. Roots of one base agree: the square of the fourth root is the square root."""
        prime, smooth = self.prime, gcd(degree, ROOTS_OF_UNITY**8)
        logarithms = [self._logarithms.get(value, 0) for value in bases.power(self.cofactor).residues()]
        exponent, turn = pow(degree, -1, self.cofactor), pow(degree // smooth, -1, ROOTS_OF_UNITY)
        repairs = [
            0 if k % smooth else pow(self.unity, (k // smooth * turn - k * exponent) % ROOTS_OF_UNITY, prime)
            for k in range(ROOTS_OF_UNITY)
        ]
        return [root * repairs[k] % prime for root, k in zip(bases.power(exponent).residues(), logarithms, strict=True)]


@cache
def _prime_and_root_of_unity(attempt: int) -> tuple[int, int]:
    import flint

    cofactors = count((FIRST_COFACTOR + (attempt << 24)) | 1, 2)
    t = next(t for t in cofactors if all(flint.fmpz(n).is_probable_prime() for n in (t, ROOTS_OF_UNITY * t + 1)))
    prime = ROOTS_OF_UNITY * t + 1
    generator = next(g for g in count(2) if all(pow(g, prime // q, prime) != 1 for q in (2, 3)))
    return prime, pow(generator, t, prime)


class _Powers(dict[tuple[int, int], Samples]):
    def __init__(self, make: Callable[[int, int], Samples]) -> None:
        self.make = make

    def __missing__(self, factor: tuple[int, int]) -> Samples:
        return self.setdefault(factor, self.make(*factor))


class Points:
    """One for each seed. Constants have the same value at all of them, and in all the Points of a Field."""

    def __init__(self, field: Field, space: Space, seeds: list[int]) -> None:
        self.field, self.space, self.seeds = field, space, seeds
        self._varying = Samples.of(field.prime, seeds)
        self._fixed = Samples.of(field.prime, [-1] * len(seeds))
        self._powers = _Powers(self._power)
        self._rootless: set[int] = set()

    @classmethod
    def suiting(cls, field: Field, space: Space, atoms: Iterable[int], size: int) -> "Points":
        """Points at which the given atoms, and all that their derivatives hold, have values."""
        roots = [atom for atom in space.all_atoms(*map(space.atom, atoms)) if root_of(space, atom)]
        seeds: list[int] = []
        for batch in range(DRAWS_PER_POINT):
            seeds += cls(field, space, list(range(batch * size, (batch + 1) * size))).with_roots(roots)
            if len(seeds) >= size:
                return cls(field, space, seeds[:size])
        raise UnsupportedError(f"the search cannot work with the root {excerpt(space.atom(roots[-1]))}")

    def with_roots(self, roots: Sequence[int]) -> list[int]:
        """The seeds of the points at which all these exist."""
        for root in roots:
            self(self.space.atom(root))
        return [seed for i, seed in enumerate(self.seeds) if i not in self._rootless]

    def noise(self, label: object, varies: bool = True) -> Samples:
        return (self._varying if varies else self._fixed).scrambled(crc32(str(label).encode()))

    def __call__(self, f: Poly) -> Samples:
        return self._varying.evaluated(f.items(), self._powers)

    def combination(self, terms: Iterable[tuple[int, list[Samples]]]) -> Samples:
        return self._varying.polynomial(list(terms))

    def _power(self, atom: int, exponent: int) -> Samples:
        try:
            return self._value(atom) if exponent == 1 else self._powers[atom, 1].power(exponent)
        except ZeroDivisionError:
            raise UnsupportedError(f"{excerpt(self.space.atom(atom, -1))} has no value") from None

    def _value(self, number: int) -> Samples:
        space, prime = self.space, self.field.prime
        match space.describe(number):
            case Bracket(body):
                return self(body)
            case Call("I", ()):
                return Samples.of(prime, [pow(self.field.unity, ROOTS_OF_UNITY // 4, prime)] * len(self.seeds))
            case Call("sign", (z,)):
                return self(z).power(prime // 2)
            case Call("Abs", (z,)):
                return self(product(z, call("sign", z)))
            case Call("exp", (z,)):
                return self._exponential(number, "exp", z)
            case Call(name, (z,)) if name in TRIGONOMETRIC:
                return self._trigonometric(name, z)
            case Power(base, exponent):
                if not (root := root_of(space, number)):
                    return self._exponential(number, hash(base), exponent)
                if space.varies(number) and as_number(root[1]) == 1:
                    # (-1)**n is a root of 1, but not always the same one.
                    return self.noise(hash(space.atom(number))).power(prime // root[0])
                values = self.field.roots(self(base), root[0])
                self._rootless.update(i for i, value in enumerate(values) if not value)
                return Samples.of(prime, [value or i + 2 for i, value in enumerate(values)])
        return self.noise(hash(space.atom(number)), space.varies(number))

    def _exponential(self, number: int, base: object, exponent: Poly) -> Samples:
        ((monomial, unit),) = exponent.items()
        share = Fraction(unit) * COMMON_DENOMINATOR
        label = base, hash(self.space.term(monomial)), share.denominator
        return self.noise(label, self.space.varies(number)).power(share.numerator)

    def _trigonometric(self, name: str, z: Poly) -> Samples:
        unit = self.space.number(1) if name.endswith("h") else constant(self.space, "I")
        up, half = self(exponential(product(z, unit))), self.field.residue(Fraction(1, 2))
        down, over = up.power(-1), self(unit).power(-1)
        even = self.combination([(half, [up]), (half, [down])])
        odd = self.combination([(half, [up, over]), (self.field.prime - half, [down, over])])
        return {"sin": odd, "cos": even}.get(name[:3]) or self.combination([(1, [odd, even.power(-1)])])


class BranchlessPoints(Points):
    """Here log(u*v) is log(u) + log(v), and (2*u)**p is 2**p * u**p: laws that differ only by a branch are one."""

    def _value(self, number: int) -> Samples:
        space = self.space
        match space.describe(number):
            case Call("log", (z,)) if factors := self._factors(z):
                return self.combination([(n % self.field.prime, [self(call("log", f))]) for f, n in factors])
            case Power(base, exponent) if not root_of(space, number) and (factors := self._factors(base)):
                return self.combination([(1, [self(power(f, exponent.scaled(n))) for f, n in factors])])
        return super()._value(number)

    def _factors(self, z: Poly) -> list[tuple[Poly, int]]:
        """Of a product of variables and a positive number, with their exponents; none for anything else."""
        space = self.space
        if len(z) > 1 or as_atom(z) is not None or as_number(z) is not None or space.compounds_in(z):
            return []
        ((monomial, scale),) = z.items()
        factors = [(space.atom(atom), exponent) for atom, exponent in monomial]
        return [] if scale < 0 else factors + [(space.number(scale), 1)] * (scale != 1)


def is_sampled_faithfully(polys: Sequence[Poly]) -> bool:
    """Whether the atoms can obey no relation that their values miss, as log(u), log(v) and log(u*v) do."""
    space = polys[0].space
    kinds: set[object] = set()
    for number in space.all_atoms(*polys):
        match space.describe(number):
            case Call(name, (z,)) if name in ("exp", *TRIGONOMETRIC):
                if space.compounds_in(z):
                    kinds.add(z)
            case Call(name, (_, *_)):
                kinds.add(number)
            case Power(base):
                kinds.add(base if len(base) > 1 or len(base.items()[0][0]) > 1 else None)
    return len(kinds - {None}) + (None in kinds) <= 1
