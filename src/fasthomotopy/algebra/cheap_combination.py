"""Finds a cheap combination of candidate terms whose divergence is a given expression.

Parameters are set to random numbers to choose the terms; the coefficients are then solved for exactly.
"""

import random
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from .._kernels.poly import Poly
from .._kernels.sparsest import cheap_combination
from ..jet.atoms import Monomial, Quadrature
from ..jet.differentiate import total_derivative
from ..jet.powers import bracket_bodies
from ..jet.space import Space
from ..jet.substitute import compose
from .field import field_atoms, monomials
from .linear import LinearSystem, tagged_sum, untagged
from .normal_form import Normaliser

# An axis and a monomial. The axis after the last stands for the remainder, which is not differentiated.
Candidate = tuple[int, Monomial]
ELIMINATION_WORK = 20_000_000
WALK_WORK_PER_COLUMN = 3000
TERM_COST, QUADRATURE_COST, REMAINDER_COST = 64, 256, 4096


class Attempt(NamedTuple):
    """`parts` holds F by axis, then the remainder; it is None if `failed` monomials could not be matched."""

    parts: list[Poly] | None
    failed: list[Monomial]
    columns: dict[Candidate, Poly]


def support(parts: Iterable[Poly]) -> list[Candidate]:
    return [(axis, monomial) for axis, part in enumerate(parts) for monomial in monomials(part)]


def cost(space: Space, candidate: Candidate) -> int:
    """Fewer terms are better; then a remainder of lower order; then fewer compound factors."""
    axis, monomial = candidate
    atoms = [space.describe(atom) for atom, _ in monomial if space.is_compound(atom)]
    base = TERM_COST
    if axis == space.dimensions:
        order = max((space.order(leaf) for atom, _ in monomial for leaf in space.leaves_of(atom)), default=0)
        base = REMAINDER_COST + 2 * TERM_COST * min(order, 15)
    return base + min(len(atoms), 4) + QUADRATURE_COST * any(isinstance(atom, Quadrature) for atom in atoms)


def combine(target: Poly, tiers: Mapping[Candidate, int], normaliser: Normaliser) -> Attempt:
    space = target.space
    tag = space.tag()
    candidates = sorted(tiers, key=lambda candidate: (candidate[0], hash(space.term(candidate[1]))))
    by_axis: list[list[tuple[Monomial, int]]] = [[] for _ in range(space.dimensions + 1)]
    for j, (axis, monomial) in enumerate(candidates, 1):
        by_axis[axis].append(((*monomial, (tag, j)), 1))
    images = [total_derivative(Poly(space, terms), axis) for axis, terms in enumerate(by_axis[:-1])]
    tagged = normaliser(space.sum([target, *images, Poly(space, by_axis[-1])]))
    field = field_atoms(tagged)
    goal, *columns = untagged(_at_random_parameters(tagged, field) if field else tagged, tag, len(candidates) + 1)
    priced = [(column, tiers[c], cost(space, c)) for c, column in zip(candidates, columns, strict=True)]
    numbers, failed = cheap_combination(goal, priced, ELIMINATION_WORK, WALK_WORK_PER_COLUMN * len(priced))
    by_candidate = dict(zip(candidates, columns, strict=True))
    values: dict[int, Poly] | None = {j: space.number(value) for j, value in numbers.items()}
    if field and not failed:
        exact = untagged(tagged, tag, len(candidates) + 1)
        used = list(numbers)
        system = LinearSystem(tagged_sum([exact[0], *(exact[j + 1] for j in used)], tag), tag, len(used) + 1)
        solution = system.solution()
        values = None if solution is None else {used[j - 1]: value for j, value in solution.items()}
    if failed or values is None:
        return Attempt(None, failed or monomials(goal), by_candidate)
    terms: list[list[Poly]] = [[] for _ in by_axis]
    for j, value in values.items():
        axis, monomial = candidates[j]
        terms[axis].append(space.term(monomial) * value)
    return Attempt(list(map(space.sum, terms)), [], by_candidate)


def _at_random_parameters(f: Poly, field: set[int]) -> Poly:
    space = f.space

    def value(atom: int) -> Poly:
        return space.number(random.Random(str(space.key(atom))).randrange(1 << 12, 1 << 18))

    images = {atom: value(atom) if atom in field else space.atom(atom) for atom in f.exponent_ranges()}
    for atom, body in bracket_bodies(space, field).items():
        images[atom] = compose(body, space, {inner: value(inner) for inner in body.exponent_ranges()})
    return compose(f, space, images)
