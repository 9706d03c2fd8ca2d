"""A point in every cell into which the zeros of some polynomials cut real space.

This is Collins's cylindrical decomposition, for the open cells only: there, leading coefficients,
discriminants and resultants are a sufficient projection, and all sample points are rational.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, pairwise
from math import prod
from typing import TYPE_CHECKING, cast

from ...work import spend
from .balls import uniform

if TYPE_CHECKING:
    from flint import acb, arb, fmpq_mpoly, fmpq_poly

# FLINT cannot be interrupted. Resultants and factors within these bounds take it well under a second.
WALL_DEGREE, WALL_SIZE = 64, 20_000
# Work units for one call to FLINT on small polynomials, with its conversions.
WALL_WORK = 1000

# An open interval. None is infinite.
Interval = tuple[Fraction | None, Fraction | None]


class TooManyCells(Exception):
    """The projection has outgrown its bounds."""


def affordable(*polys: "fmpq_mpoly") -> bool:
    """Whether a polynomial may be factored, or the resultant of two taken."""
    degree = prod(max(int(p.total_degree()), 1) for p in polys)
    size = degree * prod(map(len, polys))
    spend(WALL_WORK + 10 * min(size, WALL_SIZE))
    return degree <= WALL_DEGREE and size <= WALL_SIZE


def sample_points(walls: Sequence["fmpq_mpoly"], signs: Sequence[int]) -> Iterator[tuple[list[Fraction], Fraction]]:
    """Each point, with the least width of its cell along an axis, or 1. A variable's sign is 0 if it is free."""
    levels: list[list[fmpq_mpoly]] = []
    for index in reversed(range(len(signs))):
        own = [p for p in walls if p.degrees()[index]]
        levels.insert(0, own)
        walls = [p for p in walls if not p.degrees()[index]]
        for p in _projection(own, index) if index else ():
            if not affordable(p):
                raise TooManyCells
            walls += [factor for factor, _ in p.factor()[1] if factor not in walls]

    def lifted(point: list[Fraction], width: Fraction) -> Iterator[tuple[list[Fraction], Fraction]]:
        index = len(point)
        if index == len(signs):
            yield point, width
            return
        for low, high in _gaps([_on_line(p, point) for p in levels[index]]):
            value = inside(low, high, uniform(index, "cell"))
            if value * signs[index] >= 0:
                yield from lifted([*point, value], width if low is None or high is None else min(width, high - low))

    return lifted([], Fraction(1))


def inside(low: Fraction | None, high: Fraction | None, share: Fraction) -> Fraction:
    """A point of the interval, well away from its ends, but near 0 where functions are tame."""
    if high is not None and (low is None or low < -3):
        low = min(high, Fraction(0)) - 2 if low is None else max(low, min(high, Fraction(0)) - 2)
    low = Fraction(-2) if low is None else low
    reach = max(low, Fraction(0)) + 2
    return low + ((reach if high is None else min(high, reach)) - low) * (1 + 2 * share) / 4


def _projection(walls: list["fmpq_mpoly"], index: int) -> Iterator["fmpq_mpoly"]:
    for p in walls:
        degree = p.degrees()[index]
        leading = {(*e[:index], 0, *e[index + 1 :]): c for e, c in p.terms() if e[index] == degree}
        yield p.context().from_dict(leading)
    tangencies = [(p, p.derivative(index)) for p in walls if p.degrees()[index] > 1]
    for first, second in [*tangencies, *combinations(walls, 2)]:
        if not affordable(first, second):
            raise TooManyCells
        yield first.resultant(second, index)


def _on_line(p: "fmpq_mpoly", point: list[Fraction]) -> "fmpq_poly":
    """p in its last variable, with the point's values for those before."""
    import flint

    spend(WALL_WORK)
    index = len(point)
    line = p.subs({i: flint.fmpq(value.numerator, value.denominator) for i, value in enumerate(point)})
    by_power = {exponents[index]: coefficient for exponents, coefficient in line.terms()}
    return flint.fmpq_poly([by_power.get(power, 0) for power in range(max(by_power, default=0) + 1)])


def _gaps(polys: list["fmpq_poly"]) -> list[Interval]:
    """An interval between each two real roots, and one beyond either end."""
    polys = [p for p in polys if p.degree() > 0]
    roots: list[tuple[Fraction, Fraction]]
    if all(p.degree() == 1 for p in polys):
        roots = [(root, root) for root in {Fraction(int(r.p), int(r.q)) for r in (-p[0] / p[1] for p in polys)}]
    else:
        whole = prod(polys[1:], start=polys[0])
        if whole.degree() > WALL_DEGREE:
            raise TooManyCells
        spend(WALL_WORK * whole.degree() ** 2)
        # The roots of a polynomial without repeated factors come in disjoint balls, at any precision.
        simple = (whole // whole.gcd(whole.derivative())).numer()
        found = cast("list[tuple[acb, int]]", simple.complex_roots())  # the stubs leave out the multiplicities
        roots = [_ends(root.real) for root, _ in found if root.imag.is_zero()]
    return [(below[1], above[0]) for below, above in pairwise([(None, None), *sorted(roots), (None, None)])]


def _ends(ball: "arb") -> tuple[Fraction, Fraction]:
    middle, radius = (int(m) * Fraction(2) ** int(e) for m, e in (ball.mid().man_exp(), ball.rad().man_exp()))
    return middle - radius, middle + radius
