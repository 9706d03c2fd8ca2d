"""Whether a program's outputs vanish at real points, in ball arithmetic."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from ..._kernels.circuit.series import Objects
from ...circuit.graph import POWER, PRODUCT
from ...jet.atoms import Number
from ...work import spend
from .balls import Point, uniform
from .series import Program

# Sizes of the variables. The first point has fields of first degree, which is far cheaper.
SCALES = tuple(Fraction(eighths, 8) for eighths in (4, 4, 8, 1, 8, 16, 8, 8, 32, 8, 8, 128))
# A zero is this many bits below anything that its point could hide.
MARGIN_BITS = 160
# The precision doubles up to this, and to less where the steps times the bits would pass a second or so.
MOST_BITS, MOST_STEP_BITS = 20_000, 10**8
# An input with floats counts as exact up to this many times the effect of their rounding, at this many points.
ROUNDING_MARGIN, POINTS_FOR_FLOATS = 100, 4
# These come within exp(-2*|z|**power) of a limit.
_TAILS = {"tanh": 1, "tan": 1, "sinh": 1, "cosh": 1, "erf": 2, "erfc": 2, "erfi": 2}


class Balls:
    """`values` are the outputs at one point."""

    def __init__(self, program: Program, point: Point, constants: Iterable[Number], *, affine: bool = False) -> None:
        self.point, self.circuit, space = point, program.circuit, program.space
        self._tail = 0.0
        variables: list[Any] = [point.ball(1)]
        for key in program.variables:
            if isinstance(key, int):
                variables.append(point.factor((key, 1)))
            elif affine and sum(n for axis, n in enumerate(key[1]) if axis not in space.discrete_axes) > 1:
                variables.append(None)
            else:
                variables.append(point.factor((space.jet(*key), 1)))
        spend(len(program.tape) * program.tape.width * (10 + point.bits // 100))
        self._state = state = Objects(program.tape, list(map(point.ball, constants)), variables, point.ball(0))
        start = 0
        while pending := point.run(state.advance, start):
            state.supply(pending[0], self._function(*pending[1:]))
            start = pending[0] + 1
        self.values: list[Any] = point.run(state.results)
        self.is_finite = all(value.is_finite() for value in self.values)

    def _function(self, node: int, arguments: list[Any]) -> Any:
        circuit, point = self.circuit, self.point
        if circuit.kind(node) == PRODUCT:
            exponent = circuit.operands(node)[0][1]
            if exponent.denominator == 2:
                return point.run(arguments[0].sqrt)
            return point.run(pow, arguments[0], -1 if exponent < 0 else point.ball(exponent))
        if (head := circuit.function_of(node)).orders is not None:
            return point.unknown_function(head.name, f"{head.orders}", arguments)
        if head.name in _TAILS:
            self._tail = max(self._tail, 3 * min(1e9, float(arguments[0].abs_upper())) ** _TAILS[head.name])
        return point.run(pow, *arguments) if head.name == POWER else point.function(head.name, arguments)

    def hidden_bits(self) -> int:
        """How small a part of the outputs may be here: as the smallest value on the way, or the tail of a function."""
        sizes = [value.abs_lower().man_exp() for value in self._state.step_values() if value.is_finite()]
        smallest = min((int(exponent) + mantissa.bit_length() for mantissa, exponent in sizes if mantissa), default=0)
        return max(int(self._tail), -smallest)


def vanishes_at_real_points(program: Program, digits: int | None) -> bool | None:
    """None if too few points could tell. `digits` are those of any floats."""
    numbers = program.tape.numbers()
    margin = MARGIN_BITS + 2 * max(max(c.numerator.bit_length(), c.denominator.bit_length()) for c in numbers)
    scales = SCALES[:POINTS_FOR_FLOATS] if digits else SCALES
    most, confirmed = min(MOST_BITS, MOST_STEP_BITS // len(program.tape)), 0
    for seed, scale in enumerate(scales):
        bits = MARGIN_BITS + margin
        while True:
            found = Balls(program, Point(program.space, seed, scale, bits=bits), numbers, affine=not seed)
            values = _within_rounding(program, found, digits, not seed) if digits and found.is_finite else found.values
            if any(value.is_finite() and not value.contains(0) for value in values):
                return False
            if seed and found.is_finite:
                tiny = found.point.flint.arb((1, -margin - 2 * found.hidden_bits()))
                if digits or all(value.abs_upper() < tiny for value in values):
                    confirmed += 1
                    break
            # An infinite value is more often a pole than a loss of precision.
            if not seed or (bits := 2 * bits) > (most if found.is_finite else most // 4):
                break
        if 2 * (confirmed + len(scales) - 1 - seed) < len(scales):
            return None
    return True


def _within_rounding(program: Program, found: Balls, digits: int, affine: bool) -> list[Any]:
    """Widens each value by what a change in the last digit of the coefficients does to it."""
    point, unit = found.point, Fraction(1, 10 ** (digits - 1))
    noise = [point.flint.arb(0)] * len(found.values)
    for trial in range(2):
        nearby = [
            c if c.denominator == 1 and -1000 < c < 1000 else c + c * unit * (2 * uniform(trial, f"{c}") - 1)
            for c in program.tape.numbers()
        ]
        for index, other in enumerate(Balls(program, point, nearby, affine=affine).values):
            noise[index] += point.run(other.__sub__, found.values[index]).abs_upper() * ROUNDING_MARGIN
    balls = [point.flint.acb(point.flint.arb(0, radius), point.flint.arb(0, radius)) for radius in noise]
    return [point.run(value.__add__, ball) for value, ball in zip(found.values, balls, strict=True)]
