"""Many random points modulo a prime that fits a word, each on one branch of every root.

A point where some root does not exist is drawn again.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from math import gcd

from ..._kernels.linear.samples import Samples
from ..._kernels.terms.poly import Poly
from ...errors import UnsupportedError
from ...io.writers.to_text import excerpt
from ...jet.atoms import Call, Number, Power, as_atom, as_number
from ...jet.construct import call, power
from ...jet.powers import root_of
from ...jet.space import Space
from ...work import spend
from .evaluation import Evaluation, Generator
from .prime_field import PrimeField, digest

# The primes are 24 t + 1 with t prime. They have I, sqrt(2) and sqrt(3); the 24 roots of unity are quickly listed;
# and a 24th power has just one root of each degree among the 24th powers.
ROOTS_OF_UNITY = 24
# The most that the kernel's dot products allow.
PRIME_BITS = 51
# Each square root halves the share of draws that serve. This allows for about eight of them.
DRAWS_PER_POINT = 1000
# The work of finding a prime and its roots of unity.
WORK_PER_FIELD = 4000


def field_for(polys: Sequence[Poly], draws: int = DRAWS_PER_POINT) -> PrimeField:
    """One in which the constants of some expressions have values."""
    space = polys[0].space
    roots = [atom for atom in _roots_in(space, polys) if not space.varies(atom)]
    for attempt in range(draws):
        spend(WORK_PER_FIELD)
        field = PrimeField.drawn(polys, PRIME_BITS, ROOTS_OF_UNITY, attempt=attempt, prime_cofactor=True)
        if not roots or Points(field, space, [0]).with_roots(roots):
            return field
    raise UnsupportedError(f"the search cannot work with so many roots of constants as {excerpt(polys[0])} has")


def one_point(space: Space, atoms: Sequence[int], polys: Sequence[Poly], draws: int) -> tuple[int, list[int]] | None:
    """A prime that is drawn from the expressions, and a residue for each atom. None if their roots are too many."""
    wanted = [space.atom(atom) for atom in atoms]
    try:
        points = Points.suiting(field := field_for([*polys, *wanted], draws), space, atoms, 1, draws)
        return field.prime, [points(atom).residues()[0] for atom in wanted]
    except UnsupportedError:
        return None


def _roots_in(space: Space, polys: Iterable[Poly]) -> list[int]:
    return [atom for atom in space.all_atoms(*polys) if root_of(space, atom)]


class _Powers(dict[tuple[int, int], Samples]):
    def __init__(self, make: Callable[[int, int], Samples]) -> None:
        self.make = make

    def __missing__(self, factor: tuple[int, int]) -> Samples:
        return self.setdefault(factor, self.make(*factor))


class Points(Evaluation[Samples]):
    """One for each seed. Constants have the same value at all of them, and in all the Points of a field."""

    def __init__(self, field: PrimeField, space: Space, seeds: list[int]) -> None:
        super().__init__(field, space)
        self.seeds = seeds
        self._varying = Samples.of(field.prime, seeds)
        self._fixed = Samples.of(field.prime, [-1] * len(seeds))
        self._powers = _Powers(self._power)
        self._rootless: set[int] = set()

    @classmethod
    def suiting(
        cls, field: PrimeField, space: Space, atoms: Iterable[int], size: int, draws: int = DRAWS_PER_POINT
    ) -> "Points":
        """Points at which the given atoms, and all that their derivatives hold, have values."""
        roots = _roots_in(space, map(space.atom, atoms))
        seeds: list[int] = []
        for batch in range(draws):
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
        return (self._varying if varies else self._fixed).scrambled(digest((self.field.prime, label), 64))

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
        atom, root = self.space.describe(number), root_of(self.space, number)
        if root and isinstance(atom, Power) and as_number(atom.exponent) is not None:
            values = self._roots(self(atom.base), root[0])
            self._rootless.update(i for i, value in enumerate(values) if not value)
            return Samples.of(self.field.prime, [value or i + 2 for i, value in enumerate(values)])
        return super()._value(number)

    def _roots(self, bases: Samples, degree: int) -> list[int]:
        """0 where there is none. Roots of one base agree: the square of the fourth root is the square root."""
        prime, unity, cofactor = self.field.prime, self.field.unity, self.field.cofactor
        smooth, turned = gcd(degree, ROOTS_OF_UNITY**8), pow(unity, cofactor, prime)
        exponent, turn = pow(degree, -1, cofactor), pow(degree // smooth, -1, ROOTS_OF_UNITY)
        repairs = {
            pow(turned, k, prime): pow(unity, (k // smooth * turn - k * exponent) % ROOTS_OF_UNITY, prime)
            for k in range(0, ROOTS_OF_UNITY, smooth)
        }
        pairs = zip(bases.power(exponent).residues(), bases.power(cofactor).residues(), strict=True)
        return [root * repairs.get(residue_class, 0) % prime for root, residue_class in pairs]

    def _inverse(self, value: Samples) -> Samples:
        return value.power(-1)

    def _leaf(self, number: int) -> Samples:
        return self.noise(hash(self.space.atom(number)), self.space.varies(number))

    def _unrelated(self, label: Hashable, arguments: Sequence[Samples]) -> Samples:
        out = self.noise(label, varies=False)
        for argument in arguments:
            out = self.combination([(1, [out]), (1, [argument])]).scrambled(0)
        return out

    def _raised(self, generator: Generator, share: Number) -> Samples:
        base, monomial, imaginary = generator
        field, exponent = self.field, self.space.term(monomial)
        if base is not None and not monomial and share.denominator == 1:
            return self(base).power(share.numerator)
        varies = any(map(self.space.varies, self.space.leaves(exponent, base or exponent)))
        noise = self.noise((base and hash(base), hash(exponent), imaginary), varies)
        if generator.is_sign() and (turns := share * (ROOTS_OF_UNITY // 2)).denominator == 1:
            # (-1)**n is a root of 1, but not always the same one.
            unity = noise.power(field.cofactor) if monomial else self.combination([(field.unity, [])])
            return unity.power(turns.numerator)
        return noise.power(ROOTS_OF_UNITY * share.numerator * pow(share.denominator, -1, field.cofactor))

    def _sign(self, z: Poly, *, checked: bool) -> Samples:
        return self(z).power(self.field.prime // 2)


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
