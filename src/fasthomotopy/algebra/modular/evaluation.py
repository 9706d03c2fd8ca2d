"""The value of each kind of atom modulo a prime, such that the atoms obey only relations that always hold.

Exponentials, trigonometric functions and symbolic powers are powers of one random generator for each monomial in
their exponents, so sin(1000*u + v) costs no expansion. Any other function takes unrelated values at different
arguments. By the lemma of Schwartz and Zippel, an expression whose value is 0 is a rational identity in these.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

from ..._kernels.terms.poly import Poly
from ...jet.atoms import Arbitrary, Bracket, Call, Monomial, Number, Power, Quadrature, as_number, parts
from ...jet.construct import prime_factors
from ...jet.functions import CIRCULAR, HYPERBOLIC
from ...jet.signs import assumed
from ...jet.space import Space
from .prime_field import PrimeField

Value = TypeVar("Value")
EXPONENTIAL = ("exp", *CIRCULAR, *HYPERBOLIC)


class Generator(NamedTuple):
    """base**monomial; without a base, exp(monomial) or exp(I*monomial)."""

    base: Poly | None
    monomial: Monomial
    imaginary: bool = False

    def is_sign(self) -> bool:
        """Whether it is -1 to a whole power."""
        base = self.base
        if base is None or as_number(base) != -1:
            return False
        return all(exponent > 0 and "integer" in assumed(base.space, atom) for atom, exponent in self.monomial)


def in_generators(space: Space, number: int) -> Iterator[tuple[Generator, Number]]:
    """An atom as a product of powers; for a trigonometric function, the exponential that it is made of."""
    match space.describe(number):
        case Call(name, (z,)) if name in EXPONENTIAL:
            for monomial, share in z.items():
                yield _exponential(space, monomial, share, name in CIRCULAR)
        case Power(base, exponent):
            ((monomial, share),) = exponent.items()
            if value := as_number(base):
                for prime, count in prime_factors(abs(Fraction(value))):
                    yield Generator(space.number(prime), monomial), count * share
                if value < 0:
                    yield Generator(space.number(-1), monomial), share
            else:
                yield Generator(base, monomial), share


def _exponential(space: Space, monomial: Monomial, share: Number, imaginary: bool) -> tuple[Generator, Number]:
    """exp(I*pi*m) is (-1)**m."""

    def without(name: str) -> Monomial:
        return tuple(factor for factor in monomial if factor[1] != 1 or space.describe(factor[0]) != Call(name, ()))

    if not any(space.is_compound(atom) for atom, _ in monomial):
        return Generator(None, monomial, imaginary), share
    if (rest := without("I")) != monomial:
        monomial, share, imaginary = rest, -share if imaginary else share, not imaginary
    if imaginary and (rest := without("pi")) != monomial:
        return Generator(space.number(-1), rest), share
    return Generator(None, monomial, imaginary), share


class Evaluation(ABC, Generic[Value]):
    """A subclass supplies the arithmetic, and says what a root is."""

    def __init__(self, field: PrimeField, space: Space) -> None:
        self.field, self.space = field, space

    @abstractmethod
    def __call__(self, f: Poly) -> Value: ...

    @abstractmethod
    def combination(self, terms: Sequence[tuple[int, list[Value]]]) -> Value:
        """The sum of the terms, each a residue times some values."""

    @abstractmethod
    def _inverse(self, value: Value) -> Value: ...

    @abstractmethod
    def _leaf(self, number: int) -> Value: ...

    @abstractmethod
    def _unrelated(self, label: Hashable, arguments: Sequence[Value]) -> Value:
        """A function of the label and the arguments that obeys no algebraic relation."""

    @abstractmethod
    def _raised(self, generator: Generator, share: Number) -> Value: ...

    @abstractmethod
    def _sign(self, z: Poly, *, checked: bool) -> Value:
        """Unless `checked`, it may be any square root of 1 where z is 0."""

    def _value(self, number: int) -> Value:
        space, prime = self.space, self.field.prime
        if not space.is_compound(number):
            return self._leaf(number)
        match atom := space.describe(number):
            case Bracket(body):
                return self(body)
            case Power() | Call("exp"):
                return self._product_of_generators(number)
            case Call("I"):
                return self.combination([(self.field.imaginary_unit, [])])
            case Call(name) if name in EXPONENTIAL:
                up, half = self._product_of_generators(number), (prime + 1) // 2
                down = self._inverse(up)
                even = self.combination([(half, [up]), (half, [down])])
                if name in ("cos", "cosh"):
                    return even
                half = -half * self.field.imaginary_unit % prime if name in CIRCULAR else half
                odd = self.combination([(half, [up]), (prime - half, [down])])
                return odd if name in ("sin", "sinh") else self.combination([(1, [odd, self._inverse(even)])])
            case Call("sign", (z,)):
                return self._sign(z, checked=True)
            case Call("Abs", (z,)):
                return self.combination([(1, [self(z), self._sign(z, checked=False)])])
            case Call("erfc", (z,)):
                return self.combination([(1, []), (prime - 1, [self._unrelated("erf", [self(z)])])])
            case Call(name, arguments):
                return self._unrelated(name, list(map(self, arguments)))
            case Arbitrary(name, arguments, orders):
                return self._unrelated((name, orders), list(map(self, arguments)))
        assert isinstance(atom, Quadrature)
        return self._unrelated(space.describe(atom.variable), list(map(self, parts(atom))))

    def _product_of_generators(self, number: int) -> Value:
        return self.combination([(1, [self._raised(*power) for power in in_generators(self.space, number)])])
