"""Decides by balls whether an expression vanishes, with a point in each cell on which it is analytic.

A ball that excludes 0 is a proof. A small ball confirms 0 for its own cell only, and only if it is far
smaller than anything that the terms and functions at that point could hide.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING

from ..._kernels.terms.poly import Poly
from ...jet.atoms import Call, Number, parts
from ...jet.ring import Ring
from ...jet.signs import assumed, is_declared_complex
from .balls import Point, uniform
from .branch_walls import Walls
from .cells import TooManyCells, inside, sample_points

if TYPE_CHECKING:
    from flint import acb

# A value counts as 0 if it is this many bits below what the point could hide.
SPARE_BITS = 192
# A tiny part may cancel to this order, as in tan(sin(z)) - sin(tan(z)), and still be seen.
CANCELLED_ORDERS = 8
# A special function takes about a second at this precision.
MOST_BITS = 1 << 15
# The sizes of the points that look for a value other than 0. They reach many periods of an integer.
WITNESS_SCALES: tuple[Number, ...] = (1, 6, Fraction(1, 6), 1, 40, 3, Fraction(1, 40), 1000)
# Steps that locate a change of sign: a dozen for its magnitude, the rest for its digits.
BISECTIONS = 120
# The bits by which a function approaches its limit are at most 3*|z|**power.
_SATURATION = {"tan": 1, "tanh": 1, "erf": 2, "erfc": 2, "erfi": 2, "fresnels": 2, "fresnelc": 2, "Si": 1}


def has_witness(f: Poly, seed: int, scale: Number = 1, given: Mapping[int, Number] | None = None) -> bool:
    """Whether a cheap ball shows that f is not 0."""
    value = Point(f.space, seed, scale, given=given)(f)
    return value.is_finite() and not value.contains(0)


def vanishes_in_cells(f: Poly) -> bool | None:
    """None if some cell was out of reach."""
    space, walls = f.space, Walls(f)
    integers = {atom for atom in space.all_atoms(f) if "integer" in assumed(space, atom)}
    ring = Ring(space, walls.variables)
    confirmed = walls.complete
    try:
        signs = [walls.signs.get(atom, 0) for atom in ring.atoms]
        for values, width in sample_points(list(map(ring.to_flint, walls.polys)), signs):
            given = dict(zip(ring.atoms, values, strict=True))
            if any(not -1 < given[atom] < 1 for atom in walls.bounded):
                continue
            # With freed atoms, and reals for integers, the domain is wider: 0 carries over, but no other value.
            verdict = _vanishes_at(f, given, width, integers=False)
            if verdict is False and not (walls.freed or integers):
                return False
            if not verdict and any(_vanishes_at(f, near, width) is False for near in _admissible(f, given, integers)):
                return False
            confirmed &= bool(verdict)
    except TooManyCells:
        confirmed = False
    if confirmed:
        return True
    # A periodic function leaves its first branch where a variable passes the numbers inside it.
    numbers = [abs(Fraction(c)) for p in _nested(f)[1:] for _, c in p.items()]
    largest = 4 * max((max(c, 1 / c) for c in numbers), default=Fraction(1))
    scales = 3 * (*WITNESS_SCALES, largest, 4 * largest, 1 / largest)
    witnessed = any(has_witness(f, seed, scale) for seed, scale in enumerate(scales, 1))
    return False if witnessed or any(_vanishes_at(f, *cell) is False for cell in _along_lines(f, walls)) else None


def _nested(f: Poly) -> list[Poly]:
    """f, then every expression inside its atoms."""
    return [f, *dict.fromkeys(part for atom in f.space.all_atoms(f) for part in parts(f.space.describe(atom)))]


def _admissible(f: Poly, given: Mapping[int, Fraction], integers: set[int]) -> Iterator[dict[int, Number]]:
    """The point without its freed atoms, and with the integers below it, then those above."""
    leaves = {atom: value for atom, value in given.items() if not f.space.is_compound(atom)}
    for step in range(1 + bool(integers & leaves.keys())):
        near = {atom: value // 1 + step if atom in integers else value for atom, value in leaves.items()}
        if all(value or not {"positive", "negative"} & {*assumed(f.space, atom)} for atom, value in near.items()):
            yield near


def _vanishes_at(f: Poly, given: Mapping[int, Number], width: Fraction, *, integers: bool = True) -> bool | None:
    """In a narrow cell a polynomial is small without being 0, so `width` counts once for each degree."""
    space, polys = f.space, _nested(f)
    length = max(c.numerator.bit_length() + c.denominator.bit_length() for p in polys for _, c in p.items())
    degree = max(sum(high - low for low, high in p.exponent_ranges().values()) for p in polys)
    least = SPARE_BITS + 2 * length + degree * (width.denominator // width.numerator).bit_length()
    seed, bits = 0, min(2 * least, MOST_BITS)
    while True:
        point = Point(space, seed, bits=bits, given=given, integers=integers)
        value = point(f)
        if not value.is_finite():
            if seed == 2:
                return None
            seed, bits = seed + 1, min(2 * bits, MOST_BITS)
            continue
        if not value.contains(0):
            return False
        needed = least + CANCELLED_ORDERS * _hidden_bits(point, polys)
        if value.is_zero() or (needed <= MOST_BITS and _magnitude(value) < -needed):
            return True
        if bits == MOST_BITS:
            return None
        bits = min(max(2 * bits, needed + needed // 2), MOST_BITS)


def _magnitude(value: "acb") -> int:
    """An upper bound on log2|value|."""
    mantissa, exponent = value.abs_upper().man_exp()
    return int(exponent) + mantissa.bit_length()


def _hidden_bits(point: Point, polys: list[Poly]) -> int:
    """How far from 1, in bits, any term, argument or tail is at this point."""
    values = [value for p in polys for value in (point(p), *point.terms(p))]
    found = max((abs(_magnitude(value)) for value in values if value.is_finite() and not value.contains(0)), default=0)
    for atom in map(point.space.describe, point.space.all_atoms(*polys)):
        if isinstance(atom, Call) and (atom.name in _SATURATION or len(atom.arguments) > 1):
            z = point(atom.arguments[0])
            size = max(_magnitude(z), 0) if z.is_finite() else MOST_BITS
            found = max(found, 3 << min(size * _SATURATION.get(atom.name, 1), MOST_BITS.bit_length()))
    return found


def _along_lines(f: Poly, walls: Walls) -> Iterator[tuple[dict[int, Number], Fraction]]:
    """Points between the changes of sign of transcendental conditions, as one leaf at a time is varied."""
    space = f.space
    sizes = [Fraction(2) ** (sign * 2**k) for sign in (-1, 1) for k in range(12)] + [Fraction(k, 3) for k in range(25)]
    stations = sorted({sign * size * (1 + uniform(0, "line") / 9) for size in sizes if size for sign in (-1, 1)})
    for leaf in sorted(space.leaves(*walls.conditions), key=space.key):
        if is_declared_complex(space, leaf):
            continue
        known = assumed(space, leaf)
        line = [x for x in stations if ("nonpositive" if x > 0 else "nonnegative") not in known]
        conditions = [condition for condition in walls.conditions if leaf in space.leaves(condition)]
        changes = sorted(change for condition in conditions for change in _sign_changes(condition, leaf, line))
        for (_, low), (high, _) in pairwise([(line[0], line[0]), *changes, (line[-1], line[-1])]):
            if low < high:
                given = {leaf: inside(low, high, uniform(1, "line"))}
                for near in _admissible(f, given, {leaf} if "integer" in known else set()):
                    yield near, min(high - low, Fraction(1))


def _sign_changes(condition: Poly, leaf: int, line: list[Fraction]) -> Iterator[tuple[Fraction, Fraction]]:
    def sign(x: Fraction) -> int:
        value = Point(condition.space, 0, given={leaf: x})(condition).real
        return (value > 0) - (value < 0)

    for (low, below), (high, above) in pairwise([(x, known) for x in line if (known := sign(x))]):
        if below != above:
            for _ in range(BISECTIONS):
                ratio = int(max(high / low, low / high)) if low * high > 0 else 0
                middle = min(low, high, key=abs) * 2 ** (ratio.bit_length() // 2) if ratio > 8 else (low + high) / 2
                low, high = (middle, high) if sign(middle) == below else (low, middle)
            yield low, high
