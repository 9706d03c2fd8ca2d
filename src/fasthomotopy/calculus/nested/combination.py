"""Writes a node as a rational combination of others, from their values at sample points."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from math import isqrt

from ...algebra.zero.balls import Point
from ...algebra.zero.series import SEARCH_WORK, Program
from ...algebra.zero.series_balls import Balls
from ...circuit.graph import Circuit
from ...io.library_reader import rationalised
from ...work import spend

# Each point beyond the number of nodes makes a false solution 2**60 times less likely.
SPARE_POINTS = 1
# Enough for coefficients of 250 digits above and below the line.
MOST_PRIMES = 30


def combination(
    circuit: Circuit, target: int, columns: Sequence[int], digits: int | None
) -> dict[int, Fraction] | None:
    """The coefficients other than 0 by position, if there are any such. Earlier columns are preferred.

    With floats of so many digits, the nearest combination may be returned instead.
    """
    if not (first := _solution(circuit, target, columns, 0)):
        return _nearest(circuit, target, columns, digits) if digits and columns else None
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


def _echelon(circuit: Circuit, nodes: Sequence[int], attempt: int) -> tuple[dict[int, int], int] | None:
    """For each node that is independent of those before it, its coefficient in the last; and the prime."""
    import flint

    residues = Program(circuit, [[(node, (), 1)] for node in nodes]).residues(attempt)
    width, entries = len(nodes), []
    spend(width**3 // 100)
    for _ in range(width + SPARE_POINTS):
        if (row := residues.sample(SEARCH_WORK)) is None:
            return None
        entries += row
    reduced, rank = flint.nmod_mat(width + SPARE_POINTS, width, entries, residues.prime).rref()
    found, column = {}, 0
    for index in range(rank):
        while not int(reduced[index, column]):
            column += 1
        found[column] = int(reduced[index, width - 1])
    return found, residues.prime


def _solution(circuit: Circuit, target: int, columns: Sequence[int], attempt: int) -> tuple[dict[int, int], int] | None:
    found = _echelon(circuit, [*columns, target], attempt)
    if found is None or len(columns) in found[0]:
        return None
    return {column: value for column, value in found[0].items() if value}, found[1]


def _nearest(circuit: Circuit, target: int, columns: Sequence[int], digits: int) -> dict[int, Fraction] | None:
    """Least squares at real points, and again without the columns that only fit rounding errors."""
    import flint

    used = list((_echelon(circuit, columns, 0) or [{}])[0])
    program = Program(circuit, [[(node, (), 1)] for node in (*(columns[i] for i in used), target)])
    spend(len(program.tape) * len(used) * 20 + len(used) ** 3)
    points = [Point(circuit.space, seed, Fraction(1, 2), bits=200 + 12 * digits) for seed in range(2 * len(used) + 4)]
    run, rows = points[0].run, []
    for values in (Balls(program, point, program.tape.numbers()).values for point in points):
        if (
            all(value.is_finite() for value in values)
            and (size := max(value.abs_upper() for value in values[:-1] or [values[0]])) > 0
        ):
            scaled = [run(value.__truediv__, size) for value in values]
            rows += [[value.real.mid() for value in scaled], [value.imag.mid() for value in scaled]]
    kept, found = list(range(len(used))), None
    for _ in range(2 if rows else 0):
        left, right = flint.arb_mat([[row[i] for i in kept] for row in rows]), flint.arb_mat([row[-1:] for row in rows])
        normal, moments = (run(left.transpose().__mul__, matrix) for matrix in (left, right))
        solution = run(partial(normal.solve, moments, nonstop=True, algorithm="approx")).entries()
        if not all(value.is_finite() for value in solution):
            return None
        shares = [abs(float(value)) * float(normal[i, i]) ** 0.5 for i, value in enumerate(solution)]
        found = {
            column: rationalised(Fraction(value.mid().str(digits + 5, radius=False)), digits)
            for column, value, share in zip(kept, solution, shares, strict=True)
            if share > max(shares) * 10.0 ** (-2 * digits // 3)
        }
        if not (kept := list(found)):
            return None
    return found and {used[column]: value for column, value in found.items()}


def _fraction(value: int, modulus: int) -> Fraction:
    """Wang's rational reconstruction."""
    bound = isqrt(modulus // 2)
    (top, next_top), (bottom, next_bottom) = (modulus, value), (0, 1)
    while next_top > bound:
        whole = top // next_top
        top, next_top, bottom, next_bottom = next_top, top - whole * next_top, next_bottom, bottom - whole * next_bottom
    return Fraction(next_top, next_bottom)
