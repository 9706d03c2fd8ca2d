"""The integers modulo a prime that is drawn from the input.

The draw is seeded by a hash of the expressions, so a call gives the same answer each time. Yet no number is special:
writing a prime into the input, or anything from which it would follow, draws another prime.
"""

from collections.abc import Sequence
from functools import cached_property
from hashlib import blake2b
from itertools import count
from math import gcd, prod

from ..._kernels.terms.poly import Poly
from ...jet.atoms import Number

_SMALL_PRIMES = (2, 3, 5, 7)
_SIEVE = prod(n for n in range(11, 121) if all(n % q for q in _SMALL_PRIMES))


def digest(label: object, bits: int) -> int:
    return int.from_bytes(blake2b(repr(label).encode(), digest_size=20).digest()) >> (160 - bits)


class PrimeField:
    """The prime is unity_order * cofactor + 1, so that it has the roots of unity of that order."""

    def __init__(self, unity_order: int, cofactor: int) -> None:
        self.unity_order, self.cofactor, self.prime = unity_order, cofactor, unity_order * cofactor + 1

    @classmethod
    def drawn(
        cls, polys: Sequence[Poly], bits: int, unity_order: int, *, attempt: int = 0, prime_cofactor: bool = False
    ) -> "PrimeField":
        """With a prime of so many bits. `unity_order` has no prime factor above 7."""
        # In the lower half of the range, so that the search cannot leave it.
        start = ((1 << (bits - 1)) + digest((attempt, *map(hash, polys)), bits - 2)) // unity_order
        if not prime_cofactor:
            return cls(unity_order, next(t for t in count(start) if _is_prime(unity_order * t + 1)))
        from flint import fmpz

        sieved = (t for t in count(start | 1, 2) if gcd(t * (unity_order * t + 1), 105 * _SIEVE) == 1)
        return cls(unity_order, next(t for t in sieved if fmpz(t).is_prime() and fmpz(unity_order * t + 1).is_prime()))

    @cached_property
    def unity(self) -> int:
        """A primitive root of unity."""
        order, prime = self.unity_order, self.prime
        roots = (pow(g, self.cofactor, prime) for g in count(11))
        return next(r for r in roots if all(pow(r, order // q, prime) != 1 for q in _SMALL_PRIMES if order % q == 0))

    @cached_property
    def imaginary_unit(self) -> int:
        return pow(self.unity, self.unity_order // 4, self.prime)

    def residue(self, value: Number) -> int:
        if isinstance(value, int):
            return value % self.prime
        return value.numerator * pow(value.denominator, -1, self.prime) % self.prime


def _is_prime(n: int) -> bool:
    """Fermat's test, which spares importing FLINT. A random number of 100 bits fools it less than once in 10**12."""
    return gcd(n, _SIEVE) == 1 and pow(2, n - 1, n) == 1 and pow(3, n - 1, n) == 1
