"""The zero test of the nested form: sums of derivatives of nodes, found from their series at a point.

No derivative is built. The value modulo a prime settles most cases, and balls the rest; docs/zero-test.md says how
probable each verdict is.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import product
from math import factorial, prod
from operator import add
from typing import Any

from ..._kernels.circuit.residues import EXPONENT_DEPTH, MEANINGS, Residues
from ..._kernels.circuit.series import Objects, Tape
from ..._limits import check
from ...circuit.graph import CALL, POWER, PRODUCT, Circuit, OnlyExpanded
from ...jet.atoms import Call, Number
from ...jet.signs import assumed
from .balls import Point, uniform

Counts = tuple[int, ...]
# Each term is a factor times a node's derivative, with so many steps along each independent variable.
Combination = Sequence[tuple[int, Counts, Number]]

# Steps of a program, spent in looking for a point where every root exists: a fifth of a second.
SEARCH_WORK = 20_000_000
# Points modulo a prime, where expressions may obey other identities on other branches.
BRANCH_POINTS = 48
# Sizes of the variables at the real points. The first point has fields of first degree, which is far cheaper.
SCALES = tuple(Fraction(eighths, 8) for eighths in (4, 4, 8, 1, 8, 16, 8, 8, 32, 8, 8, 128))
FIRST_BITS, MOST_BITS = 320, 10_000
# An input with floats counts as exact up to this many times the effect of their rounding, at this many points.
ROUNDING_MARGIN, POINTS_FOR_FLOATS = 100, 4
# With more, balls are cheaper than showing them to be independent.
MOST_EXPONENTS = 200
_WITH_WALLS = {"Abs", "sign", "Max", "Min"}
_EXPONENTIAL = {"exp", "sin", "cos", "tan", "sinh", "cosh", "tanh"}
_LOGARITHMIC = {"log", "atan", "atanh"}


class Program:
    """The combinations as a straight-line program, whose variables are the jets of the fields at one point."""

    def __init__(self, circuit: Circuit, combinations: Sequence[Combination]) -> None:
        self.circuit, self.space = circuit, circuit.space
        self.nodes = [node for terms in combinations for node, _, _ in terms]
        wanted = {counts for terms in combinations for _, counts, _ in terms} or {()}
        check("terms", sum(prod((count + 1) * (count + 2) // 2 for count in counts) for counts in wanted))
        below = {counts: list(_up_to(counts)) for counts in {lower for own in wanted for lower in _up_to(own)}}
        self.shape = sorted(below, key=lambda counts: (sum(counts), counts))
        place = {counts: index for index, counts in enumerate(self.shape)}
        # Read backwards, the counts below some are their complements.
        splits = [list(zip(own, own[::-1], strict=True)) for own in ([place[c] for c in below[k]] for k in self.shape)]
        self.weights = [_factorials(counts) for counts in self.shape]
        outputs = [[(n, place[c], k * self.weights[place[c]]) for n, c, k in terms] for terms in combinations]
        # The atom, or the family and counts, of each variable after the number 1.
        self.variables: dict[int | tuple[int, Counts], int] = {}
        self.tape = Tape(circuit, outputs, self._leaf_series, list(map(sum, self.shape)), splits)

    def _leaf_series(self, atom: int) -> tuple[bool, list[tuple[int, int]]]:
        if len(self.shape) > 1 and (jet := self.space.jet_parts(atom)):
            family, own = jet
            known, keys = self.variables, [(family, tuple(map(add, own, counts))) for counts in self.shape]
            return True, list(zip(self.weights, [known.setdefault(key, len(known) + 1) for key in keys], strict=True))
        slopes = [int(atom < len(counts) and counts[atom] == sum(counts) == 1) for counts in self.shape[1:]]
        return any(slopes), [
            (1, self.variables.setdefault(atom, len(self.variables) + 1)),
            *((slope, 0) for slope in slopes),
        ]

    def residues(self, attempt: int = 0) -> Residues:
        """The prime depends on every number in the nodes, so none of them is special to it."""
        meanings = [MEANINGS.get(head.name, 0) if head.orders is None else 0 for head in self.circuit.heads]
        seed = hash((attempt, *map(self.circuit.fingerprint, self.nodes))) % 2**64
        return Residues(self.tape, meanings, seed)

    def balls(self, point: Point, constants: Iterable[Number], *, affine: bool = False) -> list[Any]:
        space, circuit = self.space, self.circuit
        variables: list[Any] = [point.ball(1)]
        for key in self.variables:
            is_zero = affine and not isinstance(key, int) and _derivatives(space.discrete_axes, key[1]) > 1
            variables.append(None if is_zero else point.factor((key if isinstance(key, int) else space.jet(*key), 1)))
        state = Objects(self.tape, list(map(point.ball, constants)), variables, point.ball(0))
        start = 0
        while pending := point.run(state.advance, start):
            start, node, arguments = pending
            if circuit.kind(node) == PRODUCT:
                exponent = circuit.operands(node)[0][1]
                value = point.run(pow, arguments[0], -1) if exponent < 0 else _root(point, arguments[0], exponent)
            elif (head := circuit.function_of(node)).orders is not None:
                value = point.unknown_function(head.name, f"{head.orders}", arguments)
            else:
                value = point.run(pow, *arguments) if head.name == POWER else point.function(head.name, arguments)
            state.supply(start, value)
            start += 1
        results: list[Any] = point.run(state.results)
        return results


def _root(point: Point, radicand: Any, exponent: Number) -> Any:
    return point.run(radicand.sqrt) if exponent.denominator == 2 else point.run(pow, radicand, point.ball(exponent))


def _up_to(counts: Counts) -> Iterable[Counts]:
    return product(*[range(count + 1) for count in counts])


def _factorials(counts: Counts) -> int:
    return prod(map(factorial, counts))


def _derivatives(discrete: Sequence[int], counts: Counts) -> int:
    return sum(count for axis, count in enumerate(counts) if axis not in discrete)


def is_zero(circuit: Circuit, node: int, digits: int | None = None) -> bool:
    value = circuit.as_number(node)
    return all_vanish(circuit, [[(node, (), 1)]], digits) if value is None else not value


def plain_zeros(circuit: Circuit, nodes: Sequence[int]) -> list[bool]:
    """Which nodes are 0 by the identities that the prime knows. One point shows all others not to be."""
    values = Program(circuit, [[(node, (), 1)] for node in nodes]).residues().sample(SEARCH_WORK // 10)
    suspects = {
        node: Program(circuit, [[(node, (), 1)]]) for node, v in zip(nodes, values or (), strict=False) if not v
    }
    return [node in suspects and bool(_modulo_primes(suspects[node], suspects[node].residues(1))) for node in nodes]


def all_vanish(circuit: Circuit, combinations: Sequence[Combination], digits: int | None = None) -> bool:
    """`digits` are those of any floats. Raises OnlyExpanded if it cannot be decided."""
    program = Program(circuit, combinations)
    verdict = _modulo_primes(program, residues := program.residues())
    is_reducible = residues.is_reducible
    may_mislead = digits or is_reducible or residues.has_constant_roots
    if verdict or (verdict is False and not may_mislead and _is_faithful(circuit, program.nodes)):
        return verdict
    if (verdict := _by_balls(program, digits)) is False:
        return False
    if verdict is None:
        raise OnlyExpanded("cannot tell whether a nested expression is zero: it is singular, or cancels too deeply")
    # With floats, no identity holds modulo a prime, so that says nothing of the other side of a wall.
    if not digits and (is_reducible or _has_walls(circuit, program.nodes)):
        raise OnlyExpanded("a nested expression is zero at every point tried, but may not be past a change of sign")
    return True


def _has_walls(circuit: Circuit, nodes: Sequence[int]) -> bool:
    return any(circuit.function_of(node).name in _WITH_WALLS for node in circuit.below(nodes, CALL))


def _modulo_primes(program: Program, residues: Residues) -> bool | None:
    """Whether every value is 0; None if there is no point."""
    done, wanted = 0, 1
    while done < wanted:
        values = residues.sample(SEARCH_WORK + 8 * len(program.tape))
        if values is None or any(values):
            return None if values is None else False
        if not done and (residues.is_reducible or _has_walls(program.circuit, program.nodes)):
            wanted = BRANCH_POINTS
        done += 1
    return True


def _is_faithful(circuit: Circuit, nodes: Sequence[int]) -> bool:
    """Whether the nodes obey no relation but those of the prime, so that a value other than 0 is a proof.

    By Risch's structure theorem, exponentials are algebraically independent if their exponents are linearly so, modulo
    constants. A single logarithm is transcendental if its argument is no constant.
    """
    space = circuit.space
    if any(space.is_compound(atom) and space.describe(atom) != Call("pi", ()) for atom in circuit.atoms(*nodes)):
        return False
    heads = {node: circuit.function_of(node) for node in circuit.below(nodes, CALL)}
    known = {node: head.name for node, head in heads.items() if head.orders is None and head.name != "I"}
    terms = {circuit.children(node)[0] for node in known}
    if _EXPONENTIAL.issuperset(known.values()):
        for _ in range(EXPONENT_DEPTH):
            terms = {term for node in terms for term, _ in circuit.terms(node)}
    elif len(known) > 1 or not _LOGARITHMIC.issuperset(known.values()):
        return False
    # These are constants, though they change from point to point: pi, the sign of I, and a function of numbers.
    if any(space.is_compound(atom) or "integer" in assumed(space, atom) for atom in circuit.atoms(*terms)):
        return False
    if not all(map(circuit.atoms, circuit.below(terms, CALL))):
        return False
    return not terms or (len(terms) <= MOST_EXPONENTS and _are_independent_modulo_constants(circuit, sorted(terms)))


def _are_independent_modulo_constants(circuit: Circuit, nodes: Sequence[int]) -> bool:
    import flint

    residues = Program(circuit, [[(node, (), 1)] for node in nodes]).residues()
    rows = [residues.sample(SEARCH_WORK // 100) for _ in range(len(nodes) + 1)]
    return all(rows) and flint.nmod_mat([[1, *row] for row in rows if row], residues.prime).rank() == len(rows)


def _by_balls(program: Program, digits: int | None) -> bool | None:
    numbers = program.tape.numbers()
    longest = max(max(c.numerator.bit_length(), c.denominator.bit_length()) for c in numbers)
    bits, confirmed = FIRST_BITS + 2 * longest, 0
    scales = SCALES[:POINTS_FOR_FLOATS] if digits else SCALES
    for seed, scale in enumerate(scales):
        while True:
            point = Point(program.space, seed, scale, bits=bits)
            values = program.balls(point, numbers, affine=not seed)
            if not all(value.is_finite() for value in values) and (not seed or bits > MOST_BITS // 4):
                break
            if digits and all(value.is_finite() for value in values):
                values = _within_rounding(program, point, values, digits, affine=not seed)
            if any(value.is_finite() and not value.contains(0) for value in values):
                return False
            tiny = point.flint.arb((1, -(FIRST_BITS // 2 + 2 * longest)))
            if digits or all(value.is_finite() and value.abs_upper() < tiny for value in values):
                confirmed += bool(seed) and all(value.is_finite() for value in values)
                break
            if not seed or bits > MOST_BITS:
                break
            bits *= 2
    return True if 2 * confirmed >= len(scales) else None


def _within_rounding(program: Program, point: Point, values: list[Any], digits: int, *, affine: bool) -> list[Any]:
    """Widens each value by what a change in the last digit of the coefficients does to it."""
    noise = [point.flint.arb(0)] * len(values)
    for trial in range(2):
        nearby = [
            c
            if c.denominator == 1 and -1000 < c < 1000
            else c + c * (2 * uniform(trial, f"{c}") - 1) / 10 ** (digits - 1)
            for c in program.tape.numbers()
        ]
        for index, other in enumerate(program.balls(point, nearby, affine=affine)):
            noise[index] += point.run(other.__sub__, values[index]).abs_upper() * ROUNDING_MARGIN
    balls = [point.flint.arb(0, radius) for radius in noise]
    return [point.run(value.__add__, point.flint.acb(ball, ball)) for value, ball in zip(values, balls, strict=True)]
