"""The exact null space of an integer matrix, from its null spaces modulo primes.

The residues are joined by the Chinese remainder theorem, and denominators are found by Wang's rational
reconstruction. The result is proved: a vector w with A w = 0 modulo M, so small that no entry of A w
can reach M, has A w = 0; and no prime gives fewer null vectors than the rationals do. So the primes can be fixed:
one that divides a number of the input costs one more round, and changes nothing else.
"""

from functools import cache
from itertools import count
from math import gcd

from ..._kernels.linear.equations import Equations
from ...work import spend

Vector = dict[int, int]
# The work of one operation on a long integer in Python.
WORK_PER_RESIDUE = 10


@cache
def prime(index: int) -> int:
    """In falling order, below the kernels' bound of 2**62."""
    import flint

    above = prime(index - 1) if index else 2**62 + 1
    return next(n for n in count(above - 2, -2) if flint.fmpz(n).is_prime())


def _denominator(residue: int, modulus: int) -> int:
    """Of the simplest fraction with this residue."""
    (above, rest), (before, denominator) = (modulus, residue), (0, 1)
    while 2 * rest * rest > modulus:
        quotient, (above, rest) = above // rest, (rest, above % rest)
        before, denominator = denominator, before - quotient * denominator
    return abs(denominator)


def _small_multiple(residues: Vector, modulus: int, bound: int) -> Vector | None:
    """A primitive integer vector, proportional to the residues, with all entries below the bound."""
    scale = 1
    for residue in residues.values():
        if bound <= (value := residue * scale % modulus) <= modulus - bound:
            scale *= _denominator(value, modulus)
            if scale >= bound:
                return None
    half = modulus // 2
    vector = {column: (residue * scale + half) % modulus - half for column, residue in residues.items()}
    if max(map(abs, vector.values())) >= bound:
        return None
    common = gcd(*vector.values())
    return vector if common == 1 else {column: value // common for column, value in vector.items()}


def _joined(known: Vector, modulus: int, new: Vector, new_prime: int) -> Vector:
    factor = pow(modulus, -1, new_prime)
    pairs = ((column, known.get(column, 0), new.get(column, 0)) for column in sorted(known.keys() | new.keys()))
    return {column: old + (residue - old) * factor % new_prime * modulus for column, old, residue in pairs}


def integer_null_space(equations: Equations) -> list[Vector]:
    """With the parameters set to 1. In reduced echelon form, each vector primitive and with a positive pivot."""
    best: tuple[int, list[int]] | None = None
    for index in count():
        vectors = equations.null_space_modulo(prime(index), {})
        spend(WORK_PER_RESIDUE * sum(map(len, vectors)) * (1 + index // 8))
        # An unlucky prime has more vectors, or later pivots.
        shape = len(vectors), [min(vector) for vector in vectors]
        if best is None or shape < best:
            best, residues, modulus = shape, vectors, prime(index)
        elif shape == best:
            residues = [_joined(old, modulus, new, prime(index)) for old, new in zip(residues, vectors, strict=True)]
            modulus *= prime(index)
        found = []
        for vector in residues:
            if (whole := _small_multiple(vector, modulus, modulus >> equations.height)) is None:
                break
            found.append(whole)
        else:
            break
    return found
