"""Finds a cheap combination of candidate terms whose divergence is a given expression.

The kernels hold the candidates and their columns in normal form. Parameters are set to random numbers
there, to choose the terms; the coefficients of those few are then solved for exactly.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple
from zlib import crc32

from ..._kernels.calculus import derivative
from ..._kernels.calculus.pool import Pool
from ..._kernels.jet.tidying import both_ways
from ..._kernels.relations.rewriting import Rules
from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import polynomial_part
from ...jet.atoms import Bracket, Monomial, Quadrature
from ...jet.differentiate import total_derivative
from ...jet.powers import inverse, note_bounds, tidying_rules
from ...jet.rules import Rule, SignedAtom, signed_atoms
from ...jet.space import Space
from ..linear.field import in_field, monomials
from ..linear.system import LinearSystem, tagged_sum, untagged
from ..zero.normal_form import Normaliser

# An axis and a monomial. The axis after the last stands for the remainder, which is not differentiated.
Candidate = tuple[int, Monomial]
# The work spent on exchanging columns for cheaper ones, for each entry of the matrix.
EXCHANGE_EFFORT = 300


def with_derivatives(space: Space, powers: set[SignedAtom]) -> set[SignedAtom]:
    """These powers, and those that one total derivative brings in."""
    return powers | derivative.powers_in_derivatives(space, sorted(dict(powers)))


class Combiner:
    """Makes pools whose candidates hold these powers, and exact answers from what they find."""

    def __init__(self, normaliser: Normaliser, powers: set[SignedAtom], *, differentiated: bool = True) -> None:
        self.space = space = normaliser.space
        powers = with_derivatives(space, powers) if differentiated else powers
        tidying = tidying_rules(space, both_ways(space, powers))
        self.normal = normaliser.rewriting(powers)
        note_bounds(space)
        self.powers = powers | signed_atoms(*(body for _, body in tidying + self.normal.rules))
        values = self._random_values()
        self.has_field = bool(values)
        self.at_random = Rules(space, values)
        self.tidy = Rules(space, values + tidying)
        self.rules = self.normal.reduce
        if values:
            rules = [(head, self.at_random(body)) for head, body in self.normal.rules]
            self.rules = Rules(space, values + rules, self.normal.weights)

    def _random_values(self) -> list[Rule]:
        space = self.space
        replaced = {head[0][0] for head, _ in self.normal.rules if len(head) == 1}
        field = {atom for atom, _ in self.powers if in_field(space, atom)} - replaced
        bodies = {number: atom.body for number in field if isinstance(atom := space.describe(number), Bracket)}
        rules: list[Rule] = []
        for number in field.union(*(body.exponent_ranges() for body in bodies.values())) - bodies.keys():
            value = space.number((1 << 12) + crc32(str(space.key(number)).encode()) % (1 << 18))
            rules += [(((number, 1),), value), (((number, -1),), inverse(value))]
        evaluate = Rules(space, rules)
        return rules + [(((atom, -1),), inverse(evaluate(body))) for atom, body in bodies.items()]

    def pool(self, goal: Poly, *, up_to_polynomials: bool = False) -> Pool:
        """For a goal that `rules` leaves as it is."""
        dear = {atom for atom, _ in self.powers if isinstance(self.space.describe(atom), Quadrature)}
        return Pool(goal, self.rules, up_to_polynomials, dear)

    def exact(self, parts: list[Poly], target: Poly, *, up_to_polynomials: bool = False) -> list[Poly] | None:
        """What a pool found for the target, with coefficients in the field. None if the numbers were unlucky."""
        if not self.has_field:
            return parts
        space = self.space
        used = sorted(support(parts), key=lambda candidate: (candidate[0], hash(space.term(candidate[1]))))
        images = [image_of(axis, space.term(monomial)) for axis, monomial in used]
        columns = self.normal(tagged_sum([target, *images], space.tag()))
        return _solved_in_field(used, polynomial_part(columns)[1] if up_to_polynomials else columns, len(parts))


def _solved_in_field(used: list[Candidate], columns: Poly, axes: int) -> list[Poly] | None:
    """`columns` is the tagged sum of the target and the candidates' images."""
    space = columns.space
    if (solution := LinearSystem(columns, space.tag(), len(used) + 1).solution()) is None:
        return None
    terms: list[list[Poly]] = [[] for _ in range(axes)]
    for j, value in solution.items():
        axis, monomial = used[j - 1]
        terms[axis].append(space.term(monomial) * value)
    return list(map(space.sum, terms))


def image_of(axis: int, f: Poly) -> Poly:
    return total_derivative(f, axis) if axis < f.space.dimensions else f


class Attempt(NamedTuple):
    """`parts` holds F by axis, then the remainder; it is None if the candidates do not suffice."""

    parts: list[Poly] | None
    columns: dict[Candidate, Poly]


def support(parts: Iterable[Poly]) -> list[Candidate]:
    return [(axis, monomial) for axis, part in enumerate(parts) for monomial in monomials(part)]


def combine(target: Poly, tiers: Mapping[Candidate, int], normaliser: Normaliser) -> Attempt:
    """From listed candidates, on any kind of axis. Higher tiers are used only where lower ones do not suffice."""
    space, tag = target.space, target.space.tag()
    numbered: list[list[tuple[Monomial, int]]] = [[] for _ in range(space.dimensions + 1)]
    candidates = sorted(tiers, key=lambda candidate: (candidate[0], hash(space.term(candidate[1]))))
    for j, (axis, monomial) in enumerate(candidates, 1):
        numbered[axis].append(((*monomial, (tag, j)), 1))
    tagged = normaliser(
        space.sum([target, *(image_of(axis, Poly(space, terms)) for axis, terms in enumerate(numbered))])
    )
    combiner = Combiner(normaliser, signed_atoms(tagged) - {(tag, 1)}, differentiated=False)
    goal, *images = untagged(combiner.at_random(tagged), tag, len(candidates) + 1)
    columns = dict(zip(candidates, images, strict=True))
    pool = combiner.pool(combiner.rules(goal))
    for (axis, monomial), image in columns.items():
        pool.offer_column(axis, space.term(monomial), image, tiers[axis, monomial])
    parts = pool.solution() if pool.solve(EXCHANGE_EFFORT) else None
    if parts and combiner.has_field:
        chosen = {(axis, monomial) for axis, part in enumerate(parts) for monomial, _ in part.items()}
        goal, *images = untagged(tagged, tag, len(candidates) + 1)
        used = {candidate: image for candidate, image in zip(candidates, images, strict=True) if candidate in chosen}
        parts = _solved_in_field(list(used), tagged_sum([goal, *used.values()], tag), len(parts))
    return Attempt(parts, columns)
