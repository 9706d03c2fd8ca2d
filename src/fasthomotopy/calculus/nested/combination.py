"""Writes a node as a rational combination of others, from their values at sample points."""

from collections.abc import Sequence
from fractions import Fraction
from math import isqrt

from ...algebra.zero.nested import SEARCH_WORK, Program
from ...circuit.graph import Circuit
from ...work import spend

# Each point beyond the number of columns makes a false solution 2**60 times less likely.
SPARE_POINTS = 2
# Enough for coefficients of 250 digits above and below the line.
MOST_PRIMES = 30


def combination(circuit: Circuit, target: int, columns: Sequence[int]) -> dict[int, Fraction] | None:
    """The coefficients other than 0 by position, if there are any such. Earlier columns are preferred."""
    if not (first := _solution(circuit, target, columns, 0)):
        return None
    residues, modulus = first
    used, earlier = list(residues), None
    for attempt in range(1, MOST_PRIMES):
        found = {column: _fraction(value, modulus) for column, value in residues.items()}
        # A residue that stands for no small fraction still gives one, of nearly half the modulus's length.
        is_small = all(abs(c.numerator) * c.denominator << 24 < modulus for c in found.values())
        if is_small or found == earlier:
            return found
        if not (further := _solution(circuit, target, [columns[column] for column in used], attempt)):
            return None
        values, prime = further
        step = pow(modulus, -1, prime)
        for index, column in enumerate(used):
            residues[column] += (values.get(index, 0) - residues[column]) * step % prime * modulus
        modulus, earlier = modulus * prime, found
    return None


def _solution(circuit: Circuit, target: int, columns: Sequence[int], attempt: int) -> tuple[dict[int, int], int] | None:
    import flint

    residues = Program(circuit, [[(node, (), 1)] for node in (*columns, target)]).residues(attempt)
    width, entries = len(columns) + 1, []
    spend(width**3 // 100)
    for _ in range(len(columns) + SPARE_POINTS):
        if (row := residues.sample(SEARCH_WORK)) is None:
            return None
        entries += row
    reduced, rank = flint.nmod_mat(len(entries) // width, width, entries, residues.prime).rref()
    found, column = {}, 0
    for index in range(rank):
        while not int(reduced[index, column]):
            column += 1
        if column == len(columns):
            return None
        if value := int(reduced[index, len(columns)]):
            found[column] = value
    return found, residues.prime


def _fraction(value: int, modulus: int) -> Fraction:
    """Wang's rational reconstruction."""
    bound = isqrt(modulus // 2)
    (top, next_top), (bottom, next_bottom) = (modulus, value), (0, 1)
    while next_top > bound:
        whole = top // next_top
        top, next_top, bottom, next_bottom = next_top, top - whole * next_top, next_bottom, bottom - whole * next_bottom
    return Fraction(next_top, next_bottom)
